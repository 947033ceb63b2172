from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np

from harness import Job, our_read

MESH = "data/0/meshes/E"


def make(folder: Path, scale: float) -> Path:
    """Write a wave with noise in its last digits, which compresses as simulated fields do."""
    shape = (max(64, round(256 * scale)), 256, 256)
    random = np.random.default_rng(0)
    z, y, x = np.indices(shape, np.float32, sparse=True)
    with h5py.File(folder / "run.h5", "w") as file:
        file.attrs.update(openPMD="1.1.0", basePath="/data/%T/", meshesPath="meshes/")
        mesh = file.create_group(MESH)
        mesh.parent.parent.attrs.update(time=0.0, dt=1.0, timeUnitSI=1.0)
        mesh.attrs.update(geometry="cartesian", dataOrder="C", axisLabels=list("zyx"), unitDimension=np.zeros(7))
        mesh.attrs.update(gridSpacing=np.ones(3), gridGlobalOffset=np.zeros(3), gridUnitSI=1.0)
        for phase, axis in enumerate("xyz"):
            wave = np.sin(0.2 * z + phase) * np.cos(0.03 * y) * np.cos(0.02 * x) + 1e-3 * random.random(shape, "f4")
            component = mesh.create_dataset(axis, data=wave, chunks=(64, 64, 64), compression="gzip", shuffle=True)
            component.attrs.update(unitSI=1.0, position=np.zeros(3))
    return folder / "run.h5"


def h5py_read(path: Path) -> Callable[[], object]:
    def read() -> object:
        with h5py.File(path) as file:
            return [component[()] for component in file[MESH].values()]

    return read


JOBS = [Job("hdf5-gzip", "openPMD, 256³ vector in gzip and shuffle chunks of 64³", make, our_read(), h5py_read, "h5py")]
