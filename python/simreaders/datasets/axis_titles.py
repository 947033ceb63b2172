"""The field data from which ParaView's axes grid takes its titles and numbers, through NonOrthogonalSource."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkStringArray

from simreaders.datasets.arrays import to_vtk
from simreaders.datasets.trees import leaves_of
from simreaders.geometry.placing import joined_boxes
from simreaders.indexing import Array
from simreaders.model.axes import AxisLabels, Placement


def title_axes(data: Any, axes: AxisLabels, box: Array | None = None) -> None:
    """Make the axes grid show the true axes around `box`, which is that of `data` unless given.

    All ranks must give the same box. ParaView reads these arrays from a source's first port, whichever one is shown.
    """
    if box is None:
        box = joined_boxes(
            np.reshape(leaf.GetBounds(), (3, 2)).T for leaf in leaves_of(data) if leaf.GetNumberOfPoints()
        )
    if box is None:
        return
    placement = Placement.of(axes)
    matrix = np.diag([*placement.scale, 1.0])
    matrix[:3, 3] = placement.applied(np.zeros(3))
    for name, values in (("ChangeOfBasisMatrix", matrix), ("BoundingBoxInModelCoordinates", placement.undone(box).T)):
        array = to_vtk(values.ravel(), values.size)
        array.SetName(name)
        data.GetFieldData().AddArray(array)
    for letter, axis in zip("XYZ", axes, strict=True):
        title = vtkStringArray()
        title.SetName(f"AxisTitleFor{letter}")
        title.InsertNextValue(axis.title)
        title.SetComponentName(0, axis.title or " ")  # Only names reach a client, and it complains of an empty one.
        data.GetFieldData().AddArray(title)
