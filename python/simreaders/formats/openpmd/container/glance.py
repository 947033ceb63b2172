"""A quick look at a file of one iteration: enough to tell that it is like an earlier one, and no more.

It checks nothing. Whatever is odd makes it give up, and the file is then described in full.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from simreaders.errors import ContentError, ReadError, blame
from simreaders.storage import hdf5
from simreaders.storage.bp import folders
from simreaders.storage.bp.step import BPFile
from simreaders.storage.hdf5.files import check_attributes, is_in_use

_UNSET = array("d", [math.nan])
_MOST_ATTRIBUTE_BYTES = 1024


class Glance(NamedTuple):
    look: object  # Equal for files with the same members, the same shapes, and the same records on one grid.
    iteration: str
    time: float
    placement: tuple[float, ...]


class _Mesh(NamedTuple):
    names: object
    shape: object
    place: tuple[float, ...]


def glance_at(path: Path, meshes: str, particles: str) -> Glance | None:
    """`meshes` and `particles` name these groups of the iteration in an HDF5 file."""
    with suppress(ReadError), blame(path):
        if path.is_dir():
            with folders.open_first_step(path, is_checked=False) as step:
                return None if step.has_more_steps else _of_bp(step)
        with hdf5.open_file(path) as file:
            return None if is_in_use(file) else _Hdf5(file).glance(meshes.encode(), particles.encode())
    return None


def _glance(names: object, meshes: Iterable[_Mesh], iteration: str, time: float) -> Glance | None:
    grids: dict[tuple[float, ...], int] = {}
    look = [names]
    placement: tuple[float, ...] = ()
    for mesh in meshes:
        look.append((mesh.names, mesh.shape, len(mesh.place), grids.setdefault(mesh.place, len(grids))))
        placement += mesh.place
    is_numbered = iteration.isascii() and iteration.isdigit()
    return Glance(tuple(look), iteration, time, placement) if is_numbered and math.isfinite(time) else None


class _Hdf5:
    """Uses h5py's lowest calls, since each costs about a fortieth of all that a file may take."""

    def __init__(self, file: hdf5.Handle) -> None:
        self._h5 = hdf5.h5()
        self._file = file
        self._opened: list[hdf5.Handle] = []

    def glance(self, meshes: bytes, particles: bytes) -> Glance | None:
        data = self._group(self._file, b"data")
        (name,) = self._names(data)
        iteration = self._group(data, name)
        members = self._names(iteration)
        (time,) = self._numbers(iteration, b"time")
        (unit,) = self._numbers(iteration, b"timeUnitSI") or (1.0,)
        records, species = [], []
        if meshes in members:
            group = self._group(iteration, meshes)
            records = [self._mesh(group, each) for each in self._names(group)]
        if particles in members:
            group = self._group(iteration, particles)
            species = [(each, self._names(self._group(group, each))) for each in self._names(group)]
        h5f = self._h5.h5f
        if h5f.get_obj_count(self._file, h5f.OBJ_GROUP | h5f.OBJ_DATASET | h5f.OBJ_LOCAL) != len(self._opened):
            return None  # A link leads to another file.
        return _glance((members, *species), records, name.decode(), time * unit)

    def _mesh(self, group: hdf5.Handle, name: bytes) -> _Mesh:
        record = first = self._member(group, name, self._h5.h5g, self._h5.h5d)
        components = self._names(record) if hdf5.is_group(record) else ()
        if components:
            first = self._member(record, components[0], self._h5.h5d, self._h5.h5g)
        shape = self._numbers(first, b"shape") if hdf5.is_group(first) else first.shape
        return _Mesh((name, components), shape, self._numbers(record, b"gridGlobalOffset", b"gridSpacing"))

    def _group(self, parent: hdf5.Handle, name: bytes) -> hdf5.Handle:
        self._opened.append(self._h5.h5g.open(parent, name))
        return self._opened[-1]

    def _member(self, parent: hdf5.Handle, name: bytes, likely: Any, other: Any) -> hdf5.Handle:
        try:
            self._opened.append(likely.open(parent, name))
        except (KeyError, ValueError):
            self._opened.append(other.open(parent, name))
        return self._opened[-1]

    @staticmethod
    def _names(group: hdf5.Handle) -> tuple[bytes, ...]:
        names: list[bytes] = []
        group.links.iterate(names.append)
        return tuple(names)

    def _numbers(self, holder: hdf5.Handle, *names: bytes) -> tuple[float, ...]:
        """Return the values of those of these attributes that exist, end to end."""
        check_attributes(holder)
        found: list[float] = []
        for name in names:
            try:
                stored = self._h5.h5a.open(holder, name)
            except KeyError:
                continue
            room = stored.get_storage_size()  # A value has a byte or more. Asking for the shape takes far longer.
            if room > _MOST_ATTRIBUTE_BYTES:
                raise ContentError("an attribute is too long")
            values = _UNSET * room
            stored.read(np.frombuffer(values), self._h5.h5t.NATIVE_DOUBLE)
            found += takewhile(math.isfinite, values)
        return tuple(found)


def _of_bp(step: BPFile) -> Glance | None:
    """BP files have no groups: every variable and attribute is named by its whole path."""

    def numbers(name: str, default: Any = ()) -> tuple[float, ...]:
        return tuple(map(float, step.attributes.get(name, default)))

    paths = sorted([*step.variables, *step.other_variables, *step.attributes])
    iteration = next(path for path in paths if path.startswith("/data/")).split("/")[2]
    base = f"/data/{iteration}/"
    names = tuple([path.replace(base, "/", 1) for path in paths])
    meshes = base + "".join(map(str, step.attributes.get("/meshesPath", ["meshes"]))).strip("/") + "/"
    first_components: dict[str, str] = {}
    for path in paths:
        if path.startswith(meshes) and (path in step.variables or path.endswith("/shape")):
            first_components.setdefault(path[len(meshes) :].partition("/")[0], path)
    if any(path.startswith(meshes) for path in step.other_variables):
        return None  # Their shapes are not known.
    records = []
    for name, path in sorted(first_components.items()):
        shape = step.global_shape(path) if path in step.variables else numbers(path)
        offset, spacing = (numbers(f"{meshes}{name}/{each}") for each in ("gridGlobalOffset", "gridSpacing"))
        records.append(_Mesh(name, shape, offset + spacing))
    (time,), (unit,) = numbers(f"{base}time"), numbers(f"{base}timeUnitSI", [1.0])
    return _glance(names, records, iteration, time * unit)
