"""Damaged and odd GDF files give one message, or their sound part with a warning."""

import re

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import simreaders
from support.fuzzing import fuzz
from support.gdf import Domain, add_particles, assert_follows, grid_name, grids, ramp, replace_dataset
from support.outputs import array_names, update, values


@pytest.fixture
def path(tmp_path):
    return Domain().write(tmp_path / "run.gdf", {"density": ramp, "pressure": ramp})


def assert_refused(path, cause, **options):
    with pytest.raises(simreaders.ReadError, match=f"^{re.escape(str(path))}: .*{cause}"):
        simreaders.read(path, **options)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"refine_by": 0}, "refine_by in /simulation_parameters is 0"),
        ({"dimensionality": 7}, "dimensionality"),
        ({"field_ordering": "F"}, "field_ordering"),
        ({"field_ordering": 1}, r"density in grid 1 has the shape \(8, 8, 6\)"),
        ({"num_ghost_zones": 1}, r"does not fit \(10, 10, 8\) zones"),
        ({"num_ghost_zones": -1}, "num_ghost_zones"),
        ({"domain_left_edge": [0, np.nan, 0]}, "domain_left_edge"),
        ({"domain_right_edge": [2, 6]}, "domain_right_edge"),
        ({"domain_right_edge": [2, 2, 2]}, "does not lie beyond"),
        ({"domain_dimensions": [12, 8, 1], "dimensionality": 2}, "an axis that the domain lacks"),
    ],
)
def test_impossible_parameters(tmp_path, parameters, cause):
    assert_refused(Domain().write(tmp_path / "run.gdf", **parameters), cause)


@pytest.mark.parametrize(
    ("name", "table", "cause"),
    [
        ("simulation_parameters", None, "no /simulation_parameters"),
        ("data", None, "half written"),
        (grid_name(2), None, f"no group /{grid_name(2)}"),
        ("grid_level", None, "no table /grid_level"),
        ("grid_level", [0, 0], "2 rows for 5 grids"),
        ("grid_level", [0, 0, -1, 0, 0], "grid 2 the level -1"),
        ("grid_level", [0, 0, 10**9, 0, 0], "limit of 64"),
        ("grid_left_index", np.full((5, 3), 0.5), "not whole numbers"),
        ("grid_left_index", np.full((5, 3), 2**31), "impossible box"),
        ("grid_left_index", np.zeros((5, 2)), "only 2 columns"),
        ("grid_dimensions", np.zeros((5, 3)), "impossible box"),
        ("grid_dimensions", np.full((5, 3), 10**5), "GB of memory"),
        ("grid_dimensions", [b"text"] * 5, "not a table"),
    ],
)
def test_impossible_tables(path, name, table, cause):
    replace_dataset(path, name, table)
    assert_refused(path, cause)


def test_a_claim_of_too_many_grids_is_refused_before_it_is_read(path):
    replace_dataset(path, "grid_dimensions", shape=(10**12, 3), dtype=int, chunks=(4, 3))
    assert_refused(path, "1000000000000 grids")


def test_misplaced_grids_are_named(path, messages):
    replace_dataset(path, "grid_left_index", [[90, 0, 0]] + [[0, 0, 0]] * 4)
    simreaders.read(path)
    assert "grid 0 reaches outside the domain" in messages()
    assert "grids 1 and 3 overlap on level 0" in messages()


@pytest.mark.parametrize("kept", [0, 0.001, 0.5, 0.99])
@pytest.mark.parametrize("is_zero_filled", [False, True])
def test_truncated_and_zero_filled_files(path, kept, is_zero_filled):
    content = path.read_bytes()
    head = content[: int(kept * len(content) * (0.1 if is_zero_filled else 1))]
    path.write_bytes(head.ljust(len(content) * is_zero_filled, b"\0"))
    assert_refused(path, "")


@pytest.mark.parametrize("grid", [0, 2, 4])
@pytest.mark.parametrize("inner", ["", "/density"])
def test_a_missing_link_target_is_named(path, messages, grid, inner):
    with h5py.File(path, "a") as file:
        del file[grid_name(grid) + inner]
        file[grid_name(grid) + inner] = h5py.ExternalLink("parts/gone.cpu", "/grid")
    assert_refused(path, "parts/gone.cpu", FieldArrays=["density"])
    if inner:
        assert_follows(simreaders.read(path), "pressure")
        assert "parts/gone.cpu" in messages() and "density is left out" in messages()


@pytest.mark.parametrize("damage", [np.zeros((6, 10, 7)), np.zeros((10, 6, 6)), np.full((6, 10, 6), b"x"), 1.0])
def test_a_field_that_does_not_fit_is_left_out(path, messages, damage):
    replace_dataset(path, f"{grid_name(2)}/density", damage)
    amr = simreaders.read(path)
    assert all(array_names(grid) == {"pressure", "vtkGhostType"} for _, grid in grids(amr))
    assert "density in grid 2" in messages()


def test_a_grid_that_lacks_a_field_shows_nan_and_an_unwritten_one_is_named(path, messages):
    replace_dataset(path, f"{grid_name(0)}/density")
    replace_dataset(path, f"{grid_name(2)}/pressure", shape=(6, 10, 6), dtype=float)
    amr = simreaders.read(path)
    assert [np.isnan(values(grid, "density")).all() for _, grid in grids(amr)] == [False] * 4 + [True]
    assert "density is missing from grid 0" in messages()
    assert "pressure was never written in grid 2" in messages()


@pytest.mark.parametrize("factor", [0.0, np.nan, [1.0, 2.0]])
def test_an_unusable_factor_still_allows_stored_values(path, factor):
    Domain().add_field(path, "tracer", field_to_cgs=factor)
    assert_refused(path, "field_to_cgs of tracer", FieldArrays=["tracer"])
    assert_follows(simreaders.read(path, StoredUnits=1), "tracer")


def test_a_missing_filter_is_named(path):
    options = {"compression": 511, "allow_unknown_filter": True, "chunks": (6, 10, 6)}
    replace_dataset(path, f"{grid_name(2)}/density", shape=(6, 10, 6), dtype=float, **options)
    with h5py.File(path, "a") as file:
        file[f"{grid_name(2)}/density"].id.write_direct_chunk((0, 0, 0), b"packed")
    assert_refused(path, "511.*hdf5plugin", FieldArrays=["density"])


def test_odd_paths_and_names(tmp_path, monkeypatch):
    folder = tmp_path / "rün [1] 100%d"
    folder.mkdir()
    Domain().write(folder / "é (a).GDF", {"cr_e (µ) <&>": ramp})
    (tmp_path / "link").symlink_to(folder / "é (a).GDF")
    folder.chmod(0o555)
    monkeypatch.chdir(tmp_path)
    for name in ("link", "rün [1] 100%d/é (a).GDF"):
        assert_follows(simreaders.read(name), "cr_e (µ) <&>")
    folder.chmod(0o755)


def test_other_files_are_not_claimed(tmp_path, path):
    with h5py.File(tmp_path / "other.gdf", "w") as file:
        file.create_group("data")
    (tmp_path / "text.gdf").write_text("GDF 2.20")
    reader = simreaders.open(path)
    names = ("run.gdf", "other.gdf", "text.gdf", "absent.gdf", "")
    assert [reader.CanReadFile(tmp_path / name) for name in names] == [1, 0, 0, 0, 0]
    assert_refused(tmp_path / "other.gdf", "GDF: no /gridded_data_format group")


_TEXTS = st.text("\\{}^ frac,rm1.e-'()", max_size=14).map(np.bytes_)
_NUMBERS = st.integers(-2, 20) | st.sampled_from([2**31 - 1, 2**40, -(2**62)]) | st.floats()
_ARRAYS = arrays.arrays(
    st.sampled_from(["i1", ">i4", "u8", "f2", "f8", "c8", "?", "S2"]),
    st.sampled_from([(), (0,), (1,), (3,), (5,), (5, 1), (5, 3), (4, 8, 6), (5, 8, 6), (1, 1, 3)]),
)
_STAR = f"{grid_name(1)}/particles/star"
_OBJECTS = [
    *("grid_level", "grid_left_index", "grid_dimensions", "grid_particle_count", "data", "field_types"),
    *("particle_types", "particle_types/star", "dataset_units", "dataset_units/density", "field_types/density"),
    *(grid_name(0), f"{grid_name(3)}/density", f"{grid_name(4)}/density", f"{grid_name(1)}/particles", _STAR),
    *(f"{_STAR}/{name}" for name in ("position_x", "position_z", "mass", "velocity_y", "dataspace")),
]
_ATTRIBUTES = {
    "simulation_parameters": "refine_by dimensionality domain_dimensions domain_left_edge domain_right_edge "
    "current_time num_ghost_zones field_ordering geometry",
    "field_types/density": "field_to_cgs field_units field_name staggering",
    "particle_types/star": "particle_use_dataspace particle_type_num",
    "particle_types/star/position_x": "field_to_cgs field_units",
}
_VALUES = st.none() | _NUMBERS | _TEXTS | _ARRAYS
_EDITS = st.one_of(
    st.tuples(st.just("object"), st.sampled_from(_OBJECTS), _VALUES | st.just({})),
    st.tuples(
        st.just("attribute"),
        st.sampled_from([(owner, name) for owner, names in _ATTRIBUTES.items() for name in names.split()]),
        _VALUES,
    ),
    st.tuples(
        st.just("entry"),
        st.tuples(st.sampled_from(_OBJECTS[:4]), st.integers(0, 14)),
        st.integers(-3, 70) | st.integers(-(2**32), 2**32),
    ),
)
_PROPERTIES = st.fixed_dictionaries(
    {},
    optional={
        "Stride": st.integers(1, 9),
        "MaxLevel": st.integers(0, 2),
        "UseBoundingBox": st.just(1),
        "BoundingBox": st.tuples(*[st.floats(-2, 7) | st.floats()] * 6),
        "ParticleStride": st.integers(1, 4),
    },
)


def apply_edit(file, kind, place, value):
    if kind == "attribute":
        attributes = file.require_group(place[0]).attrs
        attributes.pop(place[1], None)
        if value is not None:
            attributes[place[1]] = value
    elif kind == "entry":
        table = file[place[0]]
        table[np.unravel_index(place[1] % table.size, table.shape)] = value
    else:
        file.pop(place, None)
        if isinstance(value, dict):
            file.create_group(place)
        elif value is not None:
            file[place] = value


@pytest.fixture(scope="module")
def sound_bytes(tmp_path_factory):
    path = Domain().write(tmp_path_factory.mktemp("sound") / "run.gdf")
    add_particles(path, "star", {1: range(5), 2: range(3)})
    return path.read_bytes()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@fuzz(80)
@given(edits=st.lists(_EDITS, min_size=1, max_size=3), properties=_PROPERTIES, pieces=st.integers(1, 3))
def test_fuzzed_files_give_data_or_a_cause_in_our_own_words(tmp_path, messages, sound_bytes, edits, properties, pieces):
    path = tmp_path / "fuzzed.gdf"
    path.write_bytes(sound_bytes)
    with h5py.File(path, "a") as file:
        for kind, place, value in sorted(edits, key=lambda edit: (edit[0] == "object", -len(edit[1]))):
            apply_edit(file, kind, place, value)
    shown_before = len(messages())
    try:
        reader = simreaders.open(path, **properties)
        for _, grid in grids(update(reader, piece=pieces - 1, pieces=pieces)):
            assert np.isfinite(grid.GetBounds()).all()
            assert all(len(values(grid, name)) == grid.GetNumberOfCells() for name in array_names(grid))
        update(reader, 1, piece=pieces - 1, pieces=pieces)
        said = messages()[shown_before:]
    except simreaders.ReadError as error:
        said = str(error)
    assert not re.search(r"\w(Error|Warning)\b|ERROR|vtk\w+ \(0x", said), said
