import re

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import simreaders
from support.fuzzing import fuzz
from support.outputs import array_names, values
from support.wdata import cycles_of, write_run

WORDS = st.one_of(
    st.sampled_from(["nx", "dz", "dt", "t0", "x0", "datadim", "prefix", "cycles", "var", "link", "const", "txt"]),
    st.sampled_from(["rho", "flow", "a", "run", "real4", "complex", "vector(2)", "<i2", "npy", "dpca", "varying"]),
    st.sampled_from(["\n", "#", "0", "-1", "1", "2", "1e308", "1e-320", "np.float64(3)", "../run", "9" * 5000]),
    st.integers().map(str),
    st.floats().map(str),
    st.text(max_size=6),
)
EDITS = st.lists(st.tuples(st.integers(0, 200), st.booleans(), WORDS), max_size=5)
DAMAGE = st.lists(st.tuples(st.integers(0, 127), st.integers(0, 255)), max_size=2)


@fuzz(150)
@given(edits=EDITS, damage=DAMAGE)
def test_edited_header_gives_sound_data_or_a_planned_message(tmp_path, messages, edits, damage):
    header = write_run(tmp_path, "var a real npy", "link b a", "const c 1 m", "txt t")
    words = re.findall(r"\S+|\n", header.read_text())
    for place, replaces, word in edits:
        place %= len(words)
        words[place : place + replaces] = [word]
    header.write_text(" ".join(words), encoding="utf-8")
    np.save(tmp_path / "run_a.npy", cycles_of(3)[:, 0])
    stored = bytearray((tmp_path / "run_a.npy").read_bytes())
    for place, byte in damage:
        stored[place] = byte
    (tmp_path / "run_a.npy").write_bytes(stored)
    try:
        grid = simreaders.read(header, step=-1)
    except simreaders.ReadError as error:
        assert str(error).isprintable()
        assert "Error:" not in error.cause or "npy header" in error.cause  # Only NumPy's parser may raise by itself.
    else:
        assert np.isfinite(grid.GetBounds()).all()
        assert all(len(values(grid, name)) == grid.GetNumberOfPoints() for name in array_names(grid))
