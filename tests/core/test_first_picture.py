"""What a user meets after Apply: the active arrays, the panel, and the blocks that AMR filters ask for."""

import numpy as np
import pytest
from vtkmodules.vtkCommonExecutionModel import vtkCompositeDataPipeline as Pipeline
from vtkmodules.vtkFiltersAMR import vtkAMRResampleFilter

import simreaders
from support import gdf, h5part, openpmd, wdata
from support.outputs import attribute, blocks, points, update, values


def active(holder):
    return [each and each.GetName() for each in (holder.GetScalars(), holder.GetVectors())]


def test_active_array_is_the_most_telling_that_varies(tmp_path):
    columns = h5part.beam(500) | {"energy": np.full(500, 2.0), "q": np.arange(500.0)}
    reader = simreaders.open(h5part.write_steps(tmp_path / "beam.h5", {0: columns}))
    assert active(reader.read().GetPointData()) == ["p", "p"]
    reader.SetParticleArrays(["id", "x", "q", "energy"])
    assert active(reader.read().GetPointData()) == ["q", None]
    columns["energy"][333] = 3  # Between the values that are sampled first.
    path = h5part.write_steps(tmp_path / "other.h5", {0: columns})
    assert active(simreaders.read(path).GetPointData()) == ["energy", "p"]


def test_pieces_that_cannot_talk_agree_on_the_active_array(tmp_path):
    columns = h5part.beam(10) | {"energy": np.array([1.0] * 9 + [2])}
    reader = simreaders.open(h5part.write_steps(tmp_path / "beam.h5", {0: columns}))
    assert [active(update(reader, piece=piece, pieces=2).GetPointData())[0] for piece in (0, 1)] == ["energy"] * 2


def test_every_leaf_of_a_tree_has_the_time(demos):
    reader = simreaders.open(demos["foam"])
    leaves = [leaf for port in (0, 1) for leaf in blocks(reader.read(2, port)).values()]
    assert {leaf.GetInformation().Get(leaf.DATA_TIME_STEP()) for leaf in leaves} == {reader.time_values[2]}


def test_metadata_can_be_left_out(tmp_path):
    header = wdata.write_run(tmp_path, "const eF 0.5")
    assert attribute(simreaders.read(header), "eF") == [0.5]
    assert not simreaders.read(header, FileMetadata=0).GetFieldData().GetNumberOfArrays()


def test_panel_hides_what_does_not_apply_and_shows_units(tmp_path, demos):
    with openpmd.single(tmp_path / "theta.h5") as step:
        openpmd.theta_mesh(step, "rho", openpmd.in_cylinder(openpmd.linear))
    asked = ("NumberOfAngles", "MaxLevel", "Species", "ParticleStride", "FieldArrays")
    for path, expected in [(tmp_path / "theta.h5", [1, 0, 0, 0, 1]), (demos["openpmd"], [0, 0, 1, 1, 1])]:
        reader = simreaders.open(path)
        applies = dict(zip(reader.property_names, reader.GetEntriesThatApply(), strict=True))
        assert [applies[name] for name in asked] == expected
    assert {"Time: s", "Length: m", "E: V/m"} <= set(reader.GetUnits().splitlines())
    reader.SetStoredUnits(1)
    assert "V/m" not in reader.GetUnits()


def ask_for_blocks(reader, indices, time):
    reader.UpdateInformation()
    info = reader.GetOutputInformation(0)
    info.Set(Pipeline.LOAD_REQUESTED_BLOCKS(), 1)
    info.Set(Pipeline.UPDATE_COMPOSITE_INDICES(), indices, len(indices))
    return update(reader, time=time)


def test_single_blocks_are_served_as_announced(tmp_path):
    gdf.Domain().write(tmp_path / "run_1.gdf", time=1)
    moved = gdf.Domain(gdf.THREE_LEVELS[1:])
    moved.write(tmp_path / "run_2.gdf", time=2)
    reader = simreaders.open(tmp_path / "run_1.gdf")
    amr = ask_for_blocks(reader, [1, 4], 1)
    announced = reader.GetOutputInformation(0).Get(Pipeline.COMPOSITE_DATA_META_DATA())
    assert announced.GetNumberOfLevels() == 3 and not gdf.grids(announced)
    assert [(level, grid.GetDimensions()) for level, grid in gdf.grids(amr)] == [(0, (5, 9, 7)), (2, (17, 9, 5))]
    gdf.assert_follows(amr, "density")
    assert len(gdf.grids(ask_for_blocks(reader, [1, 4], 2))) == 4  # The indices are not of this step.
    assert len(gdf.grids(reader.read(0))) == 5


@pytest.mark.parametrize("is_read_before", [False, True])
def test_resample_amr_takes_the_finest_cells(tmp_path, is_read_before):
    domain = gdf.Domain()
    reader = simreaders.open(domain.write(tmp_path / "run.gdf"))
    if is_read_before:
        reader.read()
    first = domain.left + (np.array([13, 9, 8]) + 0.5) * domain.spacing(2)
    resample = vtkAMRResampleFilter()
    resample.SetInputConnection(reader.GetOutputPort())
    resample.SetDemandDrivenMode(1)
    resample.SetMin(*first)
    resample.SetMax(*(first + 3 * domain.spacing(2)))
    resample.SetNumberOfSamples(4, 4, 4)
    resample.Update()
    image = resample.GetOutput().GetBlock(0)
    np.testing.assert_allclose(values(image, "density"), gdf.ramp(*points(image).T))
