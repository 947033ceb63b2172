"""Particles as vtkPolyData."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import astuple, replace
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkDataArray, vtkIdTypeArray
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

from simreaders import feedback
from simreaders.datasets.arrays import attach, attach_attributes, points_of, to_vtk
from simreaders.datasets.loading import Loader
from simreaders.datasets.trees import leaves_of
from simreaders.memory import output_buffer
from simreaders.model.blocks import POSITIONS, Particles
from simreaders.model.particles import GLOBAL_IDS, SPECIES_INDEX, Constants
from simreaders.model.pieces import share_of
from simreaders.model.properties import VERTEX_CELLS
from simreaders.threads import run_jobs

_RUN = 2**17
_SPECIES_NAMES = "SpeciesNames"
_SPECIES_CONSTANTS = "SpeciesConstants"
_INDEX_NAMES = ("species", "speciesIndex")  # The second serves if the file has an array of the first name.


def build_particles(particles: Particles, loader: Loader) -> Any:
    """Build a block from the particle stage, whose `read` may give fewer rows and so checks the memory itself."""
    request = loader.request
    loader = replace(loader, wanted=loader.wanted | {GLOBAL_IDS, SPECIES_INDEX})
    own = share_of(particles.count, request.piece, request.pieces)
    if own:
        window = (slice(own.start, own.stop, 1),)
        loaded = loader.load(particles.arrays, 0, lambda names: particles.read(names, window), with_positions=True)
    else:
        # Empty arrays keep a colouring or a filter's choice of array alive until particles appear.
        loaded = {name: np.empty(0, info.dtype) for name, info in loader.ticked(particles.arrays).items()}
        loaded[POSITIONS] = np.empty((0, 3))
    count = len(loaded[POSITIONS])
    dataset = vtkPolyData()
    dataset.SetPoints(points_of(loaded[POSITIONS]))
    if count and request.setting(VERTEX_CELLS):
        dataset.SetVerts(loader.cache.reuse(("vertices", count), lambda: _vertex_cells(count)))
    ids, numbers = loaded.pop(GLOBAL_IDS, None), loaded.pop(SPECIES_INDEX, None)
    attach(dataset, particles.arrays, loaded)
    if numbers is not None:
        name = _INDEX_NAMES[_INDEX_NAMES[0] in particles.arrays]
        attach(dataset, {name: particles.arrays[SPECIES_INDEX]}, {name: numbers})
    if ids is not None:
        array = vtkIdTypeArray()  # Plot Data Over Time takes no other type.
        array.ShallowCopy(to_vtk(ids))
        array.SetName("GlobalPointIds")
        dataset.GetPointData().SetGlobalIds(array)
    return dataset


def _vertex_cells(count: int) -> Any:
    indices = output_buffer((count + 1,), np.int32 if count < np.iinfo(np.int32).max else np.int64)
    first = np.arange(min(count + 1, _RUN), dtype=indices.dtype)

    def fill(start: int) -> None:
        part = indices[start : start + _RUN]
        np.add(first[: len(part)], indices.dtype.type(start), out=part)

    with feedback.progress_to(lambda fraction: None):
        run_jobs(fill, range(0, count + 1, _RUN))
    cells = vtkCellArray()
    cells.SetData(to_vtk(indices), to_vtk(indices[:-1]))
    return cells


def attach_species(output: Any, species: Mapping[str, Constants], is_merged: bool) -> None:
    """Give an output the field data by which filters tell its species apart and measure them, if they need any."""
    is_special = any(each != Constants() for each in species.values())
    if is_merged or is_special:
        attach_attributes(output, {_SPECIES_NAMES: list(species)})
    if is_special:
        attach_attributes(output, {_SPECIES_CONSTANTS: np.array(list(map(astuple, species.values())), float)})


def label_points(output: Any, unit: str) -> None:
    """Leave the unit of length on the points, where the filters find it."""
    for leaf in leaves_of(output):
        if unit and leaf.GetPoints():
            vtkDataArray.UNITS_LABEL().Set(leaf.GetPoints().GetData().GetInformation(), unit)


def attached_species(data: Any) -> dict[str, Constants]:
    """Return what `attach_species` has left on a data object."""
    names, table = (data.GetFieldData().GetAbstractArray(name) for name in (_SPECIES_NAMES, _SPECIES_CONSTANTS))
    if names is None:
        return {}
    labels = [names.GetValue(index) for index in range(names.GetNumberOfValues())]
    if table is None:
        return dict.fromkeys(labels, Constants())
    rows = vtk_to_numpy(table).reshape(len(labels), -1).tolist()
    return {label: Constants(*row) for label, row in zip(labels, rows, strict=True)}


def species_numbers(dataset: Any) -> Any:
    """Return the VTK array that tells merged species apart, or None."""
    arrays = (dataset.GetPointData().GetArray(name) for name in reversed(_INDEX_NAMES))
    return next((array for array in arrays if array is not None), None)
