"""ParaView readers for openPMD, W-data, OpenFOAM in ADIOS files, GDF and H5Part/H5Block."""

import runpy
import sys
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

if sys.version_info < (3, 10):  # noqa: UP036
    raise RuntimeError(f"SimReaders needs Python 3.10 or later, and this ParaView has {sys.version.split()[0]}.")

# The folders "python" and "packages" lie beside this file in the zip, and beside its folder elsewhere.
for _root in Path(__file__).resolve().parents[:2]:
    _loader = _root / "python" / "simreaders" / "proxies" / "in_paraview" / "loader.py"
    if _loader.is_file():
        if str(_root / "python") not in sys.path:
            sys.path.insert(0, str(_root / "python"))
        runpy.run_path(str(_loader))["add_paths"](_root)
        break
if find_spec("simreaders") is None:
    raise RuntimeError(f"{__file__} needs the folder 'python' that came with it; load it from where it was unzipped.")

from simreaders import __version__  # noqa: E402
from simreaders.proxies import proxy_xmls  # noqa: E402

paraview_plugin_name = "SimReaders"
paraview_plugin_version = __version__

# ParaView collects the XML from every module attribute that carries some, as its own decorators leave it.
globals().update({name: SimpleNamespace(_pvsm_proxy_xml=xml) for name, xml in proxy_xmls().items()})
