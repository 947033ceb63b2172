"""Measuring unstructured and curved output with VTK's own filters."""

from contextlib import contextmanager

import h5py
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendPolyData, vtkContourFilter, vtkStaticCleanPolyData
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

from support.openpmd import put
from support.outputs import attribute, points, update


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


def flow(x, y, z):
    """A vector field with no symmetry, by component."""
    return np.broadcast_arrays(2 + x - 3 * y + z, z * x - 1, 5 + y * y - x)


def in_space(r, azimuth, z=None, polar=None):
    """Return x, y and z, and the unit vectors of the curved axes by their names."""
    cos, sin = np.cos(azimuth), np.sin(azimuth)
    if polar is None:
        return (r * cos, r * sin, z), {"r": (cos, sin, 0), "azimuth": (-sin, cos, 0), "z": (0, 0, 1)}
    up, out = np.cos(polar), np.sin(polar)
    directions = {"r": (out * cos, out * sin, up), "azimuth": (-sin, cos, 0), "polar": (up * cos, up * sin, -out)}
    return (r * out * cos, r * out * sin, r * up), directions


def flow_along(direction, **place):
    at, directions = in_space(**place)
    return sum(part * unit for part, unit in zip(flow(*at), directions[direction], strict=True))


@contextmanager
def openpmd_step(path, number=1, time=1.0, **root):
    """Give the h5py group of an iteration that lacks nothing, in a new file or beside the earlier ones."""
    with h5py.File(path, "a") as file:
        file.attrs.update(openPMD="1.1.0", basePath="/data/%T/", meshesPath="meshes/", particlesPath="particles/")
        file.attrs.update(root)
        yield put(file, f"data/{number}", time=time, dt=0.5, timeUnitSI=1.0)


def put_mesh(step, name, parts, labels, spacing, offset, position=0.0, **attributes):
    """Write a record that lacks nothing from an array, or from one for each component."""
    for component, data in parts.items() if isinstance(parts, dict) else [("", parts)]:
        place = position[component] if isinstance(position, dict) else position
        put(step, f"meshes/{name}/{component}".rstrip("/"), data, unitSI=1.0, position=np.ones(len(labels)) * place)
    grid = {"geometry": "cartesian", "gridUnitSI": 1.0, "gridSpacing": spacing, "gridGlobalOffset": offset}
    step[f"meshes/{name}"].attrs.update(grid | {"axisLabels": list(labels)} | attributes)
    return step[f"meshes/{name}"]


def sampled(shape, spacing, offset, position=0.0):
    """Return the coordinates of a record's values on each axis."""
    return np.moveaxis(offset + (np.moveaxis(np.indices(shape), 0, -1) + position) * spacing, -1, 0)


def pieces_of(reader, count, **request):
    found = [update(reader, piece=piece, pieces=count, **request) for piece in range(count)]
    return [piece for piece in found if piece.GetNumberOfCells()]
