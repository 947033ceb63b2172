"""A few threads for NumPy work and file reads, both of which release the GIL."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from simreaders import feedback, system

Job = TypeVar("Job")

_MOST_THREADS = 4
_RANK_COUNTS = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


def thread_count() -> int:
    chosen = os.environ.get("SIMREADERS_THREADS", "")
    if chosen.isdecimal():
        return max(1, int(chosen))
    if any(os.environ.get(name, "1") != "1" for name in _RANK_COUNTS):
        return 1
    return min(_MOST_THREADS, system.core_count())


def run_jobs(work: Callable[[Job], None], jobs: Sequence[Job], on_threads: bool = True) -> None:
    """Call `work` on every job, in any order. The calling thread takes part, since only it may report progress."""
    count = max(1, min(thread_count(), len(jobs))) if on_threads else 1
    # Each thread takes one run of neighbouring jobs, so that two seldom wait for the same fresh page.
    shares = [jobs[len(jobs) * rank // count : len(jobs) * (rank + 1) // count] for rank in range(count)]
    faults: list[BaseException] = []

    def serve(share: Sequence[Job], reports: bool) -> None:
        try:
            for done, job in enumerate(share):
                if faults:
                    return
                if reports:
                    feedback.progress(done / len(share))
                work(job)
        except BaseException as fault:
            faults.append(fault)

    helpers = []
    with suppress(RuntimeError):  # Under a cap on memory or processes, fewer threads have to do.
        while len(shares) > 1:
            helper = threading.Thread(target=serve, args=(shares[-1], False))
            helper.start()
            helpers.append(helper)
            shares.pop()
    for share in shares:
        serve(share, True)
    for helper in helpers:
        helper.join()
    if faults:
        raise faults.pop(0)
