"""What must hold for all five readers, on their demo data."""

import os
import shutil
import subprocess
import sys

import pytest

import simreaders
from support import FORMAT_NAMES
from support.outputs import times_of

pytestmark = pytest.mark.parametrize("name", FORMAT_NAMES)


def test_only_its_own_reader_claims_a_file(demos, name):
    readers = {other: getattr(simreaders, each.reader_name)() for other, each in FORMAT_NAMES.items()}
    assert [other for other, reader in readers.items() if reader.CanReadFile(str(demos[name]))] == [name]


def test_odd_folder_name_behind_a_link_and_nothing_is_written(demos, name, tmp_path):
    folder = tmp_path / "é ü [1] (a) 100% %s"
    shutil.copytree(demos[name].parent, folder / demos[name].parent.name)
    (tmp_path / "link").symlink_to(folder)

    def state():
        return {path: path.stat().st_mtime_ns for path in (folder, *folder.rglob("*"))}

    before = state()
    original = simreaders.open(demos[name])
    for top in (folder, tmp_path / "link"):
        reader = simreaders.open(os.path.relpath(top / demos[name].parent.name / demos[name].name))
        assert times_of(reader) == times_of(original)
        assert reader.read(-1).GetNumberOfElements(1) == original.read(-1).GetNumberOfElements(1) > 0
    assert state() == before


def test_describing_needs_no_vtk(demos, name):
    script = (
        "import sys, pathlib; sys.modules['vtkmodules'] = None\n"
        "from simreaders import formats, series\n"
        "path = pathlib.Path(sys.argv[1])\n"
        "print(len(series.describe_series(formats.identify(path)(), [path], True).steps))"
    )
    steps = subprocess.check_output([sys.executable, "-c", script, demos[name]], text=True)
    assert int(steps) == len(times_of(simreaders.open(demos[name])))
