"""One numbering for the points of all fragments, in which the two sides of a processor patch are the same points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simreaders.formats.foam.mesh.fragments import Fragment
from simreaders.formats.foam.mesh.ranks import RankMesh
from simreaders.indexing import Array, offsets_of
from simreaders.model.meshes import index_dtype

_POINT_BITS, _REGION_BITS = 32, 10
_ODD_FACTOR = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True, eq=False)
class Numbering:
    """The points of the fragments stand end to end. A repeated one takes the number of its first appearance."""

    kept: Array | None  # The places of the first appearances; None if no point is repeated.
    repeated: Array  # The other places.
    originals: Array  # The numbers of the repeated points.
    counts: Array  # How many distinct points the first k fragments have.

    def without_repeats(self, values: Array) -> Array:
        return values if self.kept is None else values.take(self.kept, axis=0)


def number_points(meshes: Sequence[RankMesh], fragments: Sequence[Fragment]) -> tuple[Numbering, list[Array | None]]:
    """Also return each fragment's new point numbers, or None where they stay. Whole ranks come first in both lists."""
    starts = offsets_of(np.array([len(fragment.points) for fragment in fragments], np.intp))
    nothing = np.empty(0, np.intp)
    if len(fragments) < 2:
        return Numbering(None, nothing, nothing, starts), [None] * len(fragments)
    # Every point of every rank has a key. For whole ranks, the key is also the place.
    by_rank = {mesh.rank: mesh for mesh in meshes}
    bases = dict(zip(by_rank, offsets_of(np.array([mesh.point_count for mesh in meshes])).tolist(), strict=False))
    sides: tuple[list[Array], list[Array]] = ([nothing], [nothing])
    for first, second in {tuple(sorted((mesh.rank, rank))) for mesh in meshes for rank in mesh.other_ranks}:
        if first in by_rank and second in by_rank:
            shared = by_rank[first].shared_points(by_rank[second])
            for side, rank, points in zip(sides, (first, second), shared, strict=True):
                side.append(points.astype(np.intp) + bases[rank])
    keys, roots = _smallest_linked(*map(np.concatenate, sides))
    own = int(starts[sum(not fragment.level for fragment in fragments)])
    ghost_keys = np.concatenate(
        [
            nothing,
            *(np.asarray(each.points.rows, np.intp) + bases[each.points.rank] for each in fragments if each.level),
        ]
    )
    if len(keys):
        found = np.minimum(np.searchsorted(keys, ghost_keys), len(keys) - 1)
        ghost_keys = np.where(keys[found] == ghost_keys, roots[found], ghost_keys)
    _, appearances, inverse = np.unique(ghost_keys, return_index=True, return_inverse=True)
    places = np.concatenate([keys[keys < own], np.arange(own, starts[-1])])
    firsts = np.concatenate([roots[keys < own], np.where(ghost_keys < own, ghost_keys, own + appearances[inverse])])
    repeated, firsts = places[places != firsts], firsts[places != firsts]
    is_kept = np.ones(starts[-1], bool)
    is_kept[repeated] = False
    kept = np.flatnonzero(is_kept)
    numbers = np.empty(starts[-1], index_dtype(len(kept)))
    numbers[kept] = np.arange(len(kept))
    numbers[repeated] = numbers[firsts]
    numbering = Numbering(kept, repeated, numbers[repeated], np.searchsorted(kept, starts))
    return numbering, list(np.split(numbers, starts[1:-1]))


def touch_only_through_others(meshes: Sequence[RankMesh], numbers: Sequence[Array | None]) -> bool:
    """Tell whether ranks have points in one place that are still apart, as along an edge that other ranks meet too."""
    ranks = {mesh.rank for mesh in meshes}
    joined, places = [np.empty(0, np.intp)], [np.empty((0, 3))]
    for mesh, renumbered in zip(meshes, numbers, strict=True):
        outward = [mesh.faces_towards(other).values for other in mesh.other_ranks if other not in ranks]
        if outward and renumbered is not None:
            rows = np.unique(np.concatenate(outward))
            joined.append(renumbered[rows])
            places.append(mesh.read_points(rows))
    return len(np.unique(_hashes(np.concatenate(places), 0))) < len(np.unique(np.concatenate(joined)))


def inner_point_ids(meshes: Sequence[RankMesh], fragments: Sequence[Fragment]) -> Array:
    """Return an id made of rank and number for each point of the fragments, or -1 if it is on a processor patch."""
    by_rank = {}
    for mesh in meshes:
        by_rank[mesh.rank] = ids = np.arange(mesh.point_count, dtype=np.int64) + (mesh.rank << _POINT_BITS)
        for other in mesh.other_ranks:
            ids[mesh.faces_towards(other).values] = -1
    parts = (by_rank[each.points.rank][each.points.rows if each.level else slice(None)] for each in fragments)
    return np.concatenate([np.empty(0, np.int64), *parts])


def global_point_ids(inner_ids: Array, points: Array, region: int) -> Array:
    """Return ids on which all pieces agree, and which differ between regions.

    Points on processor patches get a hash of their place, so that no other rank has to be read.
    """
    ids: Array = inner_ids + (region % 2**_REGION_BITS << 62 - _REGION_BITS)
    joins = np.flatnonzero(inner_ids < 0)
    ids[joins] = (_hashes(points[joins], region) >> np.uint64(2)).view(np.int64) | 2**62
    return ids


def _hashes(points: Array, seed: int) -> Array:
    hashes = np.full(len(points), seed, np.uint64)
    for bits in (points.astype(np.float64) + 0.0).view(np.uint64).T:  # Adding zero turns -0.0 into 0.0.
        hashes ^= bits
        for _ in range(2):
            hashes ^= hashes >> np.uint64(31)
            hashes *= _ODD_FACTOR
    return hashes


def _smallest_linked(left: Array, right: Array) -> tuple[Array, Array]:
    """Return the keys that have a link, in order, and the smallest key that each is linked with by any path."""
    keys, ends = np.unique(np.concatenate([left, right]), return_inverse=True)
    left, right = ends.reshape(2, -1)
    roots = np.arange(len(keys))
    while len(left):
        roots[np.maximum(left, right)] = np.minimum(left, right)
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
        left, right = roots[left], roots[right]
        is_open = left != right
        left, right = left[is_open], right[is_open]
    return keys, keys[roots]
