"""Grid attributes that sit on a record's components, where PIConGPU has put them, instead of on the record."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from simreaders.formats.openpmd.container.nodes import Node
from simreaders.formats.openpmd.records.record import Record
from simreaders.formats.openpmd.records.views import Amended

_GRID_ATTRIBUTES = frozenset(
    ("axisLabels", "dataOrder", "geometry", "geometryParameters", "gridGlobalOffset", "gridSpacing",
     "gridUnitDimension", "gridUnitSI")
)  # fmt: skip


def grid_attributes(component: Node) -> dict[str, Any]:
    return {name: component.attribute(name) for name in component.attribute_names() if name in _GRID_ATTRIBUTES}


def with_component_grids(record: Record) -> list[Record]:
    """The record's own may be a library's defaults, so they yield. Components that disagree become records."""
    grids = {name: grid for name, part in record.parts.items() if name and (grid := grid_attributes(part.node))}
    if not grids:
        return [record]
    first, *others = grids.values()
    if all(_agree(first, other) for other in others):
        return [replace(record, node=Amended(record.node, first))]
    return [
        Record(f"{record.name}_{name}", Amended(record.node, grids.get(name, {})), {"": part}, record.dimension)
        for name, part in record.parts.items()
    ]


def _agree(one: dict[str, Any], other: dict[str, Any]) -> bool:
    return one.keys() == other.keys() and all(np.array_equal(value, other[name]) for name, value in one.items())
