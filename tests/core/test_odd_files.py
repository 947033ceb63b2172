import os
import subprocess
import sys
import textwrap

import h5py
import hdf5plugin
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import simreaders
from support.h5part import add_field, beam, write_steps
from support.outputs import array_names, points, update, values
from support.wdata import formula, write_header


def run_python(script, *arguments):
    command = [sys.executable, "-c", textwrap.dedent(script), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("count", [7, 70_000])
@pytest.mark.parametrize(
    ("stored", "shown"), [(">f8", "f8"), ("f2", "f4"), (np.longdouble, "f8"), (">u8", "u8"), ("i1", "i1"), (bool, "u1")]
)
def test_number_types(tmp_path, stored, shown, count):
    column = (np.arange(count) % 101).astype(stored)
    found = values(simreaders.read(write_steps(tmp_path / "a.h5", {0: {"x": column}})), "x")
    assert found.dtype == shown and (found == column).all()


@pytest.mark.parametrize(
    "options", [{"compression": "gzip", "shuffle": True}, {"chunks": (7, 5, 9)}, hdf5plugin.Zstd()]
)
@pytest.mark.parametrize("stride", [1, 3])
def test_chunked_and_compressed(tmp_path, options, stride):
    reader = simreaders.open(add_field(tmp_path / "a.h5", 0, "rho", (41, 23, 190), **options), Stride=stride)
    part = update(reader, 1, piece=1, pieces=2)
    assert_allclose(values(part, "rho"), formula(*points(part).T))


def test_user_block(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w", userblock_size=1024) as file:
        file["Step#0/x"] = np.arange(50_000.0)
    assert_array_equal(values(simreaders.read(tmp_path / "a.h5"), "x"), np.arange(50_000))


def test_filter_plugin_is_loaded_or_named(tmp_path):
    path = write_steps(tmp_path / "a.h5", {0: dict.fromkeys("xyz", np.zeros(5000))}, **hdf5plugin.Zstd())
    script = """
        import sys, simreaders
        if len(sys.argv) > 2:
            sys.modules["hdf5plugin"] = None
        try:
            print(simreaders.read(sys.argv[1]).GetNumberOfPoints())
        except simreaders.ReadError as error:
            print(error)
    """
    assert run_python(script, path) == "5000\n"
    assert all(word in run_python(script, path, "without") for word in ("a.h5", "32015", "hdf5plugin"))


def test_damaged_array_costs_only_itself(tmp_path, messages):
    path = write_steps(tmp_path / "a.h5", {0: beam(1000)}, compression="gzip")
    with h5py.File(path, "a") as file:
        file["Step#0/id"].id.write_direct_chunk((0,), b"not gzip")
        file["Step#0/far"] = h5py.ExternalLink("gone.h5", "/q")
        layout = h5py.VirtualLayout((1000,), "f8")
        layout[:] = h5py.VirtualSource("lost.h5", "q", shape=(1000,))
        file.create_virtual_dataset("Step#0/joined", layout)
    assert array_names(simreaders.read(path)) == {*beam(1), "p"} - {"id"}
    assert all(words in messages() for words in ("id is left out", "gone.h5", "lost.h5"))


def test_file_cut_after_opening(tmp_path):
    reader = simreaders.open(write_steps(tmp_path / "a.h5", {0: beam(50_000)}))
    os.truncate(tmp_path / "a.h5", 100_000)
    with pytest.raises(simreaders.ReadError, match=r"a\.h5.*truncated"):
        reader.read()


def test_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "a.h5")
    with pytest.raises(simreaders.ReadError, match="not a plain file"):
        simreaders.open(tmp_path / "a.h5")


def test_control_characters_in_names_are_escaped(tmp_path, messages):
    simreaders.read(write_steps(tmp_path / "a.h5", {0: beam(3) | {"\x1b[2Jwipe\n": np.ones(9)}}))
    assert r"\x1b[2Jwipe\n" in messages() and "\x1b" not in messages()


@pytest.mark.parametrize("style", ["earliest", "latest", "swmr"])
def test_writer_and_reader_do_not_lock_each_other_out(tmp_path, style):
    path = tmp_path / "a.h5"
    script = """
        import sys, h5py
        for step in range(2):
            with h5py.File(sys.argv[1], "a", libver=sys.argv[2].replace("swmr", "latest")) as file:
                file[f"Step#{step}/x"] = range(step + 30_000)
                if sys.argv[2] == "swmr":
                    file.swmr_mode = True
                file.flush()
                print(flush=True)
                input()
    """
    command = [sys.executable, "-c", textwrap.dedent(script), path, style]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as writer:
        reader = simreaders.H5PartReader()
        reader.SetFileName(path)
        for step in range(2):
            writer.stdout.readline()
            reader.Reload()
            assert reader.read(-1).GetNumberOfPoints() == step + 30_000
            print(file=writer.stdin, flush=True)
    assert writer.returncode == 0


def test_file_that_the_same_process_has_open(tmp_path):
    with h5py.File(write_steps(tmp_path / "a.h5", {0: beam(3)})) as file:
        group = file["Step#0"]
        assert simreaders.read(tmp_path / "a.h5").GetNumberOfPoints() == 3
        assert group["x"][2] == 1


def test_previews_of_files_over_30_gb_fit_under_a_2_gb_cap(tmp_path):
    shape = (1700, 1600, 1500)
    header = write_header(tmp_path, "var a real", shape=shape, cycles=1)
    with (tmp_path / "run_a.wdat").open("wb") as file:
        file.truncate(8 * np.prod(shape))
        file.seek(8 * np.ravel_multi_index((20, 40, 60), shape))
        file.write(np.float64(7).tobytes())
    with h5py.File(tmp_path / "a.h5", "w") as file:
        for name in "xyz":
            file.create_dataset(f"Step#0/{name}", (1_400_000_000,), "f8")[300_000] = 7
    assert min((tmp_path / name).stat().st_size for name in ("a.h5", "run_a.wdat")) > 30e9
    script = """
        import resource, sys
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
        import simreaders
        box = (7, 40, 0, 200, 20, 30)
        for path, name, preview in [
            (sys.argv[1], "a", {"Stride": 20}),
            (sys.argv[1], "a", {"UseBoundingBox": 1, "BoundingBox": box}),
            (sys.argv[2], "x", {"ParticleStride": 100_000}),
        ]:
            print(simreaders.read(path, **preview).GetPointData().GetArray(name).GetRange())
            try:
                simreaders.read(path)
            except simreaders.ReadError as error:
                print(error)
    """
    lines = run_python(script, header, tmp_path / "a.h5").splitlines()
    assert lines[::2] == ["(0.0, 7.0)"] * 3
    assert "needs 32.64 GB" in lines[1] and all("Stride" in line and "ranks" in line for line in lines[1::2])
