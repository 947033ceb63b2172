"""OpenFOAM cases in the three layouts of adiosWrite, filled from formulas."""

from dataclasses import dataclass, field

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

from simreaders.demo.bp_writer import write_bp3
from simreaders.demo.foam_case import case_attributes, decompose, mesh_variables, stream
from support.outputs import values

MESH = "region0/internalMesh"
FIELDS = {
    "cell": ("volScalarField", 1),  # The cell's number in the whole mesh.
    "p": ("volScalarField", 1),
    "U": ("volVectorField", 3),
    "sigma": ("volSymmTensorField", 6),
    "grad(U)": ("volTensorField", 9),
    "kappa.air": ("volSphericalTensorField", 1),
    "spray:UTrans": ("volVectorField::Internal", 3),
    "phi": ("surfaceScalarField", 1),
    "shift": ("pointVectorField", 3),
}
PRESSURE = (1, -1, -2, 0, 0, 0, 0)
PARCEL = {"position": "vector", "origId": "label", "d": "scalar", "U": "vector"}


def formula(places, width, time):
    """Return values that differ by place, component and time, in OpenFOAM's order of components."""
    table = (places @ [1.0, 10.0, 100.0] + places[:, 0] ** 2)[:, None] * np.arange(1, width + 1) + 1000 * time
    return table[:, 0] if width == 1 else table


def outlet_value(width):
    return 0.5 + np.arange(width)


def parcel_values(ids):
    position = np.stack([0.5 * ids, 1.0 - ids, 0.25 * ids**2], axis=1)
    return {"position": position, "origId": ids, "d": 0.125 * (ids + 1), "U": 2 * position[:, ::-1]}


def as_bytes(data):
    return np.frombuffer(data, np.uint8)


def with_conditions(chosen):
    """Return `conditions` for a Case: by patch, the entries or a function of the field's name; else zeroGradient."""

    def conditions(name, part):
        found = {}
        for patch, entries in part.patches.items():
            own = chosen[patch](name) if callable(chosen.get(patch)) else chosen.get(patch)
            found[patch] = own or {"type": entries["type"] if "neighbProcNo" in entries else "zeroGradient"}
        return found

    return conditions


@dataclass
class Case:
    """`layout` is "may2016", "dec2016" or "adiosFoam"; `engine` is "BP3", "BP4" or "BP5"."""

    folder: object
    layout: str = "adiosFoam"
    engine: str = "BP3"
    label: str = "<i4"
    scalar: str = "<f8"
    subfiles: int = 0
    fields: tuple = tuple(FIELDS)
    conditions: object = None  # Given a field's name and a rank's mesh, it returns the boundaryField.
    packed: tuple = ()  # The variables that pass through an operator of ADIOS.
    regions: dict = field(default_factory=dict)
    mesh_times: dict = field(default_factory=dict)

    def write(self, time, mesh=None, ranks=None, points=None, parcels=None, edit=None, regions=None):
        """Write one time, with a new `mesh` cut by `ranks`, or new `points`, or neither; return the path to open.

        `parcels` counts those of each rank. `edit(attributes, variables)` may change what is about to be written.
        """
        attributes, variables = {}, {}
        if mesh and ranks is None:
            ranks = np.zeros(len(mesh.cell_centres()), int)
        changed = regions or ({"region0": (mesh, ranks)} if mesh else {})
        count = 1 + max((cuts.max() for _, cuts in changed.values()), default=0)
        for name, (each, cuts) in changed.items():
            self.regions[name] = (each, decompose(each, cuts, count))
            self.mesh_times[name] = [time, time]
            stored = mesh_variables(self.regions[name][1], self.label, self._newline)
            variables |= {f"{name}/polyMesh/{key}": blocks for key, blocks in stored.items()}
        for name, (whole, parts) in self.regions.items():
            if name in changed or points is not None:
                places = whole.points if points is None else points
                variables[f"{name}/polyMesh/points"] = [places[p.whole_points].astype(self.scalar) for p in parts]
                self.mesh_times[name][1] = time
            for each in self.fields:
                self._field(f"{name}/field/{each}", *FIELDS[each], whole, parts, time, attributes, variables)
        if parcels is not None:
            self._cloud(parcels, attributes, variables)
        attributes |= self._header(time)
        if edit:
            edit(attributes, variables)
        self.folder.mkdir(parents=True, exist_ok=True)
        if self.engine != "BP3":
            return write_folder(self.folder / f"{time:g}", attributes, variables, self.engine, self.packed) / "md.idx"
        path = self.folder / f"{time:g}.{'ofbp' if self.layout == 'dec2016' else 'bp'}"
        write_bp3(path, attributes, variables, self.subfiles, self.scalar[0])
        return path

    @property
    def _newline(self):
        return b"\n" if self.layout == "adiosFoam" else b""

    def _header(self, time):
        parts = next(iter(self.regions.values()))[1]
        header = case_attributes({name: pair[0] for name, pair in self.regions.items()}, len(parts), 100 * time, time)
        bits = [np.int32(8 * np.dtype(each).itemsize) for each in (self.label, self.scalar)]
        header |= {"/openfoam/label": bits[0], "/openfoam/scalar": bits[1]}
        header["/openfoam/endian"] = "MSB" if self.scalar[0] == ">" else "LSB"
        header["/time/faces"], header["/time/points"] = np.array(list(self.mesh_times.values()), float).T.copy()
        if self.layout != "adiosFoam":
            del header["/openfoam/api"]
            header["/openfoam/version"] = "plus-test"
        if self.layout == "may2016":
            for name in ("/openfoam/label", "/openfoam/scalar", "/openfoam/endian", "/time/faces", "/time/points"):
                del header[name]
            header |= {"/openfoam/label-size": bits[0], "/openfoam/precision": "double" if bits[1] == 64 else "single"}
            for name, (_, parts) in self.regions.items():
                header[f"{name}/patch-names"] = list(parts[0].patches)
                header[f"{name}/patch-types"] = [patch["type"] for patch in parts[0].patches.values()]
        return header

    def _field(self, base, kind, width, whole, parts, time, attributes, variables):
        attributes[f"{base}/class"] = kind
        if self.layout == "adiosFoam":
            attributes[f"{base}/dimensions"] = np.array(PRESSURE, self.scalar)
        centres = whole.cell_centres()
        for part in parts:
            if kind.startswith("vol"):
                inside = part.whole_cells if base.endswith("cell") else formula(centres[part.whole_cells], width, time)
            else:
                places = part.points if kind.startswith("point") else part.face_centres()[: len(part.neighbour)]
                inside = formula(places, width, time)
            entries = {"dimensions": f"[{' '.join(map(str, PRESSURE))}]"}
            entries["value" if "::" in kind else "internalField"] = inside.astype(self.scalar)
            if "::" not in kind:
                entries["boundaryField"] = self._conditions(base, width, part, time)
            if self.layout == "may2016":
                variables.setdefault(base, []).append(as_bytes(stream(entries, b"")))
                continue
            variables.setdefault(base, []).append(inside.astype(self.scalar))
            if "::" not in kind:
                conditions = as_bytes(stream(entries["boundaryField"], self._newline))
                variables.setdefault(f"{base}/boundaryField", []).append(conditions)

    def _conditions(self, base, width, part, time):
        if self.conditions:
            return self.conditions(base.rpartition("/")[2], part)
        on_faces = formula(part.face_centres(), width, time).astype(self.scalar)
        stored = {name: {"type": "calculated", "value": on_faces[part.patch_faces(name)]} for name in part.patches}
        numbers = " ".join(map(str, outlet_value(width)))
        return stored | {
            "inlet": {"type": "mixed", "refValue": -stored["inlet"]["value"], "value": stored["inlet"]["value"]},
            "outlet": {"type": "fixedValue", "value": f"uniform {numbers}" if width == 1 else f"uniform ( {numbers} )"},
            "floor": {"type": "noSlip" if base.endswith("/U") else "zeroGradient"},
            "sides": {"type": "symmetry"},
        }

    def _cloud(self, counts, attributes, variables):
        base = "region0/cloud/spray"
        ranks = [parcel_values(ids) for ids in np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1])]
        dtypes = {name: self.label if kind == "label" else self.scalar for name, kind in PARCEL.items()}
        attributes["region0/clouds"] = ["spray"]
        attributes[f"{base}/{'nParticle' if self.layout == 'may2016' else 'nParcels'}"] = np.int32(sum(counts))
        if self.layout == "adiosFoam":
            variables |= {f"{base}/{name}": [rank[name].astype(dtypes[name]) for rank in ranks] for name in PARCEL}
            return
        members = [(name, dtypes[name], (3,) if kind == "vector" else ()) for name, kind in PARCEL.items()]
        record = np.dtype([("open", "S1"), *members[:2], ("between", "S2"), *members[2:], ("close", "S1")])
        tables = [np.zeros(count, record) for count in counts]
        for table, rank in zip(tables, ranks, strict=True):
            for name, column in (rank | {"open": b"(", "between": b")(", "close": b")"}).items():
                table[name] = column
        layout = {
            "names": [*PARCEL, "*"],
            "types": [*PARCEL.values(), "*"],
            "offset": np.array([*(record.fields[name][1] for name in PARCEL), record.itemsize], "i4"),
            "byte-size": np.array([*(record[name].itemsize for name in PARCEL), 0], "i4"),
        }
        if self.layout == "may2016":
            layout["size"] = np.int32(record.itemsize)
            variables[base] = [as_bytes(table.tobytes()).reshape(-1, record.itemsize) for table in tables]
        else:
            # Parcels with 64-bit labels have a fixed size; the others end in text of varying length.
            tail = b"0()" * (self.label[-1] == "4")
            parcels = [[each.tobytes() + tail * int(each["origId"] % 3) for each in table] for table in tables]
            layout |= {"min-size": np.int32(record.itemsize), "max-size": np.int32(record.itemsize + 2 * len(tail))}
            variables[base] = [as_bytes(b"(" + b"".join(rank) + b")") for rank in parcels]
            if tail:
                variables[f"{base}/sizes"] = [np.array([len(each) for each in rank], "i4") for rank in parcels]
        attributes |= {f"{base}/{name}": value for name, value in layout.items()}


def write_folder(path, attributes, variables, engine, packed=()):
    """Write a BP4 or BP5 folder with the adios2 package."""
    from adios2 import bindings

    adios = bindings.ADIOS()
    io = adios.DeclareIO("write")
    io.SetEngine(engine)
    io.SetParameter("Profile", "Off")
    io.SetParameter("StatsBlockSize", "5000")  # Large blocks get a range for each of their parts in the index.
    writer = io.Open(str(path), bindings.Mode.Write)
    writer.BeginStep()
    for name, value in attributes.items():
        io.DefineAttribute(name, value if isinstance(value, str | list) else np.array(value))
    for name, blocks in variables.items():
        blocks = [np.array(block.view("i1") if block.dtype == np.uint8 else block) for block in blocks]
        variable = io.DefineVariable(name, blocks[0], [], [], list(blocks[0].shape), False)
        if name in packed:
            variable.AddOperation("null", {})
        for block in blocks:
            variable.SetSelection(([], list(block.shape)))
            writer.Put(variable, block, bindings.Mode.Sync)
    writer.EndStep()
    writer.Close()
    return path


def cell_numbers(grid):
    return on_cells(grid, "cell").astype(int)


def on_cells(dataset, name):
    return vtk_to_numpy(dataset.GetCellData().GetArray(name))


def cell_types(grid):
    return np.array([grid.GetCellType(index) for index in range(grid.GetNumberOfCells())])


def volumes(grid):
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    return values(sizes.GetOutput(), "Volume")
