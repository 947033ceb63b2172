"""What the checks on BP4 and BP5 metadata share. Inside them, any fault is a ValueError or a LookupError."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from simreaders.errors import ReadError
from simreaders.indexing import Array

HEADER_BYTES = 64  # Of md.idx, and in BP4 of the other files too.
MOST_BYTES = 2**53  # Far beyond any file, and exact as a float.


@contextmanager
def parsing(path: Path, at: int) -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, OverflowError, struct.error):
        raise ReadError(path, f"it is damaged in the part that starts at byte {at}") from None


def expect(condition: bool | np.bool_ | Array) -> None:
    if not (condition.all() if isinstance(condition, np.ndarray) else condition):
        raise ValueError


def expect_apart(holders: Array, starts: Array, sizes: Array) -> None:
    """Spans of bytes in the same holder must not overlap, which they do after nearly any change to a place."""
    order = np.lexsort((starts, holders))
    order = order[sizes[order] > 0]
    holders, starts = holders[order], starts[order]
    expect((np.diff(starts) >= sizes[order[:-1]]) | (holders[1:] != holders[:-1]))


def expect_inside(starts: Array, counts: Array, shapes: Array) -> None:
    """Blocks must lie in their array. The numbers are unsigned."""
    expect((counts == 0) | ((counts <= shapes) & (starts <= shapes - counts)))
