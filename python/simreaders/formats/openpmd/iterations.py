"""The iterations of a file, and where each keeps its meshes and particles."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from simreaders.errors import ReadError
from simreaders.formats.openpmd.container.nodes import Node
from simreaders.formats.openpmd.fields.meshes import lacks_labels
from simreaders.formats.openpmd.records.record import free_attributes, number, read_record, text
from simreaders.limits import MAX_ARRAYS, MAX_STEPS, check_limit

_ITERATION_NAME = re.compile("[0-9]{1,20}")
_LONE_SPECIES = "particles"


def _descend(node: Node | None, place: str) -> Node | None:
    for name in place.split("/"):
        if node is not None and name not in ("", "."):
            node = node.child(name)
    return node


class File:
    def __init__(self, path: Path, root: Node) -> None:
        self._attribute_names = root.attribute_names()
        if "openPMD" not in self._attribute_names:
            raise ReadError(path, "it has no openPMD attribute")
        self.path = path
        self.root = root
        before, placeholder, self._after = text(root, "basePath", "/data/%T/").partition("%T")
        self._base = _descend(root, before)
        self._is_numbered = bool(placeholder)

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Map the stored name of each iteration to its number, in order. One without a group of its own has no name."""
        if self._base is None:
            return {}
        if not self._is_numbered:
            snapshot = self._base.attribute("snapshot")
            return {"": int(snapshot) if isinstance(snapshot, np.integer) else 0}
        names = list(filter(_ITERATION_NAME.fullmatch, self._base.names()))
        check_limit(self.path, "iterations", len(names), MAX_STEPS)
        return {name: int(name) for name in sorted(names, key=int)}

    @cached_property
    def places(self) -> tuple[str | None, str | None]:
        """Return meshesPath and particlesPath. An empty one is the iteration's own group; a missing one is nowhere."""
        meshes, particles = (self.root.attribute(name) for name in ("meshesPath", "particlesPath"))
        if meshes is None and "meshesPath" in self._attribute_names:  # Empty text may be stored as no value.
            meshes = ""
        return meshes if isinstance(meshes, str) else None, particles if isinstance(particles, str) else None

    @cached_property
    def writer(self) -> str:
        return f"{text(self.root, 'software')} {text(self.root, 'softwareVersion')}".strip()

    def iteration(self, name: str) -> Iteration:
        node = _descend(self._base, f"{name}/{self._after}")
        if node is None:
            raise ReadError(self.path, f"it has no iteration {name}")
        return Iteration(self, node)


@dataclass
class Iteration:
    file: File
    node: Node

    @cached_property
    def time_unit(self) -> float:
        return number(self.node, "timeUnitSI", 1.0)

    @cached_property
    def time(self) -> float:
        return number(self.node, "time", math.nan) * self.time_unit

    @cached_property
    def meshes(self) -> Node | None:
        place = self.file.places[0]
        return None if place is None else _descend(self.node, place)

    @cached_property
    def mesh_names(self) -> list[str]:
        names = self.meshes.names() if self.meshes else []
        check_limit(self.file.path, "mesh records", len(names), MAX_ARRAYS)
        if self.meshes is self.node:
            return [name for name in names if name != (self.file.places[1] or "").strip("./")]
        return names

    @cached_property
    def _particles(self) -> Node | None:
        place = self.file.places[1]
        return None if place is None else _descend(self.node, place)

    @cached_property
    def species_places(self) -> dict[str, str]:
        """Map each species to its group. Bmad has one species and no group for it."""
        if self._particles is None:
            return {}
        names = self._particles.names()
        check_limit(self.file.path, "species", len(names), MAX_ARRAYS)
        if "position" in names or self._particles.attribute("speciesType") is not None:
            return {text(self._particles, "speciesType").replace("/", "_") or _LONE_SPECIES: ""}
        return {name: name for name in names}

    def species(self, name: str) -> Node:
        node = _descend(self._particles, self.species_places[name])
        if node is None:
            raise ReadError(self.file.path, f"it has no species {name}")
        return node

    def length_unit(self) -> float:
        """Return the stored unit of length in metres: that of the meshes, or else that of the particles' positions."""
        for unit in self._length_units():
            if 0 < unit < math.inf:
                return unit
        return 1.0

    def _length_units(self) -> Iterator[float]:
        for name in self.mesh_names:
            with suppress(ReadError):
                record = read_record(self.file.path, self.meshes, name)
                if not lacks_labels(record):
                    yield number(record.node, "gridUnitSI", 1.0)
        for name in self.species_places:
            with suppress(ReadError):
                yield next(iter(read_record(self.file.path, self.species(name), "position").parts.values())).factor

    def attributes(self) -> dict[str, Any]:
        """Return what the file and the iteration say of themselves, with times in seconds."""
        return free_attributes(self.file.root, "", 1.0) | free_attributes(self.node, "", self.time_unit)
