"""The fields of a region in one time file, and their values as the ranks wrote them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from simreaders import feedback
from simreaders.errors import ContentError, ReadError, blame
from simreaders.formats.foam.container.header import TimeFile
from simreaders.formats.foam.container.streams import Dictionary, field_values, parse_dictionary, word
from simreaders.formats.foam.container.values import WIDTHS, array_info, in_vtk_order, row_shape, unit_label
from simreaders.formats.foam.mesh.fragments import Rows
from simreaders.indexing import Array
from simreaders.model.blocks import ArrayInfo
from simreaders.storage.bp.step import Block, stack

_CLASS = re.compile(r"(vol|surface|point)(Scalar|Vector|SphericalTensor|SymmTensor|Tensor)Field(::\w*Internal\w*)?")
_DIMENSIONS = re.compile(rb"\s*dimensions\s*\[([^\]]*)\]")
_DIMENSIONS_BYTES = 160


@dataclass(frozen=True)
class Field:
    variable: str
    place: str  # "vol", "surface" or "point".
    info: ArrayInfo


def region_fields(file: TimeFile, region: str) -> dict[str, Field]:
    fields = {}
    for name in sorted(file.children(f"{region}/field"), key=lambda name: (name not in ("p", "U"), name)):
        variable = f"{region}/field/{name}"
        kind = "".join(file.texts(f"{variable}/class"))
        match = _CLASS.fullmatch(kind)
        if not match:  # Finite-area fields, for one, come without their mesh. One warning serves all times.
            feedback.warn(file.path.parent, f"{variable} is left out, since its class is {kind or 'not given'}")
            continue
        width = WIDTHS[match[2][0].lower() + match[2][1:]]
        fields[name] = Field(variable, match[1], array_info(file.types.scalar, width, _unit(file, variable)))
    return fields


def _unit(file: TimeFile, variable: str) -> str:
    if not file.has_field_streams:
        return unit_label(file.numbers(f"{variable}/dimensions"))
    with suppress(ReadError, ValueError):  # The fault is reported when the field is read.
        block = file.block(variable, 0)
        if match := _DIMENSIONS.match(block.read(0, min(len(block), _DIMENSIONS_BYTES)).tobytes()):
            return unit_label(map(float, match[1].split()))
    return ""


def read_rows(file: TimeFile, variable: str, info: ArrayInfo, parts: Sequence[Rows]) -> Array:
    """Read rows of an array that has one row for each cell or point."""
    return stack([(_block(file, variable, info, part), part.rows) for part in parts], info.dtype, row_shape(info))


def _block(file: TimeFile, variable: str, info: ArrayInfo, part: Rows) -> Block:
    block = file.block(variable, part.rank)
    needed = (part.stored, *row_shape(info))
    if block.dtype.kind != "f" or block.shape not in (needed, (*needed, 1)):
        raise ReadError(
            file.path,
            f"{variable} from rank {part.rank} holds {block.dtype.name} of shape {block.shape} "
            f"where the mesh needs real numbers of shape {needed}",
        )
    return block


class FieldReader:
    """Parses each rank's stream once, however many patches ask for it."""

    def __init__(self, file: TimeFile, field: Field) -> None:
        self._file, self._field = file, field
        self._stream = field.variable if file.has_field_streams else f"{field.variable}/boundaryField"
        self._parsed: dict[int, Dictionary] = {}

    def internal(self, parts: Sequence[Rows]) -> Array:
        info = self._field.info
        if not self._file.has_field_streams:
            return in_vtk_order(read_rows(self._file, self._field.variable, info, parts))
        sources = []
        for part in parts:
            entries = self._entries(part.rank)
            with blame(self._file.path, f"{self._stream} from rank {part.rank}"):
                tokens = entries.get("internalField") or entries.get("value", [])
                sources.append((field_values(tokens, (part.stored, *row_shape(info))), part.rows))
        return in_vtk_order(stack(sources, info.dtype, row_shape(info)))

    def on_patch(self, patch: str, part: Rows) -> Array | None:
        """Return the values that the boundary condition stores or implies, if any."""
        info = self._field.info
        entries = self._entries(part.rank) if self._stream in self._file.variables else {}
        patches = entries.get("boundaryField") if self._file.has_field_streams else entries
        if not isinstance(patches, dict) or self._stream not in self._file.variables:
            return None  # An Internal field.
        with blame(self._file.path, f"the patch {patch} of {self._field.variable} from rank {part.rank}"):
            condition = patches.get(patch)
            if not isinstance(condition, dict):
                raise ContentError("the stream has no such entry")
            kind = word(condition, "type")
            if kind == "noSlip":
                tokens = condition.get("value") or [b"uniform", *[b"0"] * max(1, len(info.components))]
            elif kind == "empty" or "value" not in condition:
                return None
            else:
                tokens = condition["value"]
            values = field_values(tokens, (part.stored, *row_shape(info)))
        return in_vtk_order(stack([(values, part.rows)], info.dtype, row_shape(info)))

    def _entries(self, rank: int) -> Dictionary:
        if rank not in self._parsed:
            with blame(self._file.path, f"{self._stream} from rank {rank}"):
                self._parsed[rank] = parse_dictionary(self._file.block(self._stream, rank).read(), self._file.types)
        return self._parsed[rank]
