"""The proxies of the readers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement

from simreaders.formats import FORMATS
from simreaders.model.format import Format
from simreaders.model.properties import Property, Selection
from simreaders.proxies.following import add_following

_ARRAY_SELECTION = {"si_class": "vtkSIDataArraySelectionProperty", "number_of_elements_per_command": "2"}


def proxy_name(file_format: type[Format], for_folders: bool = False) -> str:
    name = f"Sim{file_format.reader_name}"
    return name.replace("Reader", "FolderReader") if for_folders else name


def reader_proxies() -> Iterator[Element]:
    """ParaView lets a proxy open either files or folders, so a format that has both gets two."""
    for file_format in FORMATS:
        for for_folders in (False, True) if file_format.folder_patterns else (False,):
            yield _proxy(file_format, for_folders)


def _label(name: str) -> str:
    """paraview.simple names things after their labels without the spaces, so a label may differ in nothing else."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)


def _proxy(file_format: type[Format], for_folders: bool) -> Element:
    name = proxy_name(file_format, for_folders)
    attributes = {"class": f"simreaders.readers.{file_format.reader_name}", "si_class": "vtkSIPythonSourceProxy"}
    proxy = Element("SourceProxy", {"name": name, "label": _label(name), **attributes})
    SubElement(proxy, "Documentation", short_help=f"Read {file_format.title} files.")
    for index, port in enumerate(file_format.ports):
        SubElement(proxy, "OutputPort", name=port.name, index=str(index))
    _add_plumbing(proxy)
    for declared in file_format.panel:
        if isinstance(declared, Selection):
            _add_selection(proxy, declared)
        else:
            _add_property(proxy, declared)
    hints = SubElement(proxy, "Hints")
    factory = SubElement(hints, "ReaderFactory", file_description=f"{file_format.title} (simreaders)")
    if for_folders:
        factory.set("file_description", f"{file_format.title} folders (simreaders)")
        factory.set("is_directory", "1")
    else:
        extensions = file_format.extensions
        factory.set("extensions", " ".join([*extensions, *map(str.upper, extensions)]))
    if patterns := file_format.folder_patterns if for_folders else file_format.file_patterns:
        factory.set("filename_patterns", " ".join(patterns))
    SubElement(hints, "ReloadFiles", property="Reload")
    add_following(proxy, hints)
    return proxy


def _add_plumbing(proxy: Element) -> None:
    hidden = {"panel_visibility": "never"}
    SubElement(
        proxy, "IntVectorProperty", hidden,
        name="Collective", command="SetCollective", number_of_elements="1", default_values="1",
    )  # fmt: skip
    files = SubElement(
        proxy, "StringVectorProperty", hidden,
        name="FileName", command="AddFileName", clean_command="RemoveAllFileNames",
        repeat_command="1", number_of_elements="0", animateable="0",
    )  # fmt: skip
    SubElement(files, "FileListDomain", name="files")
    SubElement(files, "Documentation").text = "One file, which may stand for its series, or a list of files."
    times = SubElement(proxy, "DoubleVectorProperty", name="TimestepValues", information_only="1", repeatable="1")
    SubElement(times, "TimeStepsInformationHelper")
    SubElement(proxy, "Property", hidden, name="Reload", command="Reload")


def _add_entry(proxy: Element, tag: str, declared: Property | Selection, **attributes: str) -> Element:
    entry = SubElement(proxy, tag, {"name": declared.name, "label": _label(declared.name), **attributes})
    SubElement(entry, "Documentation").text = declared.tooltip
    return entry


def _add_domain(entry: Element, tag: str, source: str, function: str) -> None:
    required = SubElement(SubElement(entry, tag, name="array_list"), "RequiredProperties")
    SubElement(required, "Property", name=source, function=function)


def _add_selection(proxy: Element, declared: Selection) -> None:
    info = f"{declared.name}Info"
    common = {"command": f"Get{declared.name}Selection", **_ARRAY_SELECTION}
    SubElement(proxy, "StringVectorProperty", common, name=info, information_only="1")
    entry = _add_entry(
        proxy, "StringVectorProperty", declared,
        information_property=info, element_types="2 0", repeat_command="1", **common,
    )  # fmt: skip
    _add_domain(entry, "ArraySelectionDomain", info, "ArrayList")


def _add_property(proxy: Element, declared: Property) -> None:
    default = declared.default if declared.proxy_default is None else declared.proxy_default
    values = default if isinstance(default, tuple) else (int(default) if isinstance(default, bool) else default,)
    kind = {int: "Int", float: "Double", str: "String"}[type(values[0])]
    choices = f"{declared.name}Choices"
    if declared.choices_from:
        SubElement(proxy, "StringVectorProperty", name=choices, command=f"Get{choices}", information_only="1")
    entry = _add_entry(
        proxy, f"{kind}VectorProperty", declared,
        command=f"Set{declared.name}", number_of_elements=str(len(values)), default_values=" ".join(map(str, values)),
    )  # fmt: skip
    if declared.advanced:
        entry.set("panel_visibility", "advanced")
    if isinstance(default, bool):
        SubElement(entry, "BooleanDomain", name="bool")
    elif declared.choices_from:
        _add_domain(entry, "StringListDomain", choices, "StringInfo")
    elif declared.choices:
        domain = SubElement(entry, "StringListDomain", name="list")
        domain.extend([Element("String", value=choice) for choice in declared.choices])
    elif kind != "String":
        limits = {"min": declared.minimum, "max": declared.maximum}
        if given := {end: str(limit) for end, limit in limits.items() if limit is not None}:
            SubElement(entry, f"{kind}RangeDomain", given, name="range")
    if declared.shown_if:
        SubElement(
            SubElement(entry, "Hints"), "PropertyWidgetDecorator",
            type="GenericDecorator", mode="visibility", property=declared.shown_if, value="1",
        )  # fmt: skip
