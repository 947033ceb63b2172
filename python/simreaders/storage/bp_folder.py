"""Checks on BP4 and BP5 folders, made before a native library sees them: it can abort or wait for ever on damage."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from simreaders.errors import ReadError, blame
from simreaders.storage.bp5_records import ID_BYTES, RecordFormat, check_record, parse_format
from simreaders.storage.bp_index import Index, IndexedFile
from simreaders.storage.stored import RawFile, open_raw

INDEX_NAME = "md.idx"

_MAGIC = b"ADIOS-BP v"
_HEADER_BYTES = 64
_BYTE_ORDER_AT, _VERSION_AT, _BP4_ACTIVE_AT = 36, 37, 38
_BP4_DATA_END = b"PGI]"
_BP4_RECORD_BYTES = 64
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


def _read_index(folder: Path) -> tuple[bytes, str]:
    """Return the contents of md.idx, and the folder's byte order."""
    with open_raw(folder / INDEX_NAME) as file:
        index = file.read(0, max(file.size, _HEADER_BYTES))
    if not index.startswith(_MAGIC) or index[_VERSION_AT] not in (4, 5) or index[_BYTE_ORDER_AT] > 1:
        raise ReadError(folder / INDEX_NAME, "it is not the index of a BP4 or BP5 folder")
    if len(index) == _HEADER_BYTES:
        raise ReadError(folder / INDEX_NAME, "it lists no step yet")
    return index, ">" if index[_BYTE_ORDER_AT] else "<"


def open_bp4(folder: Path) -> IndexedFile | None:
    """Return the first step of a BP4 folder, or None for a BP5 folder.

    The adios2 package takes a variable for a single value if the first rank's block of it is empty.
    """
    index, order = _read_index(folder)
    if index[_VERSION_AT] != 4:
        return None
    with open_raw(folder / "md.0") as metadata:
        _, variables, attributes, end = _bp4_step(folder, index, _HEADER_BYTES, order)
        spans = ((variables, attributes), (attributes, end))
        indices = [Index(metadata, start, stop, order, has_paths=False) for start, stop in spans]
    return IndexedFile(folder, indices[0], indices[1], lambda number: folder / f"data.{number}")


def check_folder(folder: Path) -> None:
    """Raise a ReadError unless the index, the metadata and the data files agree with one another."""
    index, order = _read_index(folder)
    with open_raw(folder / "md.0") as metadata, blame(folder / INDEX_NAME):
        try:
            (_check_bp4 if index[_VERSION_AT] == 4 else _check_bp5)(folder, index, metadata, order)
        except struct.error:
            raise ReadError(folder / INDEX_NAME, "it is cut short") from None


def _damaged(path: Path, where: int) -> ReadError:
    return ReadError(path, f"it is damaged near byte {where}")


def _bp4_step(folder: Path, index: bytes, at: int, order: str) -> tuple[int, ...]:
    """Return where in md.0 a step's indices of groups, variables and attributes start, and where they end."""
    with _parsing(folder / INDEX_NAME, at):
        places = struct.unpack_from(f"{order}16x4Q16x", index, at)
        if not _HEADER_BYTES <= places[0] < places[1] < places[2] < places[3]:
            raise ValueError
    return places


def _check_bp4(folder: Path, index: bytes, metadata: RawFile, order: str) -> None:
    if not metadata.read(0, _HEADER_BYTES).startswith(_MAGIC):
        raise _damaged(metadata.path, 0)
    for at in range(_HEADER_BYTES, len(index), _BP4_RECORD_BYTES):
        groups, _, _, end = _bp4_step(folder, index, at, order)
        metadata.check_holds(groups, end - groups)
    for number in range(max(1, sum(1 for _ in folder.glob("data.[0-9]*")))):
        with open_raw(folder / f"data.{number}") as data:
            # ADIOS would wait for ever for the missing bytes. A writer at work may be in the middle of a step.
            is_whole = index[_BP4_ACTIVE_AT] or (number and data.size == _HEADER_BYTES)
            if not is_whole and data.read(max(0, data.size - 4), 4) != _BP4_DATA_END:
                raise ReadError(data.path, "it is cut short or its end is damaged")


def _check_bp5(folder: Path, index: bytes, metadata: RawFile, order: str) -> None:
    formats = dict(_record_formats(folder / "mmd.0", order))
    subfiles: tuple[int, ...] = ()
    reached: dict[int, int] = {}
    at = _HEADER_BYTES
    while at < len(index):
        kind, size = struct.unpack_from(f"{order}cQ", index, at)
        words = struct.unpack_from(f"{order}{size // 8}Q", index, at + 9)
        if kind == b"w" and len(words) > 3 and len(words) == 3 + words[0] and max(words[3:]) < words[2]:
            subfiles = words[3:]
        elif kind == b"s" and subfiles and len(words) > 3 and len(words) == 3 + len(subfiles) * (2 * words[2] + 1):
            totals = _check_bp5_step(metadata, words[0], words[1], len(subfiles), formats, order)
            count = 2 * words[2] + 1  # A place and a size for each flush, and then the place of the rest.
            earlier = dict(reached)
            for writer, (subfile, total) in enumerate(zip(subfiles, totals, strict=True)):
                *flushes, start = words[3 + writer * count : 3 + (writer + 1) * count]
                rest = total - sum(flushes[1::2])
                if rest > 0 and start < earlier.get(subfile, 0):  # It would show an earlier step's bytes.
                    raise _damaged(folder / INDEX_NAME, at)
                ends = [start + rest] * (rest > 0) + [
                    a + b for a, b in zip(flushes[::2], flushes[1::2], strict=True) if b
                ]
                reached[subfile] = max([*ends, reached.get(subfile, 0)])
        else:
            raise _damaged(folder / INDEX_NAME, at)
        at += 9 + size
    if not reached:
        raise ReadError(folder / INDEX_NAME, "it lists no step yet")
    for subfile, end in reached.items():  # ADIOS would wait for ever for the missing bytes.
        with open_raw(folder / f"data.{subfile}") as data:
            data.check_holds(0, end)


@contextmanager
def _parsing(path: Path, at: int) -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, struct.error):
        raise _damaged(path, at) from None


def _record_formats(path: Path, order: str) -> Iterator[tuple[bytes, RecordFormat]]:
    with open_raw(path) as file:
        at = 0
        while at < file.size:
            id_bytes, text_bytes = struct.unpack(f"{order}2Q", file.read(at, 16))
            if id_bytes != ID_BYTES:
                raise _damaged(path, at)
            entry = file.read(at + 16, id_bytes + text_bytes)
            with _parsing(path, at):
                form = parse_format(entry[:id_bytes], entry[id_bytes:], order)
            yield entry[:id_bytes], form
            at += 16 + id_bytes + text_bytes


def _check_bp5_step(
    metadata: RawFile, start: int, size: int, writers: int, formats: dict[bytes, RecordFormat], order: str
) -> list[int]:
    """Return the bytes of data that each writer has in this step."""
    step = metadata.read(start, size)
    with _parsing(metadata.path, start):
        _, *sizes = struct.unpack_from(f"{order}{1 + 2 * writers}Q", step)
        at = 8 + 16 * writers
        if not any(sizes) or at + sum(sizes) > size:
            raise ValueError
        totals = []
        for record_bytes in sizes:  # Each writer's variables, and then each writer's attributes.
            record = step[at : at + record_bytes]
            if record and record[:ID_BYTES] not in formats:
                raise ReadError(metadata.path, f"its record at byte {start + at} is damaged, or mmd.0 is cut short")
            totals.append(check_record(record, formats[record[:ID_BYTES]], order) if record else 0)
            at += record_bytes
    return totals[:writers]
