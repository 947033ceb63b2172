"""Where the HDF5 library would hang, crash or hand over wrong values without a word."""

import os

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import simreaders
from support.damage import Edit, outcomes
from support.gdf import Domain, assert_follows, grid_name
from support.h5part import beam, write_steps
from support.openpmd import by_hand, put
from support.outputs import array_names, attribute, values
from support.paraview import both_pythons


@pytest.fixture
def small_file(tmp_path):
    with by_hand(tmp_path / "a.h5") as step:
        put(step, "meshes/a", np.ones((2, 3)), axisLabels=["y", "x"])
    return tmp_path / "a.h5"


@both_pythons
def test_a_zeroed_heap_of_texts_is_named(small_file, in_paraview):
    heap = small_file.read_bytes().index(b"GCOL")
    for said in outcomes(small_file, [Edit(small_file, heap + at, bytes(512)) for at in (16, 24, 64)], in_paraview):
        assert said.startswith(str(small_file)) and f"the heap at byte {heap} is damaged" in said


@both_pythons
def test_zeros_from_any_place_in_an_attribute_on(small_file, in_paraview):
    sound = small_file.read_bytes()
    names = (b"openPMD", b"basePath", b"meshesPath", b"particlesPath", b"time", b"axisLabels")
    edits = [Edit(small_file, sound.index(name) + at, bytes(128)) for name in names for at in range(-8, 48, 8)]
    assert all(str(small_file) in said for said in outcomes(small_file, edits, in_paraview))


def test_the_length_of_a_text_is_held_against_the_file(small_file):
    sound = small_file.read_bytes()
    at = sound.index(len("meshes/").to_bytes(4, "little") + sound.index(b"GCOL").to_bytes(8, "little"))
    (said,) = outcomes(small_file, [Edit(small_file, at, b"\xff" * 4)])
    assert "the attributes of / cannot be read (the header at byte" in said


def test_a_long_text_that_looks_like_a_heap(small_file):
    with h5py.File(small_file, "a") as file:
        file.attrs["comment"] = "GCOL" * 3000
    assert attribute(simreaders.read(small_file), "comment") == ["GCOL" * 3000]


def leave_open(path):
    """Keep the mark of a writer that was killed."""
    with h5py.File(path, "a", libver="latest") as file:
        file.flush()
        marked = path.read_bytes()
    path.write_bytes(marked)
    with pytest.raises(OSError, match="already open for write"):
        h5py.File(path)


def join(group, name, source, source_name, count):
    layout = h5py.VirtualLayout((count,), "f8")
    layout[:] = h5py.VirtualSource(source, source_name, shape=(count,))
    group.create_virtual_dataset(name, layout)


def test_links_out_of_a_file_that_was_never_closed(tmp_path, messages):
    write_steps(tmp_path / "other.h5", {0: {"x": [7.0, 8.0, 9.0]}})
    with h5py.File(tmp_path / "a.h5", "w", libver="latest") as file:
        file["Step#0/x"] = [1.0, 2.0, 3.0]
        file["Step#0/linked"] = h5py.ExternalLink("other.h5", "/Step#0/x")
        join(file, "Step#0/joined", "other.h5", "/Step#0/x", 3)
    leave_open(tmp_path / "a.h5")
    particles = simreaders.read(tmp_path / "a.h5")
    assert_array_equal(values(particles, "linked"), [7, 8, 9])
    assert "joined" not in array_names(particles) and "a writer has not closed" in messages()


def test_linked_grids_of_a_file_that_was_never_closed(tmp_path):
    Domain().write(tmp_path / "other.gdf")
    with h5py.File(tmp_path / "other.gdf") as other, h5py.File(tmp_path / "a.gdf", "w", libver="latest") as file:
        for name in other:
            other.copy(name, file)
        del file[grid_name(2)]
        file[grid_name(2)] = h5py.ExternalLink("other.gdf", grid_name(2))
    leave_open(tmp_path / "a.gdf")
    assert_follows(simreaders.read(tmp_path / "a.gdf"), "density")


def test_virtual_data_sets_load_only_from_sound_sources(tmp_path, messages):
    source = write_steps(tmp_path / "source.h5", {0: beam(5)})
    (tmp_path / "cut.h5").write_bytes(source.read_bytes()[:900])
    with h5py.File(tmp_path / "a.h5", "w") as file:
        join(file, "Step#0/x", "source.h5", "/Step#0/x", 5)
        join(file, "Step#0/moved", "/no/longer/here/source.h5", "/Step#0/z", 5)
        join(file, "Step#0/own", ".", "/Step#0/x", 5)
        join(file, "Step#0/misnamed", "source.h5", "/Step#0/q", 5)
        join(file, "Step#0/short", "cut.h5", "/Step#0/x", 5)
    particles = simreaders.read(tmp_path / "a.h5")
    assert array_names(particles) == {"x", "moved", "own"}
    assert_array_equal(values(particles, "moved"), beam(5)["z"])
    assert_array_equal(values(particles, "own"), beam(5)["x"])
    assert "/Step#0/q, which source.h5 lacks" in messages() and "cut.h5" in messages()


def test_values_in_a_raw_file_beside(tmp_path):
    column = np.arange(20_000.0)
    with h5py.File(tmp_path / "a.h5", "w", userblock_size=512) as file:
        file.create_dataset("Step#0/x", data=column, external=[(tmp_path / "x.raw", 8, h5py.h5f.UNLIMITED)])
    assert_array_equal(values(simreaders.read(tmp_path / "a.h5"), "x"), column)
    os.truncate(tmp_path / "x.raw", 1000)
    with pytest.raises(simreaders.ReadError, match=r"x\.raw: it is cut short"):
        simreaders.read(tmp_path / "a.h5")


@pytest.mark.parametrize("maxshape", [(None, 9), (8, None), (None, None)])
def test_written_chunks_of_a_growing_array_are_shown(tmp_path, maxshape):
    with by_hand(tmp_path / "a.h5"):
        pass
    with h5py.File(tmp_path / "a.h5", "a", libver="latest") as file:
        stored = file.create_dataset("data/1/meshes/a", (8, 9), "f8", chunks=(2, 3), maxshape=maxshape)
        stored[2:4, 6:9], stored[6:8, 0:3] = 5, 7
        expected = stored[()]
    assert_array_equal(np.nan_to_num(values(simreaders.read(tmp_path / "a.h5"), "a")), expected.T.ravel())
