"""Recognising a file, describing it, and opening one of its steps."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from simreaders import feedback
from simreaders.errors import ReadError, blame
from simreaders.formats.h5part import container, fields, particles
from simreaders.formats.h5part.options import AXIS_ARRAYS, COORDINATES
from simreaders.limits import MAX_STEPS, check_limit
from simreaders.model.blocks import Contents
from simreaders.model.description import Description, Item, Layout, Step
from simreaders.model.format import FIELDS, PARTICLES, Format, Port, Request
from simreaders.model.properties import (
    FIELD_ARRAYS,
    FILE_METADATA,
    GRID_PROPERTIES,
    LOAD_SERIES,
    PARTICLE_ARRAYS,
    PARTICLE_PROPERTIES,
    PLACEMENT_PROPERTIES,
    TIME_PROPERTIES,
)
from simreaders.storage import hdf5

_BLOCK = "particles"


class H5Part(Format):
    title = "H5Part"
    reader_name = "H5PartReader"
    extensions = ("h5part", "h5", "hdf5", "h5block", "h5hut")
    ports = (Port(PARTICLES, "particles", PARTICLE_ARRAYS), Port(FIELDS, "image"))
    panel = (
        PARTICLE_ARRAYS,
        *{each.name: each for each in (*AXIS_ARRAYS, *PARTICLE_PROPERTIES)}.values(),
        FIELD_ARRAYS,
        *GRID_PROPERTIES,
        *PLACEMENT_PROPERTIES,
        FILE_METADATA,
        *TIME_PROPERTIES,
        LOAD_SERIES,
    )

    def __init__(self) -> None:
        # Opening every data set of every step would take most of the time, so known sets of names are not opened again.
        self._lists_by_members: dict[tuple[str, ...], dict[str, list[Item]]] = {}

    @classmethod
    def mismatch(cls, path: Path) -> str | None:
        if not hdf5.is_hdf5(path):
            return "not HDF5"
        with hdf5.open_file(path) as file:
            return None if container.step_groups(file) else "no step groups"

    def describe(self, path: Path) -> Description:
        with hdf5.open_file(path) as file:
            groups = container.step_groups(file)
            if not groups:
                raise ReadError(path, "it has no H5Part step groups, such as Step#0")
            check_limit(path, "steps", len(groups), MAX_STEPS)
            attributes = hdf5.attributes(file)
            units = _units(attributes)
            tabled = container.tabled_times(container.step_properties(file, len(groups)))
            parts: list[Description] = []
            faults = []
            for row, name in sorted(enumerate(groups), key=lambda entry: groups[entry[1]]):
                feedback.progress(len(parts) / len(groups))
                try:
                    with blame(path, name):
                        group = _step_group(path, file, name)
                        time = container.step_time(group)
                        time = tabled[row] if math.isnan(time) and tabled else time
                        layouts, lists = self._outline(path, group, units)
                    place = container.StepPlace(group=name, row=row, rows=len(groups))
                    parts.append(Description([Step(path, groups[name], time, layouts, place)], lists))
                except ReadError as fault:
                    faults.append(fault)
        feedback.leave_out("that step", faults, has_others=bool(parts))
        whole = Description.joined(_without_unfinished(path, parts))
        whole.writer = str(attributes.get("OPAL_version", ""))
        whole.time_unit, whole.length_unit = units.get("TIME", ""), units.get("x", "")
        return whole

    def _outline(
        self, path: Path, group: hdf5.Handle, units: Mapping[str, str]
    ) -> tuple[dict[str, dict[str, Layout]], dict[str, list[Item]]]:
        names = tuple(hdf5.members(group))
        if names not in self._lists_by_members:
            datasets = particles.columns(path, group)
            infos = particles.array_infos(particles.recipes(datasets), units)
            self._lists_by_members[names] = {
                PARTICLE_ARRAYS.name: [info.item(name) for name, info in infos.items()],
                COORDINATES: [Item(name) for name, dataset in datasets.items() if dataset.dtype.kind != "c"],
            }
        lists = self._lists_by_members[names]
        grids = fields.step_grids(path, group, units)[0] if "Block" in names else {}
        layouts = {
            PARTICLES: {_BLOCK: Layout("particles")} if lists[COORDINATES] else {},
            FIELDS: {name: grid.layout for name, grid in grids.items()},
        }
        items = [info.item(name) for grid in grids.values() for name, info in grid.arrays.items()]
        return layouts, {**lists, FIELD_ARRAYS.name: items}

    @contextmanager
    def open_step(self, request: Request) -> Iterator[Contents]:
        path = request.step.path
        place: container.StepPlace = request.step.detail
        with hdf5.open_file(path) as file:
            group = _step_group(path, file, place["group"])
            attributes = hdf5.attributes(file)
            units = _units(attributes)
            tables = container.step_properties(file, place["rows"])
            attributes |= {label: table[place["row"]] for label, table in tables.items()}
            attributes |= hdf5.attributes(group)
            attributes = {label: value for label, value in attributes.items() if not label.startswith("__")}
            if request.port == PARTICLES:
                chosen = [request.setting(declared) for declared in AXIS_ARRAYS]
                yield Contents({_BLOCK: particles.step_particles(path, group, chosen, units)}, attributes)
                return
            grids, field_attributes, faults = fields.step_grids(path, group, units)
            feedback.leave_out("that field", faults, has_others=bool(grids))
            yield Contents(grids, attributes | field_attributes)


def _step_group(path: Path, file: hdf5.Handle, name: str) -> hdf5.Handle:
    group = hdf5.child(file, name) or hdf5.child(file, hdf5.members(file).get(name, name))
    if not hdf5.is_group(group):
        raise ReadError(path, f"it has no group {name}")
    return group


def _without_unfinished(path: Path, parts: list[Description]) -> list[Description]:
    """Drop a last step without its time, which would cost the others theirs, or without one of its coordinates."""
    *earlier, last = (part.steps[0] for part in parts)
    if not earlier:
        return parts
    before, now = map(_coordinate_count, parts[-2:])
    lacks_time = math.isnan(last.time) and not any(math.isnan(step.time) for step in earlier)
    if lacks_time or (now < before and parts[-1].lists[COORDINATES]):
        lack = "its time" if lacks_time else "a coordinate"
        feedback.warn(path, f"{last.detail['group']} lacks {lack}, so it is taken as half written and left out")
        return parts[:-1]
    return parts


def _coordinate_count(step: Description) -> int:
    offered = {item.name: item for item in step.lists[COORDINATES]}
    return sum(name is not None for name in particles.automatic_coordinates(offered))


def _units(attributes: Mapping[str, Any]) -> dict[str, str]:
    """OPAL names the unit of x in the attribute xUnit. These are labels only: some have been wrong."""
    named = ((name, value) for name, value in attributes.items() if name.endswith("Unit") and isinstance(value, str))
    return {name.removesuffix("Unit"): unit for name, unit in named}
