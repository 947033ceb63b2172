"""The index of BP3 files and BP4 folders, from ADIOS1 or ADIOS2, and the blocks that it points to."""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from simreaders.errors import ReadError
from simreaders.indexing import Array
from simreaders.limits import MAX_BLOCKS, check_limit
from simreaders.memory import require_memory
from simreaders.storage.bp.step import Attributes, Block, BPFile, RawBlock
from simreaders.storage.stored import RawFile
from simreaders.storage.text import label

NUMBER_TYPES = {0: "i1", 1: "i2", 2: "i4", 4: "i8", 5: "f4", 6: "f8", 50: "u1", 51: "u2", 52: "u4", 54: "u8", 55: "u1"}
STRING_TYPE, STRINGS_TYPE = 9, 12
_OPAQUE_TYPES = {7: "V16", 10: "V8", 11: "V16"}  # Long double and complex numbers, which are only stepped over.
KNOWN_TYPES = {*NUMBER_TYPES, *_OPAQUE_TYPES, STRING_TYPE, STRINGS_TYPE}


class Item:
    """The codes of what a set can hold."""

    VALUE, MINIMUM, MAXIMUM, RECORD, DIMENSIONS = 0, 1, 2, 3, 4
    PAYLOAD, SUBFILE, STEP, TRANSFORM, RANGES = 6, 7, 8, 11, 12


class Entry(NamedTuple):
    """A variable or an attribute in an index. Each of its sets describes one block."""

    name: str
    type: int
    set_count: int
    start: int
    stop: int


@dataclass
class _Set:
    shape: tuple[int, ...] = ()
    global_shape: tuple[int, ...] = ()
    value: list[str] | Array | None = None
    payload: int = -1
    subfile: int = 0
    is_transformed: bool = False
    items: dict[int, int] = field(default_factory=dict)  # Where the content of each starts.
    stop: int = 0  # How far it was parsed.


class Index:
    """The bytes of one index, of variables or of attributes."""

    def __init__(self, file: RawFile, start: int, stop: int, order: str, has_paths: bool = True) -> None:
        file.check_holds(start, stop - start)
        require_memory(file.path, 2 * (stop - start))
        self.path = file.path
        self.order = order
        self._has_paths = has_paths  # BP4 uses the two bytes after a name for other things.
        self.data = file.read(start, stop - start)
        self._u16, self._u32 = (struct.Struct(order + code).unpack_from for code in "HI")

    @contextmanager
    def parsing(self) -> Iterator[None]:
        try:
            yield
        except (struct.error, IndexError, ValueError, KeyError, OverflowError):
            raise ReadError(self.path, "its index is damaged") from None

    def entries(self) -> list[Entry]:
        found = []
        with self.parsing():
            count, size = struct.unpack_from(f"{self.order}IQ", self.data)
            at = 12
            for _ in range(count):
                stop = at + 4 + self._u32(self.data, at)[0]
                (_, name), at = self._texts(at + 8, 2)
                (path,), at = self._texts(at, 1) if self._has_paths else ([""], at + 2)
                kind, set_count = struct.unpack_from(f"{self.order}BQ", self.data, at)
                if not name or not set_count or not at + 9 + 5 * set_count <= stop <= len(self.data):
                    raise ValueError
                found.append(Entry(f"{path.rstrip('/')}/{name}" if path else name, kind, set_count, at + 9, stop))
                at = stop
            if size and not count:
                raise ValueError
        return found

    def set_starts(self, entry: Entry) -> list[int]:
        check_limit(self.path, f"blocks of {entry.name}", entry.set_count, MAX_BLOCKS)
        starts = [entry.start]
        with self.parsing():
            for _ in range(entry.set_count):
                starts.append(starts[-1] + 5 + self._u32(self.data, starts[-1] + 1)[0])
            if starts.pop() != entry.stop:
                raise ValueError
        return starts

    def parse_set(self, entry: Entry, at: int) -> _Set:
        found = _Set()
        data, item_count = self.data, self.data[at]
        stop = at + 5 + self._u32(data, at + 1)[0]
        at += 5
        for _ in range(item_count):
            item, at = data[at], at + 1
            found.items[item] = at
            count = found.shape[0] if found.shape else 1
            if item == Item.VALUE and entry.type in (STRING_TYPE, STRINGS_TYPE):
                found.value, at = self._texts(at, min(stop - at, count if entry.type == STRINGS_TYPE else 1))
            elif item == Item.VALUE:
                found.value = np.frombuffer(data, self.dtype(entry), count, at)
                at += found.value.nbytes
            elif item in (Item.MINIMUM, Item.MAXIMUM):
                at += self.dtype(entry).itemsize
            elif item == Item.RANGES:  # That of the block, and then those of its parts if it has several.
                parts, size = self._u16(data, at)[0], self.dtype(entry).itemsize
                at += 2 + 2 * size + (9 + 2 * len(found.shape) + 2 * parts * size) * (parts > 1)
            elif item == Item.DIMENSIONS:
                axes = data[at]
                sizes = struct.unpack_from(f"{self.order}{3 * axes}Q", data, at + 3)
                found.shape, found.global_shape = sizes[::3], sizes[1::3]
                at += 3 + 24 * axes
            elif item == Item.PAYLOAD:
                found.payload, at = struct.unpack_from(f"{self.order}Q", data, at)[0], at + 8
            elif item == Item.SUBFILE:
                found.subfile, at = self._u32(data, at)[0], at + 4
            elif item in (Item.RECORD, Item.STEP):
                at += 8 if item == Item.RECORD else 4
            else:  # Statistics come after all that is needed, and a transform is refused.
                found.is_transformed = item == Item.TRANSFORM
                break
        if at > stop:
            raise ValueError
        found.stop = at
        return found

    def dtype(self, entry: Entry) -> np.dtype[Any]:
        return np.dtype(_OPAQUE_TYPES.get(entry.type) or self.order + NUMBER_TYPES[entry.type])

    def _texts(self, at: int, count: int) -> tuple[list[str], int]:
        texts = []
        for _ in range(count):
            start, at = at + 2, at + 2 + self._u16(self.data, at)[0]
            texts.append(label(self.data[start:at]))
        return texts, at


class IndexedFile(BPFile):
    """Holds the index alone. Files are opened for each read, since a time may have thousands of subfiles."""

    def __init__(self, path: Path, variables: Index, attributes: Index, subfile: Callable[[int], Path]) -> None:
        self.path = path
        self._index, self._holder = variables, subfile
        entries = variables.entries()
        self._entries = {entry.name: entry for entry in entries if entry.type in NUMBER_TYPES}
        self._set_starts: dict[str, list[int]] = {}
        self.variables = self._entries.keys()
        self.other_variables = [entry.name for entry in entries if entry.type not in NUMBER_TYPES]
        self.attributes = Attributes()
        for name, value in _attributes(attributes, self.variables).items():
            self.attributes[name] = value

    def block_count(self, name: str) -> int:
        return self._entries[name].set_count

    def global_shape(self, name: str) -> tuple[int, ...]:
        if name not in self._entries:
            return ()
        with self._index.parsing():
            shape = self._index.parse_set(self._entries[name], self._entries[name].start).global_shape
        return shape if any(shape) else ()

    def _block(self, name: str, rank: int) -> Block:
        entry = self._entries[name]
        if name not in self._set_starts:
            self._set_starts[name] = self._index.set_starts(entry)
        with self._index.parsing():
            found = self._index.parse_set(entry, self._set_starts[name][rank])
        if found.is_transformed:
            raise ReadError(self.path, f"{name} is compressed or otherwise transformed, which is not supported here")
        if found.payload <= 0 or max(found.shape, default=0) >= 2**62:
            raise ReadError(self.path, f"the index entry of {name} is damaged")
        return RawBlock(self._holder(found.subfile), found.shape, self._index.dtype(entry), found.payload)


def _attributes(index: Index, variables: Iterable[str]) -> dict[str, list[str] | Array]:
    """ADIOS1 files the attributes of `k` and `K` under the name that came first, as separate sets. They are parted."""
    spellings: dict[str, list[str]] = {}
    for name in variables:
        spellings.setdefault(name.lower(), []).append(name)
    found: dict[str, list[str] | Array] = {}
    for entry in index.entries():
        if entry.type not in (*NUMBER_TYPES, STRING_TYPE, STRINGS_TYPE):
            continue
        owner, _, leaf = entry.name.rpartition("/")
        twins = [name for name in spellings.get(owner.lower(), ()) if name != owner]
        with index.parsing():
            starts = index.set_starts(entry) if twins else [entry.start]
            values = [value for at in starts if (value := index.parse_set(entry, at).value) is not None]
        if values:
            found[entry.name] = values[0]
            other = next((value for value in values if list(value) != list(values[0])), values[0])
            for twin in twins:
                found.setdefault(f"{twin}/{leaf}", other)
    return found
