"""Structured grids in curved coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simreaders.indexing import Array
from simreaders.memory import output_buffer
from simreaders.model.blocks import Axis, Grid, Window
from simreaders.model.coordinates import TURN, Coordinates, is_full_turn
from simreaders.threads import run_jobs

_SLAB_VALUES = 2**17


def curved_grid(stored: Grid, coordinates: Coordinates) -> Grid:
    """Return a grid of point data whose axes are curved, with its vectors turned and a full circle closed."""
    index = coordinates.azimuth_axis
    around = stored.axes[index]
    lacks_seam = around.size > 2 and is_full_turn(around.size * around.spacing)
    axes = list(stored.axes)
    if lacks_seam or is_full_turn((around.size - 1) * around.spacing):
        cells = around.size - 1 + lacks_seam
        axes[index] = Axis(cells + 1, around.origin, float(np.copysign(TURN / cells, around.spacing)), whole=True)

    def read(names: Sequence[str], window: Window) -> dict[str, Array]:
        if lacks_seam:
            wrapped = np.arange(around.size + 1)[window[index]] % around.size
            circle = stored.read(names, (*window[:index], slice(0, around.size, 1), *window[index + 1 :]))
            found = {name: values.take(wrapped, axis=2 - index) for name, values in circle.items()}
        else:
            found = stored.read(names, window)
        along = _along(coordinates, axes, window)
        for name in names:
            if stored.arrays[name].follows_axes:
                found[name] = coordinates.turned(found[name], along)
        return found

    return replace(stored, axes=(axes[0], axes[1], axes[2]), read=read, coordinates=coordinates)


def grid_positions(coordinates: Coordinates, axes: Sequence[Axis], window: Window) -> Array:
    first, second, third = _along(coordinates, axes, window)
    points = output_buffer((third.size, second.size, first.size, 3), np.float64)
    if coordinates.roles[2] != "height":
        return coordinates.fill_positions(points, (first, second, third))
    # A cylinder is one disc, copied.
    disc = coordinates.positions((first, second, third[:1]))
    upward = coordinates.symmetry_axis
    heights = coordinates.placement.along(upward, third)

    def fill(slab: slice) -> None:
        points[slab] = disc
        points[slab, :, :, upward] = heights[slab]

    run_jobs(fill, slabs(points))
    return points


def slabs(values: Array) -> list[slice]:
    """Cut an array along its first axis into jobs that fit the cache."""
    thickness = max(1, _SLAB_VALUES // values[0].size)
    return [slice(start, start + thickness) for start in range(0, len(values), thickness)]


def _along(coordinates: Coordinates, axes: Sequence[Axis], window: Window) -> list[Array]:
    """Return the coordinates in a window, shaped to broadcast in VTK's order."""
    along = [axis.points(part) for axis, part in zip(axes, window, strict=True)]
    angles = along[coordinates.azimuth_axis]
    if is_full_turn(angles[-1] - angles[0]):  # The two sides of the seam must agree to the last bit.
        along[coordinates.azimuth_axis] = np.append(angles[:-1], angles[0])
    return [values.reshape(-1, *[1] * axis) for axis, values in enumerate(along)]
