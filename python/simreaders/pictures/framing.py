"""The camera and the axes.

The picture is scaled to a size near 1, whether the data span picometres or parsecs, and the axes undo that scale.
"""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np

from simreaders.indexing import Array
from simreaders.pictures import labels
from simreaders.pictures.colours import INK
from simreaders.pictures.subject import Subject

_LONGEST_ASPECT = 8  # Beyond this the short sides are stretched; the axes still give true coordinates.
_STRETCHED_ASPECT = 2.5
_OBLIQUE = np.array([0.5, -0.75, 0.43])
_LOW_EDGES, _OUTER_EDGES = 0b000111, 0b001111  # Bits for the low x, y, z and the high x, y, z edges of the faces.


def scale_for(bounds: Array) -> Array:
    extents = np.ptp(bounds, axis=1)
    longest = extents.max() or np.abs(bounds).max() or 1.0
    is_thin = (extents > 0) & (extents < longest / _LONGEST_ASPECT)
    scale: Array = 1 / np.where(is_thin, extents * _STRETCHED_ASPECT, longest)
    return scale


def aim(view: Any, bounds: Array, scale: Array, along: int | None, right_edge: float) -> None:
    """Look along an axis with the longer side across, or else obliquely with z up."""
    if along is None:
        toward = _OBLIQUE / np.linalg.norm(_OBLIQUE)
        right = np.cross([0, 0, 1], toward) / np.hypot(*toward[:2])
        up = np.cross(toward, right)
    else:
        across, upright = (axis for axis in range(3) if axis != along)
        extents = np.ptp(bounds, axis=1) * scale
        if extents[upright] > 1.5 * extents[across]:
            across, upright = upright, across
        right, up = np.eye(3)[[across, upright]]
        toward = np.cross(right, up)
    corners = np.array(list(itertools.product(*bounds))) * scale
    # What the labels and the colour bar leave of the picture.
    room = np.array([[0.13, right_edge - (0.12 if along is None else 0.03)], [0.11, 0.9]])
    width, height = view.ViewSize
    window = np.array([width / height, 1.0])
    spans = np.ptp(corners @ np.column_stack([right, up]), axis=0)
    visible_height = (spans / (np.ptp(room, axis=1) * window)).max() or 1.0
    shift = (0.5 - room.mean(axis=1)) * window * visible_height
    focus = corners.mean(axis=0) + shift[0] * right + shift[1] * up
    view.CameraParallelProjection = 1
    view.CameraParallelScale = visible_height / 2
    view.CameraFocalPoint = focus.tolist()
    view.CameraPosition = (focus + 4 * toward).tolist()
    view.CameraViewUp = up.tolist()
    view.CenterOfRotation = corners.mean(axis=0).tolist()


def add_axes(view: Any, subject: Subject, bounds: Array, scale: Array, is_flat: bool) -> None:
    grid = view.AxesGrid
    grid.Visibility = 1
    grid.GridColor = INK
    grid.AxesToLabel = _LOW_EDGES if is_flat else _OUTER_EDGES
    reach = np.abs(bounds).max(axis=1)
    exponents = [_exponent(reach.max() if each > reach.max() / 30 else each) for each in reach]
    grid.DataScale = (scale * 10.0 ** np.array(exponents)).tolist()
    grid.UseCustomBounds = 1
    grid.CustomBounds = (bounds * scale[:, None]).ravel().tolist()
    for axis, exponent in enumerate(exponents):
        low, high = bounds[axis] / 10.0**exponent
        room = np.ptp(bounds[axis]) * scale[axis] * (9 if is_flat else 6)
        settings = {
            "Title": f"    {labels.axis_title(subject, axis, exponent)}    ",  # Padded, to clear the numbers.
            "TitleColor": INK,
            "LabelColor": INK,
            "TitleFontSize": labels.font_size(view),
            "LabelFontSize": round(0.85 * labels.font_size(view)),
            "AxisUseCustomLabels": 1,
            "AxisLabels": labels.ticks(low, high, most=max(4, round(room))),
        }
        for key, value in settings.items():
            setattr(grid, "XYZ"[axis] + key, value)


def _exponent(largest: float) -> int:
    return 0 if not largest or 0.05 <= largest < 1e4 else 3 * math.floor(math.log10(largest) / 3)
