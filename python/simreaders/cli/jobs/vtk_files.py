"""One data object as a VTK XML file that any ParaView shows with the right values."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from vtkmodules import vtkIOXML
from vtkmodules.vtkCommonCore import vtkDoubleArray
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkMultiBlockDataSet

from simreaders.cli.jobs import CommandError
from simreaders.cli.jobs.older_meshes import older_grid, rewrite_header
from simreaders.errors import printable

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
    tree = vtkMultiBlockDataSet()
    for level in range(data.GetNumberOfLevels()):
        tree.SetBlock(level, vtkMultiBlockDataSet())
        tree.GetMetaData(level).Set(tree.NAME(), f"level {level}")
    grids = data.NewIterator()
    grids.InitTraversal()
    while not grids.IsDoneWithTraversal():
        tree.GetBlock(grids.GetCurrentLevel()).SetBlock(grids.GetCurrentIndex(), grids.GetCurrentDataObject())
        grids.GoToNextItem()
    tree.SetFieldData(data.GetFieldData())
    return tree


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
    return text if _writer_escapes_names() else escape(text, {'"': "&quot;"})


@cache
def _writer_escapes_names() -> bool:
    """Some versions of VTK paste an array's name into the XML as it is."""
    array = vtkDoubleArray()
    array.SetName("a&b")
    image = vtkImageData()
    image.GetFieldData().AddArray(array)
    writer = vtkIOXML.vtkXMLImageDataWriter()
    writer.SetInputDataObject(image)
    writer.SetDataModeToAscii()
    writer.WriteToOutputStringOn()
    writer.Write()
    return "a&amp;b" in writer.GetOutputString()
