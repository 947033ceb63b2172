"""The shared sample data sets, where a folder `shared` lies beside the checkout."""

import subprocess

import pytest

from support.paraview import ROOT, both_pythons, python_and_environment

SHARED = ROOT.parent / "shared"

pytestmark = pytest.mark.skipif(not SHARED.is_dir(), reason="the sample data sets are not beside this checkout")


@pytest.mark.parametrize("pieces", [1, 3])
@both_pythons
@pytest.mark.parametrize("folder", ["wdata", "h5part", "openpmd", "gdf", "openfoam"])
def test_samples(folder, in_paraview, pieces):
    python, env = python_and_environment(in_paraview)
    command = [python, SHARED / "check_samples.py", f"--pieces={pieces}", SHARED / "samples" / folder]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
