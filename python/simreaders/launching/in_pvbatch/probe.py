"""Run by pvbatch: write to the named file what its Python is, has and lacks. Needs nothing but ParaView."""

import json
import site
import sys
from contextlib import suppress
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path

import paraview

DISTRIBUTIONS = {"numpy": "numpy", "h5py": "h5py", "openpmd_api": "openpmd-api", "adios2": "adios2"}

versions: dict[str, str] = {}
answer = {
    "paraview": paraview.__version_full__,
    "python": f"{sys.version_info.major}.{sys.version_info.minor}",
    "python_home": sys.base_prefix,
    "extension_ending": EXTENSION_SUFFIXES[0],
    "user_site": site.getusersitepackages() if site.ENABLE_USER_SITE else None,
    "missing": [name for module, name in DISTRIBUTIONS.items() if find_spec(module) is None],
    "versions": versions,
}
for module, name in DISTRIBUTIONS.items():
    Path(sys.argv[1]).write_text(json.dumps(answer))  # An import may crash.
    with suppress(Exception):
        versions[name] = import_module(module).__version__
Path(sys.argv[1]).write_text(json.dumps(answer))
