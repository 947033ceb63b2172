"""Measuring unstructured and curved output with VTK's own filters."""

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendPolyData, vtkContourFilter, vtkStaticCleanPolyData
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

from support.outputs import attribute, points


def filtered(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def on_cells(dataset, name):
    return vtk_to_numpy(dataset.GetCellData().GetArray(name))


def on_points(dataset, name):
    return vtk_to_numpy(dataset.GetPointData().GetArray(name))


def cell_sizes(dataset):
    """Return each cell's length, area or volume."""
    sized = filtered(vtkCellSizeFilter(), dataset)
    return sum(on_cells(sized, name) for name in ("Length", "Area", "Volume"))


def contour(pieces, name, value):
    """Return the contours of all pieces, joined where their points agree."""
    joined = vtkAppendPolyData()
    for piece in pieces:
        algorithm = vtkContourFilter()
        algorithm.SetInputArrayToProcess(0, 0, 0, 0, name)
        algorithm.SetValue(0, value)
        algorithm.ComputeNormalsOff()
        joined.AddInputData(filtered(algorithm, piece))
    joined.Update()
    cleaner = vtkStaticCleanPolyData()
    cleaner.SetTolerance(1e-9)
    cleaner.ConvertPolysToLinesOff()
    cleaner.ConvertLinesToPointsOff()
    return filtered(cleaner, joined.GetOutput())


def open_ends(surface):
    """Count the edges of triangles, or the ends of lines, that are not shared by exactly two."""
    if surface.GetNumberOfPolys():
        triangles = vtk_to_numpy(surface.GetPolys().GetConnectivityArray()).reshape(-1, 3)
        ends = np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2))
    else:
        ends = vtk_to_numpy(surface.GetLines().GetConnectivityArray())
    assert len(ends)
    return int((np.unique(ends, axis=0, return_counts=True)[1] != 2).sum())


def true_places(output, dataset=None):
    """Return the points of a data set in the true values of its axes."""
    return points(dataset or output) / attribute(output, "AxisScales") + attribute(output, "AxisOffsets")
