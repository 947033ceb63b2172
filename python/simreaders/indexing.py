"""The type of NumPy arrays, and the index arithmetic that every layer uses."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def offsets_of(sizes: Array) -> Array:
    offsets = np.zeros(len(sizes) + 1, np.intp)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def ranges(starts: Array, sizes: Array) -> Array:
    """Return range(start, start + size) for each pair, end to end."""
    offsets = offsets_of(sizes)
    indices: Array = np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])
    return indices
