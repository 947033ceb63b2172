"""Phase space, and choosing particles while reading."""

import os
import tracemalloc

import h5py
import numpy as np
import openpmd_api as api
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from openpmd_viewer import OpenPMDTimeSeries, ParticleTracker

import simreaders
from support import openpmd as pmd
from support.h5part import write_steps
from support.openpmd import by_hand, put
from support.outputs import array_names, attribute, blocks, bytes_read, points, update, values
from support.particles import LIGHT, MASS, beam, in_pieces, write_run


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("run"), {"e": beam})


@pytest.fixture(scope="module")
def viewer(run):
    return OpenPMDTimeSeries(str(run.parent), backend="h5py")


def test_any_component_takes_an_axis_and_labels_it(run, messages):
    axes = {"XArray": "position_z", "YArray": "normalizedMomentum_x", "ZArray": "(none)"}
    reader = simreaders.open(run, ParticleArrays=["id"], **axes)
    order = np.argsort(in_pieces(reader, "id", 1))
    expected = np.column_stack([beam(1)["place"][:, 2], beam(1)["u"][:, 0], np.zeros(300)])
    assert_allclose(in_pieces(reader, "points", 1, pieces=3)[order], expected, rtol=1e-10)
    output = reader.read(port="Particles")
    assert attribute(output, "AxisNames") == ["position_z", "normalizedMomentum_x", ""]
    assert attribute(output, "AxisUnits") == ["m", "", ""]
    assert array_names(blocks(output)["e"]) == {"id"}
    assert {"position_x", "momentum_z", "gamma", "weighting"} < set(reader.GetYArrayChoices())
    assert not messages()
    reader.SetYArray("gama")
    with pytest.raises(simreaders.ReadError, match=r"gama.*nearest names are gamma"):
        reader.read(port="Particles")


@pytest.mark.parametrize("name", ["openpmd", "h5part", "gdf", "foam"])
def test_every_format_selects_and_shows_phase_space(demos, name):
    whole = simreaders.open(demos[name])
    block, everything = next((path, data) for path, data in blocks(whole.read(-1, "Particles")).items() if data)
    places = points(everything)
    middle = float(np.median(places[:, 0]))
    settings = {"ParticleFilter": f"position_x > {middle!r}", "XArray": "position_y", "YArray": "position_x"}
    chosen = in_pieces(simreaders.open(demos[name], **settings), "points", 1e30, 3, block)
    assert 0 < len(chosen) < len(places)
    assert_array_equal(chosen, places[places[:, 0] > middle][:, [1, 0, 2]])


@pytest.mark.parametrize("pieces", [1, 3])
def test_a_filter_picks_what_the_viewer_selects(run, viewer, pieces):
    select = {"uz": [26.0, None], "x": [-1e-6, 3e-6]}
    ids, z, ux = viewer.get_particle(["id", "z", "ux"], "e", iteration=1, select=select)
    reader = simreaders.open(run, ParticleFilter="normalizedMomentum_z > 26 and -1e-6 < position_x < 3e-6")
    assert 10 < len(ids) < 150
    assert_array_equal(in_pieces(reader, "id", 1, pieces), ids)
    assert_allclose(in_pieces(reader, "points", 1, pieces)[:, 2], z)
    assert_allclose(in_pieces(reader, "momentum", 1, pieces)[:, 0] / (MASS * LIGHT), ux)


@pytest.mark.parametrize("pieces", [1, 3])
def test_followed_particles_are_those_of_the_viewers_tracker(run, viewer, pieces):
    tracker = ParticleTracker(viewer, species="e", iteration=2, select={"z": [24e-6, None]})
    reader = simreaders.open(run, ParticleFilter="position_z > 24e-6", FollowParticles=1)
    for step in range(3):
        ids, x = viewer.get_particle(["id", "x"], "e", iteration=step, select=tracker)
        found = in_pieces(reader, "id", step, pieces)
        assert sorted(found.tolist()) == sorted(ids.tolist()) and 10 < len(ids) < 100
        assert_allclose(in_pieces(reader, "points", step, pieces)[np.argsort(found), 0], x[np.argsort(ids)])


def test_the_followed_step_is_searched_once_and_strided_there(tmp_path):
    path = write_run(tmp_path, {"e": beam})
    settings = {"ParticleFilter": "gamma > 25", "ParticleStride": 4}
    expected = sorted(in_pieces(simreaders.open(path, **settings), "id", 1))
    reader = simreaders.open(path, FollowParticles=1, FollowStep=1, **settings)
    assert sorted(in_pieces(reader, "id", 0)) == expected and 10 < len(expected) < 60
    followed = tmp_path / "run_1.h5"
    before = followed.stat()
    with followed.open("r+b") as file:
        file.write(bytes(before.st_size))
    os.utime(followed, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert sorted(in_pieces(reader, "id", 2)) == expected
    reader.SetFollowStep(3)
    with pytest.raises(simreaders.ReadError, match="FollowStep is 3, but the steps are 0 to 2"):
        reader.read(port="Particles")


def test_a_fraction_keeps_the_same_particles_at_every_step_on_any_pieces(tmp_path):
    path = write_run(tmp_path, {"e": lambda step: beam(step, 4000)}, steps=2)
    reader = simreaders.open(path, ParticleFraction=0.25)
    kept = set(in_pieces(reader, "id").tolist())
    assert 900 < len(kept) < 1100
    assert set(in_pieces(reader, "id", 1, pieces=3).tolist()) == kept
    reader.SetParticleFraction(0.05)
    assert set() < set(in_pieces(reader, "id").tolist()) < kept


def test_without_ids_following_and_thinning_say_so(tmp_path, messages):
    path = write_run(tmp_path, {"e": beam}, steps=1, with_ids=False)
    reader = simreaders.open(path, ParticleFraction=0.5)
    assert_array_equal(in_pieces(reader, "points"), in_pieces(reader, "points", pieces=3))
    assert 120 < len(in_pieces(reader, "points")) < 180
    assert "e has no ids, so ParticleFraction goes by row" in messages()
    with pytest.raises(simreaders.ReadError, match="e has no ids, which FollowParticles needs"):
        simreaders.read(path, FollowParticles=1)


def test_a_species_that_lacks_a_named_array_is_told(tmp_path, messages):
    with by_hand(tmp_path / "a.h5") as step:
        for name in ("e", "ions"):
            for axis in "xyz":
                put(step, f"particles/{name}/position/{axis}", [1.0, 2.0, 3.0])
        put(step, "particles/ions/level", [1, 5, 7])
    found = blocks(simreaders.read(tmp_path / "a.h5", ParticleFilter="level > 2"))
    assert (found["e"].GetNumberOfPoints(), values(found["ions"], "level").tolist()) == (0, [5, 7])
    assert "e has no level, so none of it passes ParticleFilter" in messages()
    found = blocks(simreaders.read(tmp_path / "a.h5", XArray="level"))
    assert (found["e"], points(found["ions"])[:, 0].tolist()) == (None, [1, 5, 7])
    assert "e has no real data set level" in messages()


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Five runs of rows, in two formats."""
    folder, rows = tmp_path_factory.mktemp("large"), np.arange(4_500_000, dtype=np.int32)
    with by_hand(folder / "a.h5") as step:
        for name in ("position/x", "position/y", "position/z", "level"):
            put(step, f"particles/e/{name}", rows)
    write_steps(folder / "a.h5part", {0: dict.fromkeys(("x", "y", "z", "level"), rows)})
    return folder


@pytest.mark.parametrize(("name", "block"), [("a.h5", "e"), ("a.h5part", "")])
def test_selection_holds_a_run_at_a_time_and_reads_the_rest_only_where_needed(large, name, block):
    reader = simreaders.open(large / name, ParticleFilter="level % 1048576 == 7 or level == 4499999")
    expected = [7 + 2**20 * index for index in range(5)] + [4_499_999]
    tracemalloc.start()
    found = in_pieces(reader, "points", block=block)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found[:, 2].tolist() == expected
    assert peak < 36e6  # One column of doubles.
    reader.SetParticleFilter("position_y < 10")
    before = bytes_read()
    assert in_pieces(reader, "level", pieces=2, block=block).tolist() == list(range(10))
    assert bytes_read() - before < 1.1 * 18e6


def test_a_compressed_bp_file_is_filtered_alike(tmp_path):
    with pmd.single(tmp_path / "a.bp5", pmd.BLOSC) as step:
        places = pmd.species(step, "e", 500)
    reader = simreaders.open(tmp_path / "a.bp5", ParticleFilter="weighting > 1.8", ParticleStride=3)
    assert_array_equal(in_pieces(reader, "points", pieces=2), places[::3][places[::3, 0] > 0.8])


@pytest.mark.parametrize(("name", "encoding"), [("a.bp5", "variable_based"), ("a_%T.bp4", None)])
def test_particles_are_followed_through_bp_steps(tmp_path, name, encoding):
    with pmd.series(tmp_path / name, encoding) as written:
        for number in range(3):
            with pmd.iteration(written, number) as step:
                pmd.species(step, "e", 9, seed=number)
                pmd.store(step.particles["e"]["id"], np.roll(beam(0, 9)["id"], number))
    last = np.random.default_rng(2).random((9, 3))
    chosen = np.roll(last[:, 0] > 0.5, -2)
    reader = simreaders.open(tmp_path / name, ParticleFilter="position_x > 0.5", FollowParticles=1)
    assert_array_equal(in_pieces(reader, "points", pieces=2), np.random.default_rng(0).random((9, 3))[chosen])


def write_patched(path, corners):
    """Write 8 patches of 20000 rows, each a unit cube, in micrometres. Patch k truly starts at x = k."""
    places = np.random.default_rng(3).random((160_000, 3))
    places[:, 0] += np.arange(160_000) // 20_000
    with by_hand(path) as step:
        patches = step.create_group("particles/e/particlePatches")
        for axis, column in zip("xyz", places.T, strict=True):
            put(step, f"particles/e/position/{axis}", column, unitSI=1e-6)
            put(patches, f"offset/{axis}", corners * (axis == "x"), unitSI=1e-6)
            put(patches, f"extent/{axis}", value=1000.0, shape=[8], unitSI=1e-9)
        put(patches, "numParticles", np.full(8, 20_000, np.uint64))
        put(patches, "numParticlesOffset", np.arange(8, dtype=np.uint64) * 20_000)
    return places * 1e-6


@pytest.mark.parametrize("are_true", [True, False])
def test_the_bounding_box_crops_particles_and_patches_spare_rows(tmp_path, messages, are_true):
    places = write_patched(tmp_path / "a.h5", np.arange(8.0)[:: 1 if are_true else -1])
    box = np.array([2.2, 2.7, 0, 0.5, 0.1, 2]) * 1e-6
    reader = simreaders.open(tmp_path / "a.h5", UseBoundingBox=1, BoundingBox=box)
    assert len(in_pieces(reader, "points")) == len(places)
    reader.SetCropParticles(1)
    before = bytes_read()
    found = in_pieces(reader, "points")
    assert (bytes_read() - before < 8 * len(places)) == are_true
    assert_array_equal(found, places[((places >= box[::2]) & (places <= box[1::2])).all(axis=1)])
    assert_array_equal(in_pieces(reader, "points", pieces=3), found)
    assert ("particlePatches of e do not fit" in messages()) != are_true


def test_patches_in_bp_files_are_checked_too(tmp_path, messages):
    with pmd.single(tmp_path / "a.bp5") as step:
        places = pmd.species(step, "e", 11)
        patches = step.particles["e"].particle_patches
        components = [
            patches["numParticles"],
            patches["numParticlesOffset"],
            patches["offset"]["x"],
            patches["extent"]["x"],
        ]
        for component, value in zip(
            components, (np.uint64(11), np.uint64(0), np.float64(5), np.float64(1)), strict=True
        ):
            component.reset_dataset(api.Dataset(value.dtype, [1]))
            component.store(0, value)
    reader = simreaders.open(tmp_path / "a.bp5", UseBoundingBox=1, CropParticles=1, BoundingBox=(0, 0.5, 0, 1, 0, 1))
    assert_array_equal(in_pieces(reader, "points"), places[places[:, 0] <= 0.5])
    assert "particlePatches of e do not fit" in messages()


def test_merged_species_are_one_data_set(tmp_path, messages):
    species = {"a": lambda step: beam(step, 7) if step else None, "e": beam, "ions": lambda step: beam(step, 11, 3, 1)}
    path = write_run(tmp_path, species, steps=2, shuffled=False)
    with h5py.File(tmp_path / "run_1.h5", "a") as file:
        put(file, "data/1/particles/ions/level", np.arange(11.0))
    reader = simreaders.open(path, MergeSpecies=1, ParticleStride=2)
    output = reader.read(1, "Particles")
    names = attribute(output, "SpeciesNames")
    assert output.IsA("vtkPolyData") and output.GetNumberOfVerts() == 4 + 150 + 6
    assert [names[index] for index in values(output, "species")] == ["a"] * 4 + ["e"] * 150 + ["ions"] * 6
    assert_array_equal(
        in_pieces(reader, "id", 1, 3, ""), np.concatenate([make(1)["id"][::2] for make in species.values()])
    )
    assert_array_equal(values(output, "level"), [np.nan] * 154 + [0, 2, 4, 6, 8, 10])
    assert "a, e has no level, so MergeSpecies puts nan there" in messages()
    reader.SetSpecies(["ions"])
    assert values(update(reader, 1, 1), "species").tolist() == [names.index("ions")] * 6
