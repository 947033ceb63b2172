"""Cartesian records that share their points, as one grid."""

from __future__ import annotations

from collections.abc import Sequence

from simreaders.formats.openpmd.meshes import Mesh
from simreaders.formats.openpmd.options import Options
from simreaders.model.blocks import Array, ArrayInfo, Axis, Grid, Window
from simreaders.storage.gather import Recipe, gather


def cartesian_grid(meshes: dict[str, Mesh], options: Options) -> Grid:
    first = next(iter(meshes.values()))
    axes = [Axis(), Axis(), Axis()]
    for direction, *along in zip(
        first.directions, first.shape, first.origin.tolist(), first.spacing.tolist(), strict=True
    ):
        axes[direction] = Axis(*along)
    recipes: dict[str, Recipe] = {}
    infos: dict[str, ArrayInfo] = {}
    for name, mesh in meshes.items():
        for label, quantity in mesh.quantities(name, options, mesh.is_staggered).items():
            recipes |= quantity.recipes(label)
            infos |= quantity.infos(label)

    def read(names: Sequence[str], window: Window) -> dict[str, Array]:
        return gather({name: recipes[name] for name in names}, window, first.directions)

    return Grid((axes[0], axes[1], axes[2]), infos, read, first.directions)
