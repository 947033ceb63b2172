"""From `pip install` to a picture, outside the checkout. These fetch packages, so they share their environments."""

import json
import os
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from simreaders.formats import FORMATS
from support import openpmd, wdata
from support.cli import ODD_NAME, User, coloured, copy_of_project, pixels
from support.paraview import ROOT

REPORT = """
import json, sys
import h5py, numpy, simreaders, vtkmodules
from paraview import simple
places = {each.__name__: each.__file__ for each in (h5py, numpy, simreaders, vtkmodules)}
with open("report.json", "w") as file:
    json.dump(places | {"loaded": hasattr(simple, "SimGDFReader"), "arguments": sys.argv[1:]}, file)
"""


def new_environment(folder, requirement):
    builder = User(folder)
    builder.shell(sys.executable, "-m", "venv", "--without-pip", "env")
    builder.shell(
        sys.executable, "-m", "pip", "--python", "env/bin/python", "install", "-q", "--no-compile", "pip", requirement
    )
    return (folder / "env" / "bin" / "simreaders",)


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    User(folder).shell(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", copy_of_project(folder / "source"))
    shutil.rmtree(folder / "source")
    return new_environment(folder, *folder.glob("*.whl"))


def report(user, *command):
    (user.home / "report.py").write_text(REPORT)
    user.shell(*command)
    return json.loads((user.home / "report.json").read_text())


def assert_renders(user):
    user("render", wdata.write_run(user.home), "--size", "400x300")
    assert coloured(pixels(user.home / "run.png")).mean() > 0.05


def test_git_url_works_without_installing(tmp_path):
    source = copy_of_project(tmp_path / "source")
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for step in (["init"], ["add", "."], ["commit", "-m", "All"]):
        User(tmp_path).shell(*git, *step)
    user = User(tmp_path, new_environment(tmp_path, f"git+{source.as_uri()}"))
    shutil.rmtree(source)
    assert_renders(user)
    found = report(user, *user.command, "run", "pvbatch", "report.py", "--flag", "a b")
    assert found["loaded"] and found["arguments"] == ["--flag", "a b"]
    assert not any(str(tmp_path) in found[name] for name in ("h5py", "numpy", "vtkmodules"))
    (tmp_path / "fail.py").write_text("raise SystemExit(7)")
    user("run", "pvpython", "fail.py", status=7)
    assert not (tmp_path / "data").exists()


def test_install_use_renew_and_uninstall(from_wheel, tmp_path):
    user = User(tmp_path / ODD_NAME, from_wheel)
    user.home.mkdir()
    folder = user.home / "data" / "simreaders"
    said = user("install", "--paraview", shutil.which("pvpython")).stdout
    assert said.count(" works\n") == len(FORMATS) and "simreaders run paraview" in said
    fetched = {path.name.split("-")[0] for path in (folder / "packages").glob("*.dist-info")}
    assert fetched == {"adios2", "openpmd_api"}
    assert len(list((folder / "state_files").glob("*.pvsm"))) == len(FORMATS)
    assert_renders(user)
    with openpmd.single(tmp_path / "run.bp") as step:
        openpmd.species(step, "ions", count=11)
    assert "11 particles" in user("info", tmp_path / "run.bp").stdout  # Only ParaView has openpmd-api here.

    settings = f'eval "$({shlex.quote(str(from_wheel[0]))} env)"'
    found = report(user, "sh", "-uc", f"PYTHONPATH=/kept; {settings}; echo $PYTHONPATH >path; pvbatch report.py")
    assert found["loaded"] and Path(found["simreaders"]).is_relative_to(folder)
    assert (user.home / "path").read_text().endswith(":/kept\n") and not (user.home / "x").exists()

    # With the settings in force and no index to fetch from, a renewal must notice that it needs the packages.
    offline = {"PIP_NO_INDEX": 1, "PIP_FIND_LINKS": "", "PIP_CONFIG_FILE": os.devnull}
    failed = user.shell("sh", "-c", f'{settings}; "$0" install', *from_wheel, status=1, **offline)
    assert "left as it was" in failed.stderr and (folder / "packages" / "adios2").is_dir()

    user("uninstall")
    assert not list(folder.parent.iterdir())


def test_doctor_says_how_to_mend(from_wheel, tmp_path):
    user = User(tmp_path, from_wheel)
    user("install", "--prefix", "site", "--no-dependencies")
    assert not (tmp_path / "data").exists()
    said = user("doctor", status=1, SIMREADERS_PREFIX=tmp_path / "site").stdout
    assert f"Plugin in {tmp_path}/site/simreaders" in said and "adios2 is missing: run `simreaders install`" in said


def test_wheel_that_does_not_load_is_not_kept(user, tmp_path):
    wheels = tmp_path / "wheels"
    for name, code in {"adios2": "raise ValueError('it clashes')", "openpmd_api": "__version__ = '9'"}.items():
        information = wheels / name / f"{name}-9.dist-info"
        information.mkdir(parents=True)
        (information.parent / f"{name}.py").write_text(code)
        (information / "METADATA").write_text(
            f"Metadata-Version: 2.1\nName: {name}\nVersion: 9\nRequires-Dist: numpy\n"
        )
        (information / "WHEEL").write_text("Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        (information / "RECORD").touch()
        Path(shutil.make_archive(wheels / name, "zip", wheels / name)).rename(wheels / f"{name}-9-py3-none-any.whl")
    done = user("install", status=1, PIP_NO_INDEX=1, PIP_FIND_LINKS=wheels, PIP_CONFIG_FILE=os.devnull)
    assert "the adios2 wheel does not load in this ParaView (it clashes)" in done.stderr
    assert [path.name for path in (tmp_path / "data/simreaders/packages").glob("*.py")] == ["openpmd_api.py"]


@pytest.mark.parametrize("command", ["install", "uninstall"])
def test_folder_of_someone_else_is_left_alone(user, tmp_path, command):
    (tmp_path / "simreaders").mkdir()
    (tmp_path / "simreaders" / "thesis.tex").touch()
    assert "left alone" in user(command, "--prefix", tmp_path, status=1).stderr
    assert [path.name for path in (tmp_path / "simreaders").iterdir()] == ["thesis.tex"]


def test_cmake_stages_a_tree_that_loads(user, tmp_path):
    user.shell("cmake", "-S", ROOT, "-B", "build", "-DCMAKE_INSTALL_PREFIX=/opt/site")
    assert "100% tests passed" in user.shell("ctest", "--test-dir", "build", "--output-on-failure").stdout
    user.shell("cmake", "--install", "build", DESTDIR=tmp_path / "staged")
    (module,) = (tmp_path / "staged/opt/site/share/modulefiles/simreaders").glob("*.lua")
    assert '"../../../lib/simreaders"' in module.read_text()
    assert [path.name for path in (module.parent / "../../../lib/simreaders/autoload").iterdir()] == ["SimReaders.xml"]
    assert (tmp_path / "staged/opt/site/lib/simreaders/python/simreaders/readers.py").is_file()
