from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np

from harness import Job, our_opening, our_read


def write(path: Path, particles: int, steps: int) -> Path:
    random = np.random.default_rng(0)
    with h5py.File(path, "w") as file:
        for step in range(steps):
            group = file.create_group(f"Step#{step}")
            group.attrs["TimeValue"] = [0.5 * step]
            for name in ("x", "y", "z", "px", "py", "pz"):
                group[name] = random.random(particles)
            group["id"] = np.arange(particles)
    return path


def make(folder: Path, scale: float) -> Path:
    return write(folder / "beam.h5part", round(10_000_000 * scale), 1)


def make_series(folder: Path, scale: float) -> Path:
    return write(folder / "beam.h5part", 100, round(1000 * scale))


def vtk_reader(method: str) -> Callable[[Path], Callable[[], object]]:
    def prepare(path: Path) -> Callable[[], object]:
        from vtkmodules.vtkIOH5part import vtkH5PartReader

        def read() -> object:
            reader = vtkH5PartReader()
            reader.SetFileName(str(path))
            reader.SetGenerateVertexCells(1)
            getattr(reader, method)()
            return reader.GetOutput()

        return read

    return prepare


def raw(path: Path) -> Callable[[], object]:
    def read() -> object:
        with h5py.File(path) as file:
            return [dataset[()] for dataset in file["Step#0"].values()]

    return read


JOBS = [
    Job("h5part", "H5Part, 10M particles", make, our_read(), vtk_reader("Update"), "vtkH5PartReader", raw),
    Job(
        "h5part-series",
        "H5Part, opening 1000 steps",
        make_series,
        our_opening,
        vtk_reader("UpdateInformation"),
        "vtkH5PartReader",
    ),
]
