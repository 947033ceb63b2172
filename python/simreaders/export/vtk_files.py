"""One data object as a VTK XML file that any ParaView shows with the right values."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from vtkmodules import vtkIOXML
from vtkmodules.vtkCommonCore import vtkDoubleArray
from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet

from simreaders.datasets.amr import level_tree
from simreaders.datasets.compat import writer_escapes_names
from simreaders.errors import printable
from simreaders.export.older_meshes import older_grid, rewrite_header
from simreaders.tasks.protocol import CommandError

_WRITERS = {
    "vtkImageData": vtkIOXML.vtkXMLImageDataWriter,
    "vtkRectilinearGrid": vtkIOXML.vtkXMLRectilinearGridWriter,
    "vtkStructuredGrid": vtkIOXML.vtkXMLStructuredGridWriter,
    "vtkPolyData": vtkIOXML.vtkXMLPolyDataWriter,
    "vtkMultiBlockDataSet": vtkIOXML.vtkXMLMultiBlockDataWriter,
}


def portable(data: Any) -> Any:
    """Return the data in a form that every supported ParaView reads rightly."""
    if data.IsA("vtkOverlappingAMR"):
        return _as_levels(data)
    if data.IsA("vtkUnstructuredGrid"):
        return older_grid(data)
    if not data.IsA("vtkMultiBlockDataSet"):
        return data
    tree = vtkMultiBlockDataSet()
    tree.CopyStructure(data)
    tree.SetFieldData(data.GetFieldData())
    for index in range(data.GetNumberOfBlocks()):
        block = data.GetBlock(index)
        tree.SetBlock(index, None if block is None else portable(block))
    return tree


def _as_levels(data: Any) -> Any:
    """Turn AMR into a tree of levels, with covered cells still blanked.

    ParaView opens an AMR file with only its coarsest level, and inside a .pvd series offers no way to get the others.
    """
    tree = level_tree([0] * data.GetNumberOfLevels(), _amr_grids(data))
    tree.SetFieldData(data.GetFieldData())
    return tree


def _amr_grids(data: Any) -> Iterator[tuple[int, int, Any]]:
    grids = data.NewIterator()
    grids.InitTraversal()
    while not grids.IsDoneWithTraversal():
        yield grids.GetCurrentLevel(), grids.GetCurrentIndex(), grids.GetCurrentDataObject()
        grids.GoToNextItem()


def suffix_for(data: Any) -> str:
    return f".{_writer_for(data).GetDefaultFileExtension()}"


def write(data: Any, time: float, path: Path) -> None:
    stamp = vtkDoubleArray()
    stamp.SetName("TimeValue")  # VTK's readers take the time of a single file from this.
    stamp.InsertNextValue(time)
    data.GetFieldData().AddArray(stamp)
    data.GetInformation().Remove(data.DATA_TIME_STEP())  # Or the writer would add a second one.
    for array in {id(each): each for each in _arrays(data)}.values():
        array.SetName(_as_attribute(array.GetName()))
        for index in range(array.GetNumberOfComponents()):
            if array.GetComponentName(index):
                array.SetComponentName(index, _as_attribute(array.GetComponentName(index)))
    path.parent.mkdir(exist_ok=True)
    writer = _writer_for(data)
    writer.SetInputDataObject(data)
    writer.SetFileName(str(path))
    writer.SetHeaderTypeToUInt64()
    writer.SetCompressorTypeToLZ4()
    writer.EncodeAppendedDataOff()
    if not writer.Write() or writer.GetErrorCode():
        raise CommandError(f"VTK could not write {path.name}; is the disk full?")
    for piece in path.with_suffix("").glob("*.vtu"):
        rewrite_header(piece)


def _writer_for(data: Any) -> Any:
    return next(writer for name, writer in _WRITERS.items() if data.IsA(name))()


def _arrays(data: Any) -> Iterator[Any]:
    if data is None:
        return
    holders = [data.GetFieldData()]
    if data.IsA("vtkMultiBlockDataSet"):
        for index in range(data.GetNumberOfBlocks()):
            yield from _arrays(data.GetBlock(index))
    else:
        holders += [data.GetPointData(), data.GetCellData()]
    for holder in holders:
        yield from map(holder.GetAbstractArray, range(holder.GetNumberOfArrays()))


def _as_attribute(name: str) -> str:
    text = printable(name)  # XML has no way to write most control characters.
    return text if writer_escapes_names() else escape(text, {'"': "&quot;"})
