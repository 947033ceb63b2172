from __future__ import annotations

import itertools
from collections.abc import Callable
from pathlib import Path

import numpy as np

from harness import Job, Prepare, our_opening, our_read
from simreaders.demo.bp_writer import write_bp3
from simreaders.demo.foam_case import (
    PolyMesh,
    case_attributes,
    decompose,
    hexahedra,
    mesh_of_cells,
    mesh_variables,
    stream,
)
from simreaders.indexing import offsets_of
from simreaders.model.meshes import Lists

FIELDS = {"p": ("volScalarField", ()), "U": ("volVectorField", (3,))}
PATCHES = {"inlet": "patch", "outlet": "patch", "walls": "wall"}


def with_patches(points: np.ndarray, sides: Lists, cells: np.ndarray) -> PolyMesh:
    def patch_of(centres: np.ndarray) -> np.ndarray:
        x = centres[:, 0]
        return np.select([x == x.min(), x == x.max()], [0, 1], 2)

    return mesh_of_cells(points, sides, cells, PATCHES, patch_of)


def box(cells: float) -> PolyMesh:
    size = round(cells ** (1 / 3)) + 1
    points = np.indices((size, size, size), float)[::-1].reshape(3, -1).T.copy()
    return with_patches(points, *hexahedra(np.arange(size**3, dtype=np.int32).reshape(size, size, size)))


def honeycomb(cells: float) -> PolyMesh:
    """Return truncated octahedra, which have 14 faces and 24 points as the cells of a dual mesh do."""
    corners = np.array([c for c in itertools.product(range(-2, 3), repeat=3) if sorted(map(abs, c)) == [0, 1, 2]])
    faces = []
    for normal in (n for n in itertools.product((-1, 0, 1), repeat=3) if np.count_nonzero(n) in (1, 3)):
        ring = corners[corners @ normal == (corners @ normal).max()]
        spokes = ring - ring.mean(axis=0)
        across = np.cross(normal, spokes[0])
        faces.append(ring[np.argsort(np.arctan2(spokes @ across, spokes @ spokes[0]))])
    size = round((cells / 2) ** (1 / 3))
    lattice = 4 * np.indices((size, size, size))[::-1].reshape(3, -1).T
    centres = np.stack([lattice + 2, lattice + 4], axis=1).reshape(-1, 3)
    extent = 4 * size + 3
    weights = extent ** np.arange(3)
    keys = ((centres @ weights)[:, None] + np.concatenate(faces) @ weights).ravel()
    is_used = np.bincount(keys) > 0
    points = np.stack(np.unravel_index(np.flatnonzero(is_used), (extent,) * 3)[::-1], axis=1).astype(float)
    sides = Lists(offsets_of(np.tile([len(face) for face in faces], len(centres))), (is_used.cumsum() - 1)[keys])
    return with_patches(points, sides, np.arange(len(centres)).repeat(len(faces)))


def conditions(mesh: PolyMesh, row: tuple[int, ...]) -> dict[str, dict[str, object]]:
    return {
        name: {"type": "zeroGradient"}
        if name == "walls"
        else {"type": "fixedValue", "value": np.random.default_rng(1).random((patch["nFaces"], *row))}
        for name, patch in mesh.patches.items()
    }


def write_native(case: Path, mesh: PolyMesh, times: list[dict[str, np.ndarray]]) -> None:
    def write(name: str, kind: str, body: bytes) -> None:
        header = {"version": "2.0", "format": "binary", "class": kind, "object": Path(name).name}
        (case / name).parent.mkdir(parents=True, exist_ok=True)
        (case / name).write_bytes(stream({"FoamFile": header}) + body + b"\n")

    def listed(values: np.ndarray) -> bytes:
        return b"%d\n(" % len(values) + values.tobytes() + b")\n"

    control = {"startTime": 0, "endTime": len(times) - 1, "deltaT": 1, "writeControl": "timeStep", "writeInterval": 1}
    write("system/controlDict", "dictionary", stream(control))
    stored = {name: blocks[0] for name, blocks in mesh_variables([mesh]).items()}
    write("constant/polyMesh/points", "vectorField", listed(mesh.points))
    write(
        "constant/polyMesh/faces", "faceCompactList", listed(stored["faces/indices"]) + listed(stored["faces/content"])
    )
    write("constant/polyMesh/owner", "labelList", listed(stored["owner"]))
    write("constant/polyMesh/neighbour", "labelList", listed(stored["neighbour"]))
    write("constant/polyMesh/boundary", "polyBoundaryMesh", stored["boundary"].tobytes())
    for time, fields in enumerate(times):
        for name, (kind, row) in FIELDS.items():
            entries = {"dimensions": "[0 0 0 0 0 0 0]", "internalField": fields[name]}
            write(f"{time}/{name}", kind, stream(entries | {"boundaryField": conditions(mesh, row)}))


def write_case(folder: Path, mesh: PolyMesh, cuts: int = 1, steps: int = 2, native: bool = True) -> Path:
    """Write the ADIOS files of cuts ** 3 ranks, and the same case in OpenFOAM's own binary files."""
    random = np.random.default_rng(0)
    count = max(mesh.owner.max(), mesh.neighbour.max()) + 1
    times = [{name: random.random((count, *row)) for name, (_, row) in FIELDS.items()} for _ in range(steps)]
    if native:
        write_native(folder, mesh, times)
    parts, cells = [mesh], [slice(None)]
    if cuts > 1:
        boxes = (mesh.cell_centres() / mesh.points.max() * cuts).astype(int)
        parts = decompose(mesh, boxes @ cuts ** np.arange(3), cuts**3)
        cells = [part.whole_cells for part in parts]
    (folder / "adiosData").mkdir()
    for time, fields in enumerate(times):
        attributes = case_attributes({"region0": mesh}, len(parts), time, float(time))
        topology = {} if time else mesh_variables(parts) | {"points": [part.points for part in parts]}
        variables = {f"region0/polyMesh/{name}": blocks for name, blocks in topology.items()}
        for name, (kind, row) in FIELDS.items():
            attributes[f"region0/field/{name}/class"] = kind
            variables[f"region0/field/{name}"] = [fields[name][rows] for rows in cells]
            streams = [np.frombuffer(stream(conditions(part, row)), np.uint8) for part in parts]
            variables[f"region0/field/{name}/boundaryField"] = streams
        write_bp3(folder / "adiosData" / f"{time}.bp", attributes, variables)
    return folder / "adiosData" / "0.bp"


def make(folder: Path, scale: float) -> Path:
    return write_case(folder, box(1e6 * scale))


def make_decomposed(folder: Path, scale: float) -> Path:
    return write_case(folder, box(1e6 * scale), cuts=4)


def make_polyhedra(folder: Path, scale: float) -> Path:
    return write_case(folder, honeycomb(2e5 * scale))


def make_series(folder: Path, scale: float) -> Path:
    return write_case(folder, box(1000), steps=round(1000 * scale))


def our_step(step: int, **properties: object) -> Prepare:
    """Time one step after those before it."""

    def prepare(path: Path) -> Callable[[], object]:
        import simreaders

        reader = simreaders.open(path, **properties)
        for earlier in range(step):
            reader.read(earlier)
        return lambda: reader.read(step)

    return prepare


def vtk_reader(step: int | None, cell_to_point: bool = False) -> Prepare:
    """Time one step after those before it, or with None the opening alone."""

    def prepare(path: Path) -> Callable[[], object]:
        from vtkmodules.vtkIOGeometry import vtkOpenFOAMReader

        reader = vtkOpenFOAMReader()

        def read(time: int | None) -> object:
            if not time:
                reader.SetFileName(str(path.parents[1] / "system" / "controlDict"))
                reader.SetCreateCellToPoint(cell_to_point)
                reader.UpdateInformation()
                reader.EnableAllPatchArrays()
            if time is not None:
                reader.UpdateTimeStep(time)
                assert reader.GetOutput().GetBlock(0).GetCellData().GetArray("U")
            return reader.GetOutput()

        for time in range(step or 0):
            read(time)
        return lambda: read(step)

    return prepare


def raw(name: str) -> Prepare:
    return lambda path: lambda: np.fromfile(path.with_name(name), np.uint8)


PEER = "vtkOpenFOAMReader"
JOBS = [
    Job("foam", "OpenFOAM, 1M hexahedra, first step", make, our_read(), vtk_reader(0), PEER, raw("0.bp")),
    Job("foam-next", "OpenFOAM, 1M hexahedra, next step", make, our_step(1), vtk_reader(1), PEER, raw("1.bp")),
    Job(
        "foam-points",
        "OpenFOAM, 1M hexahedra with values at the points, first step",
        make,
        our_step(0, CellToPoint=1),
        vtk_reader(0, cell_to_point=True),
        PEER,
    ),
    Job(
        "foam-points-next",
        "OpenFOAM, 1M hexahedra with values at the points, next step",
        make,
        our_step(1, CellToPoint=1),
        vtk_reader(1, cell_to_point=True),
        PEER,
    ),
    Job(
        "foam-ranks",
        "OpenFOAM, 1M hexahedra joined from 64 ranks; the peer reads them reconstructed",
        make_decomposed,
        our_read(),
        vtk_reader(0),
        PEER,
        raw("0.bp"),
    ),
    Job("foam-polyhedra", "OpenFOAM, 200k polyhedra", make_polyhedra, our_read(), vtk_reader(0), PEER, raw("0.bp")),
    Job("foam-series", "OpenFOAM, opening 1000 steps", make_series, our_opening, vtk_reader(None), PEER),
]
