"""Values, places, types and units of GDF fields."""

import h5py
import numpy as np
import pytest

import simreaders
from support.gdf import Domain, assert_follows, cell_count, grid_name, grids, places, ramp, replace_dataset
from support.outputs import array_names, attribute, times_of, unit, values

# Large enough to be read in tiles, where small grids are read in one call.
LARGE = {"boxes": [(0, (0, 0, 0), (70, 50, 40))], "cells": (70, 50, 40)}


def bowl(x, y, z):
    return 1 + x * x + 2 * y * y + 3 * z * z


def first_grid(path, **properties):
    return grids(simreaders.read(path, **properties))[0][1]


@pytest.mark.parametrize("ordering", [0, 1])
@pytest.mark.parametrize("shape", [{}, LARGE, {"flat": (2,)}, {"flat": (1,)}, {"flat": (1, 2)}])
def test_every_centring_is_in_its_place(tmp_path, shape, ordering):
    domain = Domain(ordering=ordering, ghosts=2, **shape)
    path = domain.write(tmp_path / "run.gdf")
    domain.add_field(path, "potential", bowl, longer=(0, 1, 2), staggering=2)
    domain.add_field(path, "claimed", bowl, staggering=1)
    for axis, letter in enumerate("xyz"):
        domain.add_field(path, f"mag_field_{letter}", bowl, longer=(axis,), staggering=1, field_to_cgs=0.5)
    amr = simreaders.read(path)
    assert cell_count(amr) == sum(np.prod(size) for _, _, size in domain.boxes)
    assert_follows(amr, "density")
    assert_follows(amr, "claimed", bowl)
    assert_follows(amr, "potential", bowl, on_cells=False)
    for level, grid in grids(amr):
        # The mean of a parabola at two faces exceeds its value at the centre.
        excess = [1, 2, 3] * domain.active * (domain.spacing(level) / 2) ** 2
        np.testing.assert_allclose(values(grid, "mag_field"), 0.5 * (bowl(*places(grid))[:, None] + excess))
        assert (values(grid, "mag_field_y") == values(grid, "mag_field")[:, 1]).all()


@pytest.mark.parametrize("ordering", [0, 1])
@pytest.mark.parametrize(("flat", "stride"), [((2,), 1), ((1, 2), 1), ((2,), 2)])
def test_arrays_and_tables_may_leave_out_flat_axes(tmp_path, flat, stride, ordering):
    domain = Domain([(0, (0, 0, 0), (12, 8, 6))], flat=flat, ordering=ordering, ghosts=1)
    rank = 3 - len(flat)
    edges = {"domain_left_edge": domain.left, "domain_right_edge": np.add(domain.left, domain.size)[:rank]}
    path = domain.write(tmp_path / "run.gdf", domain_dimensions=domain.cells[:rank], **edges)
    replace_dataset(path, f"{grid_name(0)}/density", domain.stored(0, ramp).squeeze())
    replace_dataset(path, "grid_dimensions", [domain.cells[:rank]])
    shift = domain.active * domain.spacing(0) * (stride - 1) / 2
    assert_follows(simreaders.read(path, Stride=stride), "density", lambda *at: ramp(*(np.array(at).T + shift).T))


@pytest.mark.parametrize("shape", [{}, LARGE])
@pytest.mark.parametrize(
    ("stored", "factor", "shown"),
    [
        (">f4", 1, "f4"),
        ("f2", 1, "f4"),
        ("f4", 3.5, "f4"),
        ("f4", 6e-23, "f8"),
        (">i2", 1, "i2"),
        ("u1", 0.5, "f8"),
        (np.longdouble, 2, "f8"),
    ],
)
def test_precision_is_kept_unless_the_factor_needs_more(tmp_path, shape, stored, factor, shown):
    domain = Domain(**shape)
    path = domain.write(tmp_path / "run.gdf", {})
    domain.add_field(path, "tracer", dtype=stored, field_to_cgs=[factor])
    amr = simreaders.read(path)
    assert {values(grid, "tracer").dtype for _, grid in grids(amr)} == {np.dtype(shown)}
    assert_follows(amr, "tracer", lambda *at: ramp(*at).astype(stored).astype(float) * factor, rtol=1e-3)


@pytest.mark.parametrize(("last", "factor"), [(np.float32(1e30), 1e19), (np.float32(1e-35), 1e-19), (1 + 1e-12, 1)])
def test_one_grid_that_needs_double_precision_gives_it_to_all(tmp_path, last, factor):
    domain = Domain()
    path = domain.write(tmp_path / "run.gdf", {})
    domain.add_field(path, "tracer", dtype="f4", field_to_cgs=factor)
    replace_dataset(path, f"{grid_name(4)}/tracer", np.full((8, 8, 6), last))
    found = [values(grid, "tracer") for _, grid in grids(simreaders.read(path))]
    assert {each.dtype for each in found} == {np.dtype("f8")}
    assert (found[3] == float(last) * factor).all()


def test_only_full_triples_become_vectors(tmp_path):
    names = ["velocity_x", "velocity_y", "b_x", "b_y", "b_z", "taken", "taken_x", "taken_y", "taken_z"]
    fields = {name: lambda *at, shift=shift: ramp(*at) + shift for shift, name in enumerate(names)}
    path = Domain().write(tmp_path / "run.gdf", fields)
    grid = first_grid(path)
    assert array_names(grid) == {*names, "b", "vtkGhostType"}
    assert values(grid, "taken").ndim == 1
    assert grid.GetCellData().GetVectors().GetComponentName(2) == "Z"
    alone = first_grid(path, FieldArrays=["b"])
    assert array_names(alone) == {"b", "vtkGhostType"}
    np.testing.assert_allclose(values(alone, "b"), ramp(*places(alone))[:, None] + [2, 3, 4])


@pytest.mark.parametrize(
    ("attributes", "stored_unit", "converted", "as_stored"),
    [
        ({"field_to_cgs": 4.0, "field_units": rb"\rm{g}/\rm{cm}^3"}, "Msun/pc**3", "g/cm^3", "Msun/pc**3"),
        ({"field_to_cgs": 4.0, "field_units": r"\mathrm{\frac{kg}{m^{3}}}"}, "kg/m**3", "cgs", "kg/m**3"),
        ({"field_to_cgs": 4.0, "field_units": "g/s"}, None, "g/s", "4 g/s"),
        ({"field_units": r"\frac{erg}{cm\,s}"}, None, "erg/(cm s)", "erg/(cm s)"),
        ({"field_units": np.bytes_("µG".encode("latin-1"))}, None, "µG", "µG"),
        ({"field_to_cgs": "code_mass"}, None, "code_mass", "code_mass"),
        ({"field_units": "fixme"}, None, None, None),
    ],
)
def test_the_unit_is_that_of_the_values_shown(tmp_path, attributes, stored_unit, converted, as_stored):
    domain = Domain()
    path = domain.write(tmp_path / "run.gdf", {})
    domain.add_field(path, "rho", **attributes)
    if stored_unit:
        with h5py.File(path, "a") as file:
            file.create_dataset("dataset_units/rho", data=1.0).attrs["unit"] = stored_unit
    assert unit(first_grid(path), "rho") == converted
    assert unit(first_grid(path, StoredUnits=1), "rho") == as_stored
    assert_follows(simreaders.read(path, StoredUnits=1), "rho")


@pytest.mark.parametrize("port", [0, 1])
def test_parameters_become_field_data(tmp_path, port):
    domain = Domain()
    path = domain.write(tmp_path / "run.gdf", cosmological_simulation=[1], current_redshift=2.5)
    domain.add_field(path, "rho", field_name="('stream', 'gas density')", field_units="g/cm**3")
    with h5py.File(path, "a") as file:
        file.create_dataset("dataset_units/length_unit", data=2.0).attrs["unit"] = "kpc"
        file.attrs["nstep"] = [17]
    data = simreaders.read(path, port=port)
    expected = {"current_redshift": [2.5], "domain_dimensions": [12, 8, 6], "length_unit": ["2 kpc"], "nstep": [17]}
    if not port:
        expected |= {"rho/field_name": ["gas density"], "rho/units": ["g/cm**3"]}
    assert {name: attribute(data, name) for name in expected} == expected
    assert simreaders.open(path).describe().length_unit == "2 kpc"


def test_the_habits_of_the_athena_converter_and_pysac(tmp_path, messages):
    domain = Domain([(0, (0, 0, 0), (12, 8, 6))])
    path = domain.write(tmp_path / "run.gdf", dtype=">f4", time="2.500000e-01", refine_by=0)
    for table, value in (("grid_left_index", [[0.0] * 3]), ("grid_level", [0.0]), ("grid_particle_count", [[0.0]])):
        replace_dataset(path, table, value)
    with h5py.File(path, "a") as file:
        file.create_group("field_types/density")
        file.create_group("field_types/never_written").attrs["field_to_cgs"] = 3.5
    reader = simreaders.open(path)
    assert times_of(reader) == [0.25]
    assert reader.GetFieldArrays() == ["density"]
    assert_follows(reader.read(), "density", rtol=1e-6)
    assert not messages()


def test_compressed_grids_and_external_links(tmp_path, monkeypatch):
    domain = Domain(ghosts=1)
    path = domain.write(tmp_path / "run.gdf")
    (tmp_path / "parts").mkdir()
    with h5py.File(path, "a") as file, h5py.File(tmp_path / "parts" / "cpu.h5", "w") as part:
        for index in range(5):
            part.create_dataset(f"{index}/density", data=domain.stored(index, ramp), compression="gzip")
            inner = "/density" * (index % 2)
            del file[grid_name(index) + inner]
            file[grid_name(index) + inner] = h5py.ExternalLink("parts/cpu.h5", f"{index}{inner}")
    monkeypatch.chdir("/")
    assert_follows(simreaders.read(path), "density")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("depth", "refine_by"), [(6, 2), (1, 4)])
def test_a_file_that_yt_writes_gives_the_values_that_yt_reads(tmp_path, depth, refine_by):
    import yt
    from yt.utilities.grid_data_format.writer import write_to_gdf

    random = np.random.default_rng(3)
    is_flat = depth == 1
    fine = (4 * refine_by, 3 * refine_by, 1 if is_flat else 2 * refine_by)
    boxes = [
        (0, [-1, 2, 0], [2, 6, 3], (12, 8, depth)),
        (1, [0, 3, 0 if is_flat else 1], [1, 4.5, 3 if is_flat else 2], fine),
    ]
    source = yt.load_amr_grids(
        [
            {"level": level, "left_edge": low, "right_edge": high, "dimensions": size, "density": random.random(size)}
            for level, low, high, size in boxes
        ],
        np.array(boxes[0][3]),
        bbox=np.array([[-1, 2], [2, 6], [0, 3]], float),
        refine_by=refine_by,
        sim_time=0.75,
    )
    path = tmp_path / "from_yt.gdf"
    write_to_gdf(source, str(path))
    cells = yt.load(path).all_data()
    theirs = np.column_stack([cells["index", "x"].d, cells["index", "y"].d, cells["gdf", "density"].d])
    reader = simreaders.open(path)
    ours = np.vstack(
        [
            np.column_stack([*places(grid)[:2], values(grid, "density")])[values(grid, "vtkGhostType") == 0]
            for _, grid in grids(reader.read())
        ]
    )
    np.testing.assert_allclose(ours[ours[:, 2].argsort()], theirs[theirs[:, 2].argsort()], atol=1e-12)
    assert times_of(reader) == [0.75]
    assert reader.GetParticleTypes() == []
