"""Cylindrical and spherical records as curved blocks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from simreaders.formats.openpmd.fields.curvature import Curvature
from simreaders.geometry.curved import curved_grid
from simreaders.indexing import Array
from simreaders.model.blocks import ArrayInfo, Grid, Hierarchy, Window
from simreaders.storage.gather import COMPLEX_PARTS

_REAL, _IMAGINARY, *_NOT_LINEAR = COMPLEX_PARTS


def _derived(arrays: dict[str, ArrayInfo]) -> dict[str, str]:
    """Map the moduli and phases of complex vectors, which cannot be turned as they are, to the name of their field."""
    stems = [name.removesuffix(_REAL) for name, info in arrays.items() if info.follows_axes and name.endswith(_REAL)]
    return {stem + suffix: stem for stem in stems for suffix in _NOT_LINEAR if stem + suffix in arrays}


def as_curved_grid(stored: Grid, curved: Curvature) -> Grid:
    x, y, z = (
        replace(axis, origin=axis.origin + shift) for axis, shift in zip(stored.axes, curved.absent_origin, strict=True)
    )
    grid = curved_grid(replace(stored, axes=(x, y, z)), curved.coordinates)
    derived = _derived(grid.arrays)

    def read(names: Sequence[str], window: Window) -> dict[str, Array]:
        parts = [derived[name] + suffix for name in names if name in derived for suffix in (_REAL, _IMAGINARY)]
        found = grid.read(list(dict.fromkeys([name for name in names if name not in derived] + parts)), window)
        for name in set(names) & set(derived):
            stem = derived[name]
            found[name] = COMPLEX_PARTS[name.removeprefix(stem)](found[stem + _REAL] + 1j * found[stem + _IMAGINARY])
        return {name: found[name] for name in names}

    return replace(grid, read=read)


def as_curved_hierarchy(stored: Hierarchy, curved: Curvature) -> Hierarchy:
    roles = curved.coordinates.roles
    unturned = {
        name: replace(stored.arrays[name], follows_axes=False, components=roles) for name in _derived(stored.arrays)
    }
    origin = stored.origin + curved.absent_origin
    return replace(stored, origin=origin, arrays=stored.arrays | unturned, coordinates=curved.coordinates)
