"""HDF5 through h5py, mostly by its low-level calls, which cost a fraction of the high-level ones."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simreaders.dependencies import require
from simreaders.errors import MissingPackageError, ReadError, blame
from simreaders.limits import MAX_HEADER_BYTES
from simreaders.storage.stored import Box, RawArray, RawFile, length, open_raw
from simreaders.storage.text import decode, label

Handle = Any  # An h5py FileID, GroupID or DatasetID.

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_SIEVE_BYTES = 4096  # HDF5's default of 64 KiB would make a strided read fetch everything.
_DIRECT_READ_BYTES = 2**16


@cache
def h5() -> Any:
    """Return the h5py module. open_file has already explained its absence."""
    return import_module("h5py")


def is_hdf5(path: Path) -> bool:
    """Look for the signature, which may follow a user block. This needs no h5py."""
    if path.is_dir():
        return False
    with open_raw(path) as file:
        offsets = (0, *(512 * 2**power for power in range(16)))
        return any(file.read(offset, 8) == _SIGNATURE for offset in offsets if offset + 8 <= file.size)


@contextmanager
def open_file(path: Path) -> Iterator[Handle]:
    """Open a file for reading without a lock, so that a running simulation neither blocks us nor is blocked."""
    require("h5py", path)
    if not is_hdf5(path):
        raise ReadError(path, "it is not an HDF5 file" if path.stat().st_size else "it is empty")
    with ExitStack() as stack:
        with blame(path, "the HDF5 file"):
            # Closing an h5py.File also closes every handle that was opened through it.
            file = stack.enter_context(h5().File(_open_unlocked(path, stack)))
        with blame(path):
            yield file.id


def _open_unlocked(path: Path, stack: ExitStack) -> Handle:
    h5f, h5p = h5().h5f, h5().h5p
    access = h5p.create(h5p.FILE_ACCESS)
    access.set_sieve_buf_size(_SIEVE_BYTES)
    if hasattr(access, "set_file_locking"):
        access.set_file_locking(False, True)
    try:
        return h5f.open(bytes(path), h5f.ACC_RDONLY, access)
    except OSError as error:
        if "don't match" in str(error):  # This process has the file open already, and HDF5 wants the same flags.
            return h5f.open(bytes(path), h5f.ACC_RDONLY)
        if "already open for write" not in str(error):
            raise
    # A running or killed writer has marked the file as in use. HDF5 ignores the mark under a driver without locks.
    access.set_fileobj_driver(h5().h5fd.fileobj_driver, stack.enter_context(path.open("rb")))
    return h5f.open(bytes(path), h5f.ACC_RDONLY, access)


def members(group: Handle) -> dict[str, bytes]:
    """Map the name of each member, as text, to the name that opens it."""
    names: list[bytes] = []
    group.links.iterate(names.append)
    return {decode(name): name for name in names}


def child(group: Handle, name: bytes | str) -> Handle | None:
    """Open a member, or return None if there is none. A link that leads nowhere raises a ReadError with its target."""
    raw = name.encode() if isinstance(name, str) else name
    try:
        return h5().h5o.open(group, raw)
    except (KeyError, OSError, RuntimeError, ValueError) as error:
        parent, _, last = raw.rstrip(b"/").rpartition(b"/")
        holder = child(group, parent) if parent else group
        if not is_group(holder) or not holder.links.exists(last):  # type: ignore[union-attr]
            return None
        raise _unreachable(holder, last, error) from error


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


def name_of(handle: Handle) -> str:
    return decode(h5().h5i.get_name(handle) or b"/")


def path_of(handle: Handle) -> Path:
    return Path(h5().h5f.get_name(handle).decode(errors="surrogateescape"))


def attribute_names(handle: Handle) -> dict[str, bytes]:
    names: list[bytes] = []
    h5().h5a.iterate(handle, names.append)
    return {decode(name): name for name in names}


def attribute(handle: Handle, name: bytes | str, default: Any = None) -> Any:
    """Return an attribute as text, a list of texts, a NumPy scalar or a flat array; one of length 1 is its element.

    An attribute that is absent, empty or of another type gives the default.
    """
    raw = name.encode() if isinstance(name, str) else name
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
    stored.read(values, mtype=h5().h5t.py_create(dtype))
    flat = [label(text) for text in values.flat] if is_text else values.ravel()
    return flat[0] if len(flat) == 1 else flat


def attributes(handle: Handle) -> dict[str, Any]:
    found = ((name, attribute(handle, raw)) for name, raw in attribute_names(handle).items())
    return {name: value for name, value in found if value is not None}


class Dataset:
    """A data set as a StoredArray. It can be read while its file is open."""

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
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
        if offset is None or not is_plain or self.handle.get_type() != h5().h5t.py_create(self.dtype):
            return None
        return RawArray(RawFile(path_of(self.handle), file.get_vfd_handle()), offset, self.dtype, self.shape)

    def read_into(self, out: NDArray[Any], box: Box) -> None:
        # HDF5 picks scattered values in C, where RawArray would need a call for each.
        is_scattered = bool(box) and box[-1].step * self.dtype.itemsize > _SIEVE_BYTES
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
        self._check_stored()
        try:
            self.handle.read(memory, space, out)
        except (OSError, RuntimeError, ValueError) as error:
            raise ReadError(path_of(self.handle), f"{name_of(self.handle)} cannot be read ({error})") from error

    def _check_stored(self) -> None:
        if self._creation.get_layout() == h5().h5d.VIRTUAL:
            self._check_virtual_sources()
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

    def _check_virtual_sources(self) -> None:
        """HDF5 would fill in zeros for a missing source without a word."""
        home = path_of(self.handle)
        for index in range(self._creation.get_virtual_count()):
            source = self._creation.get_virtual_filename(index)
            if source != "." and "%" not in source and not ((home.parent / source).exists() or Path(source).exists()):
                raise ReadError(home, f"{name_of(self.handle)} takes its values from the missing file {source}")
