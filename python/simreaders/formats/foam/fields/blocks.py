"""The blocks of one region at one time: its internal mesh and its patches."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.formats.foam.container.header import PROCESSOR_CYCLIC, TimeFile
from simreaders.formats.foam.container.values import array_info
from simreaders.formats.foam.fields.stored import Field, FieldReader, read_rows
from simreaders.formats.foam.mesh.joins import global_point_ids
from simreaders.formats.foam.mesh.topology import Boundary, Topology
from simreaders.indexing import Array
from simreaders.model.meshes import Lists, Mesh, Points, Values

# These patches are no edge of the flow, so they leave the values at their points to the cells.
_CONSTRAINTS = ("empty", "wedge", "symmetry", "cyclic", PROCESSOR_CYCLIC)
_JOIN_TOLERANCE = 1e-3  # Of the size of the piece.


def read_points(file: TimeFile, region: str, topology: Topology) -> Points:
    variable = f"{region}/polyMesh/points"
    stored = read_rows(file, variable, array_info(file.types.scalar, 3), topology.point_rows)
    if not np.isfinite(stored).all():
        raise ReadError(file.path, f"{variable} holds coordinates that are not finite")
    points = _without_repeats(stored, topology)
    numbering = topology.numbering
    if len(numbering.repeated):
        joined = points.take(numbering.originals, axis=0)
        gap = np.abs(stored.take(numbering.repeated, axis=0) - joined).max()
        if gap and gap > _JOIN_TOLERANCE * np.ptp(points, axis=0).max():
            feedback.warn(file.path, f"the sides of a processor patch of {region} lie {gap:g} apart, so cells are bent")
    if topology.inner_ids is None:
        return Points(points, None)
    inner_ids = _without_repeats(topology.inner_ids, topology)
    return Points(points, global_point_ids(inner_ids, points, file.regions.index(region)))


def _without_repeats(values: Array, topology: Topology) -> Array:
    kept = topology.numbering.kept
    return values if kept is None else values.take(kept, axis=0)


class Region:
    """Serves one request. A field is read once, however many blocks show it."""

    def __init__(
        self, file: TimeFile, fields: dict[str, Field], topology: Topology, points: Points, cell_to_point: bool
    ) -> None:
        self._fields, self._topology, self._points = fields, topology, points
        self._cell_to_point = cell_to_point
        self._readers = {name: FieldReader(file, field) for name, field in fields.items()}
        self._internals: dict[str, Array] = {}

    def internal_mesh(self) -> Mesh | None:
        topology = self._topology
        if topology.shown_cells is None or topology.cells is None:
            return None
        cells, points = topology.cell_counts, topology.point_counts
        mean_of_cells = _averager(topology.cells.points, points.shown)
        walls = [
            boundary
            for boundary in topology.boundaries.values()
            if not boundary.parts[0].patch.kind.startswith(_CONSTRAINTS)
        ]
        mean_of_walls = cache(lambda: _averager(Lists.joined([wall.faces for wall in walls]), points.shown))

        def read(name: str) -> Values:
            if self._fields[name].place == "point":
                return Values(on_points=self._internal(name)[: points.shown])
            values, on_points = self._internal(name), None
            if self._cell_to_point:
                on_points = mean_of_cells(values, None)
                if walls:
                    mean_of_walls()(np.concatenate([self._on_faces(name, wall) for wall in walls]), on_points)
            return Values(values[: cells.shown], on_points)

        arrays = {name: field.info for name, field in self._fields.items() if field.place != "surface"}
        return Mesh(topology.shown_cells, self._points.select(slice(points.shown)), cells.own, points.own, arrays, read)

    def patch(self, patch: str) -> Mesh | None:
        boundary = self._topology.boundaries.get(patch)
        if boundary is None or not boundary.counts.own:
            return None
        points, own_points, faces = boundary.surface
        mean_of_faces = _averager(boundary.faces, self._topology.point_counts.shown)

        def read(name: str) -> Values:
            if self._fields[name].place == "point":
                return Values(on_points=self._internal(name).take(points, axis=0))
            if self._fields[name].place == "surface":  # These are fluxes through faces, so points get no values.
                parts = [self._readers[name].on_patch(part.patch.name, part.rows) for part in boundary.parts]
                stored = [part for part in parts if part is not None]
                return Values(np.concatenate(stored)[: len(faces)] if len(stored) == len(parts) else None)
            values = self._on_faces(name, boundary)
            return Values(values[: len(faces)], mean_of_faces(values, None)[points] if self._cell_to_point else None)

        arrays = {name: field.info for name, field in self._fields.items()}
        return Mesh(faces, self._points.select(points), boundary.counts.own, own_points, arrays, read)

    def _internal(self, name: str) -> Array:
        if name not in self._internals:
            topology, reader = self._topology, self._readers[name]
            if self._fields[name].place == "point":
                self._internals[name] = _without_repeats(reader.internal(topology.point_rows), topology)
            else:
                self._internals[name] = reader.internal(topology.cell_rows)
        return self._internals[name]

    def _on_faces(self, name: str, boundary: Boundary) -> Array:
        parts = []
        for part in boundary.parts:
            # What a processorCyclic patch stores is the cell on its far side.
            is_borrowed = part.patch.kind == PROCESSOR_CYCLIC
            stored = None if is_borrowed else self._readers[name].on_patch(part.patch.name, part.rows)
            parts.append(self._internal(name).take(part.cells, axis=0) if stored is None else stored)
        return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _averager(lists: Lists, count: int) -> Callable[[Array, Array | None], Array]:
    """Return a function that gives each of the first points the mean value of the lists that hold it.

    It writes into the array passed as well, if any, where other points keep their values.
    """

    @cache
    def tables() -> tuple[Array, Array, Array]:
        points = lists.values.astype(np.intp)
        return points, lists.sizes, np.bincount(points, minlength=count)[:count]

    def mean(values: Array, out: Array | None) -> Array:
        points, sizes, shares = tables()
        out = np.zeros((count, *values.shape[1:]), values.dtype) if out is None else out
        for source, target in zip(values.reshape(len(values), -1).T, out.reshape(count, -1).T, strict=True):
            sums = np.bincount(points, np.repeat(source, sizes), count)[:count]
            np.divide(sums, shares, out=target, where=shares > 0, casting="same_kind")
        return out

    return mean
