"""One BP folder, open in openPMD-api. All that differs between the versions of that library is here."""

from __future__ import annotations

import ctypes
import json
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from simreaders import feedback, system
from simreaders.dependencies import require
from simreaders.errors import ReadError, words_of
from simreaders.formats.openpmd.container.skips import Skip, skips_kept
from simreaders.indexing import Array
from simreaders.storage.bp import folders
from simreaders.storage.bp.compressors import missing_compressor
from simreaders.storage.stored import open_raw
from simreaders.storage.text import decode

Route = tuple[Any, ...]  # The iteration's number, "meshes" or "particles", and the names below that.

PATCHES = "particlePatches"
SCALAR = "\vScalar"  # The library's name for the one component of a scalar record.

_KNOWS_VANISHED_GROUPS = (0, 16)
_JUMPS_BETWEEN_STEPS = (0, 17)
_FLAGS_AT = {".bp4": (38,), ".bp5": (39, 41)}  # In md.idx: the writer is at work; the steps are to be flattened.
_BP5_OPERATOR_MARK = b"MetaArrayOp"
_BP4_OPERATORS = (b"blosc", b"bzip2", b"zfp", b"sz", b"mgard", b"png")
_GROUP_MARK = re.compile(b"__openPMD_groups(/[^\0]*)\0")


class Folder:
    """Objects of the library are found by their route each time, since a move to another step may end their life."""

    def __init__(self, path: Path, cuts: dict[str, int]) -> None:
        self.path = path
        self.cuts = cuts
        self._api = require("openpmd_api", path)
        self._version = tuple(map(int, re.findall("[0-9]+", self._api.__version__)[:2]))
        self._lock = threading.RLock()  # openPMD-api is not safe for threads.
        self._series: Any = None
        self._walk: Iterator[Any] | None = None  # Set if the library can only go from one step to the next.
        self._found: dict[Route, Any] = {}
        self._passed: list[int] = []
        self._skips: dict[int | None, list[Skip]] = {}  # By iteration; the library says each only once.
        self._groups: dict[int, set[str] | None] = {}
        with ExitStack() as stack:
            self._name = _name_for_api(path, cuts, stack)
            self._stand_in = stack.pop_all()

    def close(self) -> None:
        with self._lock, self._stand_in:
            self._close_series()

    def _close_series(self) -> None:
        series, self._series, self._walk, self._found, self._passed = self._series, None, None, {}, []
        if series is not None:
            series.close()

    @property
    def series(self) -> Any:
        if self._series is None:
            # Without these, the library parses every iteration at once, and drops species with odd constants.
            options = {"defer_iteration_parsing": True}
            if self._version >= _JUMPS_BETWEEN_STEPS:
                options["verify_homogeneous_extents"] = False
            with self._parsing(None):
                self._series = self._api.Series(str(self._name), self._api.Access.read_only, json.dumps(options))
                is_variable_based = self._series.iteration_encoding == self._api.Iteration_Encoding.variable_based
            if is_variable_based and self._version < _JUMPS_BETWEEN_STEPS:
                self._close_series()
                self._skips[None] = []
                self._series = self._api.Series(str(self._name), self._api.Access.read_linear, json.dumps(options))
                self._walk = self._steps(self._series)
                self._advance()
        return self._series

    @staticmethod
    def _steps(series: Any) -> Iterator[Any]:
        yield from series.read_iterations()

    def _advance(self) -> bool:
        with self._explained("its next step"), skips_kept() as skips:
            iteration = next(self._walk or iter(()), None)
        self._found = {}
        if iteration is None:
            self._skips[None] += skips
            return False
        number = iteration.iteration_index
        self._found[number,], self._skips[number] = iteration, skips
        self._passed.append(number)
        return True

    @cached_property
    def numbers(self) -> list[int]:
        """Return the numbers of the iterations."""
        with self._lock:
            series = self.series
            if self._walk is None:
                return list(series.iterations)
            while self._advance():
                pass
            return list(self._passed)

    def _iteration(self, number: int) -> Any:
        if number in self._passed:
            self._close_series()
        series = self.series
        if self._walk is None:
            with self._parsing(number):
                iteration = series.iterations[number]
                iteration.open()
            return iteration
        while (number,) not in self._found:
            if not self._advance():
                raise ReadError(self.path, f"it has no iteration {number}")
        return self._found[number,]

    def find(self, route: Route) -> Any:
        with self._lock:
            if not route:
                return self.series
            if route not in self._found:
                found = self._iteration(route[0]) if len(route) == 1 else self._member(route)
                self._found[route] = found
            return self._found[route]

    def _member(self, route: Route) -> Any:
        parent, name = self.find(route[:-1]), route[-1]
        if len(route) == 2:
            return getattr(parent, name)
        if name == PATCHES and len(route) == 4 and route[1] == "particles":
            return parent.particle_patches
        return parent[name]

    def forget_objects(self) -> None:
        """Let go of what one request has looked at."""
        if self._walk is None:
            self._found = {}

    def tell_skips(self, number: int | None) -> None:
        """Name what the library left out of an iteration, or else of the whole series."""
        self.find(() if number is None else (number,))
        for skip in self._skips.get(number, ()):
            group, _, attribute = skip.why.rpartition("/")
            if number is None or attribute != "value" or self._has_group(number, group):
                feedback.omit(self.path, f"openPMD-api cannot read the {skip.what} ({skip.why}), so that is left out")

    def is_left_over(self, route: Route) -> bool:
        """Tell whether a group is only the attributes of an earlier step, which linger in a variable-based series."""
        if self._walk is None or self._version >= _KNOWS_VANISHED_GROUPS:
            return False
        place = self.series.get_attribute(f"{route[1]}Path").strip("/")
        return not self._has_group(route[0], "/".join(("/data", place, *route[2:])))

    def _has_group(self, number: int, name: str) -> bool:
        """Newer writers mark the groups of each step, in attributes that the old library does not show."""
        if self._walk is None or self._version >= _KNOWS_VANISHED_GROUPS:
            return True
        if number not in self._groups:
            self._groups = {number: None}
            if len(self._step_spans) == len(self.numbers):
                span = self._step_spans[self.numbers.index(number)]
                with open_raw(self.path / "md.0") as metadata:
                    self._groups[number] = set(map(decode, _GROUP_MARK.findall(metadata.read(span.start, len(span)))))
        groups = self._groups[number]
        return not groups or name in groups

    @cached_property
    def _step_spans(self) -> list[range]:
        return folders.bp5_step_spans(self._name) if _is_bp5(self.path) else []

    @cached_property
    def is_compressed(self) -> bool:
        """openPMD-api does not tell. A wrong answer costs only time or memory."""
        if _is_bp5(self.path):
            return _BP5_OPERATOR_MARK in (self.path / "mmd.0").read_bytes()
        return any(folders.mentions(self.path, bytes([len(name)]) + name) for name in _BP4_OPERATORS)

    def blocks(self, route: Route) -> list[list[int]]:
        """Return the offset and then the extent of each written block."""
        with self._lock, self._explained(_title(route)):
            return [chunk.offset + chunk.extent for chunk in self.find(route).available_chunks()]

    def load(self, route: Route, parts: list[tuple[Array, list[int]]]) -> None:
        """Fill contiguous buffers, each from its offset."""
        with self._lock:
            component = self.find(route)
            for buffer, offset in parts:
                component.load_chunk(buffer, offset, list(buffer.shape))
            self._flush(route)

    def load_patches(self, route: Route) -> Array:
        with self._lock:
            values: Array = self.find(route).load()
            self._flush(route)
            return values

    def _flush(self, route: Route) -> None:
        with self._explained(_title(route)):
            try:
                self._series.flush()
            except Exception as error:
                # Closing this series, even at exit, would try the read again in a destructor and abort the process.
                for held in (self._series, self._walk):
                    ctypes.pythonapi.Py_IncRef(ctypes.py_object(held))
                self._series = None
                self._close_series()
                if missing_compressor(error):
                    raise
                raise ReadError(self.path, f"the values of {_title(route)} are damaged ({words_of(error)})") from error

    @contextmanager
    def _parsing(self, number: int | None) -> Iterator[None]:
        with self._explained("it"), skips_kept() as skips:
            yield
        if skips:
            self._skips[number] = skips

    @contextmanager
    def _explained(self, subject: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if compressor := missing_compressor(error):
                cause = f"{subject} needs the compressor {compressor}, which this build of openPMD-api lacks"
                advice = "use a build that has it, or rewrite the data with openpmd-pipe where they were written"
                raise ReadError(self.path, f"{cause}; {advice}") from error
            raise


def _title(route: Route) -> str:
    return "/".join(name for name in route[2:] if name != SCALAR)


def _is_bp5(folder: Path) -> bool:
    return (folder / "mmd.0").exists()


def _name_for_api(path: Path, cuts: dict[str, int], stack: ExitStack) -> Path:
    """Return the folder, or a temporary stand-in of links if openPMD-api would stumble over it.

    It picks the engine by the ending, expands percent signs and takes only UTF-8. And while the index says that the
    writer is at work, as it does for ever once a job is killed, it waits for further steps. The flag that flattens
    steps can crash it, and so can what lies beyond the `cuts`, which are the sound lengths of files.
    """
    ending = ".bp5" if _is_bp5(path) else ".bp4"
    copies = {name: bytearray((path / name).read_bytes()[: cuts.get(name)]) for name in {folders.INDEX_NAME, *cuts}}
    index = copies[folders.INDEX_NAME]
    is_plain = path.suffix in (".bp", ending) and "%" not in path.name and str(path).isprintable()
    if is_plain and not cuts and not any(index[at] for at in _FLAGS_AT[ending]):
        return path
    # Windows cannot delete the files of a series that had to stay open.
    stand_in = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)), f"series{ending}")
    stand_in.mkdir()
    for at in _FLAGS_AT[ending]:
        index[at] = 0
    for entry in path.iterdir():
        if entry.name in copies:
            (stand_in / entry.name).write_bytes(copies[entry.name])
        else:
            system.link(entry, stand_in / entry.name)
    return stand_in
