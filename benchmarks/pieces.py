"""Reads single pieces out of 1, 8, 64 and 1024, each in a new process, and prints their cost as a Markdown table."""

from __future__ import annotations

import argparse
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from harness import Figures, measure
from run import all_jobs

JOBS = ("wdata", "h5part", "openpmd", "gdf", "foam-ranks")
PIECES = (1, 8, 64, 1024)


def bytes_read() -> int:
    return int(Path("/proc/self/io").read_text().split()[1])


def read_piece(path: Path, pieces: int) -> tuple[int, Figures]:
    """Return the bytes that the middle piece reads once the file is described, as on a rank other than the first."""
    import simreaders

    reader = simreaders.open(path)
    reader.UpdateInformation()
    before = bytes_read()
    figures = measure(lambda: reader.UpdatePiece(pieces // 2, pieces, 0))
    return bytes_read() - before, figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="JOB", default=JOBS)
    parser.add_argument("--scale", type=float, default=8.0, help="a multiple of the data of benchmarks/run.py")
    args = parser.parse_args()
    os.environ["SIMREADERS_THREADS"] = "1"  # As under MPI.
    print("| data | pieces | read, MB | read / share | peak, MB | time, s |")
    print("|---" * 6 + "|")
    for name in args.names:
        with tempfile.TemporaryDirectory(prefix="simreaders-benchmark-") as folder:
            path = all_jobs()[name].make(Path(folder), args.scale)
            os.sync()
            whole = 0
            for pieces in PIECES:
                with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                    size, figures = pool.submit(read_piece, path, pieces).result()
                whole = whole or size
                cost = f"{size / 1e6:.1f} | {size * pieces / whole:.2f} | {figures.peak_bytes / 1e6:.0f}"
                print(f"| {name} | {pieces} | {cost} | {figures.seconds:.3f} |", flush=True)


if __name__ == "__main__":
    main()
