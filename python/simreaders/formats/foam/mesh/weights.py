"""Values at points from those of the cells or faces around them, weighted by inverse distance as OpenFOAM does."""

from __future__ import annotations

import numpy as np

from simreaders.formats.foam.mesh.centres import lengths
from simreaders.indexing import Array
from simreaders.model.meshes import Lists
from simreaders.threads import run_jobs

_CHUNK_LISTS = 2**12
_NEAREST = 1e-150  # For a cell that has collapsed onto its point.


class PointWeights:
    def __init__(self, places: Array, lists: Lists, centres: Array) -> None:
        """`lists` has the points of each cell or face. Places and centres have the shape (3, n)."""
        self._lists = lists
        self._weights = np.empty(len(lists.values))

        def weigh(start: int) -> None:
            offsets = lists.offsets[start : start + _CHUNK_LISTS + 1]
            rows = slice(offsets[0], offsets[-1])
            spokes = places.take(lists.values[rows], axis=1)
            spokes -= np.repeat(centres[:, start : start + _CHUNK_LISTS], np.diff(offsets), axis=1)
            np.reciprocal(np.maximum(lengths(spokes), _NEAREST), out=self._weights[rows])

        run_jobs(weigh, range(0, len(lists), _CHUNK_LISTS))
        self._totals = np.bincount(lists.values, self._weights, places.shape[1])
        self._totals[self._totals == 0] = 1  # A point that no cell uses.

    def spread(self, values: Array) -> Array:
        """Return a row for each point, given one for each cell or face."""
        count = len(self._totals)
        points, sizes = self._lists.values.astype(np.intp), self._lists.sizes
        out = np.empty((count, *values.shape[1:]), values.dtype)
        for source, target in zip(values.reshape(len(values), -1).T, out.reshape(count, -1).T, strict=True):
            shares = np.repeat(source.astype(np.float64), sizes)
            shares *= self._weights
            np.divide(np.bincount(points, shares, count), self._totals, out=target, casting="same_kind")
        return out
