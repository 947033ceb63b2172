"""The meshes of one iteration as blocks."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from simreaders import feedback
from simreaders.errors import ReadError, blame
from simreaders.formats.openpmd.container.nodes import Boxes
from simreaders.formats.openpmd.fields.cartesian import cartesian_grid
from simreaders.formats.openpmd.fields.meshes import (
    Mesh,
    UnknownGeometry,
    is_fortran,
    is_theta_mode,
    lacks_labels,
    read_mesh,
    stored_shape,
    with_positions_by_label,
)
from simreaders.formats.openpmd.fields.refinement import Refined, nests, with_written_boxes
from simreaders.formats.openpmd.fields.theta import theta_grid
from simreaders.formats.openpmd.iterations import Iteration
from simreaders.formats.openpmd.options import Options
from simreaders.formats.openpmd.records.record import Record, free_attributes, numbers, read_record
from simreaders.model.blocks import Grid
from simreaders.storage.stored import read_box

_MOST_TABLE_VALUES = 4096


class Fields:
    """`blocks` holds the grids and hierarchies, each named after its first record, and `faults` what is left out."""

    def __init__(self, iteration: Iteration, options: Options, remembered: dict[str, Boxes]) -> None:
        self._iteration = iteration
        self._path = iteration.file.path
        self._tables: list[Record] = []
        self.faults: list[ReadError] = []
        self.blocks: dict[str, Grid | Refined] = {}
        self._meshes = with_written_boxes(iteration, self._read_meshes(options), remembered)
        nested, plain = nests(self._meshes, options.is_refined)
        for nest in nested:
            self.blocks[self._free_name(nest.base)] = Refined(iteration, nest, options)
        groups: list[dict[str, Mesh]] = []
        for mesh in plain:
            if 0 <= options.max_level < mesh.level:
                continue
            name = mesh.record.name if mesh.level else mesh.stem
            fitting = (each for each in groups if name not in each and mesh.shares_grid_with(next(iter(each.values()))))
            group = next(fitting, None)
            if group is None:
                groups.append(group := {})
            group[name] = mesh
        for group in groups:
            first = next(iter(group.values()))
            try:
                with blame(self._path, first.record.name):
                    grid = theta_grid(self._path, group, options) if first.planes else cartesian_grid(group, options)
                self.blocks[self._free_name(first)] = grid
            except ReadError as fault:
                self.faults.append(fault)

    def _free_name(self, mesh: Mesh) -> str:
        return mesh.record.name if mesh.level or mesh.stem in self.blocks else mesh.stem

    def _read_records(self) -> list[Record]:
        records = []
        for name in self._iteration.mesh_names:
            try:
                with blame(self._path, name):
                    records.append(read_record(self._path, self._iteration.meshes, name))
            except ReadError as fault:
                self.faults.append(fault)
        return [record for record in records if 0 not in (stored_shape(record) or ())]

    def _read_meshes(self, options: Options) -> list[Mesh]:
        records = self._read_records()
        self._tables = [record for record in records if lacks_labels(record)]
        grids = [record for record in records if not any(record is table for table in self._tables)]
        by_index = not grids
        if by_index:  # These are the data after all, from a writer that set no labels.
            grids = [record for record in self._tables if not record.name.startswith("picongpu_")]
            self._tables = [record for record in self._tables if record.name.startswith("picongpu_")]
        meshes = []
        for record in grids:
            try:
                with blame(self._path, record.name):
                    shape = stored_shape(record) or self._borrowed_shape(record, grids)
                    meshes.append(read_mesh(self._path, record, shape, options.length_unit, by_index))
            except ReadError as fault:
                self.faults.append(fault)
        if by_index and meshes:
            feedback.warn(self._path, "its meshes have fewer axis labels than axes, so they are drawn by index")
        writer = self._iteration.file.writer.lower()
        if "smilei" in writer and any("_mode_" in mesh.stem and not mesh.planes for mesh in meshes):
            cause = "Smilei calls its cylindrical modes Cartesian, so they are drawn as stored"
            feedback.warn(self._path, f"{cause}, with real and imaginary parts alternating along the last axis")
        return [with_positions_by_label(mesh) for mesh in meshes] if "picongpu" in writer else meshes

    def _borrowed_shape(self, record: Record, others: list[Record]) -> tuple[int, ...]:
        """A constant of the draft takes its shape from a record on the same grid."""

        def grid_of(each: Record) -> list[Any]:
            lists = (numbers(each.node, name) for name in ("gridSpacing", "gridGlobalOffset", "gridUnitSI"))
            return [is_theta_mode(each.node), *(values if values is None else values.tolist() for values in lists)]

        for other in others:
            if (shape := stored_shape(other)) and grid_of(other) == grid_of(record):
                planes = int(is_theta_mode(other.node))
                is_alike = is_fortran(other.node) == is_fortran(record.node)
                return shape if is_alike else shape[:planes] + shape[planes:][::-1]
        raise ReadError(self._path, f"the constant {record.name} has no shape, and no other record is on its grid")

    def report(self) -> None:
        """Warn of each record that is left out, unless nothing else is left."""
        undrawable = [fault for fault in self.faults if isinstance(fault, UnknownGeometry)]
        damage = [fault for fault in self.faults if fault not in undrawable]
        feedback.leave_out("that record", damage, has_others=bool(self.blocks))
        feedback.leave_out("that record", undrawable, has_others=True)

    def attributes(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for mesh in self._meshes:
            found |= free_attributes(mesh.record.node, f"{mesh.record.name}/", self._iteration.time_unit)
            for label, factor in zip(mesh.labels, mesh.stretch.tolist(), strict=True):
                if factor != 1:
                    found[f"{mesh.record.name}/axisStretch/{label}"] = factor
        for record in self._tables:
            try:
                with blame(self._path, record.name):
                    found |= self._table(record)
            except ReadError as fault:
                feedback.leave_out("that record", [fault], has_others=True)
        return found

    def _table(self, record: Record) -> dict[str, Any]:
        """Codes keep bookkeeping arrays among their meshes; these go to the field data."""
        shape = stored_shape(record) or ()
        if math.prod(shape) > _MOST_TABLE_VALUES:
            raise ReadError(self._path, f"{record.name} has fewer axis labels than axes")
        return {
            "/".join(dict.fromkeys(filter(None, (record.name, name)))): read_box(record.source(name, shape))
            for name in record.parts
        }


def fingerprint(iteration: Iteration) -> tuple[Any, tuple[float, ...]]:
    """Return, at a fraction of the cost of Fields, what decides its blocks and arrays; and where the grids lie."""
    outline = []
    places: dict[bytes, int] = {}
    placement: list[float] = []
    for name in iteration.mesh_names:
        node = iteration.meshes and iteration.meshes.child(name)
        members = tuple(node.names()) if node else ()
        first = node.child(members[0]) if node and members else node
        if node is None or first is None:
            raise ReadError(iteration.file.path, f"the record {name} is missing")
        lists = (numbers(node, attribute) for attribute in ("gridGlobalOffset", "gridSpacing"))
        place = np.concatenate([[], *(each for each in lists if each is not None)])
        shape = first.data.shape if first.data else str(first.attribute("shape"))
        outline.append((name, members, shape, places.setdefault(place.tobytes(), len(places))))
        placement += place.tolist()
    return tuple(outline), tuple(placement)
