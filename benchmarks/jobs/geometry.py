from __future__ import annotations

from pathlib import Path

import numpy as np

from harness import Job, our_read
from jobs.gdf import BLOCK, lattice, write


def make(folder: Path, scale: float) -> Path:
    """Three levels, each refining the middle of the one before: 1.1 million leaves in 288 grids."""
    length = max(1, round(2 * scale))
    coarse, middle, fine = lattice(4 * length, 4, 4), lattice(4 * length, 4, 4), lattice(2 * length, 2, 4)
    levels = [coarse, middle + np.array([2 * length, 2, 2]), fine + np.array([6 * length, 6, 6])]
    return write(folder / "levels.gdf", levels, (BLOCK,) * 3)


JOBS = [
    Job(
        "merge-levels",
        "MergeLevels, 1M leaves on 3 levels",
        make,
        our_read(MergeLevels=1),
        our_read(),
        "our AMR output",
    ),
]
