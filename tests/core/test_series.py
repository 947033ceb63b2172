import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import simreaders
from simreaders.storage.files import numbered_siblings
from support.fuzzing import fuzz
from support.h5part import beam, write_steps
from support.outputs import times_of


def write_series(folder, pattern, numbers, timed=True):
    return [write_steps(folder / pattern.format(n), {0: beam(n)}, [n / 4] if timed else None) for n in numbers]


@pytest.mark.parametrize("pattern", ["a{}.h5", "run2.step{:05}.2d.h5part", "é [1] 100%_{}.H5"])
def test_one_member_opens_the_series(tmp_path, pattern):
    files = write_series(tmp_path, pattern, [100, 9, 10])
    write_series(tmp_path, pattern.replace("{", "x{"), [11])
    write_series(tmp_path, pattern.replace("2d", "3d"), [10])
    reader = simreaders.open(files[2])
    assert times_of(reader) == [2.25, 2.5, 25]
    reader.SetLoadSeries(0)
    assert times_of(reader) == [2.5]


def test_a_list_means_exactly_those_files(tmp_path):
    files = write_series(tmp_path, "a{}.h5", [1, 2, 3])
    assert times_of(simreaders.open(files[:1])) == [0.25]
    assert times_of(simreaders.open([files[2], files[0]])) == [0.25, 0.75]


def test_files_of_several_steps_are_not_joined(tmp_path):
    files = [write_steps(tmp_path / f"run{n}.h5", {0: beam(1), 1: beam(1)}) for n in (1, 2)]
    assert times_of(simreaders.open(files[0])) == [0, 1]


def test_other_runs_are_not_joined(tmp_path):
    files = write_series(tmp_path, "run{}_0005.h5", [1, 2])
    assert times_of(simreaders.open(files[0])) == [0.25]


def test_file_numbers_stand_in_for_missing_times(tmp_path):
    assert times_of(simreaders.open(write_series(tmp_path, "a{}.h5", [20, 5], timed=False)[0])) == [5, 20]


@pytest.mark.parametrize("times", [[2, 2, 2], [1, math.nan, 3], [1, 2, math.inf]])
def test_unusable_times_fall_back_on_step_numbers(tmp_path, messages, times):
    assert times_of(simreaders.open(write_steps(tmp_path / "a.h5", dict.fromkeys((3, 7, 8), beam(1)), times))) == [
        3,
        7,
        8,
    ]
    assert "step numbers stand in" in messages()


def test_half_written_file_is_skipped_until_it_is_whole(tmp_path, messages):
    files = write_series(tmp_path, "a{}.h5", [1, 2, 3])
    whole = files[2].read_bytes()
    files[2].write_bytes(whole[: len(whole) // 2])
    reader = simreaders.open(files[0])
    assert times_of(reader) == [0.25, 0.5] and "a3.h5" in messages()
    files[2].write_bytes(whole)
    reader.Reload()
    assert times_of(reader) == [0.25, 0.5, 0.75]


def test_relative_path_survives_a_change_of_folder(tmp_path, monkeypatch):
    write_series(tmp_path, "a{}.h5", [1, 2])
    monkeypatch.chdir(tmp_path)
    reader = simreaders.open("a1.h5")
    monkeypatch.chdir("/")
    assert reader.read(1).GetNumberOfPoints() == 2


TEXT = st.text(st.characters(codec="utf-8", exclude_characters="/\0"), max_size=8)


@fuzz(60)
@given(head=TEXT, tail=TEXT, numbers=st.sets(st.integers(0, 10**12), min_size=2, max_size=4), width=st.integers(0, 8))
def test_any_name_finds_its_siblings_in_order(tmp_path, head, tail, numbers, width):
    tail = "".join(letter for letter in tail if letter not in "0123456789")
    files = [tmp_path / f"{head}_{number:0{width}}_{tail}.h5" for number in sorted(numbers)]
    everything = [*files, tmp_path / f"{head}_1_{tail}.h5.bak"]
    for file in everything:
        file.touch()
    try:
        assert all(numbered_siblings(file) == files for file in files)
    finally:
        for file in everything:
            file.unlink()
