"""Allocation of output buffers, and the refusal of reads that cannot fit."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from simreaders.errors import HOW_TO_READ_LESS, TooLargeError

Allocator = Callable[[tuple[int, ...], np.dtype[Any]], NDArray[Any]]

_NOT_WORTH_ASKING = 32 * 2**20
_allocate: Allocator = np.empty

# Freeing one block of this size makes glibc keep smaller ones. Otherwise it would return each tile's scratch arrays to
# the system and fault them in again, which triples the time of a read.
np.empty(2**23, np.uint8)


def output_buffer(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Return an uninitialised array that every supported VTK takes over without a copy."""
    return _allocate(shape, np.dtype(dtype))


def set_allocator(allocator: Allocator) -> None:
    global _allocate
    _allocate = allocator


def require_memory(path: str | os.PathLike[str], size: int) -> None:
    """Refuse a read of `size` bytes that the system would kill the process for."""
    if size < _NOT_WORTH_ASKING:
        return
    free = min(_headrooms(), default=sys.maxsize)
    if size > free:
        raise TooLargeError(
            path, f"this read needs {size / 1e9:.2f} GB of memory and {free / 1e9:.2f} GB is free; {HOW_TO_READ_LESS}"
        )


def _headrooms() -> Iterator[int]:
    """Yield the bytes left under each limit that Linux reports; elsewhere the allocation itself has to fail."""
    if sys.platform != "linux":
        return
    import resource

    with suppress(OSError, KeyError):
        yield _figures(Path("/proc/meminfo"))["MemAvailable:"] * 1024
    for limit, used in ((resource.RLIMIT_AS, "VmSize:"), (resource.RLIMIT_DATA, "VmData:")):
        cap = resource.getrlimit(limit)[0]
        if cap != resource.RLIM_INFINITY:
            with suppress(OSError, KeyError):
                yield cap - _figures(Path("/proc/self/status"))[used] * 1024
    with suppress(OSError):
        yield from _control_group_headrooms()


def _control_group_headrooms() -> Iterator[int]:
    """Slurm and containers cap memory through control groups, of version 2 or 1."""
    for line in Path("/proc/self/cgroup").read_text().splitlines():
        _, controllers, name = line.split(":", 2)
        if controllers not in ("", "memory"):
            continue
        cap, used = ("memory.limit_in_bytes", "total_rss") if controllers else ("memory.max", "anon")
        for group in (Path(name), *Path(name).parents):
            folder = Path("/sys/fs/cgroup", controllers, group.relative_to("/"))
            with suppress(OSError, ValueError, KeyError):
                yield int((folder / cap).read_text()) - _figures(folder / "memory.stat")[used]


def _figures(table: Path) -> dict[str, int]:
    rows = (line.split() for line in table.read_text(errors="replace").splitlines())
    return {row[0]: int(row[1]) for row in rows if len(row) > 1 and row[1].isdigit()}
