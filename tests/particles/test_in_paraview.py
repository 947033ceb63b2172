"""Following and measuring particles with ParaView's own filters, on one rank and on two."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import simreaders
from support.cli import coloured, pixels
from support.h5part import write_steps
from support.outputs import blocks, points, values
from support.paraview import ROOT
from support.particles import beam, write_run

_SCRIPT = """
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy


def leaves(data):
    walk = data.NewIterator()
    walk.InitTraversal()
    while not walk.IsDoneWithTraversal():
        yield walk.GetCurrentDataObject()
        walk.GoToNextItem()


def column(table, name):
    return vtk_to_numpy(table.GetColumnByName(name))


def trails(reader, port):
    lines = TemporalParticlesToPathlines(Input=OutputPort(reader, port), MaskPoints=1, MaxStepDistance=[1e30] * 3)
    for time in reader.TimestepValues:
        lines.UpdatePipeline(time)
    data = servermanager.Fetch(lines)
    places = vtk_to_numpy(data.GetPoints().GetData())
    ids, ends = vtk_to_numpy(data.GetLines().GetConnectivityArray()), vtk_to_numpy(data.GetLines().GetOffsetsArray())
    return [places[part] for part in np.split(ids, ends[1:-1])]


for name, (proxy, port, path) in inputs["followed"].items():
    result[name] = trails(globals()[proxy](FileName=[path], MergeSpecies=1, FollowParticles=inputs["ranks"] > 1), port)

reader = SimOpenPMDReader(FileName=[inputs["run"]], ParticleFilter="gamma > 33", FollowParticles=1)
particles = OutputPort(reader, 1)
over_time = PlotDataOverTime(Input=particles, OnlyReportSelectionStatistics=0)
result["weights"] = [column(table, "weighting") for table in leaves(servermanager.Fetch(over_time))]

statistics = SimBeamStatistics(Input=particles)
over_time = PlotDataOverTime(Input=statistics, FieldAssociation="Rows", OnlyReportSelectionStatistics=0)
result["emittances"] = [column(table, "norm_emittance_x") for table in leaves(servermanager.Fetch(over_time))]

histogram = SimParticleHistogram(Input=particles, XArray="position_z", YArray="momentum_z", Bins=[4, 3, 1])
result["choices"] = list(histogram.GetProperty("XArrayChoices"))
histogram.UpdatePipeline(1.0)
image = histogram.GetClientSideObject().GetOutputDataObject(0)
result["histogram"] = vtk_to_numpy(image.GetCellData().GetArray("weight")).copy()
result["bins"] = histogram.GetDataInformation().GetNumberOfCells()
histogram.XArray = "misspelt"
histogram.UpdatePipeline(1.0)
"""


def ions(step):
    return beam(step, 20, seed=1)


def true_trails(path, names):
    """Join the points of each particle by the arrays that identify it."""
    reader, found = simreaders.open(path), {}
    for step in range(len(reader.describe().steps)):
        for block, data in blocks(reader.read(step, "Particles")).items():
            for *key, place in zip(*(values(data, name).tolist() for name in names), points(data), strict=True):
                found.setdefault((block, *key), []).append(place)
    return list(found.values())


def sorted_points(trails):
    """Return the trails that have two points or more, each as one row, whichever end comes first."""
    return sorted(np.float32(sorted(np.float32(trail).tolist())).ravel().tolist() for trail in trails if len(trail) > 1)


def emittance(columns, chosen):
    matrix = np.cov(columns["place"][chosen, 0], columns["u"][chosen, 0], aweights=columns["w"][chosen], ddof=0)
    return np.sqrt(np.linalg.det(matrix))


@pytest.mark.parametrize("ranks", [1, 2])
def test_paraview_follows_and_measures_the_right_particles(paraview, tmp_path, demos, ranks):
    species = {"e": beam, "ions": ions}
    run = write_run(tmp_path, species)
    orders = (np.random.default_rng(step).permutation(20) for step in range(3))
    steps = {
        step: {"id": 2**60 + row, "x": row + 0.0, "y": (row + 1.0) * step, "z": row * 0.0}
        for step, row in enumerate(orders)
    }
    followed = {
        "openpmd": ("SimOpenPMDReader", 1, run),
        "h5part": ("SimH5PartReader", 0, write_steps(tmp_path / "track.h5part", steps)),
        "gdf": ("SimGDFReader", 1, demos["gdf"]),
        "foam": ("SimFoamADIOSReader", 1, demos["foam"]),
    }
    done = paraview.run(_SCRIPT, {"run": run, "followed": followed, "ranks": ranks}, ranks=ranks)
    for name, (_, _, path) in followed.items():
        expected = sorted_points(true_trails(path, ("origProc", "origId") if name == "foam" else ("id",)))
        assert expected and sorted_points(done.result[name]) == expected, name

    chosen = {name: make(2)["gamma"] > 33 for name, make in species.items()}
    weights = np.concatenate([make(2)["w"][chosen[name]] for name, make in species.items()])
    assert_allclose(sorted(done.result["weights"]), np.repeat(np.sort(weights)[:, None], 3, axis=1))
    expected = [[emittance(make(step), chosen[name]) for step in range(3)] for name, make in species.items()]
    assert_allclose(done.result["emittances"], expected, rtol=1e-6, atol=1e-13)

    z, uz = (
        np.concatenate([make(1)[key][chosen[name], 2] for name, make in species.items()]) for key in ("place", "u")
    )
    assert_allclose(done.result["histogram"], np.histogram2d(z, uz, (4, 3), weights=weights)[0].ravel("F"))
    assert done.result["bins"] == 12
    assert {"(none)", "position_x", "momentum_z"} < set(done.result["choices"])
    assert done.messages.count("has no scalar misspelt") == 1


def test_the_state_shows_a_phase_space_beside_the_fields(paraview, demos, tmp_path):
    done = paraview.run(
        """
        LoadState(inputs["state"], data_directory=inputs["folder"], restrict_to_data_directory=True)
        for index, view in enumerate(GetRenderViews()[-2:]):
            SaveScreenshot(f"{index}.png", view, ImageResolution=[300, 230])
        image = FindSource("phase space").GetClientSideObject().GetOutputDataObject(0)
        result["weights"] = list(map(image.GetCellData().GetArray("weight").GetValue, range(image.GetNumberOfCells())))
        """,
        {"state": ROOT / "state_files" / "phase_space.pvsm", "folder": demos["openpmd"].parent},
    )
    last = simreaders.read(
        demos["openpmd"], step=-1, port="Particles", ParticleArrays=["normalizedMomentum", "weighting"]
    )
    (bunch,) = blocks(last).values()
    x, ux = points(bunch)[:, 0], values(bunch, "normalizedMomentum")[:, 0]
    expected = np.histogram2d(x, ux, 48, [(-3e-6, 3e-6), (-2, 2)], weights=values(bunch, "weighting"))[0]
    assert_allclose(done.result["weights"], expected.ravel("F"))
    assert all(coloured(pixels(tmp_path / f"{index}.png")).mean() > 0.02 for index in range(2))
    assert not any(word in done.messages for word in ("ERR", "wake_", "SimParticleHistogram"))
