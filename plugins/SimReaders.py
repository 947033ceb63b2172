"""ParaView readers for openPMD, W-data, OpenFOAM in ADIOS files, GDF and H5Part/H5Block."""

import sys
from pathlib import Path
from types import SimpleNamespace

# A checkout and an installed copy both keep the package in "python", beside this file's folder.
_package_folder = Path(__file__).resolve().parent.parent / "python"
if (_package_folder / "simreaders").is_dir() and str(_package_folder) not in sys.path:
    sys.path.insert(0, str(_package_folder))

from simreaders import __version__  # noqa: E402
from simreaders.proxies import proxy_xmls  # noqa: E402

paraview_plugin_name = "SimReaders"
paraview_plugin_version = __version__

# ParaView collects the XML from every module attribute that carries some, as its own decorators leave it.
globals().update({name: SimpleNamespace(_pvsm_proxy_xml=xml) for name, xml in proxy_xmls().items()})
