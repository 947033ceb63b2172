"""Checks on the records in BP5 metadata. ADIOS follows their pointers blindly, so a zeroed one ends the process."""

from __future__ import annotations

import struct
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from simreaders.model.blocks import Array

ID_BYTES = 12

_HASHED_ID_VERSION = 2
_RECORD_HEADER_BYTES = 24
_FIXED_FIELDS = 3  # The length and the place of the bit field of written variables, and the size of their data.
_WORD = 2**32 - 1


@dataclass(frozen=True, eq=False)
class RecordFormat:
    name: bytes
    array_bits: Array  # For each array variable: its bit in the bit field,
    array_words: Array  # and the word at which its description starts.


@lru_cache(maxsize=64)
def parse_format(identifier: bytes, text: bytes, order: str) -> RecordFormat:
    """Parse one entry of mmd.0, whose identifier holds a hash of its text. Raises ValueError."""
    low, high = struct.unpack_from(">H4xH", text)
    hashed = text[: high << 16 | low]  # Newer writers pad the text.
    if identifier[0] == _HASHED_ID_VERSION and identifier[4:] != struct.pack(">2I", *_lookup3(hashed)):
        raise ValueError
    body = text[8:]
    name_at, count, header_bytes = struct.unpack_from(f"{order}4x2I5xB", body)
    fields = list(struct.iter_unpack(f"{order}4I", body[header_bytes : header_bytes + 16 * count]))[_FIXED_FIELDS:]
    arrays = [(bit, at // 8) for bit, (_, kind, _, at) in enumerate(fields) if body.startswith(b"MetaArray", kind)]
    return RecordFormat(body[name_at : body.index(b"\0", name_at)], *np.array(arrays, np.intp).reshape(-1, 2).T)


def check_record(record: bytes, form: RecordFormat, order: str) -> int:
    """Return how many bytes of data one writer's record describes. Raises ValueError or IndexError."""
    body = record[_RECORD_HEADER_BYTES:]
    words = np.frombuffer(body, f"{order}i8", len(body) // 8)
    if not any(record[ID_BYTES:_RECORD_HEADER_BYTES]):
        raise ValueError
    if form.name == b"GenericAttributes":
        _check_attributes(np.frombuffer(body, np.uint8), words)
    if form.name != b"MetaData":
        return 0
    bit_words, bits_at, data_bytes = words[:_FIXED_FIELDS].tolist()
    listed = form.array_bits < 64 * bit_words
    bits = form.array_bits[listed]
    is_written = (words[bits_at // 8 + bits // 64] >> (bits % 64) & 1).astype(bool)
    axes, blocks, sizes, _, counts_at, _, places_at = words[
        form.array_words[listed][is_written] + np.arange(7)[:, None]
    ]
    if not ((blocks > 0) & (sizes == axes * blocks) & ((counts_at > 0) == (axes > 0)) & (places_at > 0)).all():
        raise ValueError
    return int(data_bytes)


def _check_attributes(body: Array, words: Array) -> None:
    """Numbers and lists of text have a table each, whose rows point to a name, have a size, and point to values."""
    for count, start, has_texts in ((words[0], words[1] // 8, False), (words[2], words[3] // 8, True)):
        names, sizes, values = words[start : start + 3 * count].reshape(count, 3).T
        # A name starts with a letter that codes its type, and goes on for at least one more.
        if not (names.all() and body[names].all() and body[names + 1].all() and values[sizes > 0].all()):
            raise ValueError
        for size, at in zip(sizes.tolist(), (values // 8).tolist(), strict=True) if has_texts else ():
            if not words[at : at + size].all():
                raise ValueError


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
