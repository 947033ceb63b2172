from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np

from harness import Job, our_opening, our_read

BLOCK = 16
PARTICLE_ARRAYS = ("id", "mass", *(f"{stem}_{axis}" for stem in ("position", "velocity") for axis in "xyz"))


def write(path: Path, levels: list[np.ndarray], size: tuple[int, ...], time: float = 0.0) -> Path:
    """Write grids of one size in C order, as yt does. `levels` holds their places on each level, counted in grids."""
    lower = np.vstack(levels) * size
    domain = (levels[0].max(axis=0) + 1) * size
    random = np.random.default_rng(0)
    with h5py.File(path, "w") as file:
        file.create_group("gridded_data_format").attrs["format_version"] = 1.0
        file.create_group("particle_types")
        file.create_group("field_types/density").attrs.update(field_units=np.bytes_("g/cm**3"), staggering=0)
        file.create_group("simulation_parameters").attrs.update(
            refine_by=2,
            dimensionality=3,
            domain_dimensions=domain,
            domain_left_edge=np.zeros(3),
            domain_right_edge=domain / 256,
            current_time=time,
            unique_identifier="benchmark",
            cosmological_simulation=0,
            num_ghost_zones=0,
            field_ordering=0,
            boundary_conditions=[0] * 6,
        )
        file["grid_level"] = np.repeat(range(len(levels)), [len(each) for each in levels])
        file["grid_left_index"] = lower
        file["grid_dimensions"] = np.full_like(lower, size)
        file["grid_parent_id"] = np.full(len(lower), -1)
        file["grid_particle_count"] = np.zeros((len(lower), 1), int)
        for grid in range(len(lower)):
            file[f"data/grid_{grid:010d}/density"] = random.random(size)
    return path


def lattice(*counts: int) -> np.ndarray:
    return np.indices(counts).reshape(3, -1).T


def make(folder: Path, scale: float) -> Path:
    coarse = lattice(max(1, round(16 * scale)), 16, 8)
    return write(folder / "grids.gdf", [coarse, coarse + np.array([0, 8, 4])], (BLOCK,) * 3)


def make_uniform(folder: Path, scale: float) -> Path:
    return write(folder / "uniform.gdf", [lattice(1, 1, 1)], (round(256 * scale), 256, 256))


def make_particles(folder: Path, scale: float) -> Path:
    places = lattice(max(1, round(16 * scale)), 8, 8)
    path = write(folder / "particles.gdf", [places], (2, 2, 2))
    random = np.random.default_rng(0)
    with h5py.File(path, "a") as file:
        file["grid_particle_count"][:] = 2000
        for grid in file["data"].values():
            grid.create_group("particles/dark_matter").update({name: random.random(2000) for name in PARTICLE_ARRAYS})
    return path


def make_series(folder: Path, scale: float) -> Path:
    steps = range(round(1000 * scale))
    return min(write(folder / f"run_{step:05d}.gdf", [lattice(2, 2, 2)], (4, 4, 4), step) for step in steps)


def yt_read(path: Path) -> Callable[[], object]:
    import yt

    yt.set_log_level("error")
    return lambda: yt.load(path).all_data()["gdf", "density"]


def raw(path: Path) -> Callable[[], object]:
    def read() -> object:
        with h5py.File(path) as file:
            sizes = file["grid_dimensions"]
            values = np.empty((len(sizes), *sizes[0]))
            for grid, target in enumerate(values):
                h5py.h5d.open(file.id, b"data/grid_%010d/density" % grid).read(h5py.h5s.ALL, h5py.h5s.ALL, target)
            return values

    return read


def raw_particles(path: Path) -> Callable[[], object]:
    def read() -> object:
        with h5py.File(path) as file:
            counts = file["grid_particle_count"]
            values = np.empty((len(counts), len(PARTICLE_ARRAYS), *counts[0]))
            for grid, column in np.ndindex(values.shape[:2]):
                name = f"data/grid_{grid:010d}/particles/dark_matter/{PARTICLE_ARRAYS[column]}"
                h5py.h5d.open(file.id, name.encode()).read(h5py.h5s.ALL, h5py.h5s.ALL, values[grid, column])
            return values

    return read


JOBS = [
    Job("gdf", "GDF, 4096 grids of 16³", make, our_read(), yt_read, "yt", raw),
    Job("gdf-uniform", "GDF, one grid of 256³", make_uniform, our_read(), yt_read, "yt", raw),
    Job("gdf-particles", "GDF, 2M particles in 1024 grids", make_particles, our_read(port=1), raw=raw_particles),
    Job("gdf-series", "GDF, opening 1000 files", make_series, our_opening),
]
