"""Damaged files give one message, or their sound part with a warning."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import simreaders
from support.damage import Edit, cuts, outcomes, random_edits, removal, zeroed_ends
from support.foam import MESH, Case, as_bytes
from support.foam_fuzz import EDITS, TARGETS, Victim
from support.foam_meshes import boxes_of, mixed
from support.fuzzing import fuzz
from support.outputs import array_names, blocks

SOLID = mixed((4, 3, 2))
RANKS = boxes_of(SOLID.mesh, (2, 1, 1))


def write(folder, name=None, change=None, layout="adiosFoam", **options):
    """Write a case in which `change` has replaced rank 1's block of a variable, or an attribute."""

    def edit(attributes, variables):
        if name in variables:
            variables[name][1] = change(variables[name][1].copy())
        elif name:
            attributes[name] = change(attributes[name])

    case = Case(folder, layout, fields=("p", "U"), **options)
    return case.write(0.0, SOLID.mesh, RANKS, parcels=[2, 4], edit=edit)


def put(place, value):
    def change(block):
        block[place] = value
        return block

    return change


def replaced(pattern, text):
    return lambda block: as_bytes(re.sub(pattern, text, block.tobytes(), count=1))


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("faces/content", put(7, 10**6), "a point that does not exist"),
        ("faces/content", put(7, -1), "a point that does not exist"),
        ("faces/content", put(slice(None), 0), "the same point twice"),
        ("faces/indices", put(3, 2**31 - 1), "fewer than three points"),
        ("faces/indices", lambda block: block[:-1], "differ in number"),
        ("owner", put(2, 2**31 - 1), "a cell that does not exist"),
        ("owner", put(slice(None), 0), "fewer than four faces"),
        ("owner", lambda block: block[:, None], "not a list of labels"),
        ("neighbour", put(2, -5), "a cell that does not exist"),
        ("points", put(4, np.nan), "not finite"),
        ("points", lambda block: block[:, :2], r"shape \(\d+, 2\)"),
        ("boundary", replaced(rb"startFace \d+;\n}\nfloor", b"startFace 9999;}floor"), "outside its boundary"),
        ("boundary", replaced(rb"neighbProcNo 0", b"neighbProcNo 7"), "leads to rank 7"),
        ("boundary", replaced(rb"type processor", b"type wall"), "does not match"),
        ("boundary", lambda block: block[:-20], "cut short"),
        ("boundary", lambda block: as_bytes(b"1(" + b"a{" * 100), "nested more than 64"),
    ],
)
def test_a_damaged_mesh_is_refused(tmp_path, name, change, cause):
    with pytest.raises(simreaders.ReadError, match=rf"0\.bp: .*{cause}"):
        simreaders.read(write(tmp_path, f"region0/polyMesh/{name}", change))


@pytest.mark.parametrize(
    ("name", "change", "warning"),
    [
        ("points", lambda block: block + 0.5, "lie 0.5 apart"),
        ("faces/content", lambda block: put(slice(2), block[1::-1].copy())(block), "do not meet edge to edge"),
    ],
)
def test_a_doubtful_mesh_is_shown_with_a_warning(tmp_path, messages, name, change, warning):
    def edit(attributes, variables):
        variables[f"region0/polyMesh/{name}"][1] = change(variables[f"region0/polyMesh/{name}"][1].copy())

    mesh = mixed((4, 3, 2), cut_faces=1, fans=0).mesh
    simreaders.read(Case(tmp_path, fields=()).write(0.0, mesh, boxes_of(mesh, (2, 1, 1)), edit=edit))
    assert warning in messages()


@pytest.mark.parametrize(
    ("layout", "name", "change", "block"),
    [
        ("adiosFoam", "U", lambda block: block[:-1], MESH),
        ("adiosFoam", "U/class", lambda kind: "areaVectorField", MESH),
        ("adiosFoam", "U/boundaryField", replaced(rb"uniform \( 0.5", b"uniform ("), "region0/boundary/outlet"),
        ("may2016", "U", replaced(rb"List<vector> \d+", b"List<vector> 999999999999"), MESH),
    ],
)
def test_a_damaged_field_is_left_out(tmp_path, messages, layout, name, change, block):
    found = blocks(simreaders.read(write(tmp_path, f"region0/field/{name}", change, layout)))
    assert array_names(found[block]) == {"p"}
    assert "region0/field/U" in messages() and "left out" in messages()


@pytest.mark.parametrize(
    ("layout", "name", "change", "cause"),
    [
        ("adiosFoam", "/position", lambda block: block[:-1], "not the number that it states"),
        ("dec2016", "/sizes", put(1, -70), "sizes from rank 1 are impossible"),
        ("dec2016", "/sizes", put(1, 700), "do not fill their block"),
        ("dec2016", "", put(slice(None), 0), "does not start where it should"),
        ("dec2016", "/offset", lambda offsets: offsets[:-1], "table of parcel members"),
        ("may2016", "/offset", lambda offsets: offsets + 999, "no Cartesian position"),
    ],
)
def test_a_damaged_cloud_is_refused_and_the_mesh_still_loads(tmp_path, messages, layout, name, change, cause):
    reader = simreaders.open(write(tmp_path, f"region0/cloud/spray{name}", change, layout))
    with pytest.raises(simreaders.ReadError, match=cause):
        reader.read(0, "Particles")
    assert array_names(blocks(reader.read(0))[MESH]) == {"p", "U"}


def test_sizes_are_checked_against_the_file(tmp_path):
    path = write(tmp_path)
    data = path.read_bytes()
    at = data.index(b"\x04\x01\x18\x00", data.index(b"polyMesh/owner")) + 4
    path.write_bytes(data[:at] + (2**50).to_bytes(8, "little") + data[at + 8 :])
    with pytest.raises(simreaders.ReadError, match="it is cut short: it has"):
        simreaders.read(path)


@pytest.mark.parametrize(("keep", "cause"), [(None, "No such file"), (0, "cut short"), (300, "cut short")])
def test_a_damaged_subfile_is_named(tmp_path, keep, cause):
    path = write(tmp_path, subfiles=2)
    subfile = tmp_path / "0.bp.dir" / "0.bp.1"
    subfile.unlink() if keep is None else subfile.write_bytes(subfile.read_bytes()[:keep])
    with pytest.raises(simreaders.ReadError, match=rf"0\.bp\.1: .*{cause}"):
        simreaders.read(path)


@pytest.mark.parametrize("spoil", [lambda data: b"", lambda data: data[:-9], lambda data: bytes(len(data))])
def test_a_file_without_its_index(tmp_path, spoil):
    path = write(tmp_path, layout="dec2016")
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(simreaders.ReadError, match=r"0\.ofbp: it ends in no BP3 index"):
        simreaders.read(path)


@pytest.mark.parametrize("engine", ["BP4", "BP5"])
def test_damaged_folders_neither_crash_nor_hang(tmp_path, engine):
    folder = write(tmp_path / "adiosData", engine=engine).parent
    files = sorted(folder.glob("*d*"))
    assert len(files) == (3 if engine == "BP4" else 4)
    fatal = [each for file in files for each in (removal(file), *cuts(file, 8))]
    others = [each for file in files for each in zeroed_ends(file, 8)]
    others += random_edits([file for file in files if file.name != "data.0"], 150)
    said = outcomes(folder, fatal + others)
    assert all(str(folder) in each for each in said[: len(fatal)])


def test_a_bp5_folder_that_has_lost_its_value_ranges_still_loads(tmp_path):
    folder = write(tmp_path / "adiosData", engine="BP5").parent
    first_variable = 24 + 24 + 64  # Past the step's header, the record's header and the bit field.
    assert outcomes(folder, [Edit(folder / "md.0", first_variable + 7 * 8, bytes(8))]) == [""]


@pytest.fixture(scope="module")
def victims(tmp_path_factory):
    return [Victim(tmp_path_factory.mktemp(layout), layout) for layout in ("may2016", "dec2016", "adiosFoam")]


@pytest.mark.parametrize("target", TARGETS)
@fuzz(40)
@given(which=st.integers(0, 2), choice=st.integers(0, 99), edits=EDITS)
def test_random_damage(victims, messages, target, which, choice, edits):
    victims[which].damage(target, choice, edits)
    for fault in victims[which].read():
        assert not re.search(r"\(\w+Error", str(fault))  # The catch-all handler names the type of what it caught.
