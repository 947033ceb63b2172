from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np

from harness import Job, our_read


def make(folder: Path, scale: float) -> Path:
    size = round(256 * scale ** (1 / 3))
    np.random.default_rng(0).random(size**3).tofile(folder / "run_density.wdat")
    lattice = "".join(f"n{axis} {size}\nd{axis} 1\n" for axis in "xyz")
    header = folder / "run.wtxt"
    header.write_text(f"{lattice}datadim 3\nprefix run\ncycles 1\nt0 0\ndt 1\nvar density real none wdat\n")
    return header


def package(path: Path) -> Callable[[], object]:
    from wdata.io import WData

    return lambda: np.ascontiguousarray(WData.load(str(path)).density[0].T)


def raw(path: Path) -> Callable[[], object]:
    return lambda: np.fromfile(path.with_name("run_density.wdat"))


JOBS = [Job("wdata", "W-data, 256³ real", make, our_read(), package, "wdata and a transpose", raw)]
