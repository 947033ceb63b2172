"""`simreaders info`, and what all commands share."""

import json
import os
import subprocess

import numpy as np
import pytest

import simreaders
from support import h5part, wdata
from support.outputs import blocks, times_of


def test_usage_and_version(user):
    assert user("--version").stdout == f"simreaders {simreaders.__version__}\n"
    assert "--all-steps" in user("render", "--help").stdout
    for wrong in ([], ["run", "rm"], ["render", "a", "--np", "0"], ["render", "a", "--step", "1", "--all-steps"]):
        assert "usage: simreaders" in user(*wrong, status=2).stderr


def test_grid_is_listed_without_vtk(user, tmp_path):
    header = wdata.write_run(tmp_path)
    done = user("info", header.name, "--json", PYTHONPROFILEIMPORTTIME=1)
    assert "numpy" in done.stderr and "vtkmodules" not in done.stderr
    summary = json.loads(done.stdout)
    assert (summary["format"], summary["times"], summary["step"]) == ("W-data", [5, 5.5, 6], 2)
    fields = summary["ports"]["Fields"]
    assert fields["arrays"] == {"rho": {"components": 1, "unit": "1/fm^3"}, "flow": {"components": 3, "unit": ""}}
    (grid,) = fields["blocks"].values()
    assert (grid["points"], grid["bounds"]) == ([4, 6, 5], [-2, -0.5, 1, 11, 10, 11])
    assert "4 x 6 x 5 points, x -2 to -0.5, y 1 to 11, z 10 to 11" in user("info", header).stdout


def test_counts_agree_with_the_readers(user, demos):
    for path in demos.values():
        summary = json.loads(user("info", path, "--json", "--step", "1").stdout)
        reader = simreaders.open(path)
        assert summary["times"] == times_of(reader)
        for name, port in summary["ports"].items():
            data = reader.read(1, name)
            if data.IsA("vtkOverlappingAMR"):
                (listed,) = port["blocks"].values()
                assert (listed["levels"], listed["cells"]) == (data.GetNumberOfLevels(), data.GetNumberOfCells())
                continue
            for place, leaf in blocks(data).items():
                listed = port["blocks"][place] if place else next(iter(port["blocks"].values()))
                if listed["kind"] == "image":
                    assert listed["points"] == list(leaf.GetDimensions())
                    np.testing.assert_allclose(listed["bounds"], leaf.GetBounds())
                elif leaf is not None:
                    count = next(listed[key] for key in ("particles", "cells", "faces") if key in listed)
                    assert count == leaf.GetNumberOfCells()


def test_names_cannot_steer_the_terminal(user, tmp_path):
    name = "a\x1b[2J\rb\N{GREEK SMALL LETTER MU}"
    path = h5part.write_steps(tmp_path / "\x1b]0;title\a.h5", {0: h5part.beam(7) | {name: np.ones(7)}})
    text = user("info", path, PYTHONIOENCODING="ascii").stdout
    assert r"a\x1b[2J\rb\u03bc" in text and "7 particles" in text
    assert all(line.isprintable() for line in text.split("\n"))
    assert name in json.loads(user("info", path, "--json").stdout)["ports"]["Particles"]["arrays"]


@pytest.mark.parametrize(("content", "cause"), [(None, "No such file"), (b"", "empty"), (b"text", "in no format")])
def test_bad_file_is_one_line(user, tmp_path, content, cause):
    if content is not None:
        (tmp_path / "bad.h5").write_bytes(content)
    done = user("info", "bad.h5", status=1)
    (line,) = done.stderr.splitlines()
    assert not done.stdout and line.startswith(f"simreaders: {tmp_path}/bad.h5: ") and cause in line


def test_closed_pipe_is_quiet(user, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*user.command, "info", wdata.write_run(tmp_path)], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
