"""The hidden proxy that runs in_paraview/loader.py before each of the others is made."""

from __future__ import annotations

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

LOADER_GROUP = "misc"
LOADER_SCRIPT = Path(__file__).with_name("in_paraview") / "loader.py"

_NAME = "SimReadersLoader"


def add_loader(proxies: list[Element]) -> Element:
    """Make the proxies depend on the loader, and return it.

    ParaView makes a proxy's parts before the proxy, and sends them their defaults at once. An animation cue is the part
    that runs a script in a module of its own, which it does on its first tick.
    """
    ports = {}
    for proxy in proxies:
        if proxy.get("si_class") == "vtkSIPythonSourceProxy":
            inputs = {entry.get("port_index", "0") for entry in proxy.iterfind("InputProperty")}
            ports[proxy.attrib["class"]] = (len(inputs), len(proxy.findall("OutputPort")) or 1)
            SubElement(SubElement(proxy, "SubProxy"), "Proxy", name="Loader", proxygroup=LOADER_GROUP, proxyname=_NAME)
    script = f"{LOADER_SCRIPT.read_text(encoding='utf-8')}\nPORTS.update({ports})\n"
    loader = Element("Proxy", {"name": _NAME, "class": "vtkPythonAnimationCue", "processes": "dataserver"})
    SubElement(
        loader, "StringVectorProperty",
        name="Script", command="SetScript", number_of_elements="1", default_values=script,
    )  # fmt: skip
    SubElement(
        loader, "DoubleVectorProperty", name="Tick", command="Tick", number_of_elements="3", default_values="0 0 0"
    )
    return loader
