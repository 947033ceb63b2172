"""Making polyMeshes, decomposing them, and laying them out as adiosWrite does."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from simreaders.formats.foam.container.values import WIDTHS
from simreaders.indexing import Array, offsets_of
from simreaders.model.meshes import Lists

# Outward faces of a hexahedron whose corner k lies at the binary digits z, y, x of k.
_HEXAHEDRON = ((0, 4, 6, 2), (1, 3, 7, 5), (0, 1, 5, 4), (2, 6, 7, 3), (0, 2, 3, 1), (4, 5, 7, 6))


@dataclass
class PolyMesh:
    points: Array
    faces: Lists
    owner: Array
    neighbour: Array
    patches: dict[str, dict[str, Any]]  # As in the file polyMesh/boundary.
    # For a subdomain, the numbers that its cells and points have in the whole mesh.
    whole_cells: Array = field(default_factory=lambda: np.empty(0, int))
    whole_points: Array = field(default_factory=lambda: np.empty(0, int))

    def face_centres(self) -> Array:
        return _centres(self.points, self.faces)

    def cell_centres(self) -> Array:
        """Return the mean of each cell's face centres."""
        cells, centres = np.concatenate([self.owner, self.neighbour]), self.face_centres()
        centres = np.concatenate([centres, centres[: len(self.neighbour)]])
        return np.stack([np.bincount(cells, column) / np.bincount(cells) for column in centres.T], axis=1)

    def patch_faces(self, name: str) -> slice:
        return slice(self.patches[name]["startFace"], self.patches[name]["startFace"] + self.patches[name]["nFaces"])


def _centres(points: Array, faces: Lists) -> Array:
    if not len(faces):
        return np.empty((0, 3))
    sums = [np.add.reduceat(column.take(faces.values), faces.offsets[:-1]) for column in points.T]
    centres: Array = np.stack(sums, axis=1) / faces.sizes[:, None]
    return centres


def _with_starts(patches: dict[str, dict[str, Any]], first: int) -> dict[str, dict[str, Any]]:
    starts = first + offsets_of(np.array([patch["nFaces"] for patch in patches.values()]))
    return {
        name: patch | {"startFace": int(start)} for (name, patch), start in zip(patches.items(), starts, strict=False)
    }


def mesh_of_cells(
    points: Array, sides: Lists, cells: Array, patch_types: Mapping[str, str], patch_of: Callable[[Array], Array]
) -> PolyMesh:
    """Pair up the outward faces `sides` of `cells`, which increase. `patch_of` numbers the rest by their centres."""
    marks = np.random.default_rng(0).integers(2**63, size=len(points))
    keys = np.add.reduceat(marks[sides.values], sides.offsets[:-1])
    order = np.argsort(keys, kind="stable")
    pairs = np.flatnonzero(np.diff(keys[order]) == 0)
    near, far = order[pairs], order[pairs + 1]
    upper_triangular = np.lexsort((cells[far], cells[near]))
    outer = np.sort(np.delete(order, np.concatenate([pairs, pairs + 1])))
    numbers = patch_of(_centres(points, sides.take(outer)))
    chosen = np.concatenate([near[upper_triangular], outer[np.argsort(numbers, kind="stable")]])
    counts = np.bincount(numbers, minlength=len(patch_types)).tolist()
    patches = {name: {"type": kind, "nFaces": n} for (name, kind), n in zip(patch_types.items(), counts, strict=True)}
    return PolyMesh(
        points, sides.take(chosen), cells[chosen], cells[far[upper_triangular]], _with_starts(patches, len(far))
    )


def hexahedra(numbers: Array) -> tuple[Lists, Array]:
    """Return the sides and cells of a block, given the number of the point at each place [z, y, x]."""
    ends = (slice(None, -1), slice(1, None))
    corners = np.stack([numbers[z, y, x].ravel() for z in ends for y in ends for x in ends], axis=1)
    values = corners[:, _HEXAHEDRON].ravel()
    return Lists(np.arange(0, len(values) + 1, 4), values), np.arange(len(corners)).repeat(6)


def _shares_of_patches(mesh: PolyMesh, ranks: Array, rank: int) -> list[tuple[str, dict[str, Any], Array]]:
    """Return a rank's patches with their faces. Cyclic faces whose partners are on another rank come last."""
    whole, parted = [], []
    for name, patch in mesh.patches.items():
        here, there = (ranks[mesh.patch_faces(each)] for each in (name, patch.get("neighbourPatch", name)))
        whole.append((name, patch, patch["startFace"] + np.flatnonzero((here == rank) & (there == rank))))
        for other in sorted(set(np.unique(there[here == rank]).tolist()) - {rank}):
            entries = {"type": "processorCyclic", "myProcNo": rank, "neighbProcNo": other, "referPatch": name}
            faces = patch["startFace"] + np.flatnonzero((here == rank) & (there == other))
            parted.append((f"procBoundary{rank}to{other}through{name}", entries, faces))
    return whole + parted


def decompose(mesh: PolyMesh, ranks: Array, count: int) -> list[PolyMesh]:
    """Cut a mesh as decomposePar does, given the rank of each cell."""
    near, far = ranks[mesh.owner], ranks[mesh.neighbour]
    inner = near[: len(far)]
    parts = []
    for rank in range(count):
        groups = [np.flatnonzero((inner == rank) & (far == rank))]
        patches = {}
        for name, patch, numbers in _shares_of_patches(mesh, near, rank):
            groups.append(numbers)
            patches[name] = patch | {"nFaces": len(numbers)}
        joins = np.flatnonzero((inner == rank) != (far == rank))
        others = inner[joins] + far[joins] - rank
        for other in np.unique(others).tolist():
            groups.append(joins[others == other])
            sides = {"myProcNo": rank, "neighbProcNo": other}
            patches[f"procBoundary{rank}to{other}"] = {"type": "processor", "nFaces": len(groups[-1]), **sides}
        chosen = np.concatenate(groups)
        is_turned = near[chosen] != rank
        faces, owner = mesh.faces.take(chosen), mesh.owner[chosen]
        owner[is_turned] = mesh.neighbour[chosen[is_turned]]
        # A turned face keeps its first point.
        places = np.arange(len(faces.values))
        mirrored = np.repeat(faces.offsets[:-1] + faces.offsets[1:], faces.sizes) - places
        mirrored[faces.offsets[:-1]] = faces.offsets[:-1]
        turned = faces.values[np.where(np.repeat(is_turned, faces.sizes), mirrored, places)]
        points, content = np.unique(turned, return_inverse=True)
        cells = np.flatnonzero(ranks == rank)
        owner, neighbour = np.searchsorted(cells, owner), np.searchsorted(cells, mesh.neighbour[groups[0]])
        patches = _with_starts(patches, len(neighbour))
        parts.append(
            PolyMesh(mesh.points[points], Lists(faces.offsets, content), owner, neighbour, patches, cells, points)
        )
    return parts


def stream(entries: Mapping[str, Any], newline: bytes = b"\n") -> bytes:
    """Return dictionary entries as a binary stream holds them. An array is a nonuniform field."""
    parts = []
    for key, value in entries.items():
        if isinstance(value, Mapping):
            parts.append(newline.join([key.encode(), b"{", stream(value, newline) + b"}"]))
        elif isinstance(value, np.ndarray):
            kind = next(kind for kind, n in WIDTHS.items() if n == math.prod(value.shape[1:]) and kind != "label")
            head = newline.join([f"{key} nonuniform List<{kind}> ".encode(), b"%d" % len(value), b""])
            parts.append(head + (b"(" + value.tobytes() + b");" if len(value) else b";"))
        else:
            parts.append(f"{key} {value};".encode())
    return b"".join(part + newline for part in parts)


def mesh_variables(parts: Sequence[PolyMesh], label: Any = np.int32, newline: bytes = b"\n") -> dict[str, list[Array]]:
    """Return the variables under <region>/polyMesh that change with the topology."""
    boundaries = (
        newline.join([b"%d" % len(part.patches), b"(", stream(part.patches, newline) + b")"]) for part in parts
    )
    return {
        "faces/indices": [part.faces.offsets.astype(label) for part in parts],
        "faces/content": [part.faces.values.astype(label) for part in parts],
        "owner": [part.owner.astype(label) for part in parts],
        "neighbour": [part.neighbour.astype(label) for part in parts],
        "boundary": [np.frombuffer(boundary, np.uint8) for boundary in boundaries],
    }


def case_attributes(meshes: Mapping[str, PolyMesh], ranks: int, index: int, time: float) -> dict[str, Any]:
    """Return the attributes of a time of undecomposed `meshes` that have stayed the same since time 0."""
    attributes: dict[str, Any] = {"/openfoam/endian": "LSB", "/openfoam/regions": list(meshes), "/time/value": time}
    counts = {"api": 1912, "label": 32, "scalar": 64, "nProcs": ranks, "nRegions": len(meshes)}
    attributes |= {f"/openfoam/{name}": np.int32(count) for name, count in counts.items()}
    attributes |= {
        "/time/index": np.int32(index),
        "/time/faces": np.zeros(len(meshes)),
        "/time/points": np.zeros(len(meshes)),
    }
    for region, mesh in meshes.items():
        attributes[f"{region}/patch-names"] = list(mesh.patches)
        attributes[f"{region}/patch-types"] = [patch["type"] for patch in mesh.patches.values()]
    return attributes
