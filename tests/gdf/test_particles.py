"""GDF particles, which are spread over the grids."""

import h5py
import numpy as np
import pytest

import simreaders
from support.gdf import Domain, add_particles, grid_name, particle_columns, replace_dataset
from support.outputs import array_names, attribute, blocks, bytes_read, points, unit, update, values

STARS = {0: range(10, 17), 2: [], 3: range(40, 45)}
STAR_IDS = [*STARS[0], *STARS[3]]


@pytest.fixture
def path(tmp_path):
    path = Domain().write(tmp_path / "run.gdf")
    add_particles(path, "star", STARS)
    add_particles(path, "dark_matter", {3: range(100, 104)}, declare=False)
    return path


def read(path, **properties):
    return blocks(simreaders.read(path, port="Particles", **properties))


def assert_are(block, ids):
    expected = particle_columns(ids)
    assert values(block, "id").tolist() == list(ids)
    assert (values(block, "mass") == expected["mass"]).all()
    for stem, found in (("position", points(block)), ("velocity", values(block, "velocity"))):
        np.testing.assert_array_equal(found.T, [expected[f"{stem}_{axis}"] for axis in "xyz"])


def test_each_type_is_a_block_with_its_stored_precision(path, messages):
    found = read(path, MaxLevel=0)
    assert list(found) == ["dark_matter", "star"]
    assert_are(found["star"], STAR_IDS)
    assert_are(found["dark_matter"], range(100, 104))
    assert [values(found["star"], name).dtype for name in ("id", "velocity")] == [np.int64, np.float32]
    assert found["star"].GetNumberOfVerts() == 12
    assert not messages()


def test_ticks_choose_types_and_arrays(path):
    found = read(path, ParticleTypes=["star"], ParticleArrays=["mass"], GenerateVertexCells=0)
    assert found["dark_matter"] is None
    assert array_names(found["star"]) == {"mass"}
    assert (found["star"].GetNumberOfPoints(), found["star"].GetNumberOfCells()) == (12, 0)


@pytest.mark.parametrize("stride", [1, 3])
@pytest.mark.parametrize("count", [2, 5, 20])
def test_pieces_and_stride_run_across_grids(path, count, stride):
    reader = simreaders.open(path, ParticleStride=stride)
    pieces = [blocks(update(reader, 1, piece=piece, pieces=count))["star"] for piece in range(count)]
    assert np.concatenate([values(piece, "id") for piece in pieces]).tolist() == STAR_IDS[::stride]


def test_a_piece_and_a_stride_read_less(tmp_path):
    path = Domain().write(tmp_path / "run.gdf")
    add_particles(path, "star", {1: range(90_000), 4: range(90_000, 160_000)})
    for stride, pieces, ids in ((1, 8, range(80_000, 100_000)), (5000, 1, range(0, 160_000, 5000))):
        reader = simreaders.open(path, ParticleStride=stride)
        before = bytes_read()
        block = blocks(update(reader, 1, piece=pieces // 2, pieces=pieces))["star"]
        assert bytes_read() - before < 1.25 * path.stat().st_size / 8 + 50_000
        assert_are(block, ids)


def test_factors_come_from_the_particle_type_and_never_from_the_fluid(path):
    with h5py.File(path, "a") as file:
        file.create_group("particle_types/star/mass").attrs.update(field_to_cgs=2e33, field_units="g")
        file.create_group("field_types/velocity_x").attrs["field_to_cgs"] = 1e5
    found = read(path)
    assert (values(found["star"], "mass") == 2e33 * particle_columns(STAR_IDS)["mass"]).all()
    assert unit(found["star"], "mass") == "g"
    assert_are(found["dark_matter"], range(100, 104))
    assert_are(read(path, StoredUnits=1)["star"], STAR_IDS)
    assert attribute(simreaders.read(path, port=1), "star/particle_type_name") == ["Star"]


@pytest.mark.parametrize("rows", [slice(2, 14, 3), [1, 2, 8, 13], np.arange(15) % 4 == 1])
def test_a_dataspace_picks_the_rows_of_every_array(tmp_path, rows):
    path = Domain().write(tmp_path / "run.gdf")
    add_particles(path, "sink", {1: range(15), 2: range(20, 35)})
    with h5py.File(path, "a") as file:
        file["particle_types/sink"].attrs["particle_use_dataspace"] = 1
        for grid in (1, 2):
            group = file[f"{grid_name(grid)}/particles/sink"]
            group.create_dataset("dataspace", (), h5py.regionref_dtype)[()] = group["id"].regionref[rows]
    ids = [*np.arange(15)[rows], *np.arange(20, 35)[rows]]
    assert_are(read(path)["sink"], ids)
    assert_are(blocks(update(simreaders.open(path), 1, piece=1, pieces=3))["sink"], ids[2:5])
    replace_dataset(path, f"{grid_name(2)}/particles/sink/position_x", np.arange(5.0))
    with pytest.raises(simreaders.ReadError, match="dataspace of the sink particles of grid 2 does not fit"):
        read(path)


@pytest.mark.filterwarnings("ignore")
def test_the_repeats_that_yt_writes_are_dropped(tmp_path):
    import yt
    from yt.utilities.grid_data_format.writer import write_to_gdf

    positions = np.random.default_rng(0).random((3, 8))
    data = {f"particle_position_{axis}": column for axis, column in zip("xyz", positions, strict=True)}
    data |= {"density": np.ones((4, 6, 8)), "particle_mass": (np.arange(1.0, 9), "g")}
    fields = [("io" if name.startswith("particle") else "stream", name) for name in data]
    write_to_gdf(yt.load_uniform_grid(data, (4, 6, 8)), str(tmp_path / "from_yt.gdf"), fields)
    block = read(tmp_path / "from_yt.gdf")["dark_matter"]
    assert (points(block) == positions.T).all()
    assert values(block, "particle_mass").tolist() == list(range(1, 9))
    assert unit(block, "particle_mass") == "g"


def test_flat_data_need_no_third_coordinate(tmp_path):
    for name, flat in (("flat", (2,)), ("solid", ())):
        path = Domain(flat=flat).write(tmp_path / f"{name}.gdf")
        add_particles(path, "star", {1: range(3)})
        replace_dataset(path, f"{grid_name(1)}/particles/star/position_z")
    assert points(read(tmp_path / "flat.gdf")["star"])[:, 2].tolist() == [0.5] * 3
    with pytest.raises(simreaders.ReadError, match="star particles have no position_z"):
        read(tmp_path / "solid.gdf")


@pytest.mark.parametrize("has_counts", [True, False])
def test_rare_types_are_found_among_many_grids(tmp_path, has_counts):
    path = Domain([(0, (index, 0, 0), (1, 1, 1)) for index in range(70)], (70, 1, 1)).write(tmp_path / "run.gdf")
    add_particles(path, "star", {grid: [grid] for grid in range(70)})
    add_particles(path, "sink", {67: [5]})
    add_particles(path, "dark_matter", {69: [6]}, declare=False)
    with h5py.File(path, "a") as file:
        file["particle_types/sink"].attrs["particle_type_num"] = 1
    if not has_counts:
        replace_dataset(path, "grid_particle_count")
    assert "sink" in simreaders.open(path).GetParticleTypes()
    found = read(path)
    for name, ids in (("star", range(70)), ("sink", [5]), ("dark_matter", [6])):
        assert_are(found[name], ids)


def test_the_tree_is_the_same_before_a_type_appears(tmp_path):
    first = Domain().write(tmp_path / "run_0.gdf", time=0)
    add_particles(Domain().write(tmp_path / "run_1.gdf", time=1), "star", STARS)
    assert read(first) == {"star": None}
    assert_are(read(first, step=1)["star"], STAR_IDS)


@pytest.mark.parametrize("damage", [None, np.arange(4.0), [b"text"] * 5])
def test_a_bad_array_is_left_out_but_bad_positions_are_an_error(path, messages, damage):
    replace_dataset(path, f"{grid_name(3)}/particles/star/mass", damage)
    star = read(path)["star"]
    assert "mass" not in array_names(star) and values(star, "id").tolist() == STAR_IDS
    assert f"{grid_name(3)}/particles/star/mass" in messages() and "mass is left out" in messages()
    replace_dataset(path, f"{grid_name(3)}/particles/star/position_y", damage)
    with pytest.raises(simreaders.ReadError, match="star/position_y"):
        read(path)
