"""Small polyMeshes whose cells' shapes and volumes are known."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from simreaders.demo.foam_case import PolyMesh, mesh_of_cells
from simreaders.indexing import offsets_of
from simreaders.model.meshes import Lists

TETRA, HEXAHEDRON, WEDGE, PYRAMID, POLYHEDRON = 10, 12, 13, 14, 42
PATCHES = {"inlet": "patch", "outlet": "patch", "floor": "wall", "sides": "symmetry"}
SHEAR = np.array([[1.0, 0.2, 0.1], [0.0, 0.7, 0.3], [0.0, 0.0, 1.3]])


@dataclass
class Solid:
    mesh: PolyMesh
    types: np.ndarray
    volumes: np.ndarray


def as_lists(lists):
    return Lists(offsets_of(np.array([len(each) for each in lists])), np.concatenate(lists))


def from_faces(points, cells, patch_of=None):
    """Return the mesh of cells that are given as lists of outward faces."""
    owners = np.arange(len(cells)).repeat([len(faces) for faces in cells])
    sides = as_lists([face for faces in cells for face in faces])
    return mesh_of_cells(points, sides, owners, PATCHES, patch_of or (lambda centres: np.arange(len(centres)) % 4))


def mixed(shape=(5, 4, 3), seed=0, cut_faces=0.15, fans=0.25):
    """Return a graded, sheared block of boxes, some of whose faces are cut into triangles.

    A box is one cell, two wedges, or a fan of pyramids and tetrahedra around its centre.
    """
    random = np.random.default_rng(seed)
    edges = [np.arange(count + 1.0) ** 1.2 for count in shape]
    points = [[edges[axis][at[axis]] for axis in range(3)] for at in np.ndindex(*(n + 1 for n in shape))]
    numbers = np.arange(len(points)).reshape([n + 1 for n in shape])
    is_cut = random.random((3, *numbers.shape)) < cut_faces
    if cut_faces:
        is_cut[:, :2, :2] = False
        is_cut[2, 0, 0] = True  # A column of wedges.
    cells, types, volumes = [], [], []
    for box in np.ndindex(*shape):
        volume = np.prod([edges[axis][box[axis] + 1] - edges[axis][box[axis]] for axis in range(3)])
        walls = []
        for axis, side in itertools.product(range(3), (0, 1)):
            step, first, second = np.roll(np.eye(3, dtype=int), -axis, axis=0)
            origin = box + side * step
            a, b, c, d = (numbers[tuple(origin + shift)] for shift in (0, first, first + second, second))
            faces = [[a, b, c], [a, c, d]] if is_cut[(axis, *origin)] else [[a, b, c, d]]
            walls.append([face if side else face[::-1] for face in faces])
        if cut_faces and box[:2] == (0, 0):
            low, high = numbers[0, 0, box[2] : box[2] + 2], numbers[1, 1, box[2] : box[2] + 2]
            between = [low[0], low[1], high[1], high[0]]
            cells.append([*walls[1], *walls[2], walls[4][0], walls[5][0], between])
            cells.append([*walls[0], *walls[3], walls[4][1], walls[5][1], between[::-1]])
            types += [WEDGE] * 2
            volumes += [volume / 2] * 2
        elif random.random() < fans:
            points.append([edges[axis][box[axis] : box[axis] + 2].mean() for axis in range(3)])
            for wall in walls:
                for face in wall:
                    cells.append([face, *([face[k], face[k - 1], len(points) - 1] for k in range(len(face)))])
                    types.append(TETRA if len(face) == 3 else PYRAMID)
                    volumes.append(volume / 6 / len(wall))
        else:
            cells.append([face for wall in walls for face in wall])
            types.append(HEXAHEDRON if len(cells[-1]) == 6 else POLYHEDRON)
            volumes.append(volume)

    def patch_of(centres):
        x, _, z = centres.T
        return np.select([x < 1e-9, x > edges[0][-1] - 1e-9, z < 1e-9], [0, 1, 2], 3)

    mesh = from_faces(np.array(points), cells, patch_of)
    return Solid(replace(mesh, points=mesh.points @ SHEAR), np.array(types), np.array(volumes) * np.linalg.det(SHEAR))


def scrambled(mesh, seed):
    """Return the same cells with the internal faces in any order and sense, and every face from any corner."""
    random = np.random.default_rng(seed)
    inner = len(mesh.neighbour)
    order = np.concatenate([random.permutation(inner), np.arange(inner, len(mesh.owner))])
    owner, neighbour, faces = mesh.owner[order], mesh.neighbour[order[:inner]], []
    for place, old in enumerate(order):
        face = np.roll(mesh.faces.part(old, old + 1).values, random.integers(4))
        if place < inner and random.random() < 0.5:
            face, owner[place], neighbour[place] = face[::-1], neighbour[place], owner[place]
        faces.append(face)
    return replace(mesh, faces=as_lists(faces), owner=owner, neighbour=neighbour)


def points_of_cells(mesh):
    found = [set() for _ in mesh.cell_centres()]
    for face, cell in (*enumerate(mesh.owner), *enumerate(mesh.neighbour)):
        found[cell].update(mesh.faces.part(face, face + 1).values)
    return found


def boxes_of(mesh, cuts):
    """Return a rank for each cell: a grid of `cuts` boxes with about equal numbers of cells."""
    places = mesh.cell_centres() @ np.linalg.inv(SHEAR)
    indices = [np.argsort(np.argsort(column)) * n // len(column) for column, n in zip(places.T, cuts, strict=True)]
    return np.ravel_multi_index(indices, cuts)
