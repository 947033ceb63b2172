"""Where cells of two levels meet: the points that hang on the coarser cell, and its splitting so that none does."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from simreaders.geometry.leaves import Leaves
from simreaders.indexing import Array, ranges
from simreaders.model.meshes import PYRAMID, TETRA

TRIANGLE = 5  # VTK's number.
# Of a hexahedron, facing outwards. Faces 2k and 2k + 1 are opposite, across axis k.
_FACES = np.array([(0, 4, 7, 3), (1, 2, 6, 5), (0, 1, 5, 4), (3, 7, 6, 2), (0, 3, 2, 1), (4, 5, 6, 7)])


class Hanging(NamedTuple):
    """Points that touch a cell without being its corner: one pair for each octant of the point that the cell fills.

    The coarsest cells come first.
    """

    points: Array
    cells: Array


class CellGroup(NamedTuple):
    kind: int  # VTK's number.
    corners: Array
    leaves: Array  # The leaf that each cell is, or is a part of.


@dataclass(frozen=True)
class Split:
    """New points follow the old ones. Each lies at the mean of one row of a table in `means`."""

    groups: list[CellGroup]
    means: list[Array]


def hanging_points(leaves: Leaves) -> Hanging:
    points, cells = [np.empty(0, np.intp)], [np.empty(0, np.intp)]
    if len(leaves.levels) > 1:
        octants = leaves.corner_offsets - leaves.corner_offsets.max(axis=0)
        rim = np.flatnonzero(np.bincount(leaves.corners.ravel()) < len(octants))
        for level in leaves.levels[:-1]:
            between = rim[(leaves.lattice_places[rim] % level.scale).any(axis=1)]
            places = leaves.lattice_places[between]
            for octant in octants:
                found = level.cells.find(leaves.wrapped(places + octant) // level.scale)
                points.append(between[found >= 0])
                cells.append(found[found >= 0] + level.first_cell)
    return Hanging(np.concatenate(points), np.concatenate(cells))


def pull_onto_coarse_cells(positions: Array, leaves: Leaves, hanging: Hanging) -> None:
    """Move hanging points from their arc to the coarser cell's chord, so that no sliver opens between the two."""
    points, coarsest = np.unique(hanging.points, return_index=True)
    cells = hanging.cells[coarsest]
    shares = leaves.wrapped(leaves.lattice_places[points] - leaves.cell_lower(cells)) / leaves.cell_scales(cells)
    weights = np.where(leaves.corner_offsets, shares[:, None], 1 - shares[:, None]).prod(axis=2)
    positions[points] = np.einsum("pc,pcx->px", weights, positions[leaves.corners[cells]])


def split_cells(leaves: Leaves, hanging: Hanging, cells: Array) -> Split:
    """Cut cells into triangles, or pyramids and tetrahedra, about their centres. Neighbours then share whole faces."""
    centres = leaves.point_count + np.arange(len(cells))
    corners = leaves.corners[cells]
    if leaves.lattice.dimensions == 2:
        rows, segments = _rings(leaves, hanging, corners)
        return Split([CellGroup(TRIANGLE, np.column_stack([segments, centres[rows]]), cells[rows])], [corners])
    owners, faces = _smallest_faces(leaves, hanging, cells)
    rows, segments = _rings(leaves, hanging, faces)
    is_plain = np.bincount(rows, minlength=len(faces)) == 4
    plain_owners = owners[is_plain]
    pyramids = CellGroup(PYRAMID, np.column_stack([faces[is_plain], centres[plain_owners]]), cells[plain_owners])
    # A face with points on its edges becomes a fan about its centre, which the cells on both sides share.
    rows, segments = rows[~is_plain[rows]], segments[~is_plain[rows]]
    lowest = faces.argmin(axis=1)[rows]
    diagonals = faces[rows, lowest].astype(np.int64) * leaves.point_count + faces[rows, (lowest + 2) % 4]
    _, firsts, fans = np.unique(diagonals, return_index=True, return_inverse=True)
    face_centres = leaves.point_count + len(cells) + fans
    tetrahedra = CellGroup(TETRA, np.column_stack([segments, face_centres, centres[owners[rows]]]), cells[owners[rows]])
    return Split([pyramids, tetrahedra], [corners, faces[rows[firsts]]])


def _smallest_faces(leaves: Leaves, hanging: Hanging, cells: Array) -> tuple[Array, Array]:
    """Return the faces around each of the cells, facing inwards: a finer neighbour's, or else the cell's own.

    The first array has each face's row in `cells`.
    """
    is_hanging = np.zeros(leaves.point_count, bool)
    is_hanging[hanging.points] = True
    fine = np.flatnonzero(is_hanging[leaves.corners].any(axis=1))
    lower, scales = leaves.cell_lower(fine), leaves.cell_scales(fine)
    row_of_cell = np.full(len(leaves.corners) + 1, -1)  # The last entry stands for no cell.
    row_of_cell[cells] = np.arange(len(cells))
    own_scales = leaves.cell_scales(cells).astype(np.float64)
    owners, faces = [], []
    for index, face in enumerate(_FACES):
        axis = index // 2
        beyond = lower.copy()
        beyond[:, axis] += scales[:, axis] if leaves.corner_offsets[face[0], axis] else -1
        rows = row_of_cell[_coarser_cells_at(leaves, leaves.wrapped(beyond), fine)]
        found = np.flatnonzero(rows >= 0)
        rows = rows[found]
        shares = np.delete(scales[found] / own_scales[rows], axis, axis=1).prod(axis=1)
        is_tiled = abs(np.bincount(rows, shares, len(cells)) - 1) < 1e-9
        owners += [rows[is_tiled[rows]], np.flatnonzero(~is_tiled)]
        faces.append(leaves.corners[fine[found[is_tiled[rows]]]][:, face])
        faces.append(leaves.corners[cells[~is_tiled]][:, _FACES[index ^ 1, ::-1]])
    return np.concatenate(owners), np.concatenate(faces)


def _coarser_cells_at(leaves: Leaves, places: Array, askers: Array) -> Array:
    """Return the cell at each place if it is of a coarser level than the cell that asks, or else -1."""
    cells = np.full(len(places), -1)
    for level in leaves.levels[:-1]:
        rows = np.flatnonzero(askers >= level.first_cell + len(level.cells))
        found = level.cells.find(places[rows] // level.scale)
        cells[rows[found >= 0]] = found[found >= 0] + level.first_cell
    return cells


def _rings(leaves: Leaves, hanging: Hanging, quads: Array) -> tuple[Array, Array]:
    """Cut the edges of quadrilaterals at the points on them. Return each segment's quadrilateral, and its two ends."""
    points = np.union1d(hanging.points, quads)
    places = leaves.lattice_places[points]
    starts = np.searchsorted(points, quads.ravel())
    ends = np.roll(starts.reshape(-1, 4), -1, axis=1).ravel()
    half_turn = leaves.lattice.periods // 2
    steps = leaves.wrapped(places[ends] - places[starts] + half_turn) - half_turn
    rows, segments = [], []
    for axis in range(leaves.lattice.dimensions):
        # Sorted so, the points of one line along this axis follow one another, and round a full circle too.
        across = np.delete(places, axis, axis=1)
        order = np.lexsort((places[:, axis], *across.T))
        ranks = np.argsort(order)
        line_firsts = np.flatnonzero(np.r_[True, np.diff(across[order], axis=0).any(axis=1), True])
        edges = np.flatnonzero(steps[:, axis])
        signs, start_ranks = np.sign(steps[edges, axis]), ranks[starts[edges]]
        lines = np.searchsorted(line_firsts, start_ranks, side="right") - 1
        first, size = line_firsts[lines], np.diff(line_firsts)[lines]
        counts = (ranks[ends[edges]] - start_ranks) * signs % size
        each = np.repeat(np.arange(len(edges)), counts)[:, None]
        walked = ranges(np.zeros_like(counts), counts)[:, None] + np.array([0, 1])
        reached = first[each] + (start_ranks[each] - first[each] + signs[each] * walked) % size[each]
        rows.append(edges[each.ravel()] // 4)
        segments.append(points[order[reached]])
    return np.concatenate(rows), np.concatenate(segments)
