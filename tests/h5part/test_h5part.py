import re

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.vtkIOH5part import vtkH5PartReader

import simreaders
from simreaders.proxies import plugin_xml
from support.h5part import add_field, beam, write_steps
from support.outputs import array_names, attribute, blocks, points, times_of, unit, update, values
from support.wdata import formula


@pytest.fixture
def path(tmp_path):
    return tmp_path / "beam.h5"


def stacked(columns, *names):
    return np.column_stack([columns[name] for name in names])


def test_particles_vectors_and_exact_ids(path):
    columns = beam(11, 1)
    cloud = simreaders.read(write_steps(path, {0: beam(5), 1: columns}), step=1)
    assert_array_equal(points(cloud), stacked(columns, "x", "y", "z"))
    assert_array_equal(values(cloud, "p"), stacked(columns, "px", "py", "pz"))
    assert values(cloud, "id").tolist() == columns["id"].tolist()
    assert [cloud.GetCell(index).GetPointId(0) for index in range(cloud.GetNumberOfVerts())] == list(range(11))
    assert cloud.GetPointData().GetVectors().GetComponentName(1) == "Y"
    assert cloud.GetPointData().GetScalars().GetName() == "p"


def test_agrees_with_vtks_reader(path):
    write_steps(path, {0: beam(9), 1: beam(13, 1)})
    peer = vtkH5PartReader()
    peer.SetFileName(str(path))
    peer.UpdateTimeStep(1)
    cloud = simreaders.read(path, step=1)
    assert_array_equal(points(cloud), np.column_stack([values(peer.GetOutput(), name) for name in "xyz"]))
    assert_array_equal(values(cloud, "py"), values(peer.GetOutput(), "py"))


@pytest.mark.parametrize("name", ["Step#{}", "Dump#{:04}", "Particles#{}"])
def test_steps_with_gaps_sort_by_number(path, name):
    reader = simreaders.open(write_steps(path, {100: beam(3), 2: beam(4), 10: beam(5)}, name=name))
    assert times_of(reader) == [2, 10, 100]
    assert [reader.read(step).GetNumberOfPoints() for step in range(3)] == [4, 5, 3]


def test_step_name_attribute_and_step_properties(path):
    write_steps(path, {2: beam(3), 10: beam(4)}, name="Frame#{}")
    with h5py.File(path, "a") as file:
        file.create_group("Step#0")
        file.attrs["__stepname__"] = np.bytes_("Frame")
        file["StepProperties/Time"] = [7.5, 1.5]  # In name order, where Frame#10 comes first.
    reader = simreaders.open(path)
    assert times_of(reader) == [1.5, 7.5]
    assert reader.read(0).GetNumberOfPoints() == 3 and attribute(reader.read(0), "Time") == [1.5]


@pytest.mark.parametrize("names", [("X", "Y", "Z"), ("Coords_0", "Coords_1", "Coords_2"), ("x", "y")])
def test_coordinates_are_found(path, names):
    columns = {name: np.arange(4, dtype="f4") * (axis + 2) for axis, name in enumerate(names)}
    expected = np.zeros((4, 3), "f4")
    expected[:, : len(names)] = stacked(columns, *names)
    found = points(simreaders.read(write_steps(path, {0: columns | {"id": np.arange(4)}})))
    assert found.dtype == "f4" and (found == expected).all()


def test_phase_space(path):
    reader = simreaders.open(write_steps(path, {0: beam(6)}), YArray="px", ZArray="(none)")
    assert_array_equal(points(reader.read()), stacked(beam(6) | {"0": np.zeros(6)}, "x", "px", "0"))
    assert reader.GetXArrayChoices() == ["(automatic)", "(none)", *sorted(beam(6))]
    reader.SetXArray("gone")
    with pytest.raises(simreaders.ReadError, match="no real data set gone"):
        reader.read()


def test_triples(path):
    names = ["vx", "vy", "vz", "f_0", "f_1", "f_2", "e-x", "e-y", "e-z", "kx", "p"]
    columns = beam(3) | {name: np.arange(3.0) + index for index, name in enumerate(names)}
    cloud = simreaders.read(write_steps(path, {0: columns}))
    assert array_names(cloud) == {*columns, "v", "f", "e"}
    assert_array_equal(values(cloud, "e"), stacked(columns, "e-x", "e-y", "e-z"))
    assert_array_equal(values(cloud, "p"), columns["p"])


def test_arrays_are_listed_over_all_steps(path):
    reader = simreaders.open(write_steps(path, {0: {}, 1: beam(0), 2: beam(2) | {"late": [1, 2]}}))
    assert "late" in reader.GetParticleArrays()
    assert [reader.read(step).GetNumberOfPoints() for step in range(3)] == [0, 0, 2]


def test_attributes_and_units(path):
    write_steps(path, {0: beam(2)})
    with h5py.File(path, "a") as file:
        file.attrs.update({f"p{axis}Unit": np.bytes_("MeV") for axis in "xyz"}, who=np.bytes_(b"J\xfcrgen  "), n=1)
        file["Step#0"].attrs.update(RefPartR=[1.0, 2.0, 3.0], n=2, empty=h5py.Empty("f"), time=np.float32(0.25))
    reader = simreaders.open(path)
    cloud = reader.read()
    assert [attribute(cloud, name) for name in ("RefPartR", "n", "who")] == [[1, 2, 3], [2], ["Jürgen"]]
    assert (unit(cloud, "p"), unit(cloud, "px"), times_of(reader)) == ("MeV", "MeV", [0.25])


def test_stray_data_sets_are_left_out(path, messages):
    cloud = simreaders.read(write_steps(path, {0: beam(5) | {"mb": np.ones(9), "table": np.ones((5, 2, 2))}}))
    assert array_names(cloud) == {*beam(5), "p"}
    assert "mb in Step#0 holds 9 values" in messages() and "table is not a list" in messages()


def test_short_coordinate_is_an_error(path):
    with pytest.raises(simreaders.ReadError, match=r"beam.h5: y in Step#0 holds 3 values .* 5"):
        simreaders.read(write_steps(path, {0: beam(5) | {"y": np.ones(3)}}))


def test_field_on_its_moving_grid(path):
    for step in range(2):
        add_field(path, step, "E", origin=(1, -2, 3 + step), components=3)
        add_field(path, step, "rho", origin=(1, -2, 3 + step))
    grid = simreaders.read(path, step=1)
    assert grid.IsA("vtkImageData") and grid.GetBounds() == (1, 2.5, -2, 8, 4, 5)
    assert_allclose(values(grid, "rho"), formula(*points(grid).T, 1))
    assert_allclose(values(grid, "E")[:, 2], formula(*points(grid).T, 1, 2))


def test_several_grids_keep_their_places_in_the_tree(path):
    add_field(path, 0, "rho")
    add_field(path, 1, "rho")
    add_field(path, 1, "B", shape=(3, 2, 7), components=5)
    reader = simreaders.open(path)
    first, second = (blocks(reader.read(step)) for step in range(2))
    assert list(first) == list(second) == ["rho", "B"] and first["B"] is None
    assert_allclose(values(second["B"], "B")[:, 4], formula(*points(second["B"]).T, 1, 4))


def test_grid_that_changes_size_goes_into_a_tree(path):
    add_field(path, 0, "rho")
    reader = simreaders.open(add_field(path, 1, "rho", shape=(9, 2, 3)))
    assert [blocks(update(reader, 1, time))["rho"].GetDimensions() for time in (0, 1)] == [(4, 6, 5), (9, 2, 3)]


def test_explicit_axis(path, messages):
    add_field(path, 0, "rho")
    add_field(path, 0, "wrong")
    with h5py.File(path, "a") as file:
        file["Step#0/Block/rho"].attrs["__X_Coordinates__"] = [0.0, 1, 4, 9]
        file["Step#0/Block/wrong"].attrs["__Z_Coordinates__"] = [0.0, 1]
    grid = simreaders.read(path)
    assert points(grid)[:5].tolist() == [[0, -2, 3], [1, -2, 3], [4, -2, 3], [9, -2, 3], [0, 0, 3]]
    assert "field wrong holds 2 values for 5 points" in messages()


def test_half_written_last_step_is_skipped(path, messages):
    write_steps(path, {0: beam(3), 1: beam(3)}, [1e-12, 2e-12])
    write_steps(path, {2: {"x": np.ones(3)}}, mode="a")
    assert times_of(simreaders.open(path)) == [1e-12, 2e-12]
    assert "Step#2" in messages()


def test_last_step_that_lacks_a_coordinate_is_not_drawn_flat(path, messages):
    write_steps(path, {0: beam(3), 1: beam(3), 2: {"x": np.ones(3), "y": np.ones(3)}}, [1, 2, 3])
    assert times_of(simreaders.open(path)) == [1, 2]
    assert "Step#2" in messages()


def test_steps_need_not_keep_their_times_alike(path):
    write_steps(path, {number: beam(2) for number in range(6)})
    times = [("TIME", [0.5]), ("TIME", np.float32(1.5)), ("time", [2.5]), ("TIME", [3]), ("TIME", [4.5])]
    with h5py.File(path, "a") as file:
        for number, (name, value) in enumerate(times):
            file[f"Step#{number}"].attrs[name] = value
        file["Step#5"].attrs.update(TIME=h5py.Empty("f8"), TimeValue=5.5)
    assert times_of(simreaders.open(path)) == [0.5, 1.5, 2.5, 3, 4.5, 5.5]


def test_any_attribute_or_table_gives_the_times(path):
    write_steps(path, {0: beam(2), 1: beam(3)}, [0, 0])
    with h5py.File(path, "a") as file:
        file["StepProperties/turns"] = [4, 9]
        for number in range(2):
            file[f"Step#{number}"].attrs["SPOS"] = [0.25 + number]
    assert times_of(simreaders.open(path, TimeSource="SPOS")) == [0.25, 1.25]
    assert times_of(simreaders.open(path, TimeSource="turns")) == [4, 9]


@pytest.mark.parametrize("has_times", [False, True])
def test_opals_monitors_are_no_series(tmp_path, has_times):
    for number in (3, 7):
        columns = beam(number) | {"time": np.ones(number), "turn": np.ones(number)}
        write_steps(tmp_path / f"QM{number}.h5", {0: columns}, [number * 1e-9] if has_times else None)
    reader = simreaders.open(tmp_path / "QM7.h5")
    assert len(times_of(reader)) == 1 and reader.read().GetNumberOfPoints() == 7


def test_the_file_dialog_offers_vpics_ending():
    assert re.search(r'extensions="[^"]*\bh5p\b', plugin_xml())
