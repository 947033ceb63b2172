"""Records on several levels as a hierarchy of the boxes that were written."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from simreaders import feedback
from simreaders.formats.openpmd.container.nodes import Boxes, Data
from simreaders.formats.openpmd.fields.meshes import Mesh
from simreaders.formats.openpmd.iterations import Iteration
from simreaders.formats.openpmd.options import Options
from simreaders.formats.openpmd.records.boxes import cells_between, everything, find_written, union
from simreaders.formats.openpmd.records.record import numbers
from simreaders.indexing import Array
from simreaders.model.blocks import ArrayInfo, Hierarchy, Window
from simreaders.storage.gather import Recipe, gather


def with_written_boxes(iteration: Iteration, meshes: list[Mesh], remembered: dict[str, Boxes]) -> list[Mesh]:
    """Tell each refined record of HDF5 or JSON where it was written, which neither storage lists.

    CarpetX says so in an attribute. Otherwise the values of the level have to show it, and `remembered` keeps that.
    """
    unlisted: dict[str, list[Data]] = {}

    def search(key: str, grain: list[int], component: str) -> Boxes:
        if key not in remembered:
            remembered[key] = find_written(unlisted[key], grain)
        return remembered[key]

    def told(mesh: Mesh) -> Mesh:
        arrays = [part.data for part in mesh.record.parts.values() if part.data and part.data.gaps != "listed"]
        if not arrays or not mesh.level:
            return mesh
        cells = _declared_cells(iteration, mesh)
        if cells is not None:
            return replace(mesh, written=lambda name: cells + np.outer([0, 1], mesh.positions[name] == 0))
        key = repr((mesh.suffix, arrays[0].shape, mesh.origin.tolist()))
        unlisted.setdefault(key, []).extend(each for each in arrays if each.shape == arrays[0].shape)
        if arrays[0].gaps == "zero":
            feedback.warn(
                iteration.file.path,
                "HDF5 does not record which parts of a refined level were written, "
                "so the coarser level is shown wherever all the records of a finer one are zero",
            )
        # Refinement covers whole cells of the coarser level.
        grain = [mesh.planes] * bool(mesh.planes) + [2 if _is_on_cells(mesh) else 1] * len(mesh.shape)
        return replace(mesh, written=partial(search, key, grain))

    return [told(mesh) for mesh in meshes]


def _declared_cells(iteration: Iteration, mesh: Mesh) -> Boxes | None:
    values = numbers(iteration.node, f"chunkInfo{mesh.suffix}") if mesh.patch else None
    if values is None or len(values) % (2 * len(mesh.shape)):
        return None
    boxes = values.reshape(-1, 2, len(mesh.shape))
    is_sound = (boxes[:, 0] >= 0).all() and (boxes[:, 0] < boxes[:, 1]).all() and (boxes[:, 1] <= mesh.shape).all()
    return boxes.astype(np.int64) if is_sound else None


def _is_on_cells(mesh: Mesh) -> bool:
    return all((position == 0.5).all() for position in mesh.positions.values())


@dataclass
class Nest:
    """The records of one hierarchy, by level. Those of a level have the same spacing."""

    base: Mesh
    levels: dict[int, list[Mesh]] = field(default_factory=dict)

    def corner_of(self, mesh: Mesh) -> Array | None:
        return mesh.cells_to(self.base.offset, mesh.offset)

    def accepts(self, mesh: Mesh) -> bool:
        base = self.base
        if mesh.planes or (mesh.labels, mesh.patch) != (base.labels, base.patch) or (mesh.spacing <= 0).any():
            return False
        corner = self.corner_of(mesh)
        if not mesh.level:
            is_as_large = abs(np.subtract(mesh.shape, base.shape)).max() <= 1
            return corner is not None and not corner.any() and mesh.is_spaced_like(base) and bool(is_as_large)
        if mesh.level in self.levels:
            return corner is not None and mesh.is_spaced_like(self.levels[mesh.level][0])
        ratio = self.levels[max(self.levels)][0].spacing / mesh.spacing
        return corner is not None and bool((ratio > 0.99).all() and (abs(ratio - np.rint(ratio)) < 1e-4).all())


def nests(meshes: list[Mesh], is_refined: bool) -> tuple[list[Nest], list[Mesh]]:
    """Sort the records into hierarchies and the rest. In a refined series, one level alone is a hierarchy too."""
    found: list[Nest] = []
    for mesh in sorted(meshes, key=lambda mesh: mesh.level):
        takers = [nest for nest in found if nest.accepts(mesh)]
        namesakes = [nest for nest in takers if any(each.stem == mesh.stem for each in nest.levels[0])]
        if takers:
            (namesakes or takers)[0].levels.setdefault(mesh.level, []).append(mesh)
        elif not mesh.level and Nest(mesh).accepts(mesh):
            found.append(Nest(mesh, {0: [mesh]}))
    kept = [nest for nest in found if len(nest.levels) > 1 or (is_refined and len(found) == 1)]
    nested = {mesh for nest in kept for level in nest.levels.values() for mesh in level}
    return kept, [mesh for mesh in meshes if mesh not in nested]


class Refined:
    def __init__(self, iteration: Iteration, nest: Nest, options: Options) -> None:
        self._iteration = iteration
        self._nest = nest
        self._directions = nest.base.directions
        self._levels = {level: each for level, each in nest.levels.items() if not 0 <= options.max_level < level}
        self._long_axes = [axis for axis, size in enumerate(nest.base.shape) if size > 1 or _is_on_cells(nest.base)]
        self.arrays: dict[str, ArrayInfo] = {}
        self._recipes: dict[tuple[int, str], tuple[Recipe, Array]] = {}
        for level, meshes in sorted(self._levels.items()):
            for mesh in meshes:
                on_cells, corner = _is_on_cells(mesh), self._in_space(self._corner(mesh), 0)
                for label, quantity in mesh.quantities(mesh.stem, options, not on_cells).items():
                    for name, info in quantity.infos(label, on_cells).items():
                        known = self.arrays.setdefault(name, info)
                        if (known.on_cells, known.components) == (on_cells, info.components):
                            self._recipes[level, name] = quantity.recipes(label)[name], corner
                        else:
                            cause = f"{mesh.record.name} is not laid out like its coarser level and is left out"
                            feedback.warn(iteration.file.path, cause)

    def hierarchy(self) -> Hierarchy:
        cells = {level: self._cells(meshes) for level, meshes in sorted(self._levels.items())}
        boxes = np.concatenate(list(cells.values()))
        levels = np.repeat(list(cells), [len(each) for each in cells.values()])
        spacings = [self._nest.base.spacing]
        for level in range(1, max(cells) + 1):
            spacings.append(self._levels[level][0].spacing if level in cells else spacings[-1] / 2)
        lower = self._in_space(boxes[:, 0], 0)

        def read(names: Sequence[str], chosen: Array, windows: Sequence[Window]) -> dict[str, list[Array | None]]:
            found: dict[str, list[Array | None]] = {name: [] for name in names}
            for done, (box, window) in enumerate(zip(chosen.tolist(), windows, strict=True)):
                with feedback.stage(done, len(chosen)):
                    arrays = self._read(names, int(levels[box]), lower[box], window)
                for name in names:
                    found[name].append(arrays.get(name))
            return found

        return Hierarchy(
            origin=self._in_space(self._nest.base.offset, 0.0),
            spacings=self._in_space(np.array(spacings), np.min(spacings, axis=1, keepdims=True)),
            flat=tuple(
                self._in_space(np.array([axis not in self._long_axes for axis in range(len(spacings[0]))]), True)
            ),
            levels=levels,
            lower=lower,
            cells=self._in_space(boxes[:, 1] - boxes[:, 0], 1),
            arrays=self.arrays,
            read=read,
            file_order=self._directions,
        )

    def _in_space(self, values: Array, default: float | Array) -> Array:
        """Turn the last axis from stored order to x, y, z."""
        placed = np.empty((*values.shape[:-1], 3), values.dtype)
        placed[...] = default
        placed[..., self._directions] = values
        return placed

    def _corner(self, mesh: Mesh) -> Array:
        return np.array(self._nest.corner_of(mesh), np.int64)

    def _cells(self, meshes: list[Mesh]) -> Boxes:
        """Return the boxes of one level: the writer's own blocks, if its records agree on them."""
        declared = _declared_cells(self._iteration, meshes[0])
        if declared is not None:
            return declared + self._corner(meshes[0])
        deciding = [mesh for mesh in meshes if _is_on_cells(mesh)] or meshes
        lists: dict[bytes, Boxes] = {}
        for mesh in deciding:
            for name, part in mesh.record.parts.items():
                if part.data is not None:
                    written = mesh.written_boxes(name)
                    boxes = np.unique(everything(part.data.shape) if written is None else written, axis=0)
                    lists[boxes.tobytes() + self._corner(mesh).tobytes()] = boxes + self._corner(mesh)
        distinct = list(lists.values()) or [everything(deciding[0].shape) + self._corner(deciding[0])]
        if not _is_on_cells(deciding[0]):
            return cells_between(np.concatenate(distinct), self._long_axes)
        return distinct[0] if len(distinct) == 1 else union(np.concatenate(distinct))

    def _read(self, names: Sequence[str], level: int, lower: Array, window: Window) -> dict[str, Array]:
        """Arrays that start at the same place are gathered together, so that each stored one is read once."""
        by_start: dict[tuple[int, ...], dict[str, Recipe]] = {}
        for name in names:
            if (level, name) in self._recipes:
                recipe, corner = self._recipes[level, name]
                by_start.setdefault(tuple((lower - corner).tolist()), {})[name] = recipe
        found: dict[str, Array] = {}
        for starts, recipes in by_start.items():
            if min(starts) >= 0:
                parts = zip(starts, window, strict=True)
                stored = tuple(slice(at + part.start, at + part.stop, part.step) for at, part in parts)
                found |= gather(recipes, stored, self._directions)
        return found
