"""The file mmd.0 of a BP5 folder, which says how the records in its metadata are laid out."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from simreaders.indexing import Array
from simreaders.storage.bp.checks import expect, parsing
from simreaders.storage.stored import open_raw

ID_BYTES = 12

_HASHED_ID_VERSION = 2
FIXED_FIELDS = 3  # The length and the place of the bit field of written variables, and the size of their data.
_WORD = 2**32 - 1
_VARIABLE = np.dtype(
    [("bit", int), ("word", int), ("value_bytes", int), ("range_bytes", int), ("is_global", bool), ("is_packed", bool)]
)


@dataclass(frozen=True, eq=False)
class RecordFormat:
    name: bytes
    size: int  # Of the structure.
    arrays: Array  # Of type _VARIABLE, like the texts.
    texts: Array
    variable_names: list[bytes]


def record_formats(path: Path, order: str) -> Iterator[tuple[bytes, RecordFormat]]:
    with open_raw(path) as file:
        at = 0
        while at < file.size:
            with parsing(path, at):
                id_bytes, text_bytes = struct.unpack(f"{order}2Q", file.read(at, 16))
                expect(id_bytes == ID_BYTES)
                entry = file.read(at + 16, id_bytes + text_bytes)
                form = parse_format(entry[:id_bytes], entry[id_bytes:], order)
            yield entry[:id_bytes], form
            at += 16 + id_bytes + text_bytes


@lru_cache(maxsize=64)
def parse_format(identifier: bytes, text: bytes, order: str) -> RecordFormat:
    """Parse one entry of mmd.0, whose identifier holds a hash of its text."""
    low, high = struct.unpack_from(">H4xH", text)
    hashed = text[: high << 16 | low]  # Newer writers pad the text.
    expect(identifier[0] == _HASHED_ID_VERSION and identifier[4:] == struct.pack(">2I", *_lookup3(hashed)))
    body = text[8:]

    def word(at: int) -> bytes:
        return body[at : body.index(b"\0", at)]

    name_at, count, size, header_bytes = struct.unpack_from(f"{order}4x3IxB", body)
    fields = list(struct.iter_unpack(f"{order}4I", body[header_bytes : header_bytes + 16 * count]))[FIXED_FIELDS:]
    arrays, texts, names = [], [], []
    for bit, (label_at, kind_at, _, at) in enumerate(fields):
        label, kind = word(label_at), word(kind_at)
        names.append(label.split(b"_", 3 if kind.startswith(b"MetaArray") else 1)[-1])
        if kind.startswith(b"MetaArray"):  # Such as BPG_8_10_name, of the kind MetaArrayOpMM8.
            sizes = int(label.split(b"_")[1]), 2 * int(kind.partition(b"MM")[2] or 0)
            arrays.append((bit, at // 8, *sizes, label[2:3] == b"G", b"Op" in kind))
        elif kind == b"string":
            texts.append((bit, at // 8, 0, 0, False, False))
    return RecordFormat(word(name_at), size, np.array(arrays, _VARIABLE), np.array(texts, _VARIABLE), names)


def _lookup3(data: bytes) -> tuple[int, int]:
    """Return the two words of Bob Jenkins's lookup3 hash."""
    a = b = c = 0xDEADBEEF + len(data) & _WORD
    triples = list(struct.iter_unpack("<3I", data + bytes(-len(data) % 12)))
    for index, (x, y, z) in enumerate(triples, 1):
        a, b, c = a + x & _WORD, b + y & _WORD, c + z & _WORD
        for bits in (4, 6, 8, 16, 19, 4) if index < len(triples) else ():
            a, b, c = b, c + b & _WORD, (a - c ^ (c << bits | c >> 32 - bits)) & _WORD
    for bits in (14, 11, 25, 16, 4, 14, 24):
        a, b, c = b, (c ^ b) - (b << bits | b >> 32 - bits) & _WORD, a
    return b, a
