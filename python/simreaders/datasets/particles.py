"""Particles as vtkPolyData."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

from simreaders.datasets.arrays import attach, points_of, to_vtk
from simreaders.datasets.loading import Loader
from simreaders.model.blocks import POSITIONS, Particles
from simreaders.model.pieces import share_of
from simreaders.model.properties import PARTICLE_STRIDE, VERTEX_CELLS


def build_particles(particles: Particles, loader: Loader) -> Any:
    request = loader.request
    stride = request.setting(PARTICLE_STRIDE)
    own = share_of(-(-particles.count // stride), request.piece, request.pieces)
    dataset = vtkPolyData()
    if not own:
        # Empty arrays keep a colouring or a filter's choice of array alive until particles appear.
        infos = loader.ticked(particles.arrays)
        dataset.SetPoints(points_of(np.empty((0, 3))))
        attach(dataset, infos, {name: np.empty(0, info.dtype) for name, info in infos.items()})
        return dataset
    rows = slice(own[0] * stride, own[-1] * stride + 1, stride)
    loaded = loader.load(particles.arrays, len(own), lambda names: particles.read(names, (rows,)), with_positions=True)
    dataset.SetPoints(points_of(loaded[POSITIONS]))
    if request.setting(VERTEX_CELLS):
        dataset.SetVerts(loader.cache.reuse(("vertices", len(own)), lambda: _vertex_cells(len(own))))
    attach(dataset, particles.arrays, loaded)
    return dataset


def _vertex_cells(count: int) -> Any:
    indices = np.arange(count + 1, dtype=np.int32 if count < np.iinfo(np.int32).max else np.int64)
    cells = vtkCellArray()
    cells.SetData(to_vtk(indices), to_vtk(indices[:-1]))
    return cells
