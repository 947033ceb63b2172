"""BP4 and BP5 folders as a tree of nodes, through openPMD-api, whose wheel has the compressors that adios2's lacks."""

from __future__ import annotations

import ctypes
import json
import math
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cached_property, partial, reduce
from operator import getitem
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simreaders.dependencies import require
from simreaders.errors import ReadError, blame, words_of
from simreaders.formats.openpmd.container.nodes import Boxes, Data, Gaps, Node, as_box, overlaps, plain_attribute
from simreaders.formats.openpmd.container.skips import skips_as_warnings
from simreaders.storage.bp import folders
from simreaders.storage.stored import Box, within
from simreaders.storage.text import decode

# Without these, openPMD-api parses every iteration at once, and drops species whose constants have a wrong shape.
_OPTIONS = json.dumps({"defer_iteration_parsing": True, "verify_homogeneous_extents": False})
# openPMD-api has resolved the file's own paths, so the tree always has these.
_PATHS = {"basePath": "/data/%T/", "meshesPath": "meshes", "particlesPath": "particles"}
_FLAGS_AT = {".bp4": (38,), ".bp5": (39, 41)}  # In md.idx: the writer is at work; the steps are to be flattened.
_BP5_OPERATOR_MARK = b"MetaArrayOp"
_BP4_OPERATORS = (b"blosc", b"bzip2", b"zfp", b"sz", b"mgard", b"png")


Route = tuple[Any, ...]  # The iteration's number, "meshes" or "particles", and the names below that.


class _Folder:
    def __init__(self, path: Path, open_series: Callable[[], Any]) -> None:
        self.path = path
        self._open_series = open_series
        self._series: Any = None
        self._found: dict[Route, Any] = {}
        self._lock = threading.Lock()  # openPMD-api is not safe for threads.

    @property
    def series(self) -> Any:
        if self._series is None:
            with skips_as_warnings(self.path):
                self._series = self._open_series()
        return self._series

    def close(self) -> None:
        if self._series is not None:
            self._series.close()

    def _find(self, route: Route) -> Any:
        if route not in self._found:
            iteration = self.series.iterations[route[0]]
            iteration.open()
            self._found[route] = reduce(getitem, route[2:], getattr(iteration, route[1]))
        return self._found[route]

    @cached_property
    def is_compressed(self) -> bool:
        """openPMD-api does not tell. A wrong answer costs only time or memory."""
        if _is_bp5(self.path):
            return folders.mentions(self.path, _BP5_OPERATOR_MARK)
        return any(folders.mentions(self.path, bytes([len(name)]) + name) for name in _BP4_OPERATORS)

    def blocks(self, route: Route) -> list[Any]:
        with self._lock:
            return [(chunk.offset, chunk.extent) for chunk in self._find(route).available_chunks()]

    def load(self, route: Route, parts: list[tuple[NDArray[Any], list[int]]]) -> None:
        """Fill contiguous buffers, each from its offset."""
        with self._lock:
            component = self._find(route)
            for buffer, offset in parts:
                component.load_chunk(buffer, offset, list(buffer.shape))
            try:
                self._series.flush()
            except Exception as error:
                # Closing this series, even at exit, would try the read again in a destructor and abort the process.
                ctypes.pythonapi.Py_IncRef(ctypes.py_object(self._series))
                self._series, self._found = None, {}
                name = "/".join(route[2:])
                raise ReadError(self.path, f"the values of {name} are damaged ({words_of(error)})") from error


class _BpData:
    gaps: Gaps = "listed"

    def __init__(self, folder: _Folder, route: Route, component: Any) -> None:
        self._folder = folder
        self._route = route
        self.shape: tuple[int, ...] = tuple(component.shape)
        self.dtype: np.dtype[Any] = np.dtype(component.dtype)

    @cached_property
    def written(self) -> Boxes:
        blocks = np.array(self._folder.blocks(self._route), np.uint64).reshape(-1, 2, len(self.shape))
        boxes: Boxes = np.minimum(blocks.cumsum(axis=1), np.array(self.shape, np.uint64)).astype(np.int64)
        return boxes[(boxes[:, 0] < boxes[:, 1]).all(axis=1)]

    @cached_property
    def _block_shape(self) -> tuple[int, ...]:
        return tuple(np.diff(self.written, axis=1).max(axis=(0, 1), initial=1).tolist())

    @property
    def chunks(self) -> tuple[int, ...] | None:
        return self._block_shape if self._folder.is_compressed else None

    def read_into(self, out: NDArray[Any], box: Box) -> None:
        is_dense = all(part.step == 1 or count == 1 for part, count in zip(box, out.shape, strict=True))
        if self.chunks and not is_dense:
            for inner in map(as_box, overlaps(self.written, box)):
                self._read_span(out[inner], within(box, inner))
        elif self.chunks or self._lies_together(out.shape, box):
            self._read_span(out, box)
        elif is_dense:
            first = [part.start for part in box]
            planes = [(out[index : index + 1], [first[0] + index, *first[1:]]) for index in range(len(out))]
            self._folder.load(self._route, planes)
        else:
            for index, plane in enumerate(range(box[0].start, box[0].stop, box[0].step)):
                self._read_span(out[index : index + 1], (slice(plane, plane + 1, 1), *box[1:]))

    def _lies_together(self, counts: tuple[int, ...], box: Box) -> bool:
        """ADIOS fetches all that lies between the first and the last value it needs from a block."""
        shares = (min(1, count / size) for count, size in zip(counts[1:], self._block_shape[1:], strict=True))
        return len(box) == 1 or (all(part.step == 1 for part in box) and math.prod(shares) > 0.9)

    def _read_span(self, out: NDArray[Any], box: Box) -> None:
        """openPMD-api cannot stride."""
        span = tuple((count - 1) * part.step + 1 for part, count in zip(box, out.shape, strict=True))
        buffer = out if span == out.shape and out.flags.c_contiguous else np.empty(span, self.dtype)
        self._folder.load(self._route, [(buffer, [part.start for part in box])])
        if buffer is not out:
            out[...] = buffer[tuple(slice(None, None, part.step) for part in box)]


def _is_bp5(folder: Path) -> bool:
    return (folder / "mmd.0").exists()


class _BpNode:
    def __init__(
        self,
        holder: Any,
        members: Callable[[], Mapping[str, Callable[[], Node]]] = dict,
        data: Data | None = None,
        overrides: Mapping[str, str] | None = None,
    ) -> None:
        self._holder = holder
        self._list_members = members
        self._overrides = overrides or {}
        self.data = data

    @cached_property
    def _members(self) -> Mapping[str, Callable[[], Node]]:
        return self._list_members()

    def names(self) -> list[str]:
        return list(self._members)

    def child(self, name: str) -> Node | None:
        return self._members[name]() if name in self._members else None

    def attribute(self, name: str, default: Any = None) -> Any:
        if name in self._overrides:
            return self._overrides[name]
        if not self._holder.contains_attribute(name):
            return default
        try:
            return plain_attribute(self._holder.get_attribute(name), default)
        except UnicodeDecodeError as error:
            return decode(error.object)

    def attribute_names(self) -> list[str]:
        return list(self._holder.attributes)


def _container(route: Route, container: Any, make: Callable[[Route, Any], Node]) -> Node:
    def member(key: Any) -> Node:
        return make((*route, key), container[key])

    return _BpNode(container, lambda: {str(key): partial(member, key) for key in container})


def _component(folder: _Folder, route: Route, component: Any) -> Node:
    return _BpNode(component, data=None if component.constant else _BpData(folder, route, component))


def _record(folder: _Folder, route: Route, record: Any) -> Node:
    return (
        _component(folder, route, record) if record.scalar else _container(route, record, partial(_component, folder))
    )


def _iteration(folder: _Folder, route: Route, iteration: Any) -> Node:
    with skips_as_warnings(folder.path):
        iteration.open()
    records = partial(_container, make=partial(_record, folder))
    members: dict[str, Callable[[], Node]] = {
        "meshes": lambda: records((*route, "meshes"), iteration.meshes),
        "particles": lambda: _container((*route, "particles"), iteration.particles, records),
    }
    return _BpNode(iteration, lambda: members)


def _name_for_api(path: Path, stack: ExitStack) -> Path:
    """Return the folder, or a temporary stand-in of links if openPMD-api would stumble over it.

    It picks the engine by the ending, expands percent signs and takes only UTF-8. And while the index says that the
    writer is at work, as it does for ever once a job is killed, it waits for further steps. The flag that flattens
    steps can crash it.
    """
    ending = ".bp5" if _is_bp5(path) else ".bp4"
    index = bytearray((path / folders.INDEX_NAME).read_bytes())
    is_plain = path.suffix in (".bp", ending) and "%" not in path.name and str(path).isprintable()
    if is_plain and not any(index[at] for at in _FLAGS_AT[ending]):
        return path
    stand_in = Path(stack.enter_context(tempfile.TemporaryDirectory()), f"series{ending}")
    stand_in.mkdir()
    for at in _FLAGS_AT[ending]:
        index[at] = 0
    (stand_in / folders.INDEX_NAME).write_bytes(index)
    for entry in path.iterdir():
        if entry.name != folders.INDEX_NAME:
            (stand_in / entry.name).symlink_to(entry)
    return stand_in


@contextmanager
def open_bp(path: Path) -> Iterator[Node]:
    api = require("openpmd_api", path)
    folders.check_folder(path)
    with ExitStack() as stack, blame(path):
        name = _name_for_api(path, stack)
        folder = _Folder(path, lambda: api.Series(str(name), api.Access.read_only, _OPTIONS))
        stack.callback(folder.close)
        iterations = partial(_container, (), folder.series.iterations, partial(_iteration, folder))
        yield _BpNode(folder.series, lambda: {"data": iterations}, overrides=_PATHS)
