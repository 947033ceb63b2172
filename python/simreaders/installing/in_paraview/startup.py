"""Run as ParaView's Python starts, by the .pth file of an installation: put it on the path, and load its plugin.

pvpython and pvbatch do not read the GUI's settings, and cannot load a plugin this early. So that waits for the import
of paraview.simple.
"""

from __future__ import annotations

import runpy
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parents[2]
INSTALLATION = PACKAGE.parents[1]


class AfterSimple:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        spec: Any = PathFinder.find_spec(name, path) if name == "paraview.simple" else None
        if spec is None:
            return None
        execute = spec.loader.exec_module

        def execute_and_load(simple: Any) -> None:
            execute(simple)
            try:
                load_plugin(simple)
            except Exception as error:  # The user's script may have no use for the readers.
                print(f"The SimReaders plugin in {INSTALLATION} did not load ({error}).", file=sys.stderr)

        spec.loader.exec_module = execute_and_load
        return spec  # type: ignore[no-any-return]


def load_plugin(simple: Any) -> None:
    from paraview import servermanager

    connection = servermanager.ActiveConnection
    is_local = connection and not connection.Session.IsA("vtkSMSessionClient")  # A server has files of its own.
    ignores_settings = servermanager.vtkRemotingCoreConfiguration.GetInstance().GetDisableRegistry()
    if is_local and not ignores_settings and not hasattr(simple, "SimOpenPMDReader"):
        simple.LoadPlugin(str(INSTALLATION / "autoload" / "SimReaders.xml"))


runpy.run_path(str(PACKAGE / "proxies" / "in_paraview" / "loader.py"))["add_paths"](INSTALLATION)
sys.meta_path.insert(0, AfterSimple)
