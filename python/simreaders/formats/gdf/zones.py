"""The array of one field in one grid, less its ghost zones and with face values averaged."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from simreaders.formats.gdf.container import Domain
from simreaders.indexing import Array
from simreaders.storage import hdf5
from simreaders.storage.gather import shown_dtype
from simreaders.storage.stored import Box, read_box

_FACES, _VERTICES = 1, 2


@dataclass(frozen=True)
class Zones:
    """How a stored array covers its grid. All three axes are counted, in the file's order."""

    stored_axes: tuple[int, ...]  # An array may leave out flat axes.
    stored_shape: tuple[int, ...]
    ghosts: tuple[int, ...]
    shape: tuple[int, ...]  # Of the values that are shown.
    face_axis: int | None
    on_cells: bool

    def boxes(self, shown: Box) -> list[Box]:
        """Return the stored box that holds these values, or the two whose mean they are."""
        return [
            tuple(
                slice(part.start + ghosts + shift, part.stop + ghosts + shift, part.step)
                for axis, (part, ghosts) in enumerate(zip(shown, self.ghosts, strict=True))
                for shift in [side if axis == self.face_axis else 0]
            )
            for side in ((0,) if self.face_axis is None else (0, 1))
        ]


def fit_zones(domain: Domain, cells: tuple[int, ...], shape: tuple[int, ...], staggering: int) -> Zones | None:
    """Return how an array of this shape covers a grid of `cells`, or None if it cannot."""
    order = domain.file_order
    active = [place for place, axis in enumerate(order) if not domain.flat[axis]]
    stored_axes = (0, 1, 2) if len(shape) == 3 else tuple(active)
    if len(shape) != len(stored_axes):
        return None
    stored = tuple(shape[stored_axes.index(place)] if place in stored_axes else 1 for place in range(3))
    ghosts = tuple(int(domain.ghost_zones[axis]) for axis in order)
    own = tuple(cells[axis] for axis in order)
    extra = [size - count - 2 * layers for size, count, layers in zip(stored, own, ghosts, strict=True)]
    longer = [place for place in active if extra[place] == 1]
    if any(extra[place] for place in range(3) if place not in longer):
        return None
    if not longer:  # Piernik calls its magnetic field staggered, yet stores one value a cell.
        return Zones(stored_axes, stored, ghosts, own, None, True)
    if staggering == _VERTICES and longer == active:
        points = tuple(count + more for count, more in zip(own, extra, strict=True))
        return Zones(stored_axes, stored, ghosts, points, None, False)
    if staggering == _FACES and len(longer) == 1:
        return Zones(stored_axes, stored, ghosts, own, longer[0], True)
    return None


def mean_dtype(stored: np.dtype[Any]) -> np.dtype[Any]:
    return shown_dtype(stored, 0.5)


def mean(low: Array, high: Array) -> Array:
    dtype = mean_dtype(low.dtype)
    with np.errstate(all="ignore"):
        halves: Array = np.multiply(low, 0.5, dtype=dtype) + np.multiply(high, 0.5, dtype=dtype)
    return halves


class ShownValues:
    """The values that a data set shows, as a StoredArray of rank 3."""

    def __init__(self, dataset: hdf5.Dataset, zones: Zones) -> None:
        self.shape = zones.shape
        self.dtype = dataset.dtype if zones.face_axis is None else mean_dtype(dataset.dtype)
        self._dataset = dataset
        self._zones = zones

    @property
    def chunks(self) -> tuple[int, ...] | None:
        sizes = dict(zip(self._zones.stored_axes, self._dataset.chunks or (), strict=False))
        return tuple(sizes.get(axis, 1) for axis in range(3)) if sizes else None

    def read_into(self, out: Array, box: Box) -> None:
        axes = self._zones.stored_axes
        sides = [tuple(side[axis] for axis in axes) for side in self._zones.boxes(box)]
        target = out.reshape([out.shape[axis] for axis in axes])
        if len(sides) == 1:
            self._dataset.read_into(target, sides[0])
        else:
            target[...] = mean(*(read_box(self._dataset, side) for side in sides))
