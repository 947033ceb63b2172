"""The particles of a file, which are spread over its grids, joined into one list for each type."""

from __future__ import annotations

import bisect
import itertools
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.formats.gdf.container import Domain, grid_path, numbers, subgroup_attributes
from simreaders.formats.gdf.quantities import Quantity, quantity, vectors
from simreaders.indexing import Array
from simreaders.limits import MAX_ARRAYS, check_limit
from simreaders.memory import require_memory
from simreaders.model.blocks import POSITIONS, XYZ, ArrayInfo, Particles, Window
from simreaders.model.naming import shared_unit
from simreaders.storage import hdf5
from simreaders.storage.gather import Component, gather, points_recipe, recipe, shown_dtype
from simreaders.storage.stored import Box

_SAMPLED_GRIDS = 32
_YT_PREFIX = "particle_"
_POSITION_STEMS = ("position", "particle_position")


@dataclass(frozen=True)
class _Run:
    """The particles of one type in one grid."""

    grid: int
    path: bytes
    count: int
    shape: tuple[int, ...]  # Of each of its arrays.
    selection: Any  # The dataspace that picks the particles from those arrays, or None for all their values.


@dataclass(frozen=True)
class _Column:
    raw_name: bytes
    dtype: np.dtype[Any]
    quantity: Quantity


def _type_groups(domain: Domain, grid: int) -> Iterator[tuple[str, bytes, hdf5.Handle]]:
    """Yield the name, stored name and group of each type that has arrays in a grid."""
    parent = hdf5.child(domain.grid_group(grid), b"particles")
    for name, raw in hdf5.members(parent).items() if hdf5.is_group(parent) else ():
        group = hdf5.child(parent, raw)
        if hdf5.is_group(group) and group.get_num_objs():  # type: ignore[union-attr]
            yield name, raw, group


def survey(domain: Domain, keep_stored: bool) -> dict[str, ParticleType]:
    """Find the types and their arrays in a sample of the grids, and look further only for types yet unseen."""
    table = hdf5.child(domain.file, "particle_types")
    declared = hdf5.members(table) if hdf5.is_group(table) else {}
    awaited = {name for name, raw in declared.items() if _number(table, raw, "particle_type_num") != 0}
    occupied = np.flatnonzero(domain.particle_counts > 0).tolist()
    candidates = occupied or range(domain.grid_count)
    sample = candidates[:: max(1, len(candidates) // _SAMPLED_GRIDS)]
    # A type that claims to have particles is looked for even where the table of counts was left at zero.
    is_promised = any(_number(table, raw, "particle_type_num") for raw in declared.values())
    types: dict[str, ParticleType] = {}
    for visited, grid in enumerate(dict.fromkeys([*sample, *(candidates if is_promised else occupied)])):
        if visited >= len(sample) and types and awaited <= types.keys():
            break
        with suppress(ReadError):  # A damaged grid is reported when the particles are read.
            for name, raw, group in _type_groups(domain, grid):
                if name not in types:
                    types[name] = ParticleType(domain, name, raw, keep_stored)
                types[name].list_columns(group)
    return dict(sorted(types.items()))


def collect(domain: Domain, keep_stored: bool, is_wanted: Callable[[str], bool]) -> dict[str, ParticleType]:
    """Count the particles of the wanted types in every grid."""
    types: dict[str, ParticleType] = {}
    for grid in range(domain.grid_count):
        if not grid % 64:
            feedback.progress(0)
        for name, raw, group in _type_groups(domain, grid):
            if is_wanted(name):
                if name not in types:
                    types[name] = ParticleType(domain, name, raw, keep_stored)
                types[name].add_grid(grid, group)
    return dict(sorted(types.items()))


def _number(table: hdf5.Handle, raw: bytes, attribute: str) -> float | None:
    return next(iter(numbers(subgroup_attributes(table, raw).get(attribute))), None)


class ParticleType:
    def __init__(self, domain: Domain, name: str, raw_name: bytes, keep_stored: bool) -> None:
        self._domain = domain
        self._name = name
        self._raw_name = raw_name
        self._keep_stored = keep_stored
        table = hdf5.child(domain.file, "particle_types")
        self._entry = hdf5.child(table, raw_name) if hdf5.is_group(table) else None
        self._uses_dataspace = bool(_number(table, raw_name, "particle_use_dataspace"))
        self._columns: dict[str, _Column] = {}
        self._seen: set[str] = {"dataspace"}
        self._runs: list[_Run] = []

    def list_columns(self, group: hdf5.Handle) -> None:
        members = hdf5.members(group)
        check_limit(self._domain.path, "particle arrays", len(members), MAX_ARRAYS)
        for name, raw in members.items():
            if name in self._seen:
                continue
            try:
                handle = hdf5.child(group, raw)
                dataset = hdf5.Dataset(handle) if hdf5.is_dataset(handle) else None
            except ReadError:  # It is listed all the same, and the fault is reported if it is asked for.
                self._add_column(name, raw, np.dtype(np.float64))
                continue
            if dataset and dataset.dtype.kind in "biuf":
                self._add_column(name, raw, dataset.dtype)
            if not dataset or 0 not in dataset.shape:  # An empty array often has a default type, not the real one.
                self._seen.add(name)

    def _add_column(self, name: str, raw: bytes, dtype: np.dtype[Any]) -> None:
        attributes = subgroup_attributes(self._entry, raw)
        if not attributes and name.startswith(_YT_PREFIX):
            attributes = subgroup_attributes(hdf5.child(self._domain.file, "field_types"), raw)
        self._columns[name] = _Column(raw, dtype, quantity(attributes, "", self._keep_stored))

    def add_grid(self, grid: int, group: hdf5.Handle) -> None:
        self.list_columns(group)
        path = b"%b/particles/%b" % (grid_path(grid), self._raw_name)
        names = [*filter(None, self._position_names()), *self._columns]
        handles = (hdf5.child(group, self._columns[name].raw_name) for name in names)
        shape = next((hdf5.Dataset(handle).shape for handle in handles if hdf5.is_dataset(handle)), (0,))
        selection = self._selection(grid, group, shape) if math.prod(shape) else None
        count = math.prod(shape) if selection is None else selection.get_select_npoints()
        if count:
            self._runs.append(_Run(grid, path, count, shape, selection))

    def _selection(self, grid: int, group: hdf5.Handle, shape: tuple[int, ...]) -> Any:
        h5 = hdf5.h5()
        subject = f"the {self._name} particles of grid {grid}"
        handle = hdf5.child(group, b"dataspace") if self._uses_dataspace else None
        if handle is not None:
            stored = hdf5.Dataset(handle) if hdf5.is_dataset(handle) else None
            if not stored or h5.check_ref_dtype(stored.dtype) is not h5.RegionReference or math.prod(stored.shape) != 1:
                raise ReadError(self._domain.path, f"the dataspace of {subject} is not one region reference")
            reference = h5.Dataset(handle)[(0,) * len(stored.shape)]
            space = h5.h5r.get_region(reference, handle) if reference else None
            if space is None or space.shape != shape or not space.select_valid():
                raise ReadError(self._domain.path, f"the dataspace of {subject} does not fit their arrays of {shape}")
            return space
        if shape and shape[1:] in ((), (1,)):
            return None
        # yt repeats the particles along all axes but the last, until they fill the shape of the grid.
        count = int(self._domain.particle_counts[grid])
        if len(shape) != 3 or not 0 < count <= shape[-1]:
            raise ReadError(self._domain.path, f"{subject} are stored in arrays of shape {shape}, not in lists")
        space = h5.h5s.create_simple(shape)
        space.select_hyperslab((0, 0, 0), (1, 1, count))
        return space

    def _position_names(self) -> list[str | None]:
        choices = ([f"{stem}_{axis}" for axis in "xyz"] for stem in _POSITION_STEMS)
        best = max(choices, key=lambda names: sum(name in self._columns for name in names))
        return [name if name in self._columns else None for name in best]

    def _parts(self) -> dict[str, tuple[str, ...]]:
        return {name: (name,) for name in self._columns} | vectors(self._columns)

    def infos(self) -> dict[str, ArrayInfo]:
        def info(columns: list[_Column]) -> ArrayInfo:
            dtype = np.result_type(*(shown_dtype(each.dtype, each.quantity.scale) for each in columns))
            return ArrayInfo(
                dtype, XYZ if len(columns) > 1 else (), shared_unit(each.quantity.unit for each in columns)
            )

        return {name: info([self._columns[part] for part in parts]) for name, parts in self._parts().items()}

    def attributes(self) -> dict[str, Any]:
        own = {} if self._entry is None else hdf5.attributes(self._entry)
        for name, column in self._columns.items():
            own |= column.quantity.attributes(name)
        return {f"{self._name}/{label}": value for label, value in own.items()}

    def block(self) -> Particles:
        return Particles(sum(run.count for run in self._runs), self.infos(), self._read)

    def _read(self, names: Sequence[str], window: Window) -> dict[str, Array]:
        joined = {name: _Joined(self._domain, self._runs, each) for name, each in self._columns.items()}

        def component(name: str) -> Component:
            return Component(joined[name], self._columns[name].quantity.checked_scale(self._domain.path, name))

        def coordinate(axis: int, name: str | None) -> Component:
            if not name and not self._domain.flat[axis]:
                raise ReadError(self._domain.path, f"the {self._name} particles have no position_{'xyz'[axis]}")
            return component(name) if name else Component(float(self._domain.left[axis]))

        parts = self._parts()
        recipes = {name: recipe(*map(component, parts[name])) for name in names if name != POSITIONS}
        if POSITIONS in names:
            axes = itertools.starmap(coordinate, enumerate(self._position_names()))
            recipes[POSITIONS] = points_recipe(axes, recipes.values())
        return gather(recipes, window)


class _Joined:
    """One array of one type over all grids, as a StoredArray."""

    chunks: tuple[int, ...] | None = None

    def __init__(self, domain: Domain, runs: list[_Run], column: _Column) -> None:
        self._starts = [0, *itertools.accumulate(run.count for run in runs)]
        self.shape: tuple[int, ...] = (self._starts[-1],)
        self.dtype = column.dtype
        self._domain = domain
        self._runs = runs
        self._raw_name = column.raw_name
        self._type = hdf5.h5().h5t.py_create(self.dtype)
        self._latest = threading.local()

    def read_into(self, out: Array, box: Box) -> None:
        rows = range(box[0].start, box[0].stop, box[0].step)
        done = 0
        while done < len(rows):
            index = bisect.bisect_right(self._starts, rows[done]) - 1
            run, first = self._runs[index], rows[done] - self._starts[index]
            count = min(len(rows) - done, len(range(first, run.count, rows.step)))
            self._read_run(run, slice(first, first + (count - 1) * rows.step + 1, rows.step), out[done : done + count])
            done += count

    def _read_run(self, run: _Run, rows: slice, out: Array) -> None:
        path, location = self._domain.path, b"%b/%b" % (run.path, self._raw_name)
        handle = hdf5.child(self._domain.file, location)
        if not hdf5.is_dataset(handle):
            raise ReadError(path, f"/{location.decode(errors='replace')} is missing")
        if run.selection is None and len(out) == run.count and self._read_whole(handle, run, out):
            return
        dataset = hdf5.Dataset(handle)
        if dataset.shape != run.shape or not np.can_cast(dataset.dtype, self.dtype):
            needed = f"{run.shape} {self.dtype}"
            raise ReadError(path, f"{hdf5.name_of(handle)} holds {dataset.shape} {dataset.dtype} in place of {needed}")
        if run.selection is None:
            target = out if dataset.dtype == out.dtype else np.empty(len(out), dataset.dtype)
            dataset.read_into(target.reshape(-1, *run.shape[1:]), (rows, *[slice(0, 1, 1)] * len(run.shape[1:])))
            if target is not out:
                out[...] = target
            return
        # A dataspace cannot be cut into tiles, so each thread keeps the values of its latest one.
        if getattr(self._latest, "run", None) is not run:
            require_memory(path, run.count * out.itemsize)
            selected = np.empty(run.count, out.dtype)
            dataset.read_selection(selected, hdf5.h5().h5s.create_simple(selected.shape), run.selection)
            self._latest.run, self._latest.values = run, selected
        out[...] = self._latest.values[rows]

    def _read_whole(self, handle: hdf5.Handle, run: _Run, out: Array) -> bool:
        """Read the usual small list with the fewest calls, or leave it to the way that converts and explains."""
        is_usual = handle.shape == run.shape and handle.get_type().equal(self._type) and handle.get_storage_size()
        try:
            if is_usual:
                handle.read(hdf5.h5().h5s.ALL, hdf5.h5().h5s.ALL, out, self._type)
        except (OSError, RuntimeError, ValueError):
            return False
        return bool(is_usual)
