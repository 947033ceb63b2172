"""W-data: a text header and one binary file for each variable."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.formats.wdata import files
from simreaders.formats.wdata.header import Header, looks_like_header, read_header
from simreaders.limits import MAX_HEADER_BYTES, MAX_STEPS, check_limit
from simreaders.model.blocks import XYZ, Array, ArrayInfo, Axis, Contents, Grid, Window
from simreaders.model.description import Description, Step
from simreaders.model.format import FIELDS, Format, Port, Request
from simreaders.model.properties import FIELD_ARRAYS, GRID_PROPERTIES
from simreaders.storage.gather import COMPLEX_PARTS, ZERO, Component, Recipe, gather, shown_dtype
from simreaders.storage.stored import open_raw
from simreaders.storage.text import decode_file

_BLOCK = "lattice"


@dataclass(frozen=True)
class _Source:
    """What one output array is made of. A link has the same source as its target."""

    file: files.DataFile
    unit: str
    part: str = ""  # The suffix of a part of a complex variable.

    @property
    def info(self) -> ArrayInfo:
        unit = "rad" if self.part == "_arg" else self.unit
        return ArrayInfo(shown_dtype(self.file.dtype), XYZ if self.file.components > 1 else (), unit)


class WData(Format):
    title = "W-data"
    reader_name = "WDataReader"
    extensions = ("wtxt",)
    ports = (Port(FIELDS, "image"),)
    panel = (FIELD_ARRAYS, *GRID_PROPERTIES)

    @classmethod
    def mismatch(cls, path: Path) -> str | None:
        is_header = not path.is_dir() and looks_like_header(path)
        return None if is_header else "no nx tag"

    def members(self, path: Path, load_series: bool) -> list[Path]:
        return [path]  # Numbered headers are separate runs.

    def describe(self, path: Path) -> Description:
        header = read_header(path)
        sources = _sources(header)
        grid = _grid(header, sources, 0)
        layouts = {FIELDS: {_BLOCK: grid.layout}}
        steps = [Step(path, cycle, time, layouts) for cycle, time in enumerate(_times(header, sources))]
        items = [info.item(name) for name, info in grid.arrays.items()]
        return Description(steps, {FIELD_ARRAYS.name: items}, "wdata.io" if header.from_package else "")

    @contextmanager
    def open_step(self, request: Request) -> Iterator[Contents]:
        header = read_header(request.step.path)
        cycle = request.step.number
        yield Contents({_BLOCK: _grid(header, _sources(header), cycle)}, {"cycle": cycle, **_attributes(header)})


def _sources(header: Header) -> dict[str, _Source]:
    """Return the arrays of the variables that have data, and of their links."""
    located: dict[str, files.DataFile] = {}
    faults: dict[str, ReadError] = {}
    header.shape  # noqa: B018 - a fault in the lattice is not the fault of any one variable
    for name, variable in header.variables.items():
        try:
            file = files.locate(header, variable)
            if not file.cycles:
                raise ReadError(file.path, f"it holds no complete cycle of {' x '.join(map(str, header.shape))} points")
            located[name] = file
        except ReadError as fault:
            faults[name] = fault
    if not located:
        raise next(iter(faults.values()), ReadError(header.path, "the header lists no variable"))
    for name, reason in faults.items():
        feedback.warn(reason.path, f"{reason.cause}; {name} is left out")
    sources: dict[str, _Source] = {}
    for name in dict.fromkeys([*header.variables, *header.links]):
        target = _follow_links(header, name)
        if target not in located:
            continue
        for part in COMPLEX_PARTS if located[target].dtype.kind == "c" else [""]:
            if part and name + part in located:
                feedback.warn(header.path, f"the variable {name + part} hides that part of the complex variable {name}")
            else:
                sources[name + part] = _Source(located[target], header.variables[target].unit, part)
    return sources


def _follow_links(header: Header, name: str) -> str | None:
    target, seen = name, set()
    while target not in header.variables:
        if target in seen or target not in header.links:
            feedback.warn(header.path, f"the link {name} leads to no variable and is left out")
            return None
        seen.add(target)
        target = header.links[target]
    return target


def _times(header: Header, sources: dict[str, _Source]) -> list[float]:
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


def _axis(header: Header, name: str, size: int) -> Axis:
    spacing = header.step(f"d{name}")
    if spacing is None:
        coordinates = files.read_values(header, name)
        if len(coordinates) != size:
            raise ReadError(
                header.path, f"n{name} is {size}, but the file of {name} coordinates holds {len(coordinates)}"
            )
        return Axis(size, coordinates=coordinates)
    # The package leaves the origin out exactly when the lattice is centred.
    return Axis(size, header.number(f"{name}0", -size * spacing / 2 if header.from_package else 0.0), spacing)


def _grid(header: Header, sources: dict[str, _Source], cycle: int) -> Grid:
    shape = header.shape
    x, y, z = (_axis(header, name, shape[index]) if index < len(shape) else Axis() for index, name in enumerate("xyz"))
    file_order = tuple(range(len(shape)))

    def read(names: Sequence[str], window: Window) -> dict[str, Array]:
        with ExitStack() as stack:
            wanted = dict.fromkeys(sources[name] for name in names)
            blocks = {
                file: file.blocks(stack.enter_context(open_raw(file.path)), shape, cycle)
                for file in dict.fromkeys(source.file for source in wanted)
            }
            recipes = {}
            for source in wanted:
                columns = [Component(block, convert=COMPLEX_PARTS.get(source.part)) for block in blocks[source.file]]
                recipes[source] = Recipe((*columns, ZERO) if len(columns) == 2 else tuple(columns), source.info.dtype)
            return gather({name: recipes[sources[name]] for name in names}, window, file_order)

    return Grid((x, y, z), {name: source.info for name, source in sources.items()}, read, file_order)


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
