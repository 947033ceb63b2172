"""Opening HDF5 files: without locks, while a writer has them, and with guards against damage."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from simreaders.dependencies import require
from simreaders.errors import ReadError, blame
from simreaders.storage.files import check_regular
from simreaders.storage.hdf5.checks import CheckingFile
from simreaders.storage.stored import RawFile, open_raw
from simreaders.storage.text import decode

Handle = Any  # An h5py FileID, GroupID or DatasetID.

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
SIEVE_BYTES = 4096  # HDF5's default of 64 KiB would make a strided read fetch everything.
_SURVIVES_BAD_ATTRIBUTES = (1, 14, 2)

_marked_in_use: set[object] = set()  # The numbers of the open files that a writer has not closed.
_views: ContextVar[Views] = ContextVar("views")  # Of the latest open_file. Only its thread has them.
_last_checked = 0  # HDF5 never uses an identifier twice.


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
    size = check_regular(path)
    with ExitStack() as stack:
        try:
            with blame(path, "the HDF5 file"):
                file = _open_unlocked(path, stack)
        except ReadError:
            if is_hdf5(path):
                raise
            raise ReadError(path, "it is not an HDF5 file" if size else "it is empty") from None
        stack.callback(_close, file)
        stack.callback(_views.reset, _views.set(Views(stack)))
        with blame(path):
            yield file


def _close(file: Handle) -> None:
    h5f = h5().h5f
    if h5f.get_obj_count(file, h5f.OBJ_ALL | h5f.OBJ_LOCAL) > 1:
        h5().File(file).close()  # This is slower, but also closes every handle that was opened through the file.
    else:
        h5().h5i.dec_ref(file)  # Its own close would look through all that h5py has open.


@cache
def _unlocked_access() -> Any:
    access = h5().h5p.create(h5().h5p.FILE_ACCESS)
    access.set_sieve_buf_size(SIEVE_BYTES)
    if hasattr(access, "set_file_locking"):
        access.set_file_locking(False, True)
    return access


def _open_unlocked(path: Path, stack: ExitStack) -> Handle:
    h5f = h5().h5f
    try:
        return h5f.open(bytes(path), h5f.ACC_RDONLY, _unlocked_access())
    except OSError as error:
        if "don't match" in str(error):  # This process has the file open already, and HDF5 wants the same flags.
            return h5f.open(bytes(path), h5f.ACC_RDONLY)
        if "already open for write" not in str(error):
            raise
    # A running or killed writer has marked the file as in use. HDF5 ignores the mark under a driver without locks.
    file = _open_through(stack.enter_context(path.open("rb")), path)
    _marked_in_use.add(file.fileno)
    stack.callback(_marked_in_use.discard, file.fileno)
    return file


def _open_through(source: object, path: Path) -> Handle:
    """Open a Python file object. HDF5 would take that same object for every other file that this one refers to."""
    access = _unlocked_access().copy()
    access.set_fileobj_driver(h5().h5fd.fileobj_driver, source)
    return h5().h5f.open(bytes(path), h5().h5f.ACC_RDONLY, access)


def is_in_use(handle: Handle) -> bool:
    """Tell whether a writer has not closed the file of this object."""
    return bool(_marked_in_use) and handle.fileno in _marked_in_use


def link_access(group: Handle) -> Any:
    """Return the properties with which links from this group reach other files, or None if the default does."""
    if not is_in_use(group):
        return None
    access = h5().h5p.create(h5().h5p.LINK_ACCESS)
    access.set_elink_fapl(_unlocked_access())
    return access


class _Checks:
    """A second view of one file. It is slower than the first, so it serves only where HDF5 needs guarding."""

    def __init__(self, handle: Handle, stack: ExitStack) -> None:
        self._path, self._stack = path_of(handle), stack
        self.source = stack.enter_context(CheckingFile(self._path))
        creation = h5().h5i.get_file_id(handle).get_create_plist()
        self.source.base = creation.get_userblock()
        self.source.address_bytes, self.source.size_bytes = creation.get_sizes()

    @cached_property
    def file(self) -> Handle:
        return self._stack.enter_context(h5().File(_open_through(self.source, self._path))).id


class Views:
    """Our own ways into the files that are reached from an open one. They close with it."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._checks: dict[object, _Checks] = {}
        self._raw_files: dict[object, RawFile | None] = {}
        self._opening = threading.Lock()

    def checks(self, handle: Handle) -> _Checks:
        number = handle.fileno
        if number not in self._checks:
            self._checks[number] = _Checks(handle, self._stack)
        return self._checks[number]

    def raw_file(self, handle: Handle) -> RawFile | None:
        """Return the bytes of an object's file, or None if only HDF5 can reach them. Any thread may ask.

        HDF5's own descriptor will not do: on Windows a read moves its position, which HDF5 believes that it knows.
        """
        number = handle.fileno
        with self._opening:
            if number not in self._raw_files:
                self._raw_files[number] = self._reopen(h5().h5i.get_file_id(handle))
            return self._raw_files[number]

    def _reopen(self, file: Handle) -> RawFile | None:
        if file.get_access_plist().get_driver() == h5().h5fd.SEC2:
            with suppress(ReadError):
                raw = self._stack.enter_context(open_raw(path_of(file)))
                if raw.is_same_as(file.get_vfd_handle()):  # A writer may have put another file in its place.
                    return raw
        return None


def current_views() -> Views | None:
    return _views.get(None)


def with_checked_heaps(handle: Handle) -> Handle:
    """Return the same object under a handle through which text of variable length is safe to read."""
    _check_header(handle)
    return h5().h5r.dereference(h5().h5r.create(handle, b".", h5().h5r.OBJECT), _views.get().checks(handle).file)


def check_attributes(handle: Handle) -> None:
    """Raise a ReadError if this version of HDF5 would crash on any call that concerns the object's attributes."""
    if crashes_on_bad_attributes():
        _check_header(handle)


@cache
def crashes_on_bad_attributes() -> bool:
    return bool(h5().version.hdf5_version_tuple < _SURVIVES_BAD_ATTRIBUTES)


def _check_header(handle: Handle) -> None:
    global _last_checked
    if handle.id == _last_checked:
        return
    low, high = h5().h5g.get_objinfo(handle).objno
    try:
        _views.get().checks(handle).source.check_attributes(high << 32 | low)
    except OSError as error:
        raise ReadError(path_of(handle), f"the attributes of {name_of(handle)} cannot be read ({error})") from error
    _last_checked = handle.id


def name_of(handle: Handle) -> str:
    return decode(h5().h5i.get_name(handle) or b"/")


def path_of(handle: Handle) -> Path:
    return Path(os.fsdecode(h5().h5f.get_name(handle)))
