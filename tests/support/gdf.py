"""Writing GDF files from a formula, and checking refined output against it."""

from dataclasses import dataclass, field

import h5py
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from support.outputs import values

HIDDEN = vtkDataSetAttributes.HIDDENCELL
DUPLICATE = vtkDataSetAttributes.DUPLICATECELL
GHOST_VALUE = -9999

# Level, first cell and size. The finest comes first, and it straddles two parents.
THREE_LEVELS = (
    (2, (12, 8, 8), (16, 8, 4)),
    (0, (0, 0, 0), (8, 8, 6)),
    (1, (4, 2, 2), (6, 10, 6)),
    (0, (8, 0, 0), (4, 8, 6)),
    (1, (10, 2, 2), (8, 8, 6)),
)


def ramp(x, y, z):
    """Linear, so that means, integrals and contours have exact values."""
    return 20 + 3 * x + 5 * y - 7 * z


def grid_name(index):
    return f"data/grid_{index:010d}"


@dataclass
class Domain:
    """`boxes` and `cells` are given in 3D, and are squashed along the `flat` axes."""

    boxes: tuple = THREE_LEVELS
    cells: tuple = (12, 8, 6)
    left: tuple = (-1.0, 2.0, 0.5)
    size: tuple = (3.0, 4.0, 0.75)
    flat: tuple = ()
    refine_by: int = 2
    ordering: int = 0
    ghosts: int = 0
    active: np.ndarray = field(init=False)

    def __post_init__(self):
        self.active = np.array([axis not in self.flat for axis in range(3)])
        self.cells = np.where(self.active, self.cells, 1)
        self.boxes = [(level, low * self.active, np.where(self.active, size, 1)) for level, low, size in self.boxes]

    @property
    def measure(self):
        return np.prod(self.size, where=self.active)

    @property
    def centre(self):
        return self.left + self.active * self.size / 2

    def spacing(self, level):
        return self.size / self.cells / self.refine_by**level

    def stored(self, index, formula, longer=()):
        """Return the array of one grid: at cell centres, or at the edges along the axes in `longer`."""
        level, low, size = self.boxes[index]
        on_edges = np.array([axis in longer for axis in range(3)]) & self.active
        first = self.left + self.active * (low + 0.5 * ~on_edges) * self.spacing(level)
        axes = [first[axis] + self.spacing(level)[axis] * np.arange((size + on_edges)[axis]) for axis in range(3)]
        inner = formula(*np.meshgrid(*axes, indexing="ij", sparse=True))
        padded = np.pad(inner, [(self.ghosts * each,) * 2 for each in self.active], constant_values=GHOST_VALUE)
        return padded.T if self.ordering else padded

    def write(self, path, fields=None, dtype=float, time=1.5, **parameters):
        """Write a file whose `fields` map names to formulas; by default, the density is the ramp."""
        with h5py.File(path, "w") as file:
            file.create_group("gridded_data_format").attrs["format_version"] = 1.0
            file.create_group("field_types")
            file.create_group("particle_types")
            file.create_group("data")
            file.create_group("simulation_parameters").attrs.update(
                {
                    "refine_by": self.refine_by,
                    "dimensionality": self.active.sum(),
                    "domain_dimensions": self.cells,
                    "domain_left_edge": self.left,
                    "domain_right_edge": np.add(self.left, self.size),
                    "current_time": time,
                    "unique_identifier": "test",
                    "cosmological_simulation": 0,
                    "num_ghost_zones": self.ghosts,
                    "field_ordering": self.ordering,
                    "boundary_conditions": [2] * 6,
                }
                | parameters
            )
            file["grid_level"] = np.array([box[0] for box in self.boxes], int)
            file["grid_left_index"] = np.array([box[1] for box in self.boxes], int).reshape(-1, 3)
            file["grid_dimensions"] = np.array([box[2] for box in self.boxes], int).reshape(-1, 3)
            file["grid_particle_count"] = np.zeros((len(self.boxes), 1), int)
            for index in range(len(self.boxes)):
                group = file.create_group(grid_name(index))
                for name, formula in ({"density": ramp} if fields is None else fields).items():
                    group[name] = self.stored(index, formula).astype(dtype)
        return path

    def add_field(self, path, name, formula=ramp, longer=(), dtype=float, **attributes):
        with h5py.File(path, "a") as file:
            file.require_group(f"field_types/{name}").attrs.update(attributes)
            for index in range(len(self.boxes)):
                file[grid_name(index)][name] = self.stored(index, formula, longer).astype(dtype)


def particle_columns(ids):
    """Return the arrays of the particles with these ids, each a formula of the id."""
    ids = np.asarray(ids, np.int64)
    columns = {"id": ids, "mass": 2.0 + ids}
    columns |= {f"position_{axis}": 0.001 * ids * (1 + index) + index for index, axis in enumerate("xyz")}
    return columns | {f"velocity_{axis}": (ids + 0.5 * index).astype("f4") for index, axis in enumerate("xyz")}


def add_particles(path, kind, ids_by_grid, declare=True):
    with h5py.File(path, "a") as file:
        if declare:
            file.require_group(f"particle_types/{kind}").attrs["particle_type_name"] = kind.title()
        for grid, ids in ids_by_grid.items():
            file.create_group(f"{grid_name(grid)}/particles/{kind}").update(particle_columns(ids))
            file["grid_particle_count"][grid] += len(ids)


def replace_dataset(path, name, data=None, **options):
    with h5py.File(path, "a") as file:
        del file[name]
        if data is not None or options:
            file.create_dataset(name, data=data, **options)


def grids(amr):
    """Return the level and data set of each block that this piece holds."""
    iterator = amr.NewIterator()
    iterator.InitTraversal()
    found = []
    while not iterator.IsDoneWithTraversal():
        found.append((iterator.GetCurrentLevel(), iterator.GetCurrentDataObject()))
        iterator.GoToNextItem()
    return found


def places(grid, on_cells=True):
    """Return x, y and z of the cell centres or the points, in VTK's order."""
    axes = []
    for origin, spacing, points in zip(grid.GetOrigin(), grid.GetSpacing(), grid.GetDimensions(), strict=True):
        axes.append(origin + spacing * (np.arange(points - 1) + 0.5 if on_cells and points > 1 else np.arange(points)))
    return [each.ravel(order="F") for each in np.meshgrid(*axes, indexing="ij")]


def flags(grid):
    array = grid.GetCellData().GetArray(vtkDataSetAttributes.GhostArrayName())
    return np.zeros(grid.GetNumberOfCells(), np.uint8) if array is None else vtk_to_numpy(array)


def assert_follows(amr, name, formula=ramp, on_cells=True, rtol=1e-12):
    assert grids(amr)
    for _, grid in grids(amr):
        assert (grid.GetCellData() if on_cells else grid.GetPointData()).HasArray(name)
        np.testing.assert_allclose(values(grid, name), formula(*places(grid, on_cells)), rtol=rtol)


def visible_integrals(*pieces, name="density"):
    """Return the length, area or volume of the cells that are neither covered nor ghosts, and an array's integral."""
    measure = integral = 0.0
    for _, grid in (each for piece in pieces for each in grids(piece)):
        cell = np.prod(grid.GetSpacing(), where=np.array(grid.GetDimensions()) > 1)
        visible = flags(grid) & (HIDDEN | DUPLICATE) == 0
        measure += cell * visible.sum()
        integral += cell * values(grid, name)[visible].sum(dtype=float)
    return measure, integral


def cell_count(*pieces):
    return sum(grid.GetNumberOfCells() for piece in pieces for _, grid in grids(piece))
