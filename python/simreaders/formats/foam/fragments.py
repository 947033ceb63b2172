"""The parts that a piece is joined from: whole ranks, and layers of ghost cells from the ranks around them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from simreaders.formats.foam.ranks import Patch, RankMesh
from simreaders.model.blocks import Array
from simreaders.model.meshes import Lists


@dataclass(frozen=True, eq=False)
class Rows:
    """Which of the values that one rank wrote of something belong to a fragment."""

    rank: int
    stored: int
    rows: range | Array

    def __len__(self) -> int:
        return len(self.rows)


@dataclass(frozen=True, eq=False)
class Fragment:
    """A polyMesh in numbers of its own. An owner or neighbour outside it has the number after its last cell."""

    level: int  # 0 for a whole rank, 1 for the cells that touch the piece, 2 for those that touch these.
    cells: Rows
    points: Rows
    faces: Lists
    owner: Array
    neighbour: Array
    patches: list[tuple[Patch, int, Rows]]  # Each with its first face here.


def whole_rank(mesh: RankMesh) -> Fragment:
    def every(count: int) -> Rows:
        return Rows(mesh.rank, count, range(count))

    patches = [(patch, patch.start, every(patch.count)) for patch in mesh.patches]
    return Fragment(0, every(mesh.cell_count), every(mesh.point_count), mesh.faces, mesh.owner, mesh.neighbour, patches)


class _Neighbour:
    """A rank outside the piece. Of its internal faces, only those of ghost cells are read."""

    def __init__(self, mesh: RankMesh) -> None:
        self.mesh = mesh
        self.is_reached = np.zeros(mesh.point_count, bool)
        self._is_ghost = np.zeros(mesh.cell_count, bool)
        self._is_read = np.zeros(len(mesh.neighbour), bool)
        self._numbers = np.arange(mesh.first_face, len(mesh.owner))
        self._faces = mesh.faces

    def next_layer(self, level: int) -> Fragment | None:
        """Take the cells that touch a reached point, by walking around these points from face to face."""
        mesh = self.mesh
        in_layer = np.zeros(mesh.cell_count, bool)
        while len(self._numbers):
            touching = self._numbers[
                np.logical_or.reduceat(self.is_reached[self._faces.values], self._faces.offsets[:-1])
            ]
            cells = np.concatenate([mesh.owner[touching], mesh.neighbour[touching[touching < len(mesh.neighbour)]]])
            cells = cells[~self._is_ghost[cells]]
            if not len(cells):
                break
            self._is_ghost[cells] = in_layer[cells] = True
            needed = in_layer.take(mesh.owner[: len(mesh.neighbour)]) | in_layer.take(mesh.neighbour)
            unread = np.flatnonzero(needed & ~self._is_read)
            self._is_read[unread] = True
            self._numbers = np.concatenate([self._numbers, unread])
            self._faces = Lists.joined([self._faces, mesh.read_faces(unread)])
        return self._fragment(level, in_layer) if in_layer.any() else None

    def _fragment(self, level: int, in_layer: Array) -> Fragment:
        """The faces keep their order and sense, so that a ghost has the same corners as the cell it copies."""
        mesh = self.mesh
        cells = np.flatnonzero(in_layer)
        renumbered = np.full(mesh.cell_count, len(cells))
        renumbered[cells] = np.arange(len(cells))
        is_used = in_layer[mesh.owner[self._numbers]]
        is_internal = self._numbers < len(mesh.neighbour)
        is_used[is_internal] |= in_layer[mesh.neighbour[self._numbers[is_internal]]]
        places = np.flatnonzero(is_used)[np.argsort(self._numbers[is_used])]
        numbers, faces = self._numbers[places], self._faces.take(places)
        owner, neighbour = renumbered[mesh.owner[numbers]], renumbered[mesh.neighbour[numbers[is_internal[places]]]]
        points, content = np.unique(faces.values, return_inverse=True)
        patches = []
        for patch in mesh.patches:
            first, last = np.searchsorted(numbers, [patch.start, patch.start + patch.count])
            if first < last:
                patches.append((patch, int(first), Rows(mesh.rank, patch.count, numbers[first:last] - patch.start)))
        cell_rows, point_rows = Rows(mesh.rank, mesh.cell_count, cells), Rows(mesh.rank, mesh.point_count, points)
        return Fragment(level, cell_rows, point_rows, Lists(faces.offsets, content), owner, neighbour, patches)


def ghost_layers(
    own: Mapping[int, RankMesh], read_boundary: Callable[[int], RankMesh], levels: int
) -> tuple[list[Fragment], list[RankMesh]]:
    """Return the fragments of ghost cells, level by level, and the ranks that they come from."""
    around: dict[int, _Neighbour] = {}

    @cache
    def shared_points(mesh: RankMesh, other: int) -> tuple[Array, Array]:
        if other not in around:
            around[other] = _Neighbour(read_boundary(other))
        return mesh.shared_points(around[other].mesh)

    for mesh in own.values() if levels else ():
        for other in set(mesh.other_ranks) - own.keys():
            there = shared_points(mesh, other)[1]
            around[other].is_reached[there] = True
    fragments: list[Fragment] = []
    for level in range(1, levels + 1):
        # A point can pass through several ranks to one that touches the piece at an edge or a corner alone.
        pending = set(around)
        while pending:
            near = around[pending.pop()]
            for other in set(near.mesh.other_ranks) - own.keys():
                if near.is_reached[near.mesh.faces_towards(other).values].any():
                    here, there = shared_points(near.mesh, other)
                    passed = there[near.is_reached[here]]
                    if not around[other].is_reached[passed].all():
                        around[other].is_reached[passed] = True
                        pending.add(other)
        layer = [fragment for rank in sorted(around) if (fragment := around[rank].next_layer(level))]
        if not layer:
            break
        for fragment in layer:
            around[fragment.points.rank].is_reached[fragment.points.rows] = True
        fragments += layer
    return fragments, [neighbour.mesh for neighbour in around.values()]
