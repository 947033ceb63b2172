"""Choosing the fastest 0.1 % of a beam, and following it to another step.

openPMD-viewer holds whole arrays, so the usual size is 40 million particles. `--scale 5` gives 200 million.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np

from harness import Job, our_read

MASS, LIGHT = 9.1093837139e-31, 299792458.0
FASTEST = 0.999  # uz is even between 0 and 1, and in no order.
FILTER = f"normalizedMomentum_z > {FASTEST}"
ARRAYS = ["momentum", "weighting", "id"]
QUANTITIES = ["x", "y", "z", "ux", "uy", "uz", "w", "id"]
_RUN = 2**22


def _write(path: Path, step: int, count: int) -> None:
    random = np.random.default_rng(step)
    with h5py.File(path, "w") as file:
        texts = {"openPMD": "1.1.0", "basePath": "/data/%T/", "particlesPath": "particles/"}
        texts |= {"iterationEncoding": "fileBased", "iterationFormat": "beam_%T.h5"}
        file.attrs.update({name: np.bytes_(text) for name, text in texts.items()}, openPMDextension=np.uint32(1))
        species = file.create_group(f"data/{step}/particles/beam")
        file[f"data/{step}"].attrs.update(time=float(step), dt=1.0, timeUnitSI=1.0)
        factors = {f"position/{axis}": 1e-5 for axis in "xyz"} | {f"momentum/{axis}": MASS * LIGHT for axis in "xyz"}
        for name, factor in (factors | {"weighting": 1e4, "id": 0}).items():
            dataset = species.create_dataset(name, (count,), np.float64 if factor else np.uint64)
            dataset.attrs["unitSI"] = 1.0
            for start in range(0, count, _RUN):
                size = min(_RUN, count - start)
                dataset[start : start + size] = (
                    factor * random.random(size) if factor else start + random.permutation(size)
                )
        for name, value in {"mass": MASS, **{f"positionOffset/{axis}": 0.0 for axis in "xyz"}}.items():
            species.create_group(name).attrs.update(value=value, shape=np.array([count], np.uint64), unitSI=1.0)
        for name, record in species.items():
            record.attrs.update(macroWeighted=np.uint32(name == "weighting"), weightingPower=float(name[0] in "mw"))
        species["momentum"].attrs["unitDimension"] = [1.0, 1, -1, 0, 0, 0, 0]


def _maker(count: int, steps: int) -> Callable[[Path, float], Path]:
    def make(folder: Path, scale: float) -> Path:
        for step in range(steps):
            _write(folder / f"beam_{step}.h5", step, round(count * scale))
        return folder / "beam_0.h5"

    return make


def viewer_select(path: Path) -> Callable[[], object]:
    from openpmd_viewer import OpenPMDTimeSeries

    def read() -> object:
        series = OpenPMDTimeSeries(str(path.parent), backend="h5py")
        return series.get_particle(QUANTITIES, "beam", iteration=0, select={"uz": [FASTEST, None]})

    return read


def viewer_track(path: Path) -> Callable[[], object]:
    from openpmd_viewer import OpenPMDTimeSeries, ParticleTracker

    def read() -> object:
        series = OpenPMDTimeSeries(str(path.parent), backend="h5py")
        tracker = ParticleTracker(series, "beam", iteration=1, select={"uz": [FASTEST, None]})
        return series.get_particle(QUANTITIES, "beam", iteration=0, select=tracker)

    return read


JOBS = [
    Job(
        "particles-select",
        "openPMD, choosing 0.1 % of 40M particles",
        _maker(40_000_000, 1),
        our_read(step=0, ParticleFilter=FILTER, ParticleArrays=ARRAYS),
        viewer_select,
        "openPMD-viewer",
    ),
    Job(
        "particles-follow",
        "openPMD, following 0.1 % of 5M particles to another step",
        _maker(5_000_000, 2),
        our_read(step=0, ParticleFilter=FILTER, FollowParticles=1, ParticleArrays=ARRAYS),
        viewer_track,
        "openPMD-viewer, without numba",
    ),
]
