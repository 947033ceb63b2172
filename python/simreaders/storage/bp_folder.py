"""Checks on BP4 and BP5 folders, made before a native library sees them: it can abort or wait for ever on damage."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from pathlib import Path

from simreaders.errors import ReadError, blame
from simreaders.storage.stored import RawFile, open_raw

INDEX_NAME = "md.idx"

_MAGIC = b"ADIOS-BP v"
_HEADER_BYTES = 64
_BYTE_ORDER_AT, _VERSION_AT = 36, 37
_BP4_RECORD_BYTES = 64
_FORMAT_ID_BYTES = 12
_SEARCH_BYTES = 2**20


def mentions(folder: Path, marker: bytes) -> bool:
    """Tell whether the metadata hold this text, such as the name of an attribute."""
    for path in (folder / "md.0", folder / "mmd.0"):
        if path.is_file():
            with open_raw(path) as file:
                for start in range(0, file.size, _SEARCH_BYTES):
                    if marker in file.read(start, min(_SEARCH_BYTES + len(marker), file.size - start)):
                        return True
    return False


def check_folder(folder: Path) -> None:
    """Raise a ReadError unless the index, the metadata and the data files agree with one another."""
    with open_raw(folder / INDEX_NAME) as file:
        index = file.read(0, max(file.size, _HEADER_BYTES))
    if not index.startswith(_MAGIC) or index[_VERSION_AT] not in (4, 5) or index[_BYTE_ORDER_AT] > 1:
        raise ReadError(folder / INDEX_NAME, "it is not the index of a BP4 or BP5 folder")
    if len(index) == _HEADER_BYTES:
        raise ReadError(folder / INDEX_NAME, "it lists no step yet")
    order = ">" if index[_BYTE_ORDER_AT] else "<"
    with open_raw(folder / "md.0") as metadata, blame(folder / INDEX_NAME):
        try:
            (_check_bp4 if index[_VERSION_AT] == 4 else _check_bp5)(folder, index, metadata, order)
        except struct.error:
            raise ReadError(folder / INDEX_NAME, "it is cut short") from None


def _damaged(path: Path, where: int) -> ReadError:
    return ReadError(path, f"it is damaged near byte {where}")


def _check_bp4(folder: Path, index: bytes, metadata: RawFile, order: str) -> None:
    if not metadata.read(0, _HEADER_BYTES).startswith(_MAGIC):
        raise _damaged(metadata.path, 0)
    for at in range(_HEADER_BYTES, len(index), _BP4_RECORD_BYTES):
        groups, variables, attributes, end = struct.unpack_from(f"{order}16x4Q16x", index, at)
        if not _HEADER_BYTES <= groups < variables < attributes < end:
            raise _damaged(folder / INDEX_NAME, at)
        metadata.check_holds(groups, end - groups)
    with open_raw(folder / "data.0"):
        pass


def _check_bp5(folder: Path, index: bytes, metadata: RawFile, order: str) -> None:
    formats = set(_format_ids(folder / "mmd.0", order))
    subfiles: tuple[int, ...] = ()
    reached: dict[int, int] = {}
    at = _HEADER_BYTES
    while at < len(index):
        kind, size = struct.unpack_from(f"{order}cQ", index, at)
        words = struct.unpack_from(f"{order}{size // 8}Q", index, at + 9)
        if kind == b"w" and len(words) > 3 and len(words) == 3 + words[0] and max(words[3:]) < words[2]:
            subfiles = words[3:]
        elif kind == b"s" and subfiles and len(words) > 3 and len(words) == 3 + len(subfiles) * (2 * words[2] + 1):
            _check_bp5_step(metadata, words[0], words[1], len(subfiles), formats, order)
            for subfile, start in zip(subfiles, words[3 + 2 * words[2] :: 2 * words[2] + 1], strict=True):
                reached[subfile] = max(start, reached.get(subfile, 0))
        else:
            raise _damaged(folder / INDEX_NAME, at)
        at += 9 + size
    if not reached:
        raise ReadError(folder / INDEX_NAME, "it lists no step yet")


def _format_ids(path: Path, order: str) -> Iterator[bytes]:
    with open_raw(path) as file:
        at = 0
        while at < file.size:
            id_bytes, text_bytes = struct.unpack(f"{order}2Q", file.read(at, 16))
            if id_bytes != _FORMAT_ID_BYTES:
                raise _damaged(path, at)
            yield file.read(at + 16, id_bytes + text_bytes)[:id_bytes]
            at += 16 + id_bytes + text_bytes


def _check_bp5_step(metadata: RawFile, start: int, size: int, writers: int, formats: set[bytes], order: str) -> None:
    metadata.check_holds(start, size)
    _, *sizes = struct.unpack(f"{order}{1 + 2 * writers}Q", metadata.read(start, 8 + 16 * writers))
    at = start + 8 + 16 * writers
    if not any(sizes) or at + sum(sizes) > start + size:
        raise _damaged(metadata.path, start)
    for block_bytes in filter(None, sizes):
        if metadata.read(at, _FORMAT_ID_BYTES) not in formats:
            raise _damaged(metadata.path, at)
        at += block_bytes
