"""Opening long series: for the first time, and again with the scans that the first time has kept."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from harness import Job, our_opening
from jobs import foam, gdf, h5part

FILES = 500


def _store(component: Any, values: np.ndarray) -> None:
    import openpmd_api as api

    component.reset_dataset(api.Dataset(values.dtype, values.shape))
    component.store_chunk(values)


def _fill(iteration: Any, number: int) -> None:
    """As in a real run, the grid moves and the number of particles changes."""
    for name in "BEj":
        mesh = iteration.meshes[name]
        mesh.axis_labels = list("zyx")
        mesh.grid_spacing, mesh.grid_global_offset = [0.5, 0.25, 2.0], [0.5 * number, 0.0, 0.0]
        for axis in "xyz":
            mesh[axis].position = [0.0] * 3
            _store(mesh[axis], np.full((6, 5, 4), float(number)))
    for name in ("electrons", "ions"):
        species, values = iteration.particles[name], np.arange(10.0 + number)
        for record in ("position", "positionOffset", "momentum"):
            for axis in "xyz":
                _store(species[record][axis], values)
        _store(species["weighting"], values)


def _maker(ending: str) -> Callable[[Path, float], Path]:
    def make(folder: Path, scale: float) -> Path:
        import openpmd_api as api

        series = api.Series(str(folder / f"run_%06T.{ending}"), api.Access.create)
        for number in range(round(FILES * scale)):
            iteration = series.iterations[number]
            iteration.time = 0.5 * number
            _fill(iteration, number)
            iteration.close()
        series.close()
        return folder / f"run_000000.{ending}"

    return make


def times_by_h5py(path: Path) -> Callable[[], object]:
    import h5py

    def time_of(name: Path) -> float:
        with h5py.File(name) as file:
            return next(iter(file["data"].values())).attrs["time"]

    return lambda: [time_of(name) for name in sorted(path.parent.glob("*.h5"))]


def times_by_api(path: Path) -> Callable[[], object]:
    import openpmd_api as api

    def time_of(name: Path) -> float:
        series = api.Series(str(name), api.Access.read_only, '{"defer_iteration_parsing": true}')
        time = series.iterations[next(iter(series.iterations))].open().time
        series.close()
        return time

    return lambda: [time_of(name) for name in sorted(path.parent.glob("*.bp5"))]


def our_opening_with_api(path: Path) -> Callable[[], object]:
    import openpmd_api  # noqa: F401

    return our_opening(path)


def _again(job: Job) -> Job:
    return replace(job, name=f"{job.name}-again", title=f"{job.title}, again", keeps_scans=True)


_FIRST = [
    Job("series-h5", f"openPMD, opening {FILES} HDF5 files", _maker("h5"), our_opening, times_by_h5py, "h5py's times"),
    Job(
        "series-bp5",
        f"openPMD, opening {FILES} BP5 files",
        _maker("bp5"),
        our_opening_with_api,
        times_by_api,
        "openpmd-api's times",
    ),
]
_OTHERS = [job for module in (gdf, h5part, foam) for job in module.JOBS if job.name.endswith("-series")]
JOBS = [*_FIRST, *map(_again, _FIRST + _OTHERS)]
