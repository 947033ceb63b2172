import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import simreaders
from support.fuzzing import fuzz
from support.h5part import add_field, beam, write_steps
from support.outputs import blocks, bytes_read, points, update, values
from support.wdata import cycles_of, formula, write_header, write_run


@fuzz(60)
@given(
    shape=st.tuples(*[st.integers(1, 19)] * 3),
    pieces=st.integers(1, 40),
    stride=st.integers(1, 3),
    ghost_levels=st.integers(0, 2),
)
def test_pieces_of_a_grid_make_the_whole(tmp_path, shape, pieces, stride, ghost_levels):
    reader = simreaders.open(write_run(tmp_path, shape=shape, cycles=1), Stride=stride, FieldArrays=["rho"])
    whole = update(reader)
    owners = np.zeros([max(1, size - 1) for size in whole.GetDimensions()[::-1]], int)
    for piece in range(pieces):
        part = update(reader, piece=piece, pieces=pieces, ghost_levels=ghost_levels)
        if not part.GetNumberOfPoints():
            continue
        assert_allclose(values(part, "rho"), formula(*points(part).T))
        cells = owners[
            tuple(slice(low, max(high, low + 1)) for low, high in np.reshape(part.GetExtent(), (3, 2))[::-1])
        ]
        has_ghosts = part.GetCellData().HasArray("vtkGhostType")
        cells += np.frombuffer(part.GetCellGhostArray(), np.uint8).reshape(cells.shape) == 0 if has_ghosts else 1
    assert (owners == 1).all()


@fuzz(30)
@given(count=st.integers(0, 50), pieces=st.integers(1, 60), stride=st.integers(1, 7))
def test_pieces_of_particles_make_the_whole(tmp_path, count, pieces, stride):
    reader = simreaders.open(write_steps(tmp_path / "a.h5", {0: beam(count)}), ParticleStride=stride)
    parts = [values(update(reader, piece=piece, pieces=pieces), "id") for piece in range(pieces)]
    assert_array_equal(np.concatenate(parts), beam(count)["id"][::stride])
    assert max(map(len, parts)) - min(map(len, parts)) <= 1


def test_ghost_layers_surround_a_piece(tmp_path):
    reader = simreaders.open(write_run(tmp_path, shape=(31, 4, 5)))
    assert update(reader, piece=1, pieces=3, ghost_levels=2).GetExtent() == (8, 22, 0, 3, 0, 4)


def test_sub_extent(tmp_path):
    part = update(simreaders.open(write_run(tmp_path)), time=5.5, extent=(1, 3, 2, 2, 0, 3))
    assert part.GetExtent() == (1, 3, 2, 2, 0, 3)
    assert_allclose(values(part, "flow")[:, 1], formula(*points(part).T, 1, 1))


@pytest.mark.parametrize("pieces", [8, 64])
def test_a_piece_reads_little_more_than_its_share(tmp_path, pieces):
    shape = (129, 97, 113)
    cycles_of(1, 1, shape).tofile(tmp_path / "run_a.wdat")
    grid_bytes = 8 * np.prod(shape)
    cases = [
        (write_header(tmp_path, "var a real", shape=shape, cycles=1), 0, grid_bytes),
        (add_field(tmp_path / "field.h5", 0, "rho", shape), 1, grid_bytes),
        (write_steps(tmp_path / "beam.h5", {0: beam(200_000)}), 0, 56 * 200_000),
    ]
    for path, port, size in cases:
        reader = simreaders.open(path)
        update(reader, port, piece=1, pieces=pieces)
        for piece in (0, pieces // 2, pieces - 1):
            before = bytes_read()
            update(reader, port, piece=piece, pieces=pieces)
            assert 0.7 * size / pieces < bytes_read() - before < 1.25 * size / pieces + 20_000


def test_stride_and_bounding_box(tmp_path):
    path = write_run(tmp_path, shape=(21, 12, 17))
    grid = simreaders.read(path, Stride=2, UseBoundingBox=1, BoundingBox=(0.1, 2.9, -50, 8, 11, 99))
    assert grid.GetBounds() == (0, 3, 1, 9, 11, 14) and grid.GetSpacing() == (1, 4, 0.5)
    assert_allclose(values(grid, "rho"), formula(*points(grid).T))


def test_bounding_box_that_misses_says_so(tmp_path, messages):
    assert simreaders.read(write_run(tmp_path), UseBoundingBox=1).GetNumberOfPoints() == 0
    assert "outside the bounding box" in messages()


def test_bounding_box_stays_put_while_the_grid_moves(tmp_path):
    for step in range(2):
        path = add_field(tmp_path / "a.h5", step, "rho", origin=(step, 0, 0))
    reader = simreaders.open(path, UseBoundingBox=1, BoundingBox=(0.5, 2, 0, 99, 0, 99))
    assert [blocks(reader.read(step))["rho"].GetBounds()[:2] for step in range(2)] == [(0.5, 1.5), (1, 2)]


def test_large_particle_stride_cuts_what_is_read(tmp_path):
    reader = simreaders.open(write_steps(tmp_path / "a.h5", {0: beam(500_000)}), ParticleStride=10_000)
    before = bytes_read()
    assert_array_equal(values(reader.read(), "py"), beam(500_000)["py"][::10_000])
    assert bytes_read() - before < 0.1 * 56 * 500_000
