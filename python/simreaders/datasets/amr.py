"""Refined grids as vtkOverlappingAMR, with covered cells blanked."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import VTK_DOUBLE_MAX
from vtkmodules.vtkCommonDataModel import (
    vtkAMRBox,
    vtkMultiBlockDataSet,
    vtkOverlappingAMR,
    vtkStructuredData,
    vtkUniformGrid,
)

from simreaders import feedback
from simreaders.datasets.amr_blanking import cell_flags, warn_of_overlap
from simreaders.datasets.amr_boxes import Shown
from simreaders.datasets.arrays import attach, ghost_array
from simreaders.datasets.compat import initialize_amr
from simreaders.datasets.loading import Loader
from simreaders.errors import ReadError
from simreaders.indexing import Array
from simreaders.limits import MAX_AXIS_POINTS
from simreaders.memory import require_memory
from simreaders.model.blocks import ArrayInfo, Hierarchy, Window
from simreaders.storage.stored import length


def build_amr(hierarchy: Hierarchy, loader: Loader) -> Any:
    shown = Shown(hierarchy, loader.request)
    amr = vtkOverlappingAMR()
    if not len(shown.boxes):
        initialize_amr(amr, [0])  # ParaView's views expect a first level.
        amr.SetOrigin([VTK_DOUBLE_MAX] * 3)  # The corner of VTK's bounds of nothing.
        amr.SetSpacing(0, [1.0] * 3)
        return amr
    level_count = int(shown.boxes.levels[-1]) + 1
    shifts = _origin_shifts(shown, level_count)
    origin = hierarchy.origin + shifts[0] * shown.spacings[0]
    steps = [int(shown.ratio(level - 1, level).max().round()) for level in range(1, level_count)]
    ratios = [*steps, steps[-1] if steps else 2]  # VTK wants one for the finest level too.
    corners = _corners_by_level(shown, shifts, ratios)
    if max(np.abs(each).max() for each in corners) >= MAX_AXIS_POINTS:
        raise ReadError(loader.request.step.path, "its grids lie too many cells apart for VTK")
    initialize_amr(amr, [len(each) for each in corners])
    amr.SetOrigin(origin.tolist())
    amr.SetGridDescription(vtkStructuredData.GetDataDescription([1 if flat else 2 for flat in hierarchy.flat]))
    for level, boxes in enumerate(corners):
        amr.SetSpacing(level, shown.spacings[level].tolist())
        amr.SetRefinementRatio(level, ratios[level])
        boxes[:, 3:] -= 1 + shown.flat  # VTK's upper corner is inclusive, and below the lower one on a flat axis.
        for index, box in enumerate(boxes.tolist()):
            amr.SetAMRBox(level, index, vtkAMRBox(*box))
    for level, index, grid in _own_grids(hierarchy, shown, loader, origin, shifts):
        amr.SetDataSet(level, index, grid)
    return amr


def build_levels(hierarchy: Hierarchy, loader: Loader) -> Any:
    """Return the same blanked grids as a tree of levels, since a multiblock cannot hold a vtkOverlappingAMR."""
    shown = Shown(hierarchy, loader.request)
    unshifted = np.zeros(shown.spacings.shape, np.int64)
    grids = _own_grids(hierarchy, shown, loader, hierarchy.origin, unshifted)
    return level_tree(np.bincount(shown.boxes.levels).tolist(), grids)


def level_tree(counts: Sequence[int], grids: Iterable[tuple[int, int, Any]]) -> Any:
    """Return a branch for each level with room for `counts` grids, and each grid at its level and index."""
    tree = vtkMultiBlockDataSet()
    for level, count in enumerate(counts):
        branch = vtkMultiBlockDataSet()
        branch.SetNumberOfBlocks(count)
        tree.SetBlock(level, branch)
        tree.GetMetaData(level).Set(tree.NAME(), f"level {level}")
    for level, index, grid in grids:
        tree.GetBlock(level).SetBlock(index, grid)
    return tree


def _origin_shifts(shown: Shown, level_count: int) -> Array:
    """Return, in the cells of each level, how far the origin must move: VTK wants it at the corner of the boxes."""
    ratios = np.array([shown.ratio(0, level) for level in range(level_count)])
    shifts = np.floor(shown.boxes.lower / ratios[shown.boxes.levels]).min(axis=0) * ratios
    is_exact = ((shifts % 1 == 0) & (np.abs(shifts) < 2**53)).all(axis=0)
    return np.where(is_exact, shifts, 0).astype(np.int64)


def _corners_by_level(shown: Shown, shifts: Array, ratios: list[int]) -> list[Array]:
    """Return the lower and upper corner of each box, as rows of six.

    VTK's search for parents crashes on a level that is empty, or whose children reach beyond it. Such a level gets one
    more box around the children, which has no data set on any rank.
    """
    boxes = shown.boxes
    table = np.hstack([boxes.lower, boxes.upper]) - np.tile(shifts[boxes.levels], 2)
    corners = [table[boxes.levels == level] for level in range(len(ratios))]
    for level in reversed(range(len(ratios) - 1)):
        ratio = np.where(shown.flat, 1, ratios[level])
        finer, own = corners[level + 1], corners[level]
        low, high = finer[:, :3].min(axis=0) // ratio, -(-finer[:, 3:].max(axis=0) // ratio)
        if not len(own) or (low < own[:, :3].min(axis=0)).any() or (high > own[:, 3:].max(axis=0)).any():
            corners[level] = np.vstack([own, np.hstack([low, high])])
    return corners


def _own_grids(
    hierarchy: Hierarchy, shown: Shown, loader: Loader, origin: Array, shifts: Array
) -> Iterator[tuple[int, int, Any]]:
    """Yield the grids of this piece, each after its level and its index within that level.

    All have the same arrays in the same order, or else ParaView's volume rendering would crash.
    """
    own, path = shown.own, loader.request.step.path
    if not len(own):
        return
    warn_of_overlap(shown, path)
    infos = loader.ticked(hierarchy.arrays)
    loaded: dict[str, list[Array]] = {}
    with feedback.stage(0, 2):
        for on_cells in (True, False):
            group = {name: info for name, info in infos.items() if info.on_cells == on_cells}
            loaded |= loader.load(group, int(own.weights.sum()), partial(_read, hierarchy, shown, on_cells))
    has_flags = shown.boxes.levels[0] != shown.boxes.levels[-1] or (own.weights > shown.proper.weights).any()
    require_memory(path, int(own.weights.sum()) if has_flags else 0)
    flags = cell_flags(shown)
    clear_flags = cache(lambda cells: ghost_array(np.zeros(cells, np.uint8)))
    spacings = shown.spacings.tolist()
    indices = shown.own_rows - np.searchsorted(shown.boxes.levels, own.levels)
    origins = origin + (own.lower - shifts[own.levels]) * shown.spacings[own.levels]
    sizes = own.upper - own.lower + ~shown.flat
    columns = (own.levels.tolist(), indices.tolist(), origins.tolist(), sizes.tolist())
    for row, (level, index, corner, size) in enumerate(zip(*columns, strict=True)):
        if not row % 256:
            feedback.progress(0.5 + 0.5 * row / len(own))
        grid = vtkUniformGrid()
        grid.SetOrigin(corner)
        grid.SetSpacing(spacings[level])
        grid.SetDimensions(size)
        attach(grid, infos, {name: arrays[row] for name, arrays in loaded.items()})
        if has_flags:
            ghosts = ghost_array(flags[row]) if row in flags else clear_flags(grid.GetNumberOfCells())
            grid.GetCellData().AddArray(ghosts)
        yield level, index, grid


def _read(hierarchy: Hierarchy, shown: Shown, on_cells: bool, names: Sequence[str]) -> dict[str, Any]:
    windows = shown.windows(on_cells)
    found = hierarchy.read(names, shown.own.sources, windows)
    return {name: _filled(arrays, hierarchy.arrays[name], windows) for name, arrays in found.items()}


def _filled(arrays: list[Array | None], info: ArrayInfo, windows: list[Window]) -> list[Array]:
    """Give NaN, or 0 for integers, to the boxes that lack an array."""
    dtype = next((each.dtype for each in arrays if each is not None), info.dtype)

    def stand_in(window: Window) -> Array:
        shape = (math.prod(map(length, window)), max(1, len(info.components)))
        return np.full(shape, np.nan if dtype.kind == "f" else 0, dtype)

    return [stand_in(window) if each is None else each for each, window in zip(arrays, windows, strict=True)]
