"""Refined grids as vtkOverlappingAMR, with covered cells blanked."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import (
    vtkAMRBox,
    vtkDataSetAttributes,
    vtkMultiBlockDataSet,
    vtkOverlappingAMR,
    vtkStructuredData,
    vtkUniformGrid,
)

from simreaders import feedback
from simreaders.datasets.arrays import attach, to_vtk
from simreaders.datasets.compat import initialize_amr
from simreaders.datasets.loading import Loader
from simreaders.datasets.pieces import share_by_weight
from simreaders.errors import ReadError
from simreaders.limits import MAX_AXIS_POINTS, MAX_BLOCKS, MAX_LEVELS, check_limit
from simreaders.model.blocks import Array, Hierarchy
from simreaders.model.format import Request
from simreaders.model.properties import BOUNDING_BOX, MAX_LEVEL, USE_BOUNDING_BOX

# Filters that know AMR look for the first flag, and all the others for the second.
_COVERED = vtkDataSetAttributes.REFINEDCELL | vtkDataSetAttributes.HIDDENCELL


def build_amr(hierarchy: Hierarchy, loader: Loader) -> Any:
    shown = _shown_boxes(hierarchy, loader.request)
    amr = vtkOverlappingAMR()
    if not len(shown):
        return amr
    counts = np.bincount(hierarchy.levels[shown]).tolist()
    initialize_amr(amr, counts)
    amr.SetOrigin(hierarchy.origin.tolist())
    amr.SetGridDescription(vtkStructuredData.GetDataDescription([1 if flat else 2 for flat in hierarchy.flat]))
    for level in range(len(counts)):
        amr.SetSpacing(level, hierarchy.spacings[level].tolist())
        amr.SetRefinementRatio(level, max(2, int(_ratio(hierarchy, level).max())))
    places = _places(hierarchy, shown)
    upper = hierarchy.lower + hierarchy.cells - 1 - np.array(hierarchy.flat)  # VTK marks a flat axis by high < low.
    for place, low, high in zip(places, hierarchy.lower[shown].tolist(), upper[shown].tolist(), strict=True):
        amr.SetAMRBox(*place, vtkAMRBox(*low, *high))
    for position, grid in _own_grids(hierarchy, shown, loader):
        amr.SetDataSet(*places[position], grid)
    return amr


def build_levels(hierarchy: Hierarchy, loader: Loader) -> Any:
    """Return the same blanked grids as a tree of levels, since a multiblock cannot hold a vtkOverlappingAMR."""
    shown = _shown_boxes(hierarchy, loader.request)
    tree = vtkMultiBlockDataSet()
    for level, count in enumerate(np.bincount(hierarchy.levels[shown]).tolist()):
        branch = vtkMultiBlockDataSet()
        branch.SetNumberOfBlocks(count)
        tree.SetBlock(level, branch)
        tree.GetMetaData(level).Set(tree.NAME(), f"level {level}")
    places = _places(hierarchy, shown)
    for position, grid in _own_grids(hierarchy, shown, loader):
        level, index = places[position]
        tree.GetBlock(level).SetBlock(index, grid)
    return tree


def _shown_boxes(hierarchy: Hierarchy, request: Request) -> Array:
    """Return the boxes that MaxLevel and the bounding box leave, coarsest first."""
    _check(hierarchy, request)
    keep = np.ones(len(hierarchy.levels), bool)
    if request.setting(MAX_LEVEL) >= 0:
        keep &= hierarchy.levels <= request.setting(MAX_LEVEL)
    if request.setting(USE_BOUNDING_BOX):
        low, high = np.sort(np.reshape(request.setting(BOUNDING_BOX), (3, 2))).T
        spacings = hierarchy.spacings[hierarchy.levels]
        start = hierarchy.origin + hierarchy.lower * spacings
        keep &= (((start <= high) & (start + hierarchy.cells * spacings >= low)) | hierarchy.flat).all(axis=1)
    shown = np.flatnonzero(keep)
    return shown[np.argsort(hierarchy.levels[shown], kind="stable")]


def _check(hierarchy: Hierarchy, request: Request) -> None:
    path = request.step.path
    check_limit(path, "grids", len(hierarchy.levels), MAX_BLOCKS)
    check_limit(path, "refinement levels", len(hierarchy.spacings), MAX_LEVELS)
    if not (np.isfinite(hierarchy.origin).all() and np.isfinite(hierarchy.spacings).all() and hierarchy.spacings.all()):
        raise ReadError(path, "its grids have an origin or a spacing that is zero or not finite")
    if (hierarchy.spacings < 0).any():
        raise ReadError(path, "its refined grids have a negative spacing")
    ends = np.abs(hierarchy.lower.astype(np.float64)) + hierarchy.cells
    unsound = (hierarchy.cells < 1).any(axis=1) | (ends >= MAX_AXIS_POINTS).any(axis=1)
    unsound |= (hierarchy.levels < 0) | (hierarchy.levels >= len(hierarchy.spacings))
    if unsound.any():
        box = int(unsound.argmax())
        raise ReadError(
            path,
            f"grid {box} has an impossible box: level {hierarchy.levels[box]}, "
            f"first cell {hierarchy.lower[box].tolist()}, size {hierarchy.cells[box].tolist()}",
        )


def _places(hierarchy: Hierarchy, shown: Array) -> list[tuple[int, int]]:
    """Return the level of each shown box and its index within that level."""
    levels = hierarchy.levels[shown]
    return list(zip(levels.tolist(), (np.arange(len(shown)) - np.searchsorted(levels, levels)).tolist(), strict=True))


def _ratio(hierarchy: Hierarchy, level: int) -> Array:
    """Return the refinement from a level to the next on each axis; the finest level repeats the last one."""
    coarse = max(0, min(level, len(hierarchy.spacings) - 2))
    ratio = hierarchy.spacings[coarse] / hierarchy.spacings[min(coarse + 1, len(hierarchy.spacings) - 1)]
    return np.where(hierarchy.flat, 1.0, np.round(ratio, 6))


def _own_grids(hierarchy: Hierarchy, shown: Array, loader: Loader) -> Iterator[tuple[int, Any]]:
    """Yield the grids of this piece, each with its position in `shown`."""
    request = loader.request
    weights = hierarchy.cells[shown].prod(axis=1, dtype=np.float64)
    positions = share_by_weight(weights, request.piece, request.pieces)
    if not len(positions):
        return
    own = shown[positions]
    infos = loader.ticked(hierarchy.arrays)
    with feedback.stage(0, 2):
        loaded = loader.load(infos, int(weights[positions].sum()), lambda names: hierarchy.read(names, own))
    spacings = hierarchy.spacings[hierarchy.levels[own]]
    origins = (hierarchy.origin + hierarchy.lower[own] * spacings).tolist()
    sizes = (hierarchy.cells[own] + 1 - np.array(hierarchy.flat)).tolist()
    blanking = _blanking(hierarchy, shown, own)
    for index, (position, spacing) in enumerate(zip(positions.tolist(), spacings.tolist(), strict=True)):
        if not index % 256:
            feedback.progress(0.5 + 0.5 * index / len(own))
        grid = vtkUniformGrid()
        grid.SetOrigin(origins[index])
        grid.SetSpacing(spacing)
        grid.SetDimensions(sizes[index])
        attach(grid, infos, {name: arrays[index] for name, arrays in loaded.items()})
        if index in blanking:
            flags = to_vtk(blanking[index])
            flags.SetName(vtkDataSetAttributes.GhostArrayName())
            grid.GetCellData().AddArray(flags)
        yield position, grid


def _blanking(hierarchy: Hierarchy, shown: Array, own: Array) -> dict[int, Array]:
    """Return ghost flags for the own boxes that have covered cells.

    vtkAMRUtilities.BlankCells would skip finer boxes that are on other ranks.
    """
    flags: dict[int, Array] = {}
    for level in np.unique(hierarchy.levels[own]).tolist():
        finer = shown[hierarchy.levels[shown] == level + 1]
        if not len(finer):
            continue
        finer = finer[np.argsort(hierarchy.lower[finer, 0])]
        ratio = _ratio(hierarchy, level)
        # Rounding both ends alike gives a partly covered cell to exactly one of two neighbours.
        starts = np.floor(hierarchy.lower[finer] / ratio + 0.5).astype(np.int64)
        stops = np.floor((hierarchy.lower[finer] + hierarchy.cells[finer]) / ratio + 0.5).astype(np.int64)
        widest = (stops - starts)[:, 0].max()
        starts_x = starts[:, 0].copy()
        for index in np.flatnonzero(hierarchy.levels[own] == level).tolist():
            corner, cells = hierarchy.lower[own[index]], hierarchy.cells[own[index]]
            near = slice(*np.searchsorted(starts_x, [corner[0] - widest, corner[0] + cells[0]]))
            low, high = np.maximum(starts[near] - corner, 0), np.minimum(stops[near] - corner, cells)
            meets = (low < high).all(axis=1)
            if meets.any():
                covered = flags[index] = np.zeros(cells[::-1], np.uint8)
                for (i, j, k), (i_end, j_end, k_end) in zip(low[meets].tolist(), high[meets].tolist(), strict=True):
                    covered[k:k_end, j:j_end, i:i_end] = _COVERED
    return flags
