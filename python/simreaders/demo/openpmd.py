"""A laser pulse that drives a plasma wake and a trapped bunch, as a file series of openPMD in HDF5."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from simreaders.dependencies import require

_STEPS = 5
_SHAPE = (96, 21, 25)  # z, y, x
_SPACING = np.array([0.5, 1.2, 1.2])  # In micrometres, like every length here.
_CORNER = np.array([0.0, -12.0, -14.4])
_WAKE_LENGTH = 16.0
_ADVANCE = 3.0  # How far the pulse moves in a step.
_ELECTRON_MC = 2.7309245e-22


def write(folder: Path) -> Path:
    paths = [folder / f"wake_{100 * step:06d}.h5" for step in range(_STEPS)]
    for step, path in enumerate(paths):
        with require("h5py", path).File(path, "w") as file:
            _label(file, openPMD="1.1.0", openPMDextension=np.uint32(0), basePath="/data/%T/", software="simreaders")
            _label(file, meshesPath="fields/", particlesPath="particles/")
            _label(file, iterationEncoding="fileBased", iterationFormat="wake_%06T.h5")
            iteration = file.create_group(f"data/{100 * step}")
            _label(iteration, time=10.0 * step, dt=0.1, timeUnitSI=1e-15)
            front = 30 + _ADVANCE * step
            _write_fields(iteration.create_group("fields"), front)
            _write_bunch(iteration.create_group("particles/electrons"), front, step)
    return paths[0]


def _label(target: Any, **attributes: Any) -> None:
    for name, value in attributes.items():
        values = np.asarray(value)
        target.attrs[name] = values.astype("S") if values.dtype.kind == "U" else values


def _record(parent: Any, name: str, data: Any, factor: float, dimension: list[int], **attributes: Any) -> None:
    """Write a scalar record from an array, or a vector record from a list of three."""
    parts = {f"{name}/{axis}": part for axis, part in zip("xyz", data, strict=True)} if len(data) == 3 else {name: data}
    for place, values in parts.items():
        _label(parent.create_dataset(place, data=values), unitSI=factor)
        if values.ndim > 1:
            _label(parent[place], position=[0.0] * values.ndim)
    _label(parent[name], unitDimension=np.pad(np.array(dimension, float), (0, 7 - len(dimension))))
    _label(parent[name], timeOffset=0.0, **attributes)


def _write_fields(meshes: Any, front: float) -> None:
    z, y, x = (_CORNER + _SPACING * np.moveaxis(np.indices(_SHAPE), 0, -1)).astype(np.float32).transpose(3, 0, 1, 2)
    radius2 = (x**2 + y**2) / 36
    phase = 2 * np.pi * (z - front) / _WAKE_LENGTH * (1 + 0.12 * radius2)
    wake = np.exp(-radius2) * (1 - np.tanh((z - front) / 2)) / 2
    laser = 4 * np.exp(-radius2 - ((z - front - 1) / 3) ** 2) * np.cos(np.pi * (z - front) / 1.5)
    focusing = wake * np.sin(phase) / 7
    grid: dict[str, Any] = {"geometry": "cartesian", "dataOrder": "C", "axisLabels": ["z", "y", "x"]}
    grid |= {"gridSpacing": _SPACING, "gridGlobalOffset": _CORNER, "gridUnitSI": 1e-6}
    _record(meshes, "E", [laser - x * focusing, -y * focusing, -wake * np.cos(phase)], 1e11, [1, 1, -3, -1], **grid)
    _record(meshes, "rho", -wake * np.sin(phase), 4e5, [-3, 0, 1, 1], **grid)


def _write_bunch(species: Any, front: float, step: int) -> None:
    count = 4000
    x, y, z, spread = np.random.default_rng(2).normal(size=(4, count))
    swing = 0.7 * step + 0.5 * z
    place = [1.2 * x * np.cos(swing) + np.sin(swing), 0.9 * y, front - 0.6 * _WAKE_LENGTH + 1.3 * z]
    momentum = [np.cos(swing) - 1.2 * x * np.sin(swing), 0.2 * y, (20 + 30 * step) * (1 - 0.1 * z) + spread]
    single = {"macroWeighted": np.uint32(0), "weightingPower": 1.0}
    _record(species, "position", place, 1e-6, [1], macroWeighted=np.uint32(0), weightingPower=0.0)
    _record(species, "momentum", momentum, _ELECTRON_MC, [1, 1, -1], **single)
    _record(species, "weighting", 1e4 * np.exp(-(x**2 + y**2) / 4), 1.0, [], **single | {"macroWeighted": np.uint32(1)})
    _record(species, "id", np.arange(count, dtype=np.uint64), 1.0, [], **single | {"weightingPower": 0.0})
    mass = species.create_group("mass")
    _label(mass, value=9.1093837e-31, shape=np.array([count], np.uint64), unitSI=1.0, timeOffset=0.0, **single)
    _label(mass, unitDimension=[0.0, 1, 0, 0, 0, 0, 0])
