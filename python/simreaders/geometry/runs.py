"""Sets of cells or nodes on a lattice, held as runs along its first axis, so that work grows with the rows."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from simreaders.errors import ContentError
from simreaders.indexing import Array, offsets_of


class Runs:
    """The members are numbered in the order of the runs, of which there is at least one."""

    def __init__(self, starts: Array, lengths: Array) -> None:
        self.starts = starts  # (runs, 3)
        self.lengths = lengths
        self.firsts = offsets_of(lengths)  # The number of each run's first member, and the count of all.
        self._low = np.array([column.min() for column in starts.T])
        ends = ((starts[:, 0] + lengths).max(), starts[:, 1].max() + 1, starts[:, 2].max() + 1)
        self._size = np.array(ends) + 1 - self._low  # With room for the nodes of cells.
        if math.prod(self._size.tolist()) >= 2**62:
            raise ContentError("a level spans too many cells to be merged; choose a lower MaxLevel")
        self._strides = np.array([1, self._size[0], self._size[0] * self._size[1]])

    def __len__(self) -> int:
        return int(self.firsts[-1])

    def places(self) -> Array:
        places = np.repeat(self.starts, self.lengths, axis=0)
        places[:, 0] += np.arange(len(self)) - np.repeat(self.firsts[:-1], self.lengths)
        return places

    def find(self, places: Array) -> Array:
        """Return the number of the member at each place, or -1."""
        order, keys = self._sorted
        wanted = self._keys(places)
        found = np.searchsorted(keys, wanted, side="right") - 1
        run, along = order[found], wanted - keys[found]
        is_member = (found >= 0) & (along < self.lengths[run])
        for column, low, size in zip(places.T, self._low, self._size, strict=True):
            is_member &= (column >= low) & (column < low + size)
        return np.where(is_member, self.firsts[run] + along, -1)

    def nodes(self, corners: Array) -> tuple[Runs, Array]:
        """Return the nodes of these cells, and the numbers of the nodes at the `corners` of each run's first cell."""
        keys = self._keys(self.starts)
        firsts, lasts = _union(keys, keys + self.lengths - 1 + corners[:, 0].max())
        shifts = corners @ self._strides
        rows = shifts[corners[:, 0] == 0, None]
        node_firsts, node_lasts = _union((firsts + rows).ravel(), (lasts + rows).ravel())
        nodes = Runs(node_firsts[:, None] // self._strides % self._size + self._low, node_lasts + 1 - node_firsts)
        # Within one joined run, a corner's number is its cell's key plus a constant.
        holders = np.searchsorted(node_firsts, firsts + shifts[:, None], side="right").T - 1
        constants = (nodes.firsts[:-1] - node_firsts)[holders] + shifts
        numbers = constants.take(np.searchsorted(firsts, keys, side="right") - 1, axis=0)
        numbers += keys[:, None]
        return nodes, numbers

    def _keys(self, places: Array) -> Array:
        x, y, z = (column - low for column, low in zip(places.T, self._low, strict=True))
        keys: Array = x + y * self._strides[1] + z * self._strides[2]
        return keys

    @cached_property
    def _sorted(self) -> tuple[Array, Array]:
        keys = self._keys(self.starts)
        order = np.argsort(keys, kind="stable")
        return order, keys[order]


def _union(firsts: Array, lasts: Array) -> tuple[Array, Array]:
    """Join the closed intervals that share a value."""
    firsts, lasts = np.sort(firsts), np.sort(lasts)
    gaps = np.flatnonzero(firsts[1:] > lasts[:-1])
    return firsts[np.append(0, gaps + 1)], lasts[np.append(gaps, -1)]


def runs_in_boxes(lower: Array, sizes: Array, is_member: Array | None) -> tuple[Array, Array, Array]:
    """Return the box, the start and the length of each run. `is_member` has the cells of all boxes, end to end."""
    rows_in_box = sizes[:, 1] * sizes[:, 2]
    boxes = np.repeat(np.arange(len(sizes)), rows_in_box)
    z, y = np.divmod(np.arange(len(boxes)) - offsets_of(rows_in_box)[boxes], sizes[:, 1][boxes])
    lengths = sizes[:, 0][boxes]
    x = np.zeros_like(y)
    if is_member is not None:
        row_firsts = offsets_of(lengths)
        is_cut = np.empty(len(is_member) + 1, bool)
        np.not_equal(is_member[1:], is_member[:-1], out=is_cut[1:-1])
        is_cut[row_firsts] = True
        cuts = np.flatnonzero(is_cut)
        kept = np.flatnonzero(is_member[cuts[:-1]])
        firsts = cuts[kept]
        rows = np.searchsorted(row_firsts, firsts, side="right") - 1
        boxes, lengths = boxes[rows], cuts[kept + 1] - firsts
        x, y, z = firsts - row_firsts[rows], y[rows], z[rows]
    return boxes, lower.take(boxes, axis=0) + np.column_stack([x, y, z]), lengths
