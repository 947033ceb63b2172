"""SimParticleHistogram and SimBeamStatistics, on the VTK wheel."""

import numpy as np
import pytest
from beamphysics import ParticleGroup
from numpy.testing import assert_allclose, assert_array_equal
from openpmd_viewer.addons import LpaDiagnostics
from vtkmodules.vtkCommonCore import vtkDataArray

import simreaders
from simreaders.filters import SimBeamStatistics, SimParticleHistogram
from support.h5part import write_steps
from support.outputs import attribute, values
from support.particles import CHARGE, LIGHT, MASS, beam, table, write_run


def ions(step):
    return beam(step, 50, 0, seed=1) if step < 2 else None


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("run"), {"e": beam, "ions": ions})


def apply(kind, reader, time=1, **settings):
    algorithm = kind()
    algorithm.SetInputConnection(reader.GetOutputPort(reader.port_names.index("Particles")))
    for name, value in settings.items():
        getattr(algorithm, f"Set{name}")(value)
    algorithm.UpdateTimeStep(time)
    if algorithm.error:
        raise algorithm.error
    return algorithm.GetOutputDataObject(0)


def statistics(path, time=1, own=None, **settings):
    found = table(apply(SimBeamStatistics, simreaders.open(path, **settings), time, **own or {}))
    names = found.pop("species")
    return {name: {key: column[row] for key, column in found.items()} for row, name in enumerate(names)}


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_the_histogram_is_numpys(run, dimensions, messages):
    both = {name: np.concatenate([beam(1)[name], ions(1)[name]]) for name in beam(1)}
    columns = {"position_z": both["place"][:, 2], "momentum_x": both["u"][:, 0] * MASS * LIGHT, "gamma": both["gamma"]}
    names, bins = [*list(columns)[:dimensions], "(none)", "(none)"], (7, 5, 3)
    reader = simreaders.open(run, ParticleArrays=["momentum", "weighting", "gamma"])
    image = apply(SimParticleHistogram, reader, XArray=names[0], YArray=names[1], ZArray=names[2], Bins=bins)
    sample = list(columns.values())[:dimensions]
    weights, edges = np.histogramdd(sample, bins[:dimensions], weights=both["w"])
    assert_allclose(values(image, "weight"), weights.ravel("F"))
    assert_array_equal(values(image, "count"), np.histogramdd(sample, edges)[0].ravel("F"))
    density = np.histogramdd(sample, edges, weights=both["w"], density=True)[0] * both["w"].sum()
    assert_allclose(values(image, "density"), density.ravel("F"))
    assert_allclose(image.GetBounds()[: 2 * dimensions], [end for each in edges for end in each[[0, -1]]])
    assert image.GetDimensions() == (*(count + 1 for count in bins[:dimensions]), *[1] * (3 - dimensions))
    assert attribute(image, "AxisNames") == [name.replace("(none)", "") for name in names[:3]]
    assert attribute(image, "AxisUnits")[:2] == ["m", "kg m/s" if dimensions > 1 else ""]
    assert not messages()


def test_a_fixed_range_and_values_on_edges(tmp_path):
    x = np.append(np.linspace(-0.3, 1.3, 17), np.nan)
    reader = simreaders.open(write_steps(tmp_path / "a.h5", {0: {"x": x, "y": x, "z": x, "q": -np.arange(18.0)}}))
    fixed = {"UseFixedRange": 1, "FixedRange": (0, 1, 0, 0, 0, 0), "Bins": (10, 1, 1), "YArray": "(none)"}
    image = apply(SimParticleHistogram, reader, **fixed)
    assert_array_equal(values(image, "weight"), np.histogram(x, np.linspace(0, 1, 11), weights=np.arange(18.0))[0])
    assert image.GetBounds() == (0, 1, 0, 0, 0, 0)


def test_the_histogram_takes_over_the_readers_phase_space(run):
    axes = {"XArray": "position_z", "YArray": "normalizedMomentum_z", "ZArray": "(none)", "NormalizeAxes": 1}
    reader = simreaders.open(run, Species=["e"], **axes)
    image = apply(SimParticleHistogram, reader, Bins=(4, 6, 1), NormalizeAxes=1, WeightArray="(none)")
    z, uz = beam(1)["place"][:, 2], beam(1)["u"][:, 2]
    assert_array_equal(values(image, "weight"), np.histogram2d(z, uz, (4, 6))[0].ravel("F"))
    assert_allclose(image.GetBounds(), [0, 1, 0, 1, 0, 0])
    assert attribute(image, "AxisNames") == ["position_z", "normalizedMomentum_z", ""]
    assert_allclose(attribute(image, "AxisOffsets"), [z.min(), uz.min(), 0])
    assert_allclose(attribute(image, "AxisScales"), [1 / np.ptp(z), 1 / np.ptp(uz), 1])


def test_the_histogram_explains_bad_settings_and_takes_empty_input(run):
    for settings, words in (
        ({"XArray": "momentum_w"}, "no scalar momentum_w.*nearest names are momentum_"),
        ({"WeightArray": "wheighting"}, "nearest names are weighting"),
        ({"UseFixedRange": 1, "FixedRange": (2, 1, 0, 0, 0, 0)}, "FixedRange runs from 2 to 1 along x"),
        ({"Bins": (10**6, 10**6, 1)}, "bins are more than"),
    ):
        with pytest.raises(simreaders.ReadError, match=words):
            apply(SimParticleHistogram, simreaders.open(run), **settings)
    image = apply(SimParticleHistogram, simreaders.open(run, ParticleFilter="gamma < 0"), XArray="momentum_x")
    assert values(image, "count").tolist() == [0] * 10_000


def test_statistics_agree_with_the_viewer(run, messages):
    viewer, found = LpaDiagnostics(str(run.parent), backend="h5py"), statistics(run)
    for name in ("e", "ions"):
        row, where = found[name], {"iteration": 1, "species": name}
        for kind, column in (("normalized", "norm_emittance"), ("trace", "trace_emittance")):
            assert_allclose([row[f"{column}_x"], row[f"{column}_y"]], viewer.get_emittance(kind=kind, **where))
        assert_allclose([row["mean_gamma"], row["sigma_gamma"]], viewer.get_mean_gamma(**where))
        assert_allclose(row["charge"], viewer.get_charge(**where))
    assert (found["e"]["count"], found["ions"]["count"]) == (300, 50)
    absent = statistics(run, time=2)["ions"]
    assert absent["count"] == absent["charge"] == 0 and np.isnan(absent["mean_x"])
    assert not messages()


def test_statistics_agree_with_beamphysics_on_its_own_file(tmp_path, messages):
    columns = beam(2, 40_000)
    data = dict(zip("xyz", columns["place"].T, strict=True))
    data |= dict(zip(("px", "py", "pz"), columns["u"].T * MASS * LIGHT**2 / -CHARGE, strict=True))
    rest = {"t": np.zeros(40_000), "status": np.ones(40_000, int), "weight": -CHARGE * columns["w"]}
    group = ParticleGroup(data=data | rest | {"species": "electron"})
    group.write(str(tmp_path / "a.h5"))
    (row,) = statistics(tmp_path / "a.h5").values()
    unbiased = 1 / (1 - (columns["w"] ** 2).sum() / columns["w"].sum() ** 2)  # As np.cov, which beamphysics uses.
    expected = {name: group[name] for name in ("mean_x", "mean_z", "sigma_y", "sigma_z", "mean_gamma", "charge")}
    expected["mean_energy"] = group["mean_kinetic_energy"] * -CHARGE
    expected["energy_spread"] = group["sigma_kinetic_energy"] / group["mean_kinetic_energy"]
    for axis in "xy":
        expected[f"norm_emittance_{axis}"] = group[f"norm_emit_{axis}"] / unbiased
        matrix = group.cov(axis, f"{axis}p")
        (beta, minus_alpha), (_, gamma) = matrix / np.sqrt(np.linalg.det(matrix))
        expected |= {f"twiss_alpha_{axis}": -minus_alpha, f"twiss_beta_{axis}": beta, f"twiss_gamma_{axis}": gamma}
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-7, abs=0)
    assert not messages()


@pytest.mark.parametrize(
    "settings",
    [
        {"MergeSpecies": 1, "FileMetadata": 0},
        {"AxisScale": (1e6, 2, 3)},
        {"YArray": "momentum_z", "ParticleArrays": ["position", "normalizedMomentum", "weighting", "mass", "charge"]},
    ],
)
def test_statistics_do_not_depend_on_how_the_beam_is_stored_or_shown(run, tmp_path, settings):
    found = statistics(write_run(tmp_path, {"e": beam, "ions": ions}, steps=2, macro_weighted=True), **settings)
    for name, row in statistics(run).items():
        assert found[name] == pytest.approx(row, rel=1e-9, abs=0)


def test_statistics_tell_what_they_lack(run, messages):
    row = statistics(run, YArray="momentum_z", ParticleArrays=["momentum"])["e"]
    assert np.isnan([row["mean_y"], row["norm_emittance_x"], row["charge"]]).all()
    assert row["mean_x"] == pytest.approx(beam(1)["place"][:, 0].mean(), rel=1e-12, abs=0)
    assert all(words in messages() for words in ("tick its position", "tick its mass", "each particle counts once"))
    with pytest.raises(simreaders.ReadError, match="turn StoredUnits off"):
        statistics(run, StoredUnits=1)


def test_statistics_of_opal(run, tmp_path):
    columns = dict(zip(("x", "y", "z", "px", "py", "pz"), [*beam(1)["place"].T, *beam(1)["u"].T], strict=True))
    path = write_steps(tmp_path / "a.h5", {0: columns | {"q": CHARGE * beam(1)["w"], "mass": np.full(300, 7.0)}})
    found = statistics(path, own={"RestEnergy": 0.51099895069}, XArray="pz")["particles"]
    expected = statistics(run)["e"] | {"weight": -CHARGE * beam(1)["w"].sum()}
    assert found == pytest.approx(expected, rel=1e-8, abs=0)


def test_columns_carry_units(run):
    found = apply(SimBeamStatistics, simreaders.open(run))
    keys = (found.GetColumnByName(name).GetInformation() for name in ("charge", "norm_emittance_x", "mean_energy"))
    assert [each.Get(vtkDataArray.UNITS_LABEL()) for each in keys] == ["C", "m", "J"]
