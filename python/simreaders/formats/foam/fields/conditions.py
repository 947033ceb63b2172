"""A cell field on the faces of patches: the stored value, or else what the solver computes from the condition."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from simreaders import feedback
from simreaders.formats.foam.container.header import PROCESSOR_CYCLIC
from simreaders.formats.foam.fields import transforms
from simreaders.formats.foam.fields.stored import Condition, FieldReader
from simreaders.formats.foam.fields.transforms import transform
from simreaders.formats.foam.mesh.geometry import Geometry
from simreaders.formats.foam.mesh.survey import PatchMeasures, Survey
from simreaders.formats.foam.mesh.topology import PatchPart
from simreaders.indexing import Array


@dataclass
class PatchField:
    """One field on the faces that one fragment has of a patch."""

    reader: FieldReader
    part: PatchPart
    geometry: Geometry
    survey: Survey
    internal: Callable[[], Array]  # On all cells of the piece.

    def values(self) -> Array:
        condition = self.reader.condition(self.part.patch.name, self.part.rows)
        if condition is None or condition.kind == "empty":
            return self.behind
        # What a processorCyclic patch stores is the cell on its far side.
        if condition.has("value") and condition.kind != PROCESSOR_CYCLIC:
            return condition.values("value")
        rule = _RULES.get(condition.kind)
        computed = rule(self, condition) if rule else None
        if computed is None:
            feedback.assume(
                self.reader.path,
                f"patches of the type {condition.kind or '(none)'} store no value, and it cannot be worked out here, "
                "so they show the cells behind them",
            )
            return self.behind
        return computed.astype(self.behind.dtype, copy=False)

    @cached_property
    def behind(self) -> Array:
        return self.internal().take(self.part.cells, axis=0)

    @property
    def normals(self) -> Array:
        return self.geometry.normals(self.part)

    @property
    def measures(self) -> PatchMeasures:
        return self.geometry.patch(self.part.rows.rank, self.part.patch, self.survey)

    def by_face(self, numbers: Array) -> Array:
        """Shape one number for each face so that it multiplies the values."""
        return numbers if self.behind.ndim == 1 else numbers[:, None]

    def cells_behind(self, measures: PatchMeasures) -> Array:
        """Return the values behind the same faces of another patch, whose cells the piece may lack."""
        first = self.geometry.topology.first_cells.get(measures.cells.rank)
        places = measures.cell_of_face[self.part.rows.rows]
        if first is None:
            return self.reader.internal([measures.cells]).take(places, axis=0)
        return self.internal().take(first + np.asarray(measures.cells.rows, np.intp)[places], axis=0)


def _fixed_gradient(field: PatchField, condition: Condition) -> Array:
    depths = field.measures.depths[field.part.rows.rows]
    values: Array = field.behind + condition.values("gradient") * field.by_face(depths)
    return values


def _symmetry(field: PatchField, condition: Condition) -> Array:
    if field.behind.ndim == 1:
        return field.behind
    values: Array = (field.behind + transform(transforms.mirror(field.normals), field.behind)) / 2
    return values


def _partial_slip(field: PatchField, condition: Condition) -> Array:
    fractions = field.by_face(condition.scalars("valueFraction"))
    fixed = condition.values("refValue") if condition.has("refValue") else 0.0
    values: Array = (1 - fractions) * transform(transforms.onto_plane(field.normals), field.behind) + fractions * fixed
    return values


def _fixed_normal_slip(field: PatchField, condition: Condition) -> Array | None:
    if field.behind.shape[1:] not in ((3,), (9,)):
        return None
    fixed = condition.values("fixedValue")
    normal_part = (transforms.onto_normal(field.normals) @ fixed.reshape(len(fixed), 3, -1)).reshape(fixed.shape)
    values: Array = normal_part + transform(transforms.onto_plane(field.normals), field.behind)
    return values


def _wedge(field: PatchField, condition: Condition) -> Array:
    return (
        field.behind if field.behind.ndim == 1 else transform(transforms.turn_onto_wedge(field.normals), field.behind)
    )


def _cyclic(field: PatchField, condition: Condition) -> Array | None:
    patch, rows = field.part.patch, field.part.rows.rows
    other = field.geometry.other_half(field.part.rows.rank, patch, field.survey)
    if other is None or patch.coupling is None:
        return None
    near, far = field.measures, field.geometry.patch(patch.coupling.rank, other, field.survey)
    beyond = field.cells_behind(far)
    if beyond.ndim > 1 and patch.coupling.axis:
        centre = np.array(patch.coupling.centre)[:, None]
        starts, ends = far.faces.centres - centre, near.faces.centres - centre
        beyond = transform(transforms.turn_about(np.array(patch.coupling.axis), starts, ends), beyond)
    elif beyond.ndim > 1:
        beyond = transform(transforms.shortest_turn(-far.faces.normals[:, rows], field.normals), beyond)
    spans = near.depths[rows] + far.depths[rows]
    shares = field.by_face(np.divide(far.depths[rows], spans, out=np.full(len(spans), 0.5), where=spans != 0))
    values: Array = shares * field.behind + (1 - shares) * beyond
    return values


_RULES: dict[str, Callable[[PatchField, Condition], Array | None]] = {
    "zeroGradient": lambda field, condition: field.behind,
    "noSlip": lambda field, condition: np.zeros_like(field.behind),
    "fixedGradient": _fixed_gradient,
    "slip": _symmetry,
    "symmetry": _symmetry,
    "symmetryPlane": _symmetry,
    "partialSlip": _partial_slip,
    "fixedNormalSlip": _fixed_normal_slip,
    "wedge": _wedge,
    "cyclic": _cyclic,
    "cyclicSlip": _cyclic,
    PROCESSOR_CYCLIC: _cyclic,
}
