"""Times simreaders beside other readers and the raw read, on data that it makes, and prints a Markdown table."""

from __future__ import annotations

import argparse
import os
import pkgutil
import tempfile
import time
from importlib import import_module
from pathlib import Path

import jobs
from harness import Figures, Job, compare, work
from simreaders.series.states import SETTLING_SECONDS


def all_jobs() -> dict[str, Job]:
    modules = (import_module(f"jobs.{module.name}") for module in pkgutil.iter_modules(jobs.__path__))
    return {job.name: job for module in modules for job in getattr(module, "JOBS", ())}


def row(job: Job, figures: dict[str, Figures]) -> str:
    ours, peer, raw = (figures.get(role) for role in ("ours", "peer", "raw"))
    assert ours
    cells = [
        job.title,
        f"{ours.seconds:.3f}",
        f"{job.peer_name}, {peer.seconds:.3f}" if peer else "",
        f"{raw.seconds:.3f}" if raw else "",
        f"{ours.seconds / peer.seconds:.2f}" if peer else "",
        f"{ours.seconds / raw.seconds:.2f}" if raw else "",
        f"{ours.peak_bytes / 1e6:.0f}",
        f"{ours.peak_bytes / ours.output_bytes:.2f}" if ours.output_bytes else "",
        f"{peer.peak_bytes / 1e6:.0f}" if peer else "",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    known = all_jobs()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="JOB", help=f"any of {', '.join(known)}; the default is all")
    parser.add_argument("--scale", type=float, default=1.0, help="a multiple of the usual amount of data")
    parser.add_argument("--ours-only", action="store_true", help="skip the peers and the raw reads")
    parser.add_argument("--worker", nargs=3, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.worker:
        name, role, path = args.worker
        work(getattr(known[name], role), Path(path), known[name].keeps_scans)
        return
    if unknown := set(args.names) - set(known):
        parser.error(f"no such job: {', '.join(sorted(unknown))}")
    print(
        "| job | ours, s | peer, s | raw, s | ours / peer | ours / raw | peak, MB | peak / output | peer's peak, MB |"
    )
    print("|---" * 9 + "|")
    for job in (known[name] for name in args.names or known):
        roles = ["ours"] if args.ours_only else [role for role in ("ours", "peer", "raw") if getattr(job, role)]
        with tempfile.TemporaryDirectory(prefix="simreaders-benchmark-") as folder:
            path = job.make(Path(folder), args.scale)
            os.sync()  # Writing back would compete with the reads.
            time.sleep(SETTLING_SECONDS)  # Scans of younger files are not kept.
            print(row(job, compare(job, path, roles)), flush=True)


if __name__ == "__main__":
    main()
