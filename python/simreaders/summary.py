"""What a data set holds, as plain values. Needs no VTK and reads no array."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from simreaders import feedback
from simreaders.errors import MissingPackageError, ReadError, blame
from simreaders.locating import locate_arguments
from simreaders.model.blocks import Axis, Grid, Hierarchy, Particles
from simreaders.model.description import Description
from simreaders.model.format import Format, Port, Request
from simreaders.model.meshes import Cells
from simreaders.model.properties import Selection
from simreaders.series import describe_series
from simreaders.tasks.choices import step_index
from simreaders.tasks.protocol import Listener


def run(listener: Listener, files: list[str], step: int | None) -> dict[str, Any]:
    located = locate_arguments(files)
    file_format, path = located.format(), located.paths[0]
    listed: dict[str, dict[str, str]] = {"left out": {}, "assumed": {}}

    def sort_notice(notice: feedback.Notice) -> None:
        if notice.kind in listed:
            listed[notice.kind].setdefault(notice.topic, notice)
        else:
            listener.warn(notice)

    with feedback.warnings_to(sort_notice):
        with feedback.progress_to(listener.progress), blame(path):
            description = describe_series(file_format, located.paths, load_series=True)
        index, ports = _first_sound_step(file_format, description, step)
    return {
        "file": str(path),
        "format": file_format.title,
        "writer": description.writer,
        "files": len({each.path for each in description.steps}),
        "times": [each.time for each in description.steps],
        "time_unit": description.time_unit,
        "length_unit": description.length_unit,
        "step": index,
        "ports": ports,
        "left_out": list(listed["left out"].values()),
        "assumed": list(listed["assumed"].values()),
    }


def _first_sound_step(file_format: Format, description: Description, step: int | None) -> tuple[int, dict[str, Any]]:
    """Go back from the last step unless one was asked for, since a running simulation may be writing the last."""
    indices = reversed(range(len(description.steps))) if step is None else [step_index(description, step)]
    ports = [port for port in file_format.ports if description.block_paths(port.name)]
    faults: list[ReadError] = []
    for index in indices:
        try:
            found = {port.name: _port(file_format, description, port, index) for port in ports}
        except MissingPackageError:
            raise
        except ReadError as fault:
            faults.append(fault)
            continue
        for reason in faults:
            feedback.warn(reason.path, f"{reason.cause}; an earlier step is listed")
        return index, found
    raise faults[0]


def _port(file_format: Format, description: Description, port: Port, index: int) -> dict[str, Any]:
    step = description.steps[index]
    ticked = {
        declared.name: frozenset(item.name for item in description.lists.get(declared.name, ()))
        for declared in file_format.panel
        if isinstance(declared, Selection)
    }
    request = Request(port.name, step, description.steps, {}, ticked)
    with blame(step.path), file_format.open_step(request) as contents:
        blocks = {name: _block(block) for name, block in contents.blocks.items()}
    arrays = description.lists.get(port.arrays.name, ())
    return {
        "arrays": {item.name: {"components": item.components, "unit": item.unit} for item in arrays},
        "blocks": blocks,
    }


def _block(block: Any) -> dict[str, Any]:
    return {**_geometry(block), "arrays": list(block.arrays)}


def _geometry(block: Any) -> dict[str, Any]:
    if isinstance(block, Particles):
        return {"kind": "particles", "particles": int(block.count)}
    if isinstance(block, Grid):
        grid = {"kind": block.kind, "points": [int(axis.size) for axis in block.axes]}
        # The axes of a curvilinear grid are not x, y and z.
        return grid if block.kind == "curvilinear" else grid | _bounds([_ends(axis) for axis in block.axes])
    if isinstance(block, Hierarchy):
        return _hierarchy(block)
    if isinstance(block.cells, Cells):
        return {"kind": "mesh", "cells": int(block.own_cells), "points": int(block.own_points)}
    return {"kind": "surface", "faces": int(block.own_cells)}


def _ends(axis: Axis) -> list[float]:
    return sorted(float(value) for part in (slice(1), slice(-1, None)) for value in axis.points(part))


def _hierarchy(block: Hierarchy) -> dict[str, Any]:
    cells = int(block.cells.prod(axis=1, dtype=np.float64).sum())
    counts = {"kind": "amr", "levels": len(np.unique(block.levels)), "grids": len(block.levels), "cells": cells}
    if not len(block.levels):
        return counts
    spacings = np.where(block.flat, 0, block.spacings[block.levels])
    low, high = (block.lower * spacings).min(axis=0), ((block.lower + block.cells) * spacings).max(axis=0)
    return counts | _bounds(np.column_stack([block.origin + low, block.origin + high]).tolist())


def _bounds(ends: list[list[float]]) -> dict[str, Any]:
    bounds = [value for pair in ends for value in pair]
    return {"bounds": bounds} if len(bounds) == 6 and all(map(math.isfinite, bounds)) else {}
