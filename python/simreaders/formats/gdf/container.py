"""The domain of a GDF file and the tables of its grids."""

from __future__ import annotations

import math
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.indexing import Array
from simreaders.limits import MAX_AXIS_POINTS, MAX_BLOCKS, MAX_LEVELS, check_limit
from simreaders.storage import hdf5
from simreaders.storage.stored import read_box, whole

_GEOMETRIES = {"0": "cartesian", "1": "polar", "2": "cylindrical", "3": "spherical"}


def grid_path(grid: int) -> bytes:
    return b"data/grid_%010d" % grid


def numbers(value: Any) -> Array:
    """Return an attribute as a list of floats, which is empty if it holds none. Some writers store numbers as text."""
    if isinstance(value, str):
        value = value.lower().replace("d", "e").split()
    try:
        return np.empty(0) if value is None or np.iscomplexobj(value) else np.ravel(value).astype(np.float64)
    except ValueError:
        return np.empty(0)


def subgroup_attributes(parent: hdf5.Handle | None, name: bytes | str) -> dict[str, Any]:
    member = hdf5.child(parent, name) if hdf5.is_group(parent) else None
    return {} if member is None else hdf5.attributes(member)


class Domain:
    """Where the grids of an open file lie, and how their arrays are stored. The tables are read when first used."""

    def __init__(self, path: Path, file: hdf5.Handle) -> None:
        self.path = path
        self.file = file
        self.parameters = subgroup_attributes(file, "simulation_parameters")
        if not self.parameters:
            raise ReadError(path, "it has no /simulation_parameters; it may be half written")
        rank = int(self._whole_numbers("dimensionality", 3, 1, 3)[0])
        self.domain_cells = _padded(self._whole_numbers("domain_dimensions", None, 0, MAX_AXIS_POINTS), 1).clip(1)
        # Piernik can leave out any axis, not only the last.
        flat_axes = np.flatnonzero(self.domain_cells == 1)[::-1][: 3 - rank]
        self.flat = tuple(axis in flat_axes for axis in range(3))
        self.left = _padded(self._edge("domain_left_edge"), 0)
        self.ghost_zones = np.where(self.flat, 0, _each_axis(self._whole_numbers("num_ghost_zones", 0, 0, 2**16)))
        self.file_order = (2, 1, 0) if self._whole_numbers("field_ordering", 0, 0, 1)[0] else (0, 1, 2)
        self.grid_count = self._table_dataset("grid_dimensions").shape[0]
        check_limit(path, "grids", self.grid_count, MAX_BLOCKS)
        if self.grid_count and not self._holds(self.grid_count - 1):
            last = grid_path(self.grid_count - 1).decode()
            raise ReadError(path, f"it lists {self.grid_count} grids but has no /{last}; it may be half written")

    @property
    def time(self) -> float:
        return float(next(iter(numbers(self.parameters.get("current_time"))), math.nan))

    def warn_if_curved(self) -> None:
        given = self.parameters.get("geometry", "0")
        code = given.lower() if isinstance(given, str) else " ".join(f"{each:g}" for each in numbers(given))
        geometry = _GEOMETRIES.get(code, code)
        if geometry != "cartesian":
            feedback.warn(self.path, f"its geometry is {geometry}, but its coordinates are drawn as x, y and z")

    def limit_cache(self) -> None:
        """Each grid is visited once, so HDF5 need remember little more than the list of their names."""
        config = self.file.get_mdc_config()
        config.set_initial_size = True
        config.min_size = config.initial_size = config.max_size = min(2**17 + 128 * self.grid_count, 2**27)
        self.file.set_mdc_config(config)

    def grid_group(self, grid: int) -> hdf5.Handle:
        group = hdf5.child(self.file, grid_path(grid))
        if not hdf5.is_group(group):
            raise ReadError(self.path, f"it has no group /{grid_path(grid).decode()}")
        return group

    @cached_property
    def levels(self) -> Array:
        levels = self._table("grid_level")[:, 0]
        check_limit(self.path, "refinement levels", int(levels.max(initial=0)) + 1, MAX_LEVELS)
        if (levels < 0).any():
            raise ReadError(self.path, f"/grid_level gives grid {levels.argmin()} the level {levels.min()}")
        return levels

    @cached_property
    def lower(self) -> Array:
        return np.where(self.flat, 0, self._triples("grid_left_index"))

    @cached_property
    def cells(self) -> Array:
        cells = self._triples("grid_dimensions")
        if (cells[:, self.flat] > 1).any():
            raise ReadError(self.path, "/grid_dimensions has several cells along an axis that the domain lacks")
        return np.where(self.flat, 1, cells)

    def cells_of(self, grid: int) -> Array:
        """Return one row of `cells` without reading the others."""
        return np.where(self.flat, 1, _padded(self._table("grid_dimensions", grid)[0], 1))

    @cached_property
    def spacings(self) -> Array:
        size = np.where(self.flat, 1, _padded(self._edge("domain_right_edge"), 0) - self.left)
        if (size <= 0).any():
            raise ReadError(self.path, "its domain_right_edge does not lie beyond its domain_left_edge")
        spacings: Array = size / self.domain_cells / self._refinements
        return spacings

    def warn_if_outside(self) -> None:
        ends = self.domain_cells * self._refinements[self.levels]
        outside = ((self.lower < 0) | (self.lower + self.cells > ends)).any(axis=1)
        if outside.any():
            feedback.warn(self.path, f"grid {outside.argmax()} reaches outside the domain")

    @cached_property
    def particle_counts(self) -> Array:
        """Return the totals that the file claims, or zeros: not every writer fills this table."""
        try:
            counts: Array = self._table("grid_particle_count").sum(axis=1)
        except ReadError:
            counts = np.zeros(self.grid_count, np.int64)
        return counts

    @cached_property
    def _refinements(self) -> Array:
        """Return for each level and axis how many cells span one cell of level 0."""
        finest = int(self.levels.max(initial=0))
        ratio = _each_axis(self._whole_numbers("refine_by", None, 1, 2**10)) if finest else np.ones(3)
        refinements: Array = np.where(self.flat, 1.0, ratio) ** np.arange(finest + 1)[:, None]
        return refinements

    def _holds(self, grid: int) -> bool:
        data = hdf5.child(self.file, "data")
        return hdf5.is_group(data) and bool(self.file.links.exists(grid_path(grid)))

    def _edge(self, name: str) -> Array:
        values = numbers(self.parameters.get(name))
        if len(values) <= max(axis for axis in range(3) if not self.flat[axis]) or not np.isfinite(values).all():
            raise ReadError(self.path, f"{name} in /simulation_parameters is not a finite number for each axis")
        return values

    def _whole_numbers(self, name: str, default: int | None, least: int, most: int) -> Array:
        values = numbers(self.parameters.get(name, default))
        if not len(values) or not ((least <= values) & (values <= most) & (values == np.round(values))).all():
            cause = f"is {self.parameters[name]}" if name in self.parameters else "is missing"
            raise ReadError(
                self.path, f"{name} in /simulation_parameters {cause}; it takes whole numbers from {least} to {most}"
            )
        return values.astype(np.int64)

    def _table_dataset(self, name: str) -> hdf5.Dataset:
        handle = hdf5.child(self.file, name)
        if not hdf5.is_dataset(handle):
            raise ReadError(self.path, f"it has no table /{name}; it may be half written")
        table = hdf5.Dataset(handle)
        if table.dtype.kind not in "iuf" or not table.shape or table.shape[1:] not in ((), (1,), (2,), (3,)):
            raise ReadError(self.path, f"/{name} of shape {table.shape} is not a table with a row of numbers a grid")
        return table

    def _table(self, name: str, row: int | None = None) -> Array:
        """Return a table, or one row of it, as integers of rank 2. pysac stores floats."""
        table = self._table_dataset(name)
        if table.shape[0] != self.grid_count:
            raise ReadError(self.path, f"/{name} has {table.shape[0]} rows for {self.grid_count} grids")
        values = read_box(table, None if row is None else (slice(row, row + 1, 1), *whole(table.shape[1:])))
        with np.errstate(all="ignore"):
            exact = values.astype(np.float64)
            if not ((np.abs(exact) < 2**53) & (exact == np.round(exact))).all():
                raise ReadError(self.path, f"/{name} holds values that are not whole numbers of a sensible size")
        return exact.astype(np.int64).reshape(len(values), math.prod(table.shape[1:]))

    def _triples(self, name: str) -> Array:
        table = self._table(name)
        if not all(self.flat[table.shape[1] :]):
            raise ReadError(self.path, f"/{name} has only {table.shape[1]} columns")
        return np.pad(table, ((0, 0), (0, 3 - table.shape[1])))


def _padded(values: Array, filler: int) -> Array:
    return np.append(values, [filler] * 3)[:3]


def _each_axis(values: Array) -> Array:
    return np.append(values, [values[-1]] * 3)[:3]
