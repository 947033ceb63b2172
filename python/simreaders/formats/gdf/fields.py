"""The fields of a file: which there are, and reading them from many grids."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.formats.gdf.container import Domain, grid_path, subgroup_attributes
from simreaders.formats.gdf.quantities import Quantity, quantity, vectors
from simreaders.formats.gdf.zones import ShownValues, Zones, fit_zones, mean, mean_dtype
from simreaders.indexing import Array
from simreaders.limits import MAX_ARRAYS, check_limit
from simreaders.memory import output_buffer
from simreaders.model.blocks import XYZ, ArrayInfo, Window
from simreaders.model.naming import shared_unit
from simreaders.storage import hdf5
from simreaders.storage.gather import Component, Recipe, gather, shown_dtype
from simreaders.storage.stored import whole

# Up to this size an array is read in one call, since planning tiles would take longer than the read.
_SMALL_VALUES = 2**17


@dataclass(frozen=True)
class Field:
    name: str
    raw_name: bytes
    quantity: Quantity
    dtype: np.dtype[Any]  # As shown.
    on_cells: bool


class Fields:
    """All grids hold the same fields, so the first and the last stand for the rest."""

    def __init__(self, domain: Domain, stored_units: dict[str, str], keep_stored: bool) -> None:
        self._domain = domain
        self.stored: dict[str, Field] = {}
        types = hdf5.child(domain.file, "field_types")
        for grid, group in _sample_grids(domain):
            members = hdf5.members(group)
            check_limit(domain.path, "arrays", len(members), MAX_ARRAYS)
            if self.stored and not members:
                raise ReadError(domain.path, f"grid {grid} holds no fields; the file may be half written")
            for name, raw in members.items():
                if name not in self.stored and name != "particles":
                    meaning = quantity(subgroup_attributes(types, raw), stored_units.get(name, ""), keep_stored)
                    self._add(grid, group, name, raw, meaning)
        self._parts = {name: [field] for name, field in self.stored.items()}
        for stem, names in vectors(self.stored).items():
            if len({self.stored[name].on_cells for name in names}) == 1:
                self._parts[stem] = [self.stored[name] for name in names]
        self.infos = {
            name: ArrayInfo(
                np.result_type(*(part.dtype for part in parts)),
                XYZ if len(parts) > 1 else (),
                shared_unit(part.quantity.unit for part in parts),
                parts[0].on_cells,
            )
            for name, parts in self._parts.items()
        }

    def _add(self, grid: int, group: hdf5.Handle, name: str, raw: bytes, meaning: Quantity) -> None:
        try:
            handle = hdf5.child(group, raw)
        except ReadError:  # It is listed all the same, and the fault is reported if it is asked for.
            self.stored[name] = Field(name, raw, meaning, np.dtype(np.float64), True)
            return
        if not hdf5.is_dataset(handle):
            return
        dataset = hdf5.Dataset(handle)
        if dataset.dtype.kind not in "biuf":
            feedback.warn(self._domain.path, f"the field {name} does not hold real numbers and is left out")
            return
        zones = fit_zones(self._domain, tuple(self._domain.cells_of(grid).tolist()), dataset.shape, meaning.staggering)
        dtype = dataset.dtype if zones is None or zones.face_axis is None else mean_dtype(dataset.dtype)
        self.stored[name] = Field(name, raw, meaning, shown_dtype(dtype, meaning.scale), not zones or zones.on_cells)

    def read(self, names: Sequence[str], grids: Array, windows: Sequence[Window]) -> dict[str, list[Array | None]]:
        dtypes = {name: self.infos[name].dtype for name in names}
        while True:
            try:
                return _Pass(self._domain, {name: self._parts[name] for name in names}, dtypes).run(grids, windows)
            except _TooNarrowError as narrow:  # An array has one type in all grids, so those already read are redone.
                dtypes[narrow.args[0]] = np.dtype(np.float64)


def _sample_grids(domain: Domain) -> list[tuple[int, hdf5.Handle]]:
    found, faults = [], []
    for grid in sorted({0, domain.grid_count - 1}) if domain.grid_count else ():
        try:
            found.append((grid, domain.grid_group(grid)))
        except ReadError as fault:
            faults.append(fault)
    if faults and not found:
        raise faults[0]
    return found


class _TooNarrowError(Exception):
    """The type chosen for the named array cannot hold the values of some grid."""


class _Form:
    """All that follows from the field, shape and type of a data set and the size of its grid; most grids share one."""

    def __init__(self, dataset: hdf5.Dataset, zones: Zones, file_order: tuple[int, ...]) -> None:
        self.zones = zones
        self.file_type = dataset.handle.get_type().copy()
        self.dtype = dataset.dtype if zones.face_axis is None else mean_dtype(dataset.dtype)
        self.whole_window = whole(tuple(zones.shape[file_order.index(axis)] for axis in range(3)))
        self.is_small = math.prod(dataset.shape) <= _SMALL_VALUES
        if self.is_small:
            self._scratch = np.empty(zones.stored_shape, dataset.dtype)
            self._memory_type = hdf5.h5().h5t.py_create(dataset.dtype)
            self._everything = hdf5.h5().h5s.ALL
            to_vtk_order = [file_order.index(axis) for axis in (2, 1, 0)]
            self._sides = [self._scratch[box].transpose(to_vtk_order) for box in zones.boxes(whole(zones.shape))]

    def read_whole(self, handle: hdf5.Handle) -> Array:
        """Return the shown values of a small data set in VTK's order. The next call overwrites them."""
        try:
            handle.read(self._everything, self._everything, self._scratch, self._memory_type)
        except (OSError, RuntimeError, ValueError):  # The slower way loads a missing filter, or explains the fault.
            hdf5.Dataset(handle).read_selection(self._scratch, self._everything, self._everything)
        return self._sides[0] if len(self._sides) == 1 else mean(*self._sides)


class _Pass:
    """One walk over the grids, in which each data set is opened and read once however many arrays use it."""

    _MOST_FORMS = 64

    def __init__(self, domain: Domain, arrays: dict[str, list[Field]], dtypes: dict[str, np.dtype[Any]]) -> None:
        self._domain = domain
        self._arrays = arrays
        self._dtypes = dtypes
        self._fields = {field.name: field for parts in arrays.values() for field in parts}
        self._scales = {name: field.quantity.checked_scale(domain.path, name) for name, field in self._fields.items()}
        self._forms: dict[tuple[Any, ...], _Form] = {}
        self._open_dataset = hdf5.dataset_opener(domain.file)
        self._lacking: dict[str, int] = {}
        self._unwritten: dict[str, int] = {}

    def run(self, grids: Array, windows: Sequence[Window]) -> dict[str, list[Array | None]]:
        results: dict[str, list[Array | None]] = {name: [] for name in self._arrays}
        rows = zip(grids.tolist(), map(tuple, self._domain.cells[grids].tolist()), windows, strict=True)
        with np.errstate(all="ignore", over="raise", under="raise"):
            for index, (grid, cells, window) in enumerate(rows):
                if not index % 64:
                    feedback.progress(index / len(grids))
                opened, is_quick = self._open_grid(grid, cells, window)
                try:
                    values = self._read_small(opened) if is_quick else None
                except FloatingPointError:  # A unit factor strains the type; gather judges whether it still serves.
                    values = None
                if values is None:
                    with feedback.stage(index, len(grids)), np.errstate(all="ignore"):
                        values = self._read_tiled(opened, window)
                for name, listed in results.items():
                    listed.append(values.get(name))
        for name, grid in self._lacking.items():
            feedback.warn(
                self._domain.path, f"{name} is missing from grid {grid}; such grids show NaN, or 0 for integers"
            )
        for name, grid in self._unwritten.items():
            feedback.warn(self._domain.path, f"{name} was never written in grid {grid}, which shows the fill value")
        return results

    def _open_grid(
        self, grid: int, cells: tuple[int, ...], window: Window
    ) -> tuple[dict[str, tuple[hdf5.Handle, _Form]], bool]:
        """Return the data set of each field, and whether all can be read whole in one call each."""
        prefix = grid_path(grid) + b"/"
        opened = {}
        is_quick = True
        for name, field in self._fields.items():
            try:
                handle = self._open_dataset(prefix + field.raw_name)
            except (KeyError, OSError, RuntimeError, ValueError):
                hdf5.child(self._domain.grid_group(grid), field.raw_name)  # Raises for damage or a broken link.
                self._lacking.setdefault(name, grid)
                continue
            key = (name, cells, handle.get_space().get_simple_extent_dims())
            form = self._forms.get(key)
            if form is None or not handle.get_type().equal(form.file_type):
                if len(self._forms) > self._MOST_FORMS * len(self._fields):
                    self._forms.clear()
                form = self._forms[key] = self._form(field, grid, cells, hdf5.Dataset(handle))
            opened[name] = handle, form
            is_quick = is_quick and form.is_small and window == form.whole_window
            if not handle.get_storage_size():
                is_quick = False  # A virtual data set has its sources checked on the slower way.
                if handle.get_create_plist().get_domain() == hdf5.h5().h5d.CONTIGUOUS:
                    self._unwritten.setdefault(name, grid)
        return opened, is_quick

    def _form(self, field: Field, grid: int, cells: tuple[int, ...], dataset: hdf5.Dataset) -> _Form:
        domain = self._domain
        if dataset.dtype.kind not in "biuf":
            raise ReadError(domain.path, f"{field.name} in grid {grid} does not hold real numbers")
        zones = fit_zones(domain, cells, dataset.shape, field.quantity.staggering)
        if zones is None or zones.on_cells != field.on_cells:
            needed = tuple(cells[axis] + 2 * int(domain.ghost_zones[axis]) for axis in domain.file_order)
            raise ReadError(
                domain.path,
                f"{field.name} in grid {grid} has the shape {dataset.shape}, "
                f"which does not fit {needed} zones with staggering {field.quantity.staggering}",
            )
        form = _Form(dataset, zones, domain.file_order)
        shown = shown_dtype(form.dtype, self._scales[field.name])
        for name, parts in self._arrays.items():
            if field in parts and not np.can_cast(shown, self._dtypes[name]):
                raise _TooNarrowError(name)
        return form

    def _read_small(self, opened: dict[str, tuple[hdf5.Handle, _Form]]) -> dict[str, Array]:
        stored = {name: form.read_whole(handle) for name, (handle, form) in opened.items()}
        results = {}
        for name, parts in self._arrays.items():
            columns = [stored[part.name] for part in parts if part.name in stored]
            if len(columns) < len(parts):
                continue
            is_scalar = len(parts) == 1
            result = output_buffer(columns[0].shape + (() if is_scalar else (3,)), self._dtypes[name])
            for index, (part, values) in enumerate(zip(parts, columns, strict=True)):
                target, scale = result if is_scalar else result[..., index], self._scales[part.name]
                target[...] = values
                if scale != 1:
                    target *= scale
            results[name] = result
        return results

    def _read_tiled(self, opened: dict[str, tuple[hdf5.Handle, _Form]], window: Window) -> dict[str, Array]:
        columns = {
            name: Component(ShownValues(hdf5.Dataset(handle), form.zones), self._scales[name])
            for name, (handle, form) in opened.items()
        }
        recipes = {
            name: Recipe(tuple(columns[part.name] for part in parts), self._dtypes[name])
            for name, parts in self._arrays.items()
            if all(part.name in columns for part in parts)
        }
        results = gather(recipes, window, self._domain.file_order)
        for name, values in results.items():
            if values.dtype != self._dtypes[name]:
                raise _TooNarrowError(name)
        return results
