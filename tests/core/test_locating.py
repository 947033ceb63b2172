"""What may be named in place of a file: a folder, a pattern, a file of bulk data."""

import json

import pytest

import simreaders
from simreaders.cli.main import main
from support import h5part, wdata
from support.outputs import times_of


def write_series(folder, stem, numbers):
    folder.mkdir(parents=True, exist_ok=True)
    return [h5part.write_steps(folder / f"{stem}_{n}.h5", {n: h5part.beam(4)}, [0.5 * n]) for n in numbers]


def test_folder_of_each_format_opens_its_series(demos):
    for path in demos.values():
        named, by_folder = simreaders.open(path), simreaders.open(path.parent)
        assert type(by_folder) is type(named) and times_of(by_folder) == times_of(named)


def test_folder_is_searched_past_foreign_and_damaged_files(tmp_path):
    files = write_series(tmp_path / "diags" / "diag1", "beam", [2, 10, 11])
    files[0].write_bytes(files[0].read_bytes()[:600])
    files[0].with_name("settings.json").write_text("{}")
    for folder in (files[0].parent, tmp_path / "diags"):
        assert times_of(simreaders.open(folder)) == [5, 5.5]


def test_folder_with_several_series_lists_them(tmp_path):
    write_series(tmp_path / "a", "beam", [1, 2])
    write_series(tmp_path / "b", "halo", [3, 4])
    wdata.write_run(tmp_path / "b")
    with pytest.raises(simreaders.ReadError, match=r"3 data sets.*a.beam_1.h5, b.halo_3.h5, b.run.wtxt"):
        simreaders.open(tmp_path)


def test_folder_without_data_is_refused(tmp_path):
    with pytest.raises(simreaders.ReadError, match="no format"):
        simreaders.open(tmp_path)


def test_binary_file_opens_its_own_header(tmp_path):
    header = wdata.write_run(tmp_path)
    (tmp_path / "other.wtxt").write_text(header.read_text().replace("run", "other"))
    assert simreaders.open(tmp_path / "run_rho.wdat").GetFileName() == str(header)
    (tmp_path / "copy.wtxt").write_text(header.read_text() + "\nprefix run\n")
    with pytest.raises(simreaders.ReadError, match=r"copy.wtxt, run.wtxt"):
        simreaders.open(tmp_path / "run_rho.wdat")


def test_several_names_and_patterns_are_exactly_those_files(tmp_path, capsys):
    files = write_series(tmp_path / "[a]", "beam", [2, 3, 10, 11])
    for names, times in [([files[2], files[0]], [1, 5]), ([files[0].with_name("beam_1?.h5")], [5, 5.5])]:
        assert main(["info", *map(str, names), "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["times"] == times
        assert main(["convert", *map(str, names), str(tmp_path / "out.pvd"), "--force"]) == 0
        assert (tmp_path / "out.pvd").read_text().count("<DataSet") == 2
        capsys.readouterr()
