"""The representation that ParaView first shows a port in."""

from __future__ import annotations

from typing import Any

from simreaders.model.description import Kind


def suggest_representation(proxy_names: list[str], port: int, kind: Kind) -> None:
    """Make the proxies' hint fit the output that was just read.

    A hint is one for all files, while only images have the representation Slice: for the others ParaView would fall
    back on an outline. The hint cannot be reached from a remote server, where it stays as the plugin has it.
    """
    manager = _session_proxy_manager()
    for name in proxy_names if manager else ():
        hints = manager.HasDefinition("sources", name) and manager.GetProxyHints("sources", name)
        for index in range(hints.GetNumberOfNestedElements() if hints else 0):
            hint = hints.GetNestedElement(index)
            if hint.GetName() == "RepresentationType" and hint.GetAttribute("port") == str(port):
                hint.SetAttribute("type", "Slice" if kind == "image" else "Surface")


def _session_proxy_manager() -> Any:
    try:
        from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager
    except ImportError:
        return None
    return vtkSMProxyManager.IsInitialized() and vtkSMProxyManager.GetProxyManager().GetActiveSessionProxyManager()
