"""Checks on the index and the metadata of a BP5 folder."""

from __future__ import annotations

import struct
from collections.abc import Iterator

from simreaders.errors import ReadError
from simreaders.storage.bp.bp5_formats import ID_BYTES, RecordFormat, record_formats
from simreaders.storage.bp.bp5_records import check_records
from simreaders.storage.bp.checks import HEADER_BYTES, expect, parsing
from simreaders.storage.stored import RawFile

_WRITERS, _STEP = b"w", b"s"


def data_ends(index_file: RawFile, metadata: RawFile, order: str) -> dict[int, int]:
    """Check every step, and return how many bytes each data file needs."""
    formats = dict(record_formats(metadata.path.with_name("mmd.0"), order))
    subfiles: tuple[int, ...] = ()
    reached: dict[int, int] = {}
    metadata_end = 0
    for at, kind, words in _index_entries(index_file, order):
        with parsing(index_file.path, at):
            if kind == _WRITERS:
                writers, _, files, *_ = words
                subfiles = words[3:]
                expect(len(subfiles) == writers and max(subfiles) < files)
                continue
            start, size, flushes, *places = words
            each = 2 * flushes + 1  # A place and a size for each flush, and then the place of the rest.
            expect(kind == _STEP and len(places) == len(subfiles) * each > 0 and start >= metadata_end)
            metadata_end = start + size
            totals = _check_step(metadata, start, size, len(subfiles), formats, order)
            earlier = dict(reached)
            for writer, (subfile, total) in enumerate(zip(subfiles, totals, strict=True)):
                own = places[writer * each : (writer + 1) * each]
                own.append(total - sum(own[1::2]))
                spans = [(place, place + count) for place, count in zip(own[::2], own[1::2], strict=True) if count > 0]
                expect(all(place >= earlier.get(subfile, 0) for place, _ in spans))  # Or it shows an earlier step.
                reached[subfile] = max([*(end for _, end in spans), reached.get(subfile, 0)])
    if not reached:
        raise ReadError(index_file.path, "it lists no step yet")
    return reached


def _index_entries(file: RawFile, order: str) -> Iterator[tuple[int, bytes, tuple[int, ...]]]:
    at = HEADER_BYTES
    while at < file.size:
        kind, size = struct.unpack(f"{order}cQ", file.read(at, 9))
        with parsing(file.path, at):
            words = struct.unpack(f"{order}{size // 8}Q", file.read(at + 9, size))
        yield at, kind, words
        at += 9 + size


def _check_step(
    metadata: RawFile, start: int, size: int, writers: int, formats: dict[bytes, RecordFormat], order: str
) -> list[int]:
    """Return the bytes of data that each writer has in this step."""
    step = metadata.read(start, size)
    with parsing(metadata.path, start):
        _, *sizes = struct.unpack_from(f"{order}{1 + 2 * writers}Q", step)
        at = 8 + 16 * writers
        expect(any(sizes) and at + sum(sizes) <= size)
        alike: dict[RecordFormat, dict[int, bytes]] = {}
        for slot, record_bytes in enumerate(sizes):  # Each writer's variables, and then each writer's attributes.
            if record := step[at : at + record_bytes]:
                if record[:ID_BYTES] not in formats:
                    raise ReadError(metadata.path, f"its record at byte {start + at} is damaged, or mmd.0 is cut short")
                alike.setdefault(formats[record[:ID_BYTES]], {})[slot] = record
            at += record_bytes
        totals: dict[int, int] = {}
        for form, records in alike.items():
            totals.update(zip(records, check_records(list(records.values()), form, order), strict=True))
    return [totals.get(writer, 0) for writer in range(writers)]
