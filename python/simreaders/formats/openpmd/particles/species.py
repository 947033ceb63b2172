"""One species of one iteration as particles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from simreaders.errors import ReadError, blame
from simreaders.formats.openpmd.iterations import Iteration
from simreaders.formats.openpmd.options import Options
from simreaders.formats.openpmd.records.lazy import constant, formula, masked
from simreaders.formats.openpmd.records.record import Quantity, Record, free_attributes, number, quantities, read_record
from simreaders.indexing import Array
from simreaders.model.blocks import POSITIONS, XYZ, ArrayInfo, Particles
from simreaders.model.description import Item
from simreaders.storage.gather import ZERO, Component, Recipe, gather
from simreaders.storage.stored import StoredArray

Term = tuple[StoredArray, float]  # An array and its unit factor.

_PLACES = ("position", "positionOffset")
_LIGHT_SPEED = 299792458.0
_MOMENTUM = (1, 1, -1, 0, 0, 0, 0)


class Species:
    """Raises ReadError if the particles cannot be placed; `faults` has the other records that are left out."""

    def __init__(self, iteration: Iteration, name: str, options: Options) -> None:
        self._iteration = iteration
        self._path = iteration.file.path
        self._name = name
        self._options = options
        self._node = iteration.species(name)
        self._records: dict[str, Record] = {}
        self.faults: list[ReadError] = []
        for label in self._node.names():
            try:
                with blame(self._path, label):
                    if label != "particlePatches":
                        self._records[label] = read_record(self._path, self._node, label)
            except ReadError as fault:
                if label in _PLACES:
                    raise
                self.faults.append(fault)
        self._count = self._counted()
        self._drop_misfits()
        self._stored: dict[str, Quantity] = {}
        for record in self._records.values():
            if record.name not in _PLACES:
                self._stored |= self._quantities(record)
        self._derived = {label: each for label, each in self._energies().items() if label not in self._stored}

    def _counted(self) -> int:
        """Constants often claim a wrong shape, so data sets count first."""
        places = [part for name in _PLACES if name in self._records for part in self._records[name].parts.values()]
        everything = [part for record in self._records.values() for part in record.parts.values()]
        shapes = [part.shape for part in (*places, *everything) if part.data is not None]
        shape = next(filter(None, (*shapes, *(part.shape for part in (*places, *everything)))), (0,))
        if shape[0] and "position" not in self._records:
            raise ReadError(self._path, "it has no position record")
        return shape[0]

    def _drop_misfits(self) -> None:
        for name, record in list(self._records.items()):
            shapes = {part.data.shape for part in record.parts.values() if part.data is not None} - {(self._count,)}
            if shapes:
                fault = ReadError(self._path, f"{name} has the shape {shapes.pop()} for {self._count} particles")
                if name in _PLACES:
                    raise fault
                self.faults.append(fault)
                del self._records[name]

    def _term(self, record: Record, name: str) -> Term:
        part = record.parts[name]
        source = record.source(name, (self._count,))
        if (data := part.data) is not None and data.gaps == "listed":
            source = masked(source, lambda: data.written)
        return source, part.factor

    def _terms(self, name: str, component: str) -> list[Term]:
        """Return what adds up to one component of a record: itself and its offset, less constant zeros."""
        records = (self._records[each] for each in (name, f"{name}Offset") if each in self._records)
        return [
            self._term(record, component)
            for record in records
            if component in record.parts and (record.parts[component].data is not None or record.parts[component].value)
        ]

    def _total(self, name: str, component: str) -> Term:
        terms = self._terms(name, component) or [(constant(np.float64(0), (self._count,)), 1.0)]
        return terms[0] if len(terms) == 1 else (formula(np.add, terms), 1.0)

    def _is_cylindrical(self, name: str) -> bool:
        parts = self._records[name].parts if name in self._records else {}
        return ("r" in parts or "t" in parts) and set(parts) <= set("rtz")

    def _turned(self, radial: Term, azimuthal: Term) -> list[StoredArray]:
        """Return the x and y components of a vector at each particle's angle."""
        terms = [radial, azimuthal, self._total("position", "t")]
        return [
            formula(lambda r, t, angle: r * np.cos(angle) - t * np.sin(angle), terms),
            formula(lambda r, t, angle: r * np.sin(angle) + t * np.cos(angle), terms),
        ]

    def _positions(self) -> Recipe:
        terms = [self._total("position", axis) for axis in "xyz"]
        if self._is_cylindrical("position"):
            terms[:2] = [(each, 1.0) for each in self._turned(self._total("position", "r"), terms[1])]
        elif self._count and not set(self._records["position"].parts) & set("xyz"):
            raise ReadError(self._path, "its position has neither x, y, z nor r, t, z")
        columns = tuple(Component(source, factor / self._options.length_unit) for source, factor in terms)
        return Recipe(columns, np.dtype(np.float64))

    def _quantities(self, record: Record) -> dict[str, Quantity]:
        sources = {name: self._term(record, name)[0] for name in record.parts}
        if record.name == "id":  # Any factor would round large ids.
            return {"id": Quantity(tuple(Component(source) for source in sources.values())[:1])}
        if not (self._is_cylindrical(record.name) and self._is_cylindrical("position")):
            return quantities(record.name, record, sources, self._options.stored_units)
        (vector,) = quantities(record.name, record, sources, self._options.stored_units, "rtz").values()
        zero = constant(np.float64(0), (self._count,))
        radial, azimuthal = ((zero if each is ZERO else each.source, each.scale) for each in vector.columns[:2])
        turned = self._turned(radial, azimuthal)  # type: ignore[arg-type]
        return {record.name: replace(vector, columns=(*map(Component, turned), vector.columns[2]), component_names=XYZ)}

    def _energies(self) -> dict[str, Quantity]:
        """Return the kinetic energy and the Lorentz factor of one real particle."""
        momentum, mass = (self._records.get(name) for name in ("momentum", "mass"))
        if momentum is None or mass is None or "" not in mass.parts:
            return {}
        if any(momentum.dimension) and momentum.dimension != _MOMENTUM:
            return {}
        momentum_power, mass_power = (_weighting_power(record) for record in (momentum, mass))
        weighting = self._records.get("weighting")
        weights: Term = (constant(np.float64(1), (self._count,)), 1.0)
        if momentum_power or mass_power:
            if weighting is None or "" not in weighting.parts:
                return {}
            weights = self._term(weighting, "")

        def energies(weight: Array, masses: Array, *momenta: Array) -> tuple[Array, Array]:
            rest = masses / weight**mass_power * _LIGHT_SPEED**2
            moving = sum(each**2 for each in momenta) / weight ** (2 * momentum_power) * _LIGHT_SPEED**2
            # Subtracting the rest energy from the total would lose slow particles to rounding.
            return np.where(moving == 0, 0, moving / (np.sqrt(moving + rest**2) + rest)), rest

        terms = [weights, self._term(mass, ""), *(self._total("momentum", name) for name in momentum.parts)]
        found = {"kineticEnergy": Quantity((Component(formula(lambda *each: energies(*each)[0], terms)),), unit="J")}
        if mass.parts[""].data is not None or mass.parts[""].value:
            found["gamma"] = Quantity((Component(formula(lambda *each: 1 + np.divide(*energies(*each)), terms)),))
        return found

    def _infos(self, found: dict[str, Quantity]) -> dict[str, ArrayInfo]:
        return {name: info for label, quantity in found.items() for name, info in quantity.infos(label).items()}

    def items(self) -> list[Item]:
        derived = self._infos(self._derived)
        return [info.item(name, name not in derived) for name, info in (self._infos(self._stored) | derived).items()]

    def particles(self) -> Particles:
        found = self._stored | self._derived
        recipes = {name: each for label, quantity in found.items() for name, each in quantity.recipes(label).items()}
        recipes[POSITIONS] = self._positions()

        def read(names: Sequence[str], window: tuple[slice, ...]) -> dict[str, Array]:
            return gather({name: recipes[name] for name in names}, window)

        return Particles(self._count, self._infos(found), read)

    def attributes(self) -> dict[str, Any]:
        unit = self._iteration.time_unit
        found = free_attributes(self._node, f"{self._name}/", unit)
        for name, record in self._records.items():
            found |= free_attributes(record.node, f"{self._name}/{name}/", unit)
        return found


def _weighting_power(record: Record) -> float:
    """Return the power of the weighting that the stored values hold."""
    return number(record.node, "weightingPower", 1.0) if number(record.node, "macroWeighted", 0.0) else 0.0
