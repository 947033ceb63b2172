"""Two gas clouds that spiral together, as numbered GDF files whose refinement follows them, with stars."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from simreaders.dependencies import require
from simreaders.indexing import Array

_STEPS = 4
_STARS = 3000
_CELLS = np.array([32, 24, 12])
_SPACING = 0.25
_LEFT = -_CELLS * _SPACING / 2
_MASSES = (1.0, 0.55)
_BOX_CELLS = (np.array([20, 20, 12]), np.array([20, 20, 16]))  # Around each cloud, on levels 1 and 2.
_VELOCITY_NAMES = [f"velocity_{axis}" for axis in "xyz"]
_UNITS = {"density": "g/cm**3", "temperature": "K"} | dict.fromkeys(_VELOCITY_NAMES, "cm/s")


def write(folder: Path) -> Path:
    paths = [folder / f"merger_{step:04d}.gdf" for step in range(_STEPS)]
    for step, path in enumerate(paths):
        with require("h5py", path).File(path, "w") as file:
            _write_step(file, step)
    return paths[0]


def _write_step(file: Any, step: int) -> None:
    angle, radius = 0.2 * step - 0.1, 2.1 - 0.1 * step
    centres = np.outer([-radius, radius], [np.cos(angle), np.sin(angle), 0])
    boxes = [(0, np.zeros(3, int), _CELLS)]
    for level, cells in enumerate(_BOX_CELLS, 1):
        # A box starts on an even cell, so that it covers whole cells of its parent.
        corners = 2 * np.round(((centres - _LEFT) / _SPACING * 2**level - cells / 2) / 2).astype(int)
        boxes += [(level, corner, cells) for corner in corners]
    file.create_group("gridded_data_format").attrs.update(format_version=1.0, data_software="simreaders demo")
    file.create_group("simulation_parameters").attrs.update(
        refine_by=2,
        dimensionality=3,
        domain_dimensions=_CELLS,
        domain_left_edge=_LEFT,
        domain_right_edge=-_LEFT,
        current_time=0.5 * step,
        unique_identifier=f"merger {step}",
        cosmological_simulation=0,
        num_ghost_zones=0,
        field_ordering=0,
        boundary_conditions=[2] * 6,
    )
    for name, unit in _UNITS.items():
        file.create_group(f"field_types/{name}").attrs.update(field_name=name, field_units=unit, staggering=0)
    file.create_group("particle_types/star").attrs.update(particle_type_name="Star", particle_type_num=_STARS)
    file["grid_level"], file["grid_left_index"], file["grid_dimensions"] = map(np.array, zip(*boxes, strict=True))
    file["grid_parent_id"] = [-1, 0, 0, 1, 2]
    file["grid_particle_count"] = [[_STARS], [0], [0], [0], [0]]
    for index, (level, corner, cells) in enumerate(boxes):
        places = _LEFT + (corner + 0.5 + np.moveaxis(np.indices(cells.tolist()), 0, -1)) * _SPACING / 2**level
        gas = _gas(places, centres, angle)
        file.create_group(f"data/grid_{index:010d}").update({name: gas[name].astype(np.float32) for name in _UNITS})
    file.create_group("data/grid_0000000000/particles/star").update(_stars(centres, angle))


def _gas(places: Array, centres: Array, angle: float) -> dict[str, Array]:
    density = np.full(places.shape[:-1], 0.02)
    velocity = np.zeros(places.shape)
    for centre, mass in zip(centres, _MASSES, strict=True):
        x, y, z = np.moveaxis(places - centre, -1, 0)
        distance = np.hypot(x, y)
        arms = 1 + 0.7 * np.tanh(4 * distance) * np.cos(2 * (np.arctan2(y, x) - 5 * angle) + 6 * np.sqrt(distance))
        density += mass * arms * np.exp(-distance / 0.7 - (z / 0.4) ** 2)
        velocity += mass * np.stack([-y, x, 0 * z], axis=-1) / (0.2 + distance**2 + z**2)[..., None]
    gas = {"density": density, "temperature": 1e4 * density ** (2 / 3)}
    return gas | dict(zip(_VELOCITY_NAMES, np.moveaxis(velocity, -1, 0), strict=True))


def _stars(centres: Array, angle: float) -> dict[str, Array]:
    random = np.random.default_rng(1)
    distance = np.minimum(random.gamma(2, 0.25, _STARS), 1.7)
    rate = 1 / (0.2 + distance)
    turn = np.pi * random.integers(2, size=_STARS) + random.normal(0, 0.3, _STARS) - 3 * np.sqrt(distance) + 5 * angle
    offset = np.stack([distance * np.cos(turn), distance * np.sin(turn), random.normal(0, 0.08, _STARS)])
    position = centres[(random.random(_STARS) * sum(_MASSES) > _MASSES[0]).astype(int)].T + offset
    stars = {"mass": random.lognormal(0, 0.5, _STARS), "id": np.arange(_STARS)}
    stars |= {f"position_{axis}": column for axis, column in zip("xyz", position, strict=True)}
    return stars | dict(zip(_VELOCITY_NAMES, rate * [-offset[1], offset[0], 0 * distance], strict=True))
