"""Recognising a file, describing it, and opening one of its steps."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.formats.wdata.container import files, owners
from simreaders.formats.wdata.container.header import Header, looks_like_header, read_header
from simreaders.formats.wdata.fields import Source, array_sources, lattice
from simreaders.limits import MAX_HEADER_BYTES, MAX_STEPS, check_limit
from simreaders.model.blocks import Contents
from simreaders.model.description import Description, Step
from simreaders.model.format import FIELDS, Format, Port, Request
from simreaders.model.properties import (
    FIELD_ARRAYS,
    FILE_METADATA,
    GRID_PROPERTIES,
    PLACEMENT_PROPERTIES,
    TIME_PROPERTIES,
)
from simreaders.storage.stored import open_raw
from simreaders.storage.text import decode_file

_BLOCK = "lattice"


class WData(Format):
    title = "W-data"
    reader_name = "WDataReader"
    extensions = ("wtxt",)
    ports = (Port(FIELDS, "image"),)
    panel = (FIELD_ARRAYS, *GRID_PROPERTIES, *PLACEMENT_PROPERTIES, FILE_METADATA, *TIME_PROPERTIES)

    @classmethod
    def mismatch(cls, path: Path) -> str | None:
        is_header = not path.is_dir() and looks_like_header(path)
        return None if is_header else "no nx tag"

    @classmethod
    def headers_of(cls, path: Path) -> list[Path]:
        return owners.headers_of(path)

    def members(self, path: Path, load_series: bool) -> list[Path]:
        return [path]  # Numbered headers are separate runs.

    def describe(self, path: Path) -> Description:
        header = read_header(path)
        sources = array_sources(header)
        grid = lattice(header, sources, 0)
        layouts = {FIELDS: {_BLOCK: grid.layout}}
        steps = [Step(path, cycle, time, layouts) for cycle, time in enumerate(_times(header, sources))]
        items = [info.item(name) for name, info in grid.arrays.items()]
        return Description(steps, {FIELD_ARRAYS.name: items}, "wdata.io" if header.from_package else "")

    @contextmanager
    def open_step(self, request: Request) -> Iterator[Contents]:
        header = read_header(request.step.path)
        cycle = request.step.number
        yield Contents({_BLOCK: lattice(header, array_sources(header), cycle)}, {"cycle": cycle, **_attributes(header)})


def _times(header: Header, sources: dict[str, Source]) -> list[float]:
    """Return the times of the cycles that are complete in every file."""
    shortest = min((source.file for source in sources.values()), key=lambda file: file.cycles)
    claimed = header.count("cycles", 0, shortest.cycles)
    count = min(claimed, shortest.cycles)
    if not count:
        raise ReadError(header.path, "cycles is 0, so the run has written nothing yet")
    check_limit(header.path, "cycles", count, MAX_STEPS)
    if count < claimed:
        feedback.warn(shortest.path, f"it holds only {count} of the {claimed} cycles, so the later ones are left out")
    step = header.step("dt")
    if step is not None:
        start = header.number("t0", 0.0)
        return [start + step * cycle for cycle in range(count)]
    if "dt" not in header.tags and not files.find(header, "_t", "wdat", "npy"):
        if count > 1:
            feedback.warn(header.path, "the header has no dt, so the cycles are shown 1 apart")
        return [header.number("t0", 0.0) + cycle for cycle in range(count)]
    times: list[float] = files.read_values(header, "t")[:count].tolist()
    if len(times) < count:
        feedback.warn(header.path, f"its file of times holds only {len(times)} cycles, so the later ones are left out")
    return times


def _attributes(header: Header) -> dict[str, Any]:
    attributes: dict[str, Any] = {f"{name}_unit": each.unit for name, each in header.variables.items() if each.unit}
    for name, (value, unit) in header.constants.items():
        attributes |= {name: value, f"{name}_unit": unit} if unit else {name: value}
    for name in header.texts:
        path = files.find(header, name)
        # Text goes into the output, so a header may bring in only what lies in or below its own folder.
        if path is None or not path.resolve().is_relative_to(header.path.resolve().parent):
            continue
        try:
            with open_raw(path) as file:
                attributes[name] = decode_file(file.read(0, min(file.size, MAX_HEADER_BYTES // 16)))
        except ReadError as fault:
            feedback.warn(path, f"{fault.cause}; this text is left out")
    return attributes
