"""Finding the earlier files that hold a time's faces and points."""

from __future__ import annotations

import math
from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from simreaders.errors import ReadError
from simreaders.formats.foam.container.header import TimeFile, open_time
from simreaders.formats.foam.container.times import named_time, times_beside

# The name of the file beside this one; or, if it is gone, its time, which is NaN where the layout records none.
Source = str | float

_VARIABLES = {"faces": "polyMesh/owner", "points": "polyMesh/points"}


class MeshSources(TypedDict):
    faces: Source
    points: Source


@dataclass(frozen=True)
class _Holdings:
    time: float = math.nan
    variables: frozenset[str] = frozenset()


class History:
    """Looks at each file once. It searches the whole folder, since the user may have opened only some of its times."""

    def __init__(self) -> None:
        self._holdings: dict[Path, _Holdings] = {}
        self._series: dict[Path, tuple[list[Path], list[float], int]] = {}
        self._latest: dict[tuple[Path, str], Source] = {}

    def sources(self, file: TimeFile) -> dict[str, MeshSources]:
        """Return, for each region, where its faces and its points are."""
        self._holdings[file.path] = _holdings(file)
        found = {}
        for index, region in enumerate(file.regions):
            faces, points = (self._source(file, index, part) for part in _VARIABLES)
            found[region] = MeshSources(faces=faces, points=points)
        return found

    def _source(self, file: TimeFile, region: int, part: str) -> Source:
        variable = f"{file.regions[region]}/{_VARIABLES[part]}"
        if variable in file.variables:
            return file.path.name
        faces, own = (file.numbers(f"/time/{name}") for name in ("faces", part))
        if min(len(faces), len(own)) <= region:
            return self._latest_before(file.path, variable)
        return self._at_time(file.path, variable, float(max(faces[region], own[region])))

    def _at_time(self, path: Path, variable: str, time: float) -> Source:
        # Names are rounded times, so the file is next to where the time would stand among them.
        paths, names, _ = self._series_of(path)
        place = bisect_left(names, time)
        for other in paths[max(0, place - 2) : place + 2]:
            held = self._held_by(other)
            if variable in held.variables and math.isclose(held.time, time, rel_tol=1e-12):
                return other.name
        return time

    def _latest_before(self, path: Path, variable: str) -> Source:
        paths, _, place = self._series_of(path)
        source: Source = math.nan
        for other in (paths[index] for index in reversed(range(place))):
            if variable in self._held_by(other).variables:
                source = other.name
                break
            if (other, variable) in self._latest:
                source = self._latest[other, variable]
                break
        self._latest[path, variable] = source
        return source

    def _series_of(self, path: Path) -> tuple[list[Path], list[float], int]:
        if path not in self._series:
            paths = times_beside(path)
            names = [named_time(each) or 0.0 for each in paths]
            self._series |= {each: (paths, names, place) for place, each in enumerate(paths)}
        return self._series[path]

    def _held_by(self, path: Path) -> _Holdings:
        if path not in self._holdings:
            self._holdings[path] = _Holdings()
            with suppress(ReadError), open_time(path) as file:
                self._holdings[path] = _holdings(file)
        return self._holdings[path]


def _holdings(file: TimeFile) -> _Holdings:
    names = (f"{region}/{variable}" for region in file.regions for variable in _VARIABLES.values())
    return _Holdings(file.time, frozenset(name for name in names if name in file.variables))


def source_path(path: Path, region: str, source: Source) -> Path:
    if isinstance(source, str):
        return path.with_name(source)
    if math.isnan(source):
        raise ReadError(path, f"neither it nor an earlier file beside it holds the mesh of {region}")
    raise ReadError(path, f"the mesh of {region} is in the file of time {source:.12g}, which is missing or unreadable")
