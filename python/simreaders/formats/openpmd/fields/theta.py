"""thetaMode records, summed over their azimuthal modes on a grid of radius, angle and height."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.formats.openpmd.fields.meshes import Mesh
from simreaders.formats.openpmd.options import Options
from simreaders.formats.openpmd.records.lazy import inexact
from simreaders.formats.openpmd.records.record import Quantity
from simreaders.geometry.curved import slabs
from simreaders.indexing import Array
from simreaders.limits import check_limit
from simreaders.memory import output_buffer
from simreaders.model.blocks import ArrayInfo, Axis, Grid, Window
from simreaders.model.coordinates import POLAR, TURN, cos_sin
from simreaders.storage.gather import COMPLEX_PARTS, Recipe, gather, recipe
from simreaders.storage.stored import length
from simreaders.threads import run_jobs

_MOST_RINGS = 2**24
_MOST_PLANES = 1025


@dataclass(frozen=True)
class _Field:
    mesh: Mesh
    quantity: Quantity
    part: Callable[[Array], Array] | None  # Of a complex sum.

    @property
    def turns(self) -> bool:
        return len(self.quantity.columns) == 3 and self.mesh.vector_directions[0] == "r"


class _Cylinder:
    """The axes are radius, angle and height, in which order cells have a positive volume."""

    def __init__(self, path: Path, mesh: Mesh, options: Options) -> None:
        radial = mesh.labels.index("r")
        self.file_order = (0, 2) if radial == 0 else (2, 0)
        self.coordinates = replace(POLAR, symmetry_axis={"x": 0, "y": 1}.get(mesh.labels[1 - radial], 2))
        self._mode = options.mode
        check_limit(path, f"rings in {mesh.record.name}", mesh.shape[radial], _MOST_RINGS)
        spacing = mesh.spacing[radial]
        rings = np.arange(mesh.shape[radial])
        radii = mesh.origin[radial] + spacing * rings
        radii[abs(radii) < 1e-6 * spacing] = 0
        rings, radii = rings[radii >= 0], radii[radii >= 0]  # Guard cells beyond the axis only mirror the others.
        if spacing < 0 or not len(rings):
            raise ReadError(path, f"the radii of {mesh.record.name} are negative or decreasing")
        # The hole inside the first ring is closed by a point on the axis, which shows that ring's mean.
        self._fills_axis = 0 < radii[0] < 0.999 * spacing
        if self._fills_axis:
            rings, radii = np.append(rings[0], rings), np.append(0.0, radii)
        if options.plane_angle is None:
            around = Axis(options.angles + 1, spacing=TURN / options.angles, whole=True)
        else:
            around = Axis(origin=options.plane_angle / 360 * TURN)
            if not radii[0]:  # Negative radii stand for the far side of the axis.
                rings, radii = np.append(rings[:0:-1], rings), np.append(-radii[:0:-1], radii)
        self._rings, self._radii = rings, radii
        self._angles = around.points()
        self.axes = (
            Axis(len(radii), coordinates=radii),
            around,
            Axis(mesh.shape[1 - radial], float(mesh.origin[1 - radial]), float(mesh.spacing[1 - radial])),
        )

    def values(self, field: _Field, window: Window) -> Array:
        radii, angles = self._radii[window[0]], self._angles[window[1]]
        modes = self._read_modes(field, window)
        precision = modes.real.dtype
        out = output_buffer((len(modes), len(angles), len(radii) * modes.shape[-1]), precision)
        far = int((radii < 0).sum()) * modes.shape[-1]
        on_axis = np.repeat((radii == 0) & self._fills_axis, modes.shape[-1])
        near_weights, far_weights = (self._weights(field, angles + turn).astype(precision) for turn in (0, TURN / 2))
        around = np.linspace(0, TURN, field.mesh.planes + 3, endpoint=False)
        mean_weights = self._weights(field, around).mean(axis=0, keepdims=True).round(12).astype(precision)

        def fill(slab: slice) -> None:
            terms = self._terms(field, modes[slab])
            total = out[slab] if field.part is None else np.empty(out[slab].shape, terms.dtype)
            with np.errstate(all="ignore"):
                np.matmul(near_weights, terms, out=total)
                total[..., :far] = far_weights @ terms[..., :far]
                total[..., on_axis] = mean_weights @ terms[..., on_axis]
                if field.part is not None:
                    out[slab] = field.part(total)

        run_jobs(fill, slabs(out))
        return out

    def _planes(self, mesh: Mesh) -> slice:
        if self._mode < 0:
            return slice(0, mesh.planes, 1)
        return slice(min(max(0, 2 * self._mode - 1), mesh.planes), min(2 * self._mode + 1, mesh.planes), 1)

    def _read_modes(self, field: _Field, window: Window) -> Array:
        """Return the stored values by height, plane, radius and component."""
        rings = self._rings[window[0]]
        step = int(np.gcd.reduce(rings - rings.min())) or 1
        stored = (slice(int(rings.min()), int(rings.max()) + 1, step), self._planes(field.mesh), window[2])
        columns = field.quantity.columns
        dtype = np.dtype(np.complex128) if field.part else inexact(recipe(*columns).dtype)
        modes = gather({"": Recipe(columns, dtype)}, stored, (1, *self.file_order))[""]
        modes = modes.reshape(*map(length, reversed(stored)), len(columns))
        chosen: Array = modes.take((rings - rings.min()) // step, axis=2)
        return chosen

    def _weights(self, field: _Field, angles: Array) -> Array:
        """Return, for each angle, the factor of each of the terms."""
        planes = np.arange(field.mesh.planes)[self._planes(field.mesh)]
        cos, sin = cos_sin(np.outer(angles, (planes + 1) // 2))
        weights = np.where((planes % 2 == 1) | (planes == 0), cos, field.mesh.sine_sign * sin)
        if not field.turns:
            return weights
        cos, sin = cos_sin(angles[:, None])
        return np.hstack([weights * cos, weights * sin, weights])

    def _terms(self, field: _Field, modes: Array) -> Array:
        """Arrange the modes so that one matrix product both sums them and turns r and t into x and y."""
        heights, planes, rings, components = modes.shape
        if not field.turns:
            return modes.reshape(heights, planes, rings * components)
        x, y, z = map(self.coordinates.in_space, range(3))
        terms = np.zeros((heights, 3, planes, rings, 3), modes.dtype)
        terms[:, 0, ..., x] = terms[:, 1, ..., y] = modes[..., 0]
        terms[:, 0, ..., y] = modes[..., 1]
        terms[:, 1, ..., x] = -modes[..., 1]
        terms[:, 2, ..., z] = modes[..., 2]
        return terms.reshape(heights, 3 * planes, rings * 3)


def theta_grid(path: Path, meshes: dict[str, Mesh], options: Options) -> Grid:
    cylinder = _Cylinder(path, next(iter(meshes.values())), options)
    fields: dict[str, _Field] = {}
    infos: dict[str, ArrayInfo] = {}
    for name, mesh in meshes.items():
        check_limit(path, f"planes of modes in {name}", mesh.planes, _MOST_PLANES)
        if 2 * options.mode >= mesh.planes:
            feedback.warn(path, f"{name} has no mode {options.mode}, so it shows as zero")
        for label, quantity in mesh.quantities(name, options, mesh.is_staggered).items():
            shown = quantity.infos(label)
            infos |= shown
            fields |= {each: _Field(mesh, quantity, COMPLEX_PARTS.get(each.removeprefix(label))) for each in shown}

    def read(names: Sequence[str], window: Window) -> dict[str, Array]:
        shape = tuple(map(length, reversed(window)))
        found = {name: cylinder.values(fields[name], window) for name in names}
        return {name: each.reshape(*shape, *[-1] * bool(infos[name].components)) for name, each in found.items()}

    return Grid(cylinder.axes, infos, read, cylinder.file_order, cylinder.coordinates)
