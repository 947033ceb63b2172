"""NumPy arrays and file attributes as VTK arrays."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray, vtkPoints, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from simreaders.datasets.compat import share
from simreaders.indexing import Array
from simreaders.model.blocks import ArrayInfo
from simreaders.storage.gather import shown_dtype

_UNITS_LABEL = vtkDataArray.UNITS_LABEL()


def to_vtk(values: Array, components: int = 1) -> Any:
    return share(np.ascontiguousarray(values, shown_dtype(values.dtype)), components)


def points_of(positions: Array) -> Any:
    points = vtkPoints()
    points.SetData(to_vtk(positions if positions.dtype.kind == "f" else positions.astype(np.float64), 3))
    return points


def ghost_array(flags: Array) -> Any:
    array = to_vtk(flags)
    array.SetName(vtkDataSetAttributes.GhostArrayName())
    return array


def attach(dataset: Any, infos: Mapping[str, ArrayInfo], loaded: Mapping[str, Array | None]) -> None:
    """Add the loaded arrays in the order of `infos`."""
    for name, info in infos.items():
        values = loaded.get(name)
        if values is None:
            continue
        components = max(1, len(info.components))
        tuples = dataset.GetNumberOfCells() if info.on_cells else dataset.GetNumberOfPoints()
        if values.size != tuples * components:  # VTK would read past the end.
            raise ValueError(f"{name} has {values.size} values where {tuples * components} are needed")
        array = to_vtk(values, components)
        array.SetName(name)
        if components > 1:
            for index, component in enumerate(info.components):
                array.SetComponentName(index, component)
        if info.unit:
            _UNITS_LABEL.Set(array.GetInformation(), info.unit)
        holder = dataset.GetCellData() if info.on_cells else dataset.GetPointData()
        holder.AddArray(array)


def attach_attributes(data: Any, attributes: Mapping[str, Any]) -> None:
    """Add numbers and texts as field data, with one tuple for each value."""
    for name, value in attributes.items():
        values = np.ravel(value)
        if values.dtype.kind == "c":
            attach_attributes(data, {f"{name}_re": values.real, f"{name}_im": values.imag})
            continue
        if values.dtype.kind in "biuf":
            array = to_vtk(values)
        else:
            array = vtkStringArray()
            for text in values:
                array.InsertNextValue(str(text).replace("\0", ""))
        array.SetName(name)
        data.GetFieldData().AddArray(array)
