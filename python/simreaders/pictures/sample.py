"""A sample of a filter's values and positions, gathered from all ranks."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

import numpy as np
from paraview import servermanager
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from simreaders.datasets.arrays import points_of, to_vtk
from simreaders.datasets.trees import leaves_of
from simreaders.indexing import Array
from simreaders.pictures.subject import MAGNITUDE_INDEX, Subject

# In hexadecimal, so that no name from a file becomes code.
_SCRIPT = "from simreaders.pictures.sample import thin\nthin(self, '{}')"
_HIDDEN = vtkDataSetAttributes.HIDDENCELL | vtkDataSetAttributes.REFINEDCELL | vtkDataSetAttributes.DUPLICATECELL


class Sample(NamedTuple):
    values: Array  # Finite ones only.
    positions: Array  # Of particles, as rows of three.
    has_gaps: bool  # Some places have no value.


def take_sample(subject: Subject, step: int, size: int) -> Sample:
    """Return about `size` values and positions, or all if there are no more."""
    colouring = subject.colouring
    information = subject.look(step)
    on_cells = bool(colouring and colouring.association == "CELLS")
    count = information.GetNumberOfCells() if on_cells else information.GetNumberOfPoints()
    wish = {
        "name": colouring and colouring.item.name,
        "component": colouring and colouring.component,
        "on_cells": on_cells,
        "with_positions": subject.is_particles,
        "share": size / max(size, count),
    }
    script = _SCRIPT.format(json.dumps(wish).encode().hex())
    sampler = servermanager.filters.ProgrammableFilter(
        Input=subject.source, OutputDataSetType="vtkPolyData", Script=script
    )
    sampler.UpdatePipeline(subject.steps[step].time)
    gathered = servermanager.Fetch(sampler)
    if not gathered.GetNumberOfPoints():
        return Sample(np.empty(0), np.empty((0, 3)), has_gaps=False)
    values = vtk_to_numpy(gathered.GetPointData().GetArray("value"))
    positions = vtk_to_numpy(gathered.GetPoints().GetData())
    has_gaps = bool(colouring and np.isnan(values).any())
    return Sample(values[np.isfinite(values)], positions[np.isfinite(positions).all(axis=1)], has_gaps)


def thin(algorithm: Any, wish: str) -> None:
    """Run on each rank, as a programmable filter: make points with values, which ParaView can join."""
    settings = json.loads(bytes.fromhex(wish))
    random = np.random.default_rng(0)  # A fixed stride would fall into step with the rows of a grid.
    parts = [_rows(leaf, random, **settings) for leaf in leaves_of(algorithm.GetInputDataObject(0, 0))]
    rows = np.concatenate([np.empty((0, 4)), *parts])
    values = to_vtk(rows[:, 0])
    values.SetName("value")
    output = algorithm.GetOutputDataObject(0)
    output.SetPoints(points_of(rows[:, 1:]))
    output.GetPointData().AddArray(values)


def _rows(
    leaf: Any,
    random: np.random.Generator,
    name: str | None,
    component: int,
    on_cells: bool,
    with_positions: bool,
    share: float,
) -> Array:
    """Return rows of a value and a position."""
    count = leaf.GetNumberOfCells() if on_cells else leaf.GetNumberOfPoints()
    chosen = random.choice(count, round(share * count), replace=False, shuffle=False)
    if on_cells and (ghosts := leaf.GetCellGhostArray()):
        chosen = chosen[(vtk_to_numpy(ghosts)[chosen] & _HIDDEN) == 0]
    rows = np.full((len(chosen), 4), [np.nan, 0, 0, 0])
    array = (leaf.GetCellData() if on_cells else leaf.GetPointData()).GetArray(name) if name else None
    if array and count:
        values = vtk_to_numpy(array).reshape(count, -1)[chosen].astype(float)
        rows[:, 0] = np.hypot.reduce(values, axis=1) if component == MAGNITUDE_INDEX else values[:, component]
    if with_positions and count:
        rows[:, 1:] = vtk_to_numpy(leaf.GetPoints().GetData())[chosen]
    return rows
