"""Run by pvbatch: write to the named file what its Python is and lacks. Needs nothing but ParaView."""

import json
import sys
from importlib.util import find_spec
from pathlib import Path

import paraview

DISTRIBUTIONS = {"numpy": "numpy", "h5py": "h5py", "adios2": "adios2", "openpmd_api": "openpmd-api"}

answer = {
    "paraview": paraview.__version_full__,
    "python": f"{sys.version_info.major}.{sys.version_info.minor}",
    "missing": [name for module, name in DISTRIBUTIONS.items() if find_spec(module) is None],
}
Path(sys.argv[1]).write_text(json.dumps(answer))
