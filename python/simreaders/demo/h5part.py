"""A mismatched beam that winds itself into a spiral, as H5Part, with its charge density as an H5Block field."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from simreaders.dependencies import require

_PARTICLES = 40_000
_STEPS = 6
_EDGES = (np.linspace(-0.012, 0.012, 25), np.linspace(-0.012, 0.012, 21), np.linspace(-0.004, 0.004, 9))


def write(folder: Path) -> Path:
    path = folder / "beam.h5"
    x, y, z = np.random.default_rng(1).normal(size=(3, _PARTICLES)) * [[0.0036], [0.0009], [0.0006]]
    start = x + 1j * y
    rate = 1 / (0.35 + np.abs(start) / 0.004)
    with require("h5py", path).File(path, "w") as file:
        file.attrs.update({f"{axis}Unit": "m" for axis in "xyz"} | {f"p{axis}Unit": "beta gamma" for axis in "xyz"})
        file.attrs.update(energyUnit="keV", TIMEUnit="s")
        for step in range(_STEPS):
            place = start * np.exp(1j * rate * (3 + step))
            momentum = 8j * rate * place
            group = file.create_group(f"Step#{step}")
            group.attrs["TIME"] = [2e-9 * step]
            group["energy"] = 255.5 * (np.abs(momentum) ** 2 + z**2)
            columns = {"x": place.real, "y": place.imag, "z": z, "px": momentum.real, "py": momentum.imag, "pz": -z}
            group.update(columns | {"id": np.arange(_PARTICLES)})
            field = group.create_group("Block/rho")
            field["0"] = np.histogramdd((place.real, place.imag, z), _EDGES)[0].T.astype(np.float32)
            field.attrs["__Origin__"] = [edges[:2].mean() for edges in _EDGES]
            field.attrs["__Spacing__"] = [edges[1] - edges[0] for edges in _EDGES]
    return path
