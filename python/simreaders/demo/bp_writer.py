"""Writing one step as a BP3 file, for demo data where the adios2 package is not installed."""

from __future__ import annotations

import struct
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from simreaders.indexing import Array
from simreaders.storage.bp.index import NUMBER_TYPES, STRING_TYPE, STRINGS_TYPE

_CODES = {name: code for code, name in reversed(NUMBER_TYPES.items())}
_TAG = b"ADIOS-BP v2.9.2".ljust(24, b"\0") + b"292\0"


def write_bp3(
    path: Path,
    attributes: Mapping[str, Any],
    variables: Mapping[str, Sequence[Array]],
    subfiles: int = 0,
    order: str = "<",
) -> None:
    """Write text or numbers as attributes, and one local block of each variable for each rank."""

    def pack(layout: str, *values: Any) -> bytes:
        return struct.pack(order + layout, *values)

    def text(value: str) -> bytes:
        return pack("H", len(value.encode())) + value.encode()

    def raw(values: Array) -> Array:
        return np.ascontiguousarray(values, values.dtype.newbyteorder("<" if order == "<" else ">"))

    def dimensions(shape: tuple[int, ...]) -> bytes:
        return pack("BBH", 4, len(shape), 24 * len(shape)) + b"".join(pack("3Q", size, 0, 0) for size in shape)

    def item_set(subfile: int, offset: int, *items: bytes) -> bytes:
        items = (pack("BI", 8, 1), pack("BI", 7, subfile), *items, pack("BQ", 3, offset), pack("BQ", 6, offset))
        return pack("BI", len(items), sum(map(len, items))) + b"".join(items)

    def entry(name: str, code: int, sets: list[bytes]) -> bytes:
        body = pack("I", 0) + text("") + text(name) + text("") + pack("BQ", code, len(sets)) + b"".join(sets)
        return pack("I", len(body)) + body

    def attribute(name: str, value: Any) -> bytes:
        if isinstance(value, str):
            return entry(name, STRING_TYPE, [item_set(0, 0, dimensions((1,)), b"\0" + text(value))])
        if isinstance(value, list) and all(isinstance(each, str) for each in value):
            code, count, data = STRINGS_TYPE, len(value), b"".join(map(text, value))
        else:
            numbers = raw(np.ravel(value))
            code, count, data = _CODES[numbers.dtype.str[1:]], len(numbers), numbers.tobytes()
        return entry(name, code, [item_set(0, 0, dimensions((count,)), b"\0" + data)])

    def index(entries: list[bytes]) -> bytes:
        return pack("IQ", len(entries), sum(map(len, entries))) + b"".join(entries)

    with ExitStack() as stack:
        main = stack.enter_context(path.open("wb"))
        folder = path.with_name(f"{path.name}.dir")
        if subfiles:
            folder.mkdir(exist_ok=True)
        holders = [stack.enter_context((folder / f"{path.name}.{k}").open("wb")) for k in range(subfiles)] or [main]
        for holder in holders:
            holder.write(bytes(8))  # No block starts at byte 0, where the libraries put a record of their own.
        entries = []
        for name, blocks in variables.items():
            sets = []
            for rank, block in enumerate(blocks):
                subfile = rank % len(holders)
                sets.append(item_set(subfile, holders[subfile].tell(), dimensions(block.shape)))
                holders[subfile].write(raw(block).reshape(-1).data)
            entries.append(entry(name, _CODES[blocks[0].dtype.str[1:]], sets))
        group = text("simreaders") + b"n" + pack("I", 0) + text("1") + pack("IQ", 1, 0)
        starts = []
        for part in (
            pack("QQH", 1, 2 + len(group), len(group)) + group,
            index(entries),
            index([attribute(name, value) for name, value in attributes.items()]),
        ):
            starts.append(main.tell())
            main.write(part)
        main.write(_TAG + pack("3Q4B", *starts, order == ">", 0, 3 * bool(subfiles), 3))
