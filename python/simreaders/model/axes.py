"""What the x, y and z of an output stand for, where they are not plain lengths."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class AxisLabel:
    """A point's coordinate is `(true value - offset) * scale`, with the true value in `unit`."""

    name: str
    unit: str = ""
    scale: float = 1.0
    offset: float = 0.0


AxisLabels = tuple[AxisLabel, AxisLabel, AxisLabel]


def axis_attributes(axes: AxisLabels) -> dict[str, Any]:
    """Return the field data that carry the labels with an output."""
    return {
        "AxisNames": [axis.name for axis in axes],
        "AxisUnits": [axis.unit for axis in axes],
        "AxisScales": [axis.scale for axis in axes],
        "AxisOffsets": [axis.offset for axis in axes],
    }
