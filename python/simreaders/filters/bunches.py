"""A filter's input as species whose scalars and components can be had by name."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes, vtkPolyData

from simreaders import feedback
from simreaders.datasets.particles import attached_species, species_numbers
from simreaders.datasets.trees import leaves_of
from simreaders.errors import ReadError
from simreaders.indexing import Array
from simreaders.model.axes import AxisLabel
from simreaders.model.blocks import XYZ
from simreaders.model.description import Item
from simreaders.model.particles import Constants
from simreaders.model.properties import AUTOMATIC
from simreaders.model.properties.filters import WEIGHT_NAMES
from simreaders.model.properties.particles import NONE
from simreaders.particles.condition import nearest_names
from simreaders.particles.species import columns_of, values_of

_LONE_NAME = "particles"


class Values(NamedTuple):
    values: Array
    unit: str


class Bunch:
    """The particles of one species in one data set. A species may have several."""

    def __init__(
        self, name: str, dataset: Any, labels: list[AxisLabel] | None, constants: Constants, rows: Array | None
    ) -> None:
        self.name = name
        self.constants = constants
        self.count = dataset.GetNumberOfPoints() if rows is None else len(rows)
        self._rows = slice(None) if rows is None else rows
        self._holder = dataset.GetPointData()
        points = dataset.GetPoints()
        self._points = None if points is None else points.GetData()
        self.labels = labels or [AxisLabel(axis, _unit_of(self._points)) for axis in "xyz"]
        arrays = (self._holder.GetArray(index) for index in range(self._holder.GetNumberOfArrays()))
        self._columns = columns_of(_item_of(array) for array in arrays if array is not None and array.GetName())
        # What an axis shows can be had from the points, even if its array is not ticked.
        self._axes: dict[str, int] = {}
        for axis, label in enumerate(self.labels):
            is_place = label.name in ("x", "y", "z", "t")
            if label.name:
                self._axes[f"position_{label.name.replace('t', 'z')}" if is_place else label.name] = axis

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self._axes, *self._columns]))

    def column(self, name: str) -> Values | None:
        if column := self._columns.get(name):
            return Values(values_of(column, vtk_to_numpy(self._holder.GetArray(column.array)))[self._rows], column.unit)
        if name in self._axes:
            return self.along(self._axes[name])
        if name in ("position_x", "position_y", "position_z"):
            axis = name[-1]
            others = (axis, axis.upper(), f"particle_{name}", f"Coords_{'xyz'.index(axis)}")
            return next(filter(None, map(self.column, others)), None)
        return None

    def along(self, axis: int) -> Values:
        """Return the true values of what one axis of the points shows."""
        label = self.labels[axis]
        values = np.empty(0) if self._points is None else vtk_to_numpy(self._points)[self._rows, axis]
        if (label.scale, label.offset) != (1, 0):
            values = np.divide(values, label.scale, dtype=np.float64) + label.offset
        return Values(values, label.unit)

    def weights(self, source: str, chosen: str) -> Values | None:
        """Return what each particle counts for, or None if each counts once. `source` is the filter that asks."""
        if chosen == NONE:
            return None
        if chosen != AUTOMATIC:
            found = self.column(chosen)
            if found is None:
                advice = nearest_names(chosen, self.names)
                raise ReadError(source, f"{self.name} has no scalar {chosen} for WeightArray; {advice}")
            return found
        for name in WEIGHT_NAMES:
            found = self.column(name)
            if found and name != "q":
                return found
            if found and found.values.any():
                return Values(np.abs(found.values), found.unit)
        feedback.assume(source, f"{self.name} has no weighting among its ticked arrays, so each particle counts once")
        return None


def bunches_of(data: Any, split: bool = True) -> list[Bunch]:
    """Return the species in their order, empty ones too. With `split`, merged species are told apart again."""
    if data is None:
        return []
    species, labels = attached_species(data), _labels_of(data)
    found = []
    for name, dataset in _named_leaves(data, ""):
        ghosts = dataset.GetPointData().GetArray(vtkDataSetAttributes.GhostArrayName())
        is_own = True if ghosts is None else vtk_to_numpy(ghosts) == 0
        members = {name or _LONE_NAME: is_own}
        if split and species and name not in species:
            numbers = species_numbers(dataset)
            if numbers is not None or not dataset.GetNumberOfPoints():
                indices = np.empty(0) if numbers is None else vtk_to_numpy(numbers)
                members = {each: is_own & (indices == index) for index, each in enumerate(species)}
        for member, belongs in members.items():
            rows = None if np.all(belongs) else np.flatnonzero(belongs)
            found.append(Bunch(member, dataset, labels, species.get(member, Constants()), rows))
    return found


def _named_leaves(data: Any, path: str) -> Iterator[tuple[str, Any]]:
    if data is not None and data.IsA("vtkMultiBlockDataSet"):
        children = [data.GetBlock(index) for index in range(data.GetNumberOfBlocks())]
    elif data is not None and data.IsA("vtkPartitionedDataSetCollection"):
        children = [data.GetPartitionedDataSet(index) for index in range(data.GetNumberOfPartitionedDataSets())]
    else:
        parts = [] if data is None else [leaf for leaf in leaves_of(data) if leaf.IsA("vtkPointSet")]
        yield from ((path, part) for part in parts or [vtkPolyData()])
        return
    for index, child in enumerate(children):
        name = (data.HasMetaData(index) and data.GetMetaData(index).Get(data.NAME())) or str(index)
        yield from _named_leaves(child, f"{path}/{name}".lstrip("/"))


def _labels_of(data: Any) -> list[AxisLabel] | None:
    arrays = [data.GetFieldData().GetAbstractArray(f"Axis{kind}") for kind in ("Names", "Units", "Scales", "Offsets")]
    if any(array is None or array.GetNumberOfValues() != 3 for array in arrays):
        return None
    return [AxisLabel(*(array.GetValue(axis) for array in arrays)) for axis in range(3)]


def _unit_of(array: Any) -> str:
    return "" if array is None else array.GetInformation().Get(vtkDataArray.UNITS_LABEL()) or ""


def _item_of(array: Any) -> Item:
    count = array.GetNumberOfComponents()
    names = tuple(array.GetComponentName(index) or (XYZ[index] if count <= 3 else str(index)) for index in range(count))
    return Item(array.GetName(), _unit_of(array), count, component_names=names)
