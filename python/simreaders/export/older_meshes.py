"""Unstructured grids from a new VTK, in the form that ParaView 5 reads.

ParaView 5 takes the polyhedra of a newer file for cells without faces, and says nothing. VTK cannot write the older
form, so its two arrays are written as field data and then moved to their place in the file's header.
"""

from __future__ import annotations

import shutil
from itertools import takewhile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkCellArray

from simreaders.datasets.arrays import attach_attributes
from simreaders.datasets.compat import FACES_ARE_CELL_ARRAYS, cell_types, face_stream, wedges_are_mirrored
from simreaders.model.meshes import WEDGE, Lists, mirror_wedges

_OLDER_ARRAYS = ("faces", "faceoffsets")
_NEWER_ARRAYS = ("face_connectivity", "face_offsets", "polyhedron_to_faces", "polyhedron_offsets")
_END_OF_HEADER = b"<AppendedData"


def older_grid(grid: Any) -> Any:
    """Return a copy with the older order of a wedge's corners, and with the older arrays of faces."""
    if not FACES_ARE_CELL_ARRAYS or not grid.GetNumberOfCells():
        return grid
    types = cell_types(grid)
    cells = vtkCellArray()
    cells.DeepCopy(grid.GetCells())
    if not wedges_are_mirrored():
        starts = vtk_to_numpy(cells.GetOffsetsArray())[:-1][vtk_to_numpy(types) == WEDGE]
        mirror_wedges(vtk_to_numpy(cells.GetConnectivityArray()), starts)
    copy = grid.NewInstance()
    copy.ShallowCopy(grid)
    faces, faces_of_cells = grid.GetPolyhedronFaces(), grid.GetPolyhedronFaceLocations()
    copy.SetPolyhedralCells(types, cells, faces_of_cells, faces)
    if faces is not None and faces.GetNumberOfCells():
        attach_attributes(copy, dict(zip(_OLDER_ARRAYS, _older_arrays(faces, faces_of_cells), strict=True)))
    return copy


def _older_arrays(faces: Any, faces_of_cells: Any) -> tuple[Any, Any]:
    """Return the stream of faces, and where each cell's part of it ends. The readers list faces cell by cell."""
    lists = Lists(vtk_to_numpy(faces.GetOffsetsArray()), vtk_to_numpy(faces.GetConnectivityArray()))
    stream, places = face_stream(vtk_to_numpy(faces_of_cells.GetOffsetsArray()), lists)
    places[places >= 0] = np.append(places[places >= 0][1:], stream.GetNumberOfValues())
    return vtk_to_numpy(stream), places


def rewrite_header(path: Path) -> None:
    """Finish the .vtu file of a grid from `older_grid`."""
    draft = path.with_suffix(".draft")
    with path.open("rb") as source:
        lines = list(takewhile(lambda line: not line.lstrip().startswith(_END_OF_HEADER), source))
        header = b"".join(lines)
        root = ElementTree.fromstring(header + b"</VTKFile>")
        cells, extra = root.find(".//Cells"), root.find(".//FieldData")
        newer = [each for each in cells if each.get("Name") in _NEWER_ARRAYS] if cells is not None else []
        if cells is None or extra is None or not newer:
            return
        for array in newer:
            cells.remove(array)
        for array in [each for each in extra if each.get("Name") in _OLDER_ARRAYS]:
            extra.remove(array)
            cells.append(array)
        root.set("version", "1.0")
        source.seek(len(header))
        with draft.open("wb") as target:
            target.write(ElementTree.tostring(root, encoding="unicode").removesuffix("</VTKFile>").encode())
            shutil.copyfileobj(source, target)
    draft.replace(path)
