"""Asking a reader for output, and looking at it with NumPy."""

from pathlib import Path

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkDataArray, vtkInformationVector
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkFiltersCore import vtkCellCenters


def times_of(reader):
    reader.UpdateInformation()
    return list(reader.GetOutputInformation(0).Get(Pipeline.TIME_STEPS()) or [])


def update(reader, port=0, time=None, piece=0, pieces=1, ghost_levels=0, extent=None):
    """Make one request as ParaView would, and return a shallow copy of the output."""
    reader.UpdateInformation()
    requests = vtkInformationVector()
    requests.SetNumberOfInformationObjects(len(reader.port_names))
    request = requests.GetInformationObject(port)
    if time is not None:
        request.Set(Pipeline.UPDATE_TIME_STEP(), time)
    if extent is not None:
        request.Set(Pipeline.UPDATE_EXTENT(), extent, 6)
    request.Set(Pipeline.UPDATE_PIECE_NUMBER(), piece)
    request.Set(Pipeline.UPDATE_NUMBER_OF_PIECES(), pieces)
    request.Set(Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS(), ghost_levels)
    reader.Update(port, requests)
    output = reader.GetOutputDataObject(port)
    copy = output.NewInstance()
    copy.ShallowCopy(output)
    return copy


def blocks(data, path=""):
    """Map the path of each leaf of a multiblock to its data set, or to None."""
    if data is None or not data.IsA("vtkMultiBlockDataSet"):
        return {path: data}
    found = {}
    for index in range(data.GetNumberOfBlocks()):
        name = (data.HasMetaData(index) and data.GetMetaData(index).Get(data.NAME())) or str(index)
        found |= blocks(data.GetBlock(index), f"{path}/{name}".lstrip("/"))
    return found


def _array(dataset, name):
    array = dataset.GetPointData().GetArray(name)
    return dataset.GetCellData().GetArray(name) if array is None else array


def values(dataset, name):
    return vtk_to_numpy(_array(dataset, name))


def unit(dataset, name):
    return _array(dataset, name).GetInformation().Get(vtkDataArray.UNITS_LABEL())


def array_names(dataset):
    holders = (dataset.GetPointData(), dataset.GetCellData())
    names = {holder.GetArrayName(index) for holder in holders for index in range(holder.GetNumberOfArrays())}
    is_particles = dataset.IsA("vtkPolyData") and not dataset.GetNumberOfPolys()
    return names - {"GlobalPointIds"} if is_particles else names  # The reader's copy of the ids, for VTK's filters.


def attribute(data, name):
    """Return the values of a field data array as a list."""
    array = data.GetFieldData().GetAbstractArray(name)
    return [array.GetValue(index) for index in range(array.GetNumberOfValues())]


def points(dataset):
    """Return the coordinates that VTK itself gives the points of any data set."""
    if dataset.IsA("vtkPointSet"):
        return vtk_to_numpy(dataset.GetPoints().GetData())
    return np.array([dataset.GetPoint(index) for index in range(dataset.GetNumberOfPoints())])


def cell_centres(dataset):
    """Return the centre of every cell, blanked ones included."""
    bare = dataset.NewInstance()
    bare.CopyStructure(dataset)
    bare.GetCellData().Initialize()
    centres = vtkCellCenters()
    centres.SetInputData(bare)
    centres.Update()
    return points(centres.GetOutput())


def bytes_read():
    """Return how many bytes this process has read so far, from the disk or its cache."""
    return int(Path("/proc/self/io").read_text().split()[1])
