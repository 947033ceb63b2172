"""One step of an ADIOS file: attributes, and variables that hold one block for each writing rank."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from simreaders.indexing import Array
from simreaders.memory import output_buffer, require_memory
from simreaders.threads import run_jobs

Run = tuple[int, int, int]  # The first row in the block, the first row in the result, and the number of rows.

_JOB_BYTES = 4 * 2**20


class Block(ABC):
    """What one rank wrote of a variable. Rows lie along the first axis."""

    worth_skipping: float  # A gap of fewer bytes between two wanted rows is read along with them.
    suits_threads: bool

    def __init__(self, path: Path, shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
        self.path = path
        self.shape = shape or (0,)  # BP4 forgets the rank of an empty block.
        self.dtype = dtype
        self.row_bytes = dtype.itemsize * math.prod(self.shape[1:])

    def __len__(self) -> int:
        return self.shape[0]

    def check(self, rows: int) -> None:
        """Refuse, before anything is allocated, to read rows that cannot be there or cannot fit."""
        require_memory(self.path, rows * self.row_bytes)

    @abstractmethod
    def read_runs(self, out: Array, runs: Iterable[Run]) -> None:
        """Fill rows of `out`, which is contiguous and of this dtype. Several threads may call this at once."""

    def read(self, start: int = 0, stop: int | None = None) -> Array:
        """Return a range of rows, in this machine's byte order."""
        return stack([(self, range(start, len(self) if stop is None else stop))], self.dtype, self.shape[1:])

    def take(self, rows: Array, width: int | None = None) -> Array:
        """Return the rows with these increasing numbers; with a `width`, that many rows from each."""
        span = width or 1
        if len(rows) and not 0 <= rows[0] <= rows[-1] <= len(self) - span:
            raise IndexError(f"rows {rows[0]} to {rows[-1]} are not all among the {len(self)} stored")
        rows = rows.astype(np.intp, copy=False)
        is_first = np.ones(len(rows) + 1, bool)
        is_first[1:-1] = (np.diff(rows) - span) * self.row_bytes >= self.worth_skipping
        edges = np.flatnonzero(is_first)
        firsts = rows[edges[:-1]]
        counts = rows[edges[1:] - 1] + span - firsts
        places = np.cumsum(counts) - counts
        self.check(int(counts.sum()))
        scratch = np.empty((max(span, counts.sum()), *self.shape[1:]), self.dtype)
        if len(rows):
            self.read_runs(scratch, zip(firsts.tolist(), places.tolist(), counts.tolist(), strict=True))
        picks = rows + np.repeat(places - firsts, np.diff(edges))
        taken: Array = sliding_window_view(scratch, width, axis=0)[picks] if width else scratch.take(picks, axis=0)
        return taken.astype(self.dtype.newbyteorder("="), copy=False)


class BPFile(ABC):
    path: Path
    # Text is a list of strings and numbers are a flat array, however many values there are.
    attributes: dict[str, list[str] | Array]
    variables: Collection[str]

    @abstractmethod
    def block(self, name: str, rank: int) -> Block: ...


def stack(parts: Sequence[tuple[Block | Array, range | Array]], dtype: np.dtype[Any], row: tuple[int, ...]) -> Array:
    """Put rows of blocks, or of arrays already read, end to end in one output buffer."""
    for source, rows in parts:
        if isinstance(source, Block):
            source.check(len(rows))
    out = output_buffer((sum(len(rows) for _, rows in parts), *row), dtype.newbyteorder("="))
    jobs: list[tuple[Block | Array, range | Array, Array]] = []
    done = 0
    for source, rows in parts:
        is_cut = not isinstance(source, Block) or source.suits_threads
        rows_a_job = max(1, _JOB_BYTES // max(1, out[:1].nbytes) if is_cut else len(rows))
        for start in range(0, len(rows), rows_a_job):
            some = rows[start : start + rows_a_job]
            jobs.append((source, some, out[done : done + len(some)]))
            done += len(some)
    if out.nbytes > _JOB_BYTES:
        run_jobs(_copy_rows, jobs)
    else:
        for job in jobs:
            _copy_rows(job)
    return out


def _copy_rows(job: tuple[Block | Array, range | Array, Array]) -> None:
    source, rows, target = job
    if not isinstance(source, Block):
        values = source[slice(rows.start, rows.stop, rows.step) if isinstance(rows, range) else rows]
    elif not isinstance(rows, range):
        values = source.take(rows)
    elif rows.step > 1:
        values = source.take(np.arange(rows.start, rows.stop, rows.step))
    else:
        values = target if target.dtype == source.dtype else np.empty(target.shape, source.dtype)
        source.read_runs(values, [(rows.start, 0, len(rows))])
    if values is not target:
        target[...] = values.reshape(target.shape)
