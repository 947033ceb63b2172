"""Where the HDF5 library would hang, crash or hand over wrong values without a word."""

import os
import zlib

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import simreaders
from support.damage import Edit, outcomes
from support.gdf import Domain, assert_follows, grid_name
from support.h5part import beam, write_steps
from support.openpmd import by_hand, put
from support.outputs import array_names, attribute, update, values
from support.paraview import both_pythons


@pytest.fixture
def small_file(tmp_path):
    with by_hand(tmp_path / "a.h5") as step:
        step.attrs["timeUnitSI"] = 1.0
        grid = {"gridSpacing": [1.0, 2.0], "gridGlobalOffset": [0.0, 0.0], "position": [0.0, 0.0], "gridUnitSI": 1.0}
        put(step, "meshes/a", np.ones((2, 3)), axisLabels=["y", "x"], geometry="cartesian", unitSI=1.0, **grid)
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


def test_the_position_of_hdf5s_descriptor_is_left_alone(tmp_path, monkeypatch):
    """On Windows, HDF5 reads on from where it believes that it stopped."""
    columns = beam(10_000)
    path = write_steps(tmp_path / "a.h5", {0: columns})
    monkeypatch.delattr(os, "preadv")
    with h5py.File(path) as shared:  # All who open a file in one process share its descriptor.
        descriptor = shared.id.get_vfd_handle()
        before = os.lseek(descriptor, 0, os.SEEK_CUR)
        particles = simreaders.read(path)
        assert os.lseek(descriptor, 0, os.SEEK_CUR) == before
    for name, column in columns.items():
        assert_array_equal(values(particles, name), column)


def compressed_field(path, dtype="f8", libver=None, **options):
    """Return the values of a field in chunks that do not divide it, the last of which are never written."""
    data = 1000 * np.random.default_rng(0).random((45, 50, 70))
    with h5py.File(path, "w", libver=libver) as file:
        options = {"chunks": (20, 16, 32), "compression": "gzip", "compression_opts": 1, "fillvalue": 7} | options
        stored = file.create_dataset("Step#0/Block/a/0", data.shape, dtype, **options)
        stored[:40] = data[:40]
        return stored[()]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"shuffle": True},
        {"shuffle": True, "dtype": ">f4"},
        {"shuffle": True, "dtype": "i2", "chunks": (20, 25, 70)},
        {"shuffle": True, "fletcher32": True},
        {"shuffle": True, "libver": "latest", "maxshape": (45, None, 70)},
    ],
)
def test_compressed_chunks_give_what_h5py_reads(tmp_path, options):
    path = tmp_path / "a.h5"
    expected = compressed_field(path, **options)
    for stride in (1, 3, 21):
        shown = values(simreaders.read(path, Stride=stride), "a")
        assert_array_equal(shown, expected[::stride, ::stride, ::stride].ravel())
    part = update(simreaders.open(path), 1, extent=(3, 66, 1, 47, 2, 38))
    assert_array_equal(values(part, "a"), expected[2:39, 1:48, 3:67].ravel())


def test_a_chunk_that_skipped_a_filter_is_read_and_a_damaged_one_named(tmp_path):
    path = tmp_path / "a.h5"
    expected = compressed_field(path, shuffle=True)
    with h5py.File(path, "a") as file:
        unshuffled = zlib.compress(expected[:20, :16, :32].tobytes(), 1)
        file["Step#0/Block/a/0"].id.write_direct_chunk((0, 0, 0), unshuffled, filter_mask=1)
    assert_array_equal(values(simreaders.read(path), "a"), expected.ravel())
    with h5py.File(path, "a") as file:
        file["Step#0/Block/a/0"].id.write_direct_chunk((0, 16, 0), unshuffled[:-4] + bytes(4))
    with pytest.raises(simreaders.ReadError, match="Block/a/0 cannot be read"):
        simreaders.read(path)
