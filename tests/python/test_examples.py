"""The examples in the docstrings and in docs/python.md, run on the demo data."""

import doctest

import pytest

import simreaders
from simreaders import api
from simreaders.demo import write_demo
from simreaders.formats import FORMATS
from support import wdata
from support.paraview import ROOT

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
MANUAL = ROOT / "docs" / "python.md"


@pytest.fixture
def in_demo_folder(tmp_path, monkeypatch):
    for file_format in FORMATS:
        write_demo(file_format, tmp_path)
    monkeypatch.chdir(tmp_path)


def test_docstrings(in_demo_folder):
    outcome = doctest.testmod(api, extraglobs={"simreaders": simreaders}, optionflags=FLAGS)
    assert outcome.attempted and not outcome.failed


def test_manual(in_demo_folder):
    examples = doctest.DocTestParser().get_doctest(MANUAL.read_text().replace("```", ""), {}, "manual", MANUAL.name, 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert outcome.attempted and not outcome.failed


def test_manuals_script_for_paraview(in_demo_folder, paraview):
    script = MANUAL.read_text().partition("## In pvpython and pvbatch")[2].split("```")[1].removeprefix("python")
    run = paraview.run(f"{script}\nresult['bounds'] = reader.GetDataInformation().GetBounds()")
    momenta = simreaders.read_pyvista("beam.h5")["px"]
    assert run.result["bounds"][2:] == pytest.approx([momenta.min(), momenta.max(), 0, 0])


def test_repr_and_plain_names(tmp_path):
    header = wdata.write_run(tmp_path)
    reader = simreaders.WDataReader()
    assert repr(reader) == "<WDataReader: no file>"
    reader.SetFileName(header)
    assert (reader.time_values, reader.array_names) == ([5, 5.5, 6], {"Fields": ["rho", "flow"]})
    assert reader.file_names == [str(header)] and repr(reader) == f"<WDataReader: {header}, W-data, 3 steps>"
