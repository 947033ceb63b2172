import numpy as np
import openpmd_api as api
import pytest

import simreaders
from support import openpmd as pmd
from support.openpmd import by_hand, put, single, store, store_constant
from support.outputs import array_names, attribute, blocks, points, unit, update, values
from support.particles import beam, write_run

MASS, LIGHT = 9.1093837e-31, 299792458.0


def read(path, **settings):
    return blocks(simreaders.read(path, port="Particles", **settings))


@pytest.mark.parametrize("ending", ["h5", "bp5", "json"])
def test_positions_add_their_offsets_in_double_precision_and_ids_stay_exact(tmp_path, ending):
    inside, cell = np.array([0.25, 0.5, 0.125], "f4"), np.array([2**30, 5, -7], "i4")
    ids = np.array([2**63 + 1, 2**64 - 1, 3], np.uint64)
    with single(tmp_path / f"a.{ending}") as step:
        electrons = step.particles["e"]
        store(electrons["position"]["x"], inside, 2.0)
        store(electrons["positionOffset"]["x"], cell, 4.0)
        store(electrons["position"]["z"], inside)
        store_constant(electrons["positionOffset"]["z"], 3.0, [3], 0.5)
        store(electrons["id"], ids, 2.0)
        store_constant(electrons["charge"], -1.0, [3], 1.6e-19)
        electrons["charge"].set_attribute("unitDimension", [0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0])
    found = read(tmp_path / f"a.{ending}")["e"]
    assert points(found).T.tolist() == [[2**32 + 0.5, 21, -27.75], [0, 0, 0], [1.75, 2, 1.625]]
    assert values(found, "id").tolist() == ids.tolist()
    assert (values(found, "charge").tolist(), unit(found, "charge")) == ([-1.6e-19] * 3, "C")


def test_cylindrical_positions_and_vectors_become_cartesian(tmp_path):
    with by_hand(tmp_path / "a.h5") as step:
        put(step, "particles/e/position/r", [2.0, 3.0])
        put(step, "particles/e/position/t", [90.0, 180.0], unitSI=np.pi / 180)
        put(step, "particles/e/position/z", [5.0, 6.0])
        put(step, "particles/e/momentum/r", [1.0, 2.0], unitSI=2.0)
        put(step, "particles/e/momentum/t", [10.0, 20.0])
    found = read(tmp_path / "a.h5")["e"]
    np.testing.assert_allclose(points(found), [[0, 2, 5], [-3, 0, 6]], atol=1e-14)
    np.testing.assert_allclose(values(found, "momentum"), [[-10, 2, 0], [-4, -20, 0]], atol=1e-14)


@pytest.mark.parametrize("weighted", [(), ("momentum",), ("momentum", "mass")])
def test_energy_and_gamma_are_those_of_one_real_particle(tmp_path, weighted):
    speeds, weights = np.array([1e-9, 0.75, 2.4]), np.array([2.0, 30.0, 400.0])  # Speeds as beta times gamma.
    with by_hand(tmp_path / "a.h5") as step:
        put(step, "particles/e/position/x", speeds)
        put(step, "particles/e/weighting", weights)
        momenta = speeds * (weights if "momentum" in weighted else 1)
        put(step, "particles/e/momentum/x", 0.6 * momenta, unitSI=MASS * LIGHT)
        put(step, "particles/e/momentum/z", -0.8 * momenta, unitSI=MASS * LIGHT)
        put(step, "particles/e/mass", weights if "mass" in weighted else np.ones(3), unitSI=MASS)
        for name in ("momentum", "mass"):
            step["particles/e"][name].attrs.update(macroWeighted=int(name in weighted), weightingPower=1.0)
    assert array_names(read(tmp_path / "a.h5")["e"]) == {"momentum", "mass", "weighting"}
    found = read(tmp_path / "a.h5", ParticleArrays=["gamma", "kineticEnergy"])["e"]
    np.testing.assert_allclose(values(found, "gamma"), [1, 1.25, 2.6])
    np.testing.assert_allclose(values(found, "kineticEnergy") / (MASS * LIGHT**2), [5e-19, 0.25, 1.6])


def test_photons_have_an_energy_but_no_gamma(tmp_path):
    with by_hand(tmp_path / "a.h5") as step:
        put(step, "particles/light/position/x", [0.0, 1.0])
        put(step, "particles/light/momentum/y", [0.0, -2.0])
        put(step, "particles/light/mass", value=0.0, shape=[1])
    reader = simreaders.open(tmp_path / "a.h5", ParticleArrays=["kineticEnergy"])
    assert "gamma" not in reader.listed("ParticleArrays")
    np.testing.assert_allclose(values(blocks(update(reader, 1))["light"], "kineticEnergy"), [0, 2 * LIGHT])


@pytest.mark.parametrize(("name", "encoding"), [("a_%T.h5", None), ("a.bp5", "variable_based")])
def test_species_may_be_empty_absent_or_unticked(tmp_path, name, encoding):
    with pmd.series(tmp_path / name, encoding) as written:
        with pmd.iteration(written, 0) as step:
            step.particles["e"]["position"]["x"].reset_dataset(api.Dataset(np.dtype(float), [0]))
        with pmd.iteration(written, 1) as step:
            places = pmd.species(step, "e", 23)
            pmd.species(step, "ions", 4)
        with pmd.iteration(written, 2) as step:
            pmd.species(step, "e", 5)
    reader = simreaders.open(tmp_path / name)

    def counts(time):
        return {name: data and data.GetNumberOfPoints() for name, data in blocks(update(reader, 1, time)).items()}

    assert list(map(counts, (0, 1, 2))) == [{"e": 0, "ions": None}, {"e": 23, "ions": 4}, {"e": 5, "ions": None}]
    reader.SetSpecies(["e"])
    reader.SetParticleStride(3)
    assert counts(1) == {"e": 8, "ions": None}
    pieces = [points(blocks(update(reader, 1, 1, piece, 11))["e"]) for piece in range(11)]
    np.testing.assert_array_equal(np.concatenate(pieces), places[::3])


def test_constants_with_a_wrong_shape_take_the_count_of_the_positions(tmp_path):
    with by_hand(tmp_path / "a.h5") as step:
        put(step, "particles/e/position/x", value=4.0, shape=[1])
        put(step, "particles/e/position/y", [1.0, 2.0])
        put(step, "particles/e/mass", value=3.0, shape=[0])
    found = read(tmp_path / "a.h5")["e"]
    assert (points(found).tolist(), values(found, "mass").tolist()) == ([[4, 1, 0], [4, 2, 0]], [3, 3])


def test_bmad_has_no_species_group_and_may_have_no_iterations(tmp_path):
    with by_hand(tmp_path / "a.h5", basePath="/", particlesPath="beam/") as step:
        put(step.file, "beam", speciesType="electron")
        put(step.file, "beam/position/x", [1.0, 2.0], unitSI=[3.0], unitDimension=[1.0, 0, 0, 0, 0, 0, 0])
        put(step.file, "beam/particleStatus", value=[1], shape=[2])
    found = read(tmp_path / "a.h5")["electron"]
    assert points(found)[:, 0].tolist() == [3, 6]
    assert values(found, "particleStatus").dtype.kind == "i"


def test_a_record_that_was_never_written_shows_no_stale_memory(tmp_path):
    with by_hand(tmp_path / "a.h5") as step:
        put(step, "particles/e/position/x", np.arange(1.0, 500))
        step.create_dataset("particles/e/weighting", (499,), float, chunks=(50,), fill_time="never")
    assert not values(read(tmp_path / "a.h5")["e"], "weighting").any()


def test_normalized_momentum_is_that_of_one_real_particle(tmp_path):
    for weighted in (False, True):
        path = write_run(tmp_path, {"e": beam}, steps=1, shuffled=False, macro_weighted=weighted)
        assert "normalizedMomentum" not in array_names(read(path)["e"])
        found = read(path, ParticleArrays=["normalizedMomentum", "position"])["e"]
        np.testing.assert_allclose(values(found, "normalizedMomentum"), beam(0)["u"])
        np.testing.assert_allclose(values(found, "position"), beam(0)["place"])


def test_a_coordinate_named_t_takes_the_free_axis(tmp_path, messages):
    with by_hand(tmp_path / "a.h5") as step:
        step.attrs["timeUnitSI"] = 1.0
        for species, labels in (("a", "xyt"), ("b", "xyzt")):
            for index, label in enumerate(labels):
                put(step, f"particles/{species}/position/{label}", [index + 1.0, -index], unitSI=1.0)
            put(step, f"particles/{species}/positionOffset/t", value=5.0, shape=[2], unitSI=2.0)
    output = simreaders.read(tmp_path / "a.h5", Species=["a"], ParticleFilter="position_t > 9")
    assert points(blocks(output)["a"]).tolist() == [[1, 2, 13]]
    assert attribute(output, "AxisNames") == ["x", "y", "t"]
    full = read(tmp_path / "a.h5")["b"]
    assert (points(full)[:, 2].tolist(), values(full, "position_t").tolist()) == ([3, -2], [14, 7])
    assert not messages()


def test_the_momentum_offset_is_added(tmp_path):
    with by_hand(tmp_path / "a.h5") as step:
        put(step, "particles/e", speciesType="electron")
        put(step, "particles/e/position/x", [1.0, 2.0])
        put(step, "particles/e/momentum/x", [0.5, -1.0], unitSI=MASS * LIGHT)
        put(step, "particles/e/momentumOffset/x", [3.0, 2.0], unitSI=0.5 * MASS * LIGHT)
        put(step, "particles/e/momentumOffset/z", value=1.0, shape=[2], unitSI=2 * MASS * LIGHT)
    found = read(tmp_path / "a.h5", ParticleArrays=["momentum", "momentumOffset", "gamma"])["e"]
    assert array_names(found) == {"momentum", "gamma"}
    np.testing.assert_allclose(values(found, "momentum") / (MASS * LIGHT), [[2, 0, 2], [0, 0, 2]], atol=1e-15)
    np.testing.assert_allclose(values(found, "gamma"), [3, 5**0.5])
    stored = values(read(tmp_path / "a.h5", StoredUnits=1)["e"], "momentum")
    np.testing.assert_allclose(stored[:, 0], [2, 0], atol=1e-15)


def test_a_species_without_coordinates_is_left_out_unless_arrays_take_the_axes(tmp_path, messages):
    with by_hand(tmp_path / "a.h5") as step:
        for axis in "xyz":
            put(step, f"particles/placed/position/{axis}", [1.0])
            put(step, f"particles/bunch/positionOffset/{axis}", value=0.0, shape=[2])
            put(step, f"particles/bunch/momentum/{axis}", [3.0, ord(axis)])
        put(step, "particles/bunch/position/y", value=0.0, shape=[2])
    assert read(tmp_path / "a.h5")["bunch"] is None
    assert "the species bunch has no position stored" in messages()
    found = read(tmp_path / "a.h5", XArray="momentum_z", YArray="momentum_x")["bunch"]
    assert points(found).tolist() == [[3, 3, 0], [ord("z"), ord("x"), 0]]


@pytest.mark.parametrize(("mesh_labels", "is_told"), [(None, True), ("zyx", True), ("zx", False)])
def test_a_missing_axis_is_told_unless_the_run_has_none(tmp_path, messages, mesh_labels, is_told):
    with single(tmp_path / "a.json") as step:
        for axis in "xz":
            store(step.particles["e"]["position"][axis], np.array([1.0, 2.0]))
        if mesh_labels:
            pmd.mesh(step, "rho", pmd.linear, mesh_labels)
    assert points(read(tmp_path / "a.json")["e"]).tolist() == [[1, 0, 1], [2, 0, 2]]
    assert ("position of e has no y component" in messages()) == is_told


def test_energies_from_an_incomplete_momentum_are_told(tmp_path, messages):
    with by_hand(tmp_path / "a.h5") as step:
        step.attrs["timeUnitSI"] = 1.0
        for name in ("position/x", "position/y", "position/z", "momentum/z", "mass"):
            put(step, f"particles/e/{name}", [1.0, 2.0], unitSI=1.0)
    read(tmp_path / "a.h5", ParticleArrays=["mass"], ParticleFilter="momentum_z > 1")
    assert not messages()
    read(tmp_path / "a.h5", ParticleArrays=["mass"], ParticleFilter="gamma > 0")
    assert "momentum of e has no x or y component, so 0 stands in; kineticEnergy and gamma may" in messages()


def test_unexpected_members_of_a_species_are_shown_or_named(tmp_path, messages):
    with by_hand(tmp_path / "a.h5") as step:
        for name in ("position/x", "position/y", "position/z", "id/rank", "id/local", "spin/x", "spin/y", "spin/z"):
            put(step, f"particles/e/{name}", [1, 2])
        put(step, "particles/e/spin/notes")
        put(step, "particles/e/labels", [b"a", b"b"])
        put(step, "particles/e/momentum/z", [1.0, 2.0])
        put(step, "particles/e/momentumOffset/z", [1.0])
    assert array_names(read(tmp_path / "a.h5")["e"]) == {"id_rank", "id_local", "spin"}
    told = ("spin/notes", "labels does not hold numbers", "momentumOffset has the shape", "momentum would be wrong")
    assert all(words in messages() for words in told)
    assert "unitSI is missing in position of e" in messages()
