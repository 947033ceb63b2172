"""The ghost flags of refined grids. vtkAMRUtilities.BlankCells would skip finer boxes that are on other ranks."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from simreaders import feedback
from simreaders.datasets.amr_boxes import Shown
from simreaders.indexing import Array
from simreaders.memory import output_buffer

# Filters that know AMR look for the first flag, and all the others for the second.
_COVERED = vtkDataSetAttributes.REFINEDCELL | vtkDataSetAttributes.HIDDENCELL
_DUPLICATE = np.uint8(vtkDataSetAttributes.DUPLICATECELL)
_PAIRS_AT_ONCE = 2**14


def cell_flags(shown: Shown) -> dict[int, Array]:
    """Return flags for the own boxes that have covered cells or ghost layers, by their row in `shown.own`."""
    own, proper, uncut = shown.own, shown.proper, shown.uncut
    shapes = (own.upper - own.lower)[:, ::-1].tolist()
    flags: dict[int, Array] = {}

    def mark(row: int, low: list[int], high: list[int]) -> Array:
        if row not in flags:
            flags[row] = output_buffer(tuple(shapes[row]), np.uint8)
            flags[row].fill(0)
        return flags[row][low[2] : high[2], low[1] : high[1], low[0] : high[0]]

    levels = np.unique(uncut.levels).tolist()
    for level, next_level in pairwise(levels):
        rows, finer = np.flatnonzero(own.levels == level), uncut[uncut.levels == next_level]
        # Rounding both ends alike gives a partly covered cell to exactly one of two neighbours.
        ratio = shown.ratio(level, next_level)
        starts, stops = (np.floor(edges / ratio + 0.5).astype(np.int64) for edges in (finer.lower, finer.upper))
        for mine, theirs in _meetings(own.lower[rows], own.upper[rows], starts, stops):
            corners = own.lower[rows[mine]]
            lows, highs = (starts[theirs] - corners).clip(0), stops[theirs] - corners
            for row, low, high in zip(rows[mine].tolist(), lows.tolist(), highs.tolist(), strict=True):
                mark(row, low, high).fill(_COVERED)
    for row in np.flatnonzero(own.weights > proper.weights).tolist():
        inner = mark(row, (proper.lower - own.lower)[row].tolist(), (proper.upper - own.lower)[row].tolist())
        flags[row] |= _DUPLICATE
        inner ^= _DUPLICATE
    return flags


def warn_of_overlap(shown: Shown, path: Path) -> None:
    """Boxes of one level that overlap would be counted twice. They are the sign of a damaged table."""
    uncut = shown.uncut
    own = uncut[np.unique(shown.own_parents)]
    for level in np.unique(own.levels).tolist():
        mine, mates = own[own.levels == level], uncut[uncut.levels == level]
        for rows, others in _meetings(mine.lower, mine.upper, mates.lower, mates.upper):
            pairs = np.column_stack([mine.sources[rows], mates.sources[others]])
            for pair in pairs[pairs[:, 0] != pairs[:, 1]][:1].tolist():
                feedback.warn(path, f"its grids {min(pair)} and {max(pair)} overlap on level {level}")
                return


def _meetings(lower: Array, upper: Array, starts: Array, stops: Array) -> Iterator[tuple[Array, Array]]:
    """Yield, in batches, the rows of each pair of boxes from two lists that share a cell.

    The first list is halved in space until few pairs are left, so the work grows as n log n.
    """
    first, second = np.vstack([lower.T, upper.T]), np.vstack([starts.T, stops.T])
    pending = [(np.arange(len(lower)), np.flatnonzero((starts < stops).all(axis=1)))] if len(lower) else []
    while pending:
        rows, others = pending.pop()
        mine, theirs = first[:, rows], second[:, others]
        low, high = mine[:3].min(axis=1, keepdims=True), mine[3:].max(axis=1, keepdims=True)
        near = ((theirs[:3] < high) & (theirs[3:] > low)).all(axis=0)
        others, theirs = others[near], theirs[:, near]
        if len(rows) > 1 and len(rows) * len(others) > _PAIRS_AT_ONCE:
            order = rows[np.argsort(mine[np.ptp(mine[:3], axis=1).argmax()], kind="stable")]
            pending += [(order[: len(rows) // 2], others), (order[len(rows) // 2 :], others)]
            continue
        meets = np.ones((len(rows), len(others)), bool)
        for axis in range(3):
            meets &= (theirs[axis] < mine[axis + 3, :, None]) & (theirs[axis + 3] > mine[axis, :, None])
        found, found_others = np.nonzero(meets)
        yield rows[found], others[found_others]
