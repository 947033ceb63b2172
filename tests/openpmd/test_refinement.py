import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simreaders
from support import openpmd as pmd
from support.fuzzing import fuzz
from support.openpmd import assert_follows, curved, linear, mesh, single
from support.outputs import cell_centres, update, values

SIZE = {"x": 8, "y": 6, "z": 10}
CENTRE = dict.fromkeys("xyz", 0.5)
# An L, whose bounding box would hold unwritten cells.
FINE = [{"x": (2, 8), "y": (2, 6), "z": (4, 12)}, {"x": (8, 12), "y": (2, 6), "z": (4, 8)}]


def level(step, name, formulas, number, boxes=None, labels="zyx", position=CENTRE, more=0):
    size = {axis: count * 2**number + more for axis, count in SIZE.items()}
    spacing = {axis: each / 2**number for axis, each in pmd.SPACING.items()}
    blocks = boxes and [[box[axis] for axis in labels] for box in boxes]
    mesh(step, name, formulas, labels, position, size, spacing, blocks=blocks)


def warpx(step, boxes=FINE, labels="zyx"):
    for number, suffix in enumerate(("", "_lvl1") if boxes else ("",)):
        written = boxes if number else None
        level(step, f"rho{suffix}", linear, number, written, labels)
        level(step, f"E{suffix}", {"y": curved}, number, written, labels, {"y": CENTRE})


def grids(amr, number):
    if number >= amr.GetNumberOfLevels():
        return []
    count = amr.GetNumberOfBlocks(number) if hasattr(amr, "GetNumberOfBlocks") else amr.GetNumberOfDataSets(number)
    get = getattr(amr, "GetDataSetAsCartesianGrid", amr.GetDataSet)
    return [grid for index in range(count) if (grid := get(number, index)) is not None]


def cells(amr, number):
    return sum(grid.GetNumberOfCells() for grid in grids(amr, number))


def assert_cells_follow(amr):
    for grid in grids(amr, 0) + grids(amr, 1):
        np.testing.assert_allclose(values(grid, "rho"), linear(*cell_centres(grid).T))
        np.testing.assert_allclose(values(grid, "E")[:, 1], curved(*cell_centres(grid).T), atol=1e-9)


@pytest.mark.parametrize("ending", ["bp5", "bp4", "h5", "json"])
@pytest.mark.parametrize(("labels", "coarse", "fine"), [("zyx", 480, 256), ("xyz", 480, 256), ("zx", 80, 64)])
def test_only_written_boxes_are_shown_and_they_hide_the_cells_below(tmp_path, messages, ending, labels, coarse, fine):
    with single(tmp_path / f"a.{ending}") as step:
        warpx(step, labels=labels)
    reader = simreaders.open(tmp_path / f"a.{ending}")
    amr = update(reader)
    assert amr.IsA("vtkOverlappingAMR")
    assert (cells(amr, 0), cells(amr, 1)) == (coarse, fine)
    assert sum(np.count_nonzero(values(grid, "vtkGhostType")) for grid in grids(amr, 0)) == fine / 2 ** len(labels)
    assert_cells_follow(amr)
    assert ("HDF5 does not record" in messages()) == (ending == "h5")
    pieces = [update(reader, piece=piece, pieces=3) for piece in range(3)]
    assert sum(cells(piece, 0) + cells(piece, 1) for piece in pieces) == coarse + fine
    for piece in pieces:
        assert_cells_follow(piece)
    reader.SetMaxLevel(0)
    assert (cells(update(reader), 0), cells(update(reader), 1)) == (coarse, 0)


def span(cells):
    return st.lists(st.integers(0, cells), min_size=2, max_size=2, unique=True).map(lambda ends: 2 * np.sort(ends))


@fuzz(15)
@given(st.lists(st.fixed_dictionaries({axis: span(size) for axis, size in SIZE.items()}), min_size=1, max_size=4))
def test_boxes_found_in_hdf5_are_the_union_of_those_written(tmp_path_factory, boxes):
    path = tmp_path_factory.mktemp("boxes") / "a.h5"
    with single(path, {"hdf5": {"dataset": {"chunks": [7, 5, 6]}}}) as step:
        warpx(step, boxes)
    written = np.zeros((16, 12, 20), bool)
    for box in boxes:
        written[tuple(slice(*box[axis]) for axis in "xyz")] = True
    amr = simreaders.read(path)
    assert cells(amr, 1) == written.sum()
    assert_cells_follow(amr)


def test_a_series_that_is_refined_only_later_is_amr_throughout(tmp_path):
    with pmd.series(tmp_path / "a_%T.bp5") as written:
        for number, boxes in enumerate((None, FINE)):
            with pmd.iteration(written, number) as step:
                warpx(step, boxes)
    for number, fine in enumerate((0, 256)):
        amr = simreaders.read(tmp_path / "a_0.bp5", number)
        assert (cells(amr, 0), cells(amr, 1)) == (480, fine)
        assert_cells_follow(amr)


def test_nodal_blocks_that_only_touch_leave_no_gap(tmp_path):
    boxes = [{"x": (2, 6), "y": (2, 7), "z": (4, 9)}, {"x": (6, 11), "y": (2, 7), "z": (4, 9)}]
    with single(tmp_path / "a.bp5") as step:
        level(step, "phi", curved, 0, position={}, more=1)
        level(step, "phi_lvl1", curved, 1, boxes, position={}, more=1)
    amr = simreaders.read(tmp_path / "a.bp5")
    assert (cells(amr, 0), cells(amr, 1)) == (480, 8 * 4 * 4)
    for grid in grids(amr, 0) + grids(amr, 1):
        assert_follows(grid, "phi", curved)


@pytest.mark.parametrize("ending", ["bp5", "h5"])
def test_carpetx_patches_with_vertex_and_cell_variables(tmp_path, messages, ending):
    with single(tmp_path / f"a.{ending}") as step:
        for number, boxes in enumerate(([{axis: (0, size) for axis, size in SIZE.items()}], FINE)):
            suffix = f"_patch00_lev0{number}"
            nodes = [{axis: (start, stop + 1) for axis, (start, stop) in box.items()} for box in boxes]
            level(step, f"adm_metric{suffix}", {"adm_gxx": curved, "adm_gxy": lambda x, y, z: 0 * x}, number, nodes,
                  position={}, more=1)  # fmt: skip
            level(step, f"hydro{suffix}", {"rho": linear}, number, boxes, position={"rho": CENTRE}, more=1)
            step.set_attribute(
                f"chunkInfo{suffix}", [box[axis][end] for box in boxes for end in (0, 1) for axis in "zyx"]
            )
    amr = simreaders.read(tmp_path / f"a.{ending}")
    assert (cells(amr, 0), cells(amr, 1), messages()) == (480, 256, "")
    for grid in grids(amr, 0) + grids(amr, 1):
        assert_follows(grid, "adm_gxx", curved)
        assert not values(grid, "adm_gxy").any()
        np.testing.assert_allclose(values(grid, "rho"), linear(*cell_centres(grid).T))


def test_refinement_in_one_dimension(tmp_path):
    with single(tmp_path / "a.bp5") as step:
        warpx(step, FINE[:1], "z")
    amr = simreaders.read(tmp_path / "a.bp5")
    assert (cells(amr, 0), cells(amr, 1)) == (10, 8)
    assert_cells_follow(amr)


def visible_cells(amr, number):
    """Return the centres of the cells of a level that are not blanked, as a set."""
    shown = [cell_centres(grid)[values(grid, "vtkGhostType") == 0] for grid in grids(amr, number)]
    return {tuple(centre) for centre in np.concatenate(shown).round(6).tolist()}


def centres_of(mask):
    """Return the centres of the level-0 cells in a mask over x, y and z, as a set."""
    places = (np.argwhere(mask) + 0.5) * list(pmd.SPACING.values()) + list(pmd.OFFSET.values())
    return {tuple(centre) for centre in places.round(6).tolist()}


def test_only_cells_that_are_covered_whole_are_blanked(tmp_path):
    """The first two boxes meet in the middle of coarse cells. Level 2 lies outside level 1."""
    boxes = [{"x": (1, 7), "y": (2, 7), "z": (3, 12)}, {"x": (7, 13), "y": (2, 7), "z": (3, 8)}]
    with single(tmp_path / "a.bp5") as step:
        level(step, "rho", linear, 0)
        level(step, "rho_lvl1", linear, 1, boxes)
        level(step, "rho_lvl2", linear, 2, [{"x": (4, 14), "y": (16, 24), "z": (28, 40)}])
    covered = np.zeros((8, 6, 10), bool)
    covered[1:6, 1:3, 2:4] = covered[1:3, 1:3, 2:6] = covered[1:3, 4:6, 7:10] = True
    assert visible_cells(simreaders.read(tmp_path / "a.bp5"), 0) == centres_of(~covered)
