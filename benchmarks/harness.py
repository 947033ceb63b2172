"""What a benchmark job is, and how its contenders are measured."""

from __future__ import annotations

import gc
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
REPEATS = 5
_ANSWER = "answer: "

# Does the untimed part, such as imports, and returns the call to time. That call returns what it has read.
Prepare = Callable[[Path], Callable[[], object]]


@dataclass(frozen=True)
class Job:
    name: str
    title: str
    make: Callable[[Path, float], Path]  # Writes the data, at a multiple of the usual size, into an empty folder.
    ours: Prepare
    peer: Prepare | None = None
    peer_name: str = ""
    raw: Prepare | None = None
    peer_in_paraview: bool = False
    keeps_scans: bool = False  # The untimed first round fills our cache of scans. Otherwise each round starts without.


@dataclass(frozen=True)
class Figures:
    seconds: float
    peak_bytes: int  # Above what the process held before the read.
    output_bytes: int  # Zero unless the result is a VTK data object.


def compare(job: Job, path: Path, roles: list[str]) -> dict[str, Figures]:
    """Give each contender a process of its own, and let them run in turn."""
    with ExitStack() as stack:
        workers = {role: stack.enter_context(_start(job, role, path)) for role in roles}
        rounds = [{role: _ask(worker) for role, worker in workers.items()} for _ in range(1 + REPEATS)]
    # The first round warms the cache, and only its peak is free of memory that the allocator kept from earlier.
    return {
        role: Figures(statistics.median(each[role][0] for each in rounds[1:]), *map(int, rounds[0][role][1:]))
        for role in roles
    }


def _start(job: Job, role: str, path: Path) -> subprocess.Popen[str]:
    python, env = sys.executable, dict(os.environ)
    if role == "peer" and job.peer_in_paraview:
        python = "/usr/bin/python3"  # Debian's own Python imports ParaView's modules.
        env["PYTHONPATH"] = os.pathsep.join(map(str, (ROOT / "python", ROOT / ".venv" / "paraview-packages")))
    command = [python, str(ROOT / "benchmarks" / "run.py"), "--worker", job.name, role, str(path)]
    return subprocess.Popen(command, env=env, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _ask(worker: subprocess.Popen[str]) -> list[float]:
    assert worker.stdin and worker.stdout
    print(file=worker.stdin, flush=True)
    for line in worker.stdout:
        if line.startswith(_ANSWER):
            return json.loads(line.removeprefix(_ANSWER))
    raise SystemExit(f"{worker.args} failed")


def work(prepare: Prepare, path: Path, keeps_scans: bool) -> None:
    """Measure one read for each line on standard input."""
    with tempfile.TemporaryDirectory(prefix="simreaders-benchmark-cache-") as caches:
        os.environ.pop("SIMREADERS_SCAN_CACHE", None)
        for turn, _ in enumerate(sys.stdin):
            os.environ["XDG_CACHE_HOME"] = str(Path(caches, str(0 if keeps_scans else turn)))
            read = prepare(path)
            figures = measure(read)
            del read
            print(f"\n{_ANSWER}{json.dumps([figures.seconds, figures.peak_bytes, figures.output_bytes])}", flush=True)


def measure(read: Callable[[], object]) -> Figures:
    gc.collect()
    Path("/proc/self/clear_refs").write_text("5")  # Resets the high-water mark.
    before = _status("VmRSS")
    start = time.perf_counter()
    result = read()
    seconds = time.perf_counter() - start
    peak = max(0, _status("VmHWM") - before)
    return Figures(seconds, peak, 1024 * result.GetActualMemorySize() if hasattr(result, "GetActualMemorySize") else 0)


def _status(name: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(1024 * int(line.split()[1]) for line in lines if line.startswith(name))


def our_read(**options: object) -> Prepare:
    """Time simreaders.read, from opening the file to the finished VTK object."""

    def prepare(path: Path) -> Callable[[], object]:
        import h5py  # noqa: F401

        import simreaders.readers

        return lambda: simreaders.read(path, **options)

    return prepare


def our_opening(path: Path) -> Callable[[], object]:
    import h5py  # noqa: F401

    import simreaders.readers

    return lambda: simreaders.open(path).UpdateInformation()
