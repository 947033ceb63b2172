"""Groups, attributes and data sets."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simreaders.errors import MissingPackageError, ReadError
from simreaders.limits import MAX_HEADER_BYTES
from simreaders.storage.hdf5.files import (
    SIEVE_BYTES,
    Handle,
    check_attributes,
    h5,
    is_in_use,
    link_access,
    name_of,
    open_file,
    path_of,
    with_checked_heaps,
)
from simreaders.storage.stored import Box, RawArray, RawFile, length, open_raw
from simreaders.storage.text import decode, label

_DIRECT_READ_BYTES = 2**16


def members(group: Handle) -> dict[str, bytes]:
    """Map the name of each member, as text, to the name that opens it."""
    names: list[bytes] = []
    group.links.iterate(names.append)
    return {decode(name): name for name in names}


def child(group: Handle, name: bytes | str) -> Handle | None:
    """Open a member, or return None if there is none. A link that leads nowhere raises a ReadError with its target."""
    raw = name.encode() if isinstance(name, str) else name
    try:
        return h5().h5o.open(group, raw, link_access(group))
    except (KeyError, OSError, RuntimeError, ValueError) as error:
        parent, _, last = raw.rstrip(b"/").rpartition(b"/")
        holder = child(group, parent) if parent else group
        if not is_group(holder) or not holder.links.exists(last):  # type: ignore[union-attr]
            return None
        raise _unreachable(holder, last, error) from error


def dataset_opener(file: Handle) -> Callable[[bytes], Handle]:
    """Return the quickest call that opens a data set by its path. It raises h5py's own errors."""
    if not is_in_use(file):
        return partial(h5().h5d.open, file)

    def open_dataset(name: bytes) -> Handle:
        if not is_dataset(handle := child(file, name)):
            raise KeyError(name)
        return handle

    return open_dataset


def _unreachable(group: Handle, name: bytes, error: Exception) -> ReadError:
    subject = f"{name_of(group).rstrip('/')}/{decode(name)}"
    if group.links.get_info(name).type == h5().h5l.TYPE_HARD:
        return ReadError(path_of(group), f"{subject} is damaged ({error})")
    target = group.links.get_val(name)
    place = decode(target) if isinstance(target, bytes) else f"{decode(target[1])} in the file {decode(target[0])}"
    return ReadError(path_of(group), f"{subject} is a link to {place}, which is missing or cannot be read")


def is_group(handle: Handle | None) -> bool:
    return isinstance(handle, h5().h5g.GroupID)


def is_dataset(handle: Handle | None) -> bool:
    return isinstance(handle, h5().h5d.DatasetID)


def attribute_names(handle: Handle) -> dict[str, bytes]:
    names: list[bytes] = []
    check_attributes(handle)
    h5().h5a.iterate(handle, names.append)
    return {decode(name): name for name in names}


def attribute(handle: Handle, name: bytes | str, default: Any = None) -> Any:
    """Return an attribute as text, a list of texts, a NumPy scalar or a flat array; one of length 1 is its element.

    An attribute that is absent, empty or of another type gives the default.
    """
    raw = name.encode() if isinstance(name, str) else name
    check_attributes(handle)
    if not h5().h5a.exists(handle, raw):
        return default
    stored = h5().h5a.open(handle, raw)
    try:
        dtype, shape = stored.dtype, stored.shape
    except (TypeError, ValueError):  # NumPy has no such type.
        return default
    is_text = h5().check_string_dtype(dtype) is not None
    if shape is None or 0 in shape or not (is_text or dtype.base.kind in "biufc"):
        return default
    if stored.get_storage_size() > MAX_HEADER_BYTES:
        return default
    values = np.empty(shape, dtype)
    try:
        if dtype.kind == "O":
            stored = h5().h5a.open(with_checked_heaps(handle), raw)
        stored.read(values, mtype=h5().h5t.py_create(dtype))
    except (OSError, RuntimeError) as error:
        subject = f"the attribute {decode(raw)} of {name_of(handle)}"
        raise ReadError(path_of(handle), f"{subject} cannot be read ({error})") from error
    flat = [label(text) for text in values.flat] if is_text else values.ravel()
    return flat[0] if len(flat) == 1 else flat


def attributes(handle: Handle) -> dict[str, Any]:
    found = ((name, attribute(handle, raw)) for name, raw in attribute_names(handle).items())
    return {name: value for name, value in found if value is not None}


class Dataset:
    """A data set as a StoredArray. It can be read while its file is open."""

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self._is_checked = False
        self.shape: tuple[int, ...] = (0,) if handle.shape is None else handle.shape
        try:
            self.dtype: np.dtype[Any] = handle.dtype
        except (TypeError, ValueError):  # NumPy has no such type.
            self.dtype = np.dtype("V")

    @cached_property
    def _creation(self) -> Any:
        return self.handle.get_create_plist()

    @cached_property
    def chunks(self) -> tuple[int, ...] | None:
        return self._creation.get_chunk() if self._creation.get_layout() == h5().h5d.CHUNKED else None

    @cached_property
    def _raw(self) -> RawArray | None:
        """Large contiguous data are read past h5py, whose lock would let only one thread read."""
        if self.handle.get_storage_size() < _DIRECT_READ_BYTES or self.dtype.kind not in "iufc":
            return None
        offset = self.handle.get_offset()
        file = h5().h5i.get_file_id(self.handle)
        is_plain = file.get_access_plist().get_driver() == h5().h5fd.SEC2
        is_plain = is_plain and not self._creation.get_external_count()
        if offset is None or not is_plain or self.handle.get_type() != h5().h5t.py_create(self.dtype):
            return None
        return RawArray(RawFile(path_of(self.handle), file.get_vfd_handle()), offset, self.dtype, self.shape)

    def read_into(self, out: NDArray[Any], box: Box) -> None:
        # HDF5 picks scattered values in C, where RawArray would need a call for each.
        is_scattered = bool(box) and box[-1].step * self.dtype.itemsize > SIEVE_BYTES
        if not is_scattered and self._raw is not None:
            self._raw.read_into(out, box)
            return
        h5s = h5().h5s
        memory = space = h5s.ALL
        if out.shape != self.shape:
            space = self.handle.get_space()
            space.select_hyperslab(*zip(*((part.start, length(part), part.step) for part in box), strict=True))
            memory = h5s.create_simple(out.shape)
        self.read_selection(out, memory, space)

    def read_selection(self, out: NDArray[Any], memory: Any, space: Any) -> None:
        """Read through HDF5 dataspaces, and explain a failure."""
        if not self._is_checked:
            if self._creation.get_layout() == h5().h5d.VIRTUAL:
                self._check_virtual_sources()
            self._check_external_files()
            self._check_filters()
            self._is_checked = True
        try:
            self.handle.read(memory, space, out)
        except (OSError, RuntimeError, ValueError) as error:
            raise self._fault(f"cannot be read ({error})") from error

    def _check_filters(self) -> None:
        for index in range(self._creation.get_nfilters()):
            code, _, _, name = self._creation.get_filter(index)
            if not h5().h5z.filter_avail(code):
                with suppress(ImportError):
                    import_module("hdf5plugin")
            if not h5().h5z.filter_avail(code):
                raise MissingPackageError(
                    path_of(self.handle),
                    f"{name_of(self.handle)} is compressed with the HDF5 filter {decode(name).split(';')[0]} ({code}), "
                    "which is not installed; the Python package hdf5plugin has the common ones",
                )

    def _check_external_files(self) -> None:
        """HDF5 would fill in zeros for the values that a raw file is too short for."""
        left = self.handle.get_type().get_size() * math.prod(self.shape)
        for index in range(self._creation.get_external_count()):
            name, offset, size = self._creation.get_external(index)
            if (path := Path(os.fsdecode(name))).exists():
                with open_raw(path) as file:
                    file.check_holds(offset, min(size, left))
            left -= min(size, left)

    def _check_virtual_sources(self) -> None:
        """HDF5 would fill in zeros without a word for a source that it cannot open."""
        sources: dict[str, set[str]] = {}
        for index in range(self._creation.get_virtual_count()):
            file_name, name = self._creation.get_virtual_filename(index), self._creation.get_virtual_dsetname(index)
            if "%" not in file_name + name:  # A pattern stands for as many sources as there are.
                sources.setdefault(file_name, set()).add(name)
        for file_name, names in sources.items():
            with nullcontext(self.handle) if file_name == "." else open_file(self._find_source(file_name)) as start:
                root = h5().h5o.open(start, b"/")
                if file_name != "." and (is_in_use(root) or is_in_use(self.handle)):
                    raise self._fault(f"takes its values from {file_name}, but a writer has not closed both files")
                for name in sorted(names):
                    if not is_dataset(source := child(root, name)):
                        raise self._fault(f"takes its values from {name}, which {path_of(root).name} lacks")
                    Dataset(source)._check_filters()

    def _find_source(self, file_name: str) -> Path:
        """Look where HDF5 does, which tries the bare name when an absolute one leads nowhere."""
        home, given = path_of(self.handle), Path(file_name)
        relative = Path(given.name) if given.is_absolute() else given
        places = (home.parent / given, home.parent / relative, relative.absolute(), home.resolve().parent / relative)
        found = next((place for place in places if place.exists()), None)
        if found is None:
            raise self._fault(f"takes its values from the missing file {file_name}")
        return found

    def _fault(self, cause: str) -> ReadError:
        return ReadError(path_of(self.handle), f"{name_of(self.handle)} {cause}")
