"""The proxies of the filters."""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement

from simreaders.model.properties.filters import BEAM_STATISTICS, HISTOGRAM, FilterPanel
from simreaders.proxies.entries import add_property, label_of


def filter_proxies() -> list[Element]:
    return [
        _proxy(HISTOGRAM, Element("RepresentationType", view="RenderView", type="Surface")),
        _proxy(BEAM_STATISTICS, Element("View", type="SpreadSheetView")),
    ]


def _proxy(panel: FilterPanel, hint: Element) -> Element:
    attributes = {"class": f"simreaders.filters.{panel.name}", "si_class": "vtkSIPythonSourceProxy"}
    proxy = Element("SourceProxy", {"name": panel.name, "label": label_of(panel.name), **attributes})
    SubElement(proxy, "Documentation", short_help=panel.summary).text = panel.summary
    source = SubElement(proxy, "InputProperty", name="Input", command="SetInputConnection")
    groups = SubElement(source, "ProxyGroupDomain", name="groups")
    groups.extend([Element("Group", name=name) for name in ("sources", "filters")])
    SubElement(SubElement(source, "DataTypeDomain", name="input_type"), "DataType", value="vtkPointSet")
    for declared in panel.properties:
        add_property(proxy, declared)
    hints = SubElement(proxy, "Hints")
    SubElement(hints, "ShowInMenu", category="Particles")
    hints.append(hint)
    return proxy
