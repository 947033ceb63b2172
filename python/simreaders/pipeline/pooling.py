"""Collecting one small value from each rank."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray

from simreaders.datasets.arrays import to_vtk


def from_all_ranks(controller: Any, value: Any) -> list[Any]:
    """All ranks call this together. The values travel as JSON."""
    line = np.frombuffer(bytearray(json.dumps(value) + "\n", "ascii"), np.uint8)
    pooled = vtkUnsignedCharArray()
    controller.AllGatherV(to_vtk(line), pooled)
    return list(map(json.loads, vtk_to_numpy(pooled).tobytes().splitlines()))
