"""SimBeamStatistics."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypedDict

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray, vtkStringArray

from simreaders import feedback
from simreaders.datasets.arrays import to_vtk
from simreaders.errors import ReadError
from simreaders.filters.base import ParticleFilter, Team
from simreaders.filters.bunches import Bunch, Values
from simreaders.indexing import Array
from simreaders.model.properties.filters import BEAM_STATISTICS, REST_ENERGY, WEIGHT_ARRAY
from simreaders.particles import beam
from simreaders.particles.moments import Moments
from simreaders.particles.relativity import LIGHT_SPEED

_NAME = BEAM_STATISTICS.name
_RUN_ROWS = 2**14
_MEV = 1.602176634e-13
_NOBODY = Moments(0.0, np.zeros(len(beam.VARIABLES)), np.zeros((len(beam.VARIABLES),) * 2))


class _Share(TypedDict):
    """What one rank has found of one species."""

    species: str
    count: int
    charge: float
    weight: float
    means: list[float]
    products: list[list[float]]
    units: dict[str, str]  # Of length, weight and charge.


class _Momenta(NamedTuple):
    components: Sequence[Array]
    are_normalized: bool
    masses: Array | float  # Of one real particle in kilograms; NaN if unknown.


class SimBeamStatistics(ParticleFilter):
    """Gives a table with a row for each species. What the input's arrays cannot tell is NaN."""

    declared = BEAM_STATISTICS
    output_type = "vtkTable"

    def _fill(self, output: Any, bunches: list[Bunch], team: Team) -> None:
        by_species: dict[str, list[_Share]] = {}
        for shares in team.gather(team.run(lambda: [self._share(bunch) for bunch in bunches])):
            for share in shares:
                by_species.setdefault(share["species"], []).append(share)
        rows = {name: _row(shares) for name, shares in by_species.items() if team.is_first}
        names = vtkStringArray()
        names.SetName("species")
        for name in rows:
            names.InsertNextValue(name)
        output.AddColumn(names)
        for heading in _row([]):
            column = to_vtk(
                np.array([row[heading].value for row in rows.values()], int if heading == "count" else float)
            )
            column.SetName(heading)
            if unit := max((row[heading].unit for row in rows.values()), default=""):
                vtkDataArray.UNITS_LABEL().Set(column.GetInformation(), unit)
            output.AddColumn(column)

    def _share(self, bunch: Bunch) -> _Share:
        moments, charge, units = _NOBODY, 0.0, {}
        if bunch.count:
            if bunch.constants.in_stored_units:
                raise ReadError(_NAME, "it needs SI units; turn StoredUnits off in the reader")
            weights = bunch.weights(_NAME, self.setting(WEIGHT_ARRAY))
            places = _places(bunch)
            moments = _moments(places, _momenta(bunch, self.setting(REST_ENERGY)), weights)
            charge, charge_unit = _charge(bunch)
            units = {"length": max(each.unit for each in places), "charge": charge_unit}
            units["weight"] = weights.unit if weights else ""
        return _Share(
            species=bunch.name,
            count=bunch.count,
            charge=charge,
            weight=moments.weight,
            means=moments.means.tolist(),
            products=moments.products.tolist(),
            units=units,
        )


def _row(shares: Sequence[_Share]) -> dict[str, beam.Figure]:
    def unit(kind: str) -> str:
        return max((each["units"].get(kind, "") for each in shares), default="")

    with np.errstate(all="ignore"):
        parts = (Moments(each["weight"], np.array(each["means"]), np.array(each["products"])) for each in shares)
        moments = sum(parts, _NOBODY)
        return {
            "count": beam.Figure(sum(each["count"] for each in shares)),
            "weight": beam.Figure(moments.weight, unit("weight")),
            "charge": beam.Figure(sum(each["charge"] for each in shares), unit("charge")),
        } | beam.figures(moments, unit("length"))


def _unknown(bunch: Bunch) -> Array:
    return np.broadcast_to(np.nan, bunch.count)


def _places(bunch: Bunch) -> list[Values]:
    found = [bunch.column(f"position_{axis}") for axis in "xyz"]
    if lacking := [axis for axis, values in zip("xyz", found, strict=True) if values is None]:
        feedback.omit(_NAME, f"no axis or array of {bunch.name} gives its {' or '.join(lacking)}; tick its position")
    return [values or Values(_unknown(bunch), "") for values in found]


def _of_one_particle(bunch: Bunch, stored: Array, power: float) -> Array:
    if not power:
        return stored
    weighting = bunch.column("weighting")
    if weighting is None:
        raise ReadError(_NAME, f"the arrays of {bunch.name} are those of whole macroparticles; tick its weighting")
    return np.asarray(stored / weighting.values.astype(np.float64) ** power)


def _momenta(bunch: Bunch, rest_energy: float) -> _Momenta:
    def vector(stem: str) -> list[Values]:
        found = list(filter(None, (bunch.column(stem + axis) for axis in "xyz")))
        return found if len(found) == 3 else []

    constants = bunch.constants
    masses: Array | float = rest_energy * _MEV / LIGHT_SPEED**2 if rest_energy else constants.rest_mass
    if not (normalized := vector("normalizedMomentum_")) and (plain := vector("p") or vector("p_")):
        # OPAL's array "mass" is not that of one particle, so it is not used.
        if "gamma" not in plain[0].unit.lower():
            feedback.assume(_NAME, f"px, py and pz of {bunch.name} are taken as beta times gamma, as OPAL writes them")
        return _Momenta([each.values for each in plain], True, masses)
    if not rest_energy and (stored := bunch.column("mass")):
        masses = _of_one_particle(bunch, stored.values, constants.mass_power)
    if normalized:
        return _Momenta([each.values for each in normalized], True, masses)
    momenta = vector("momentum_")
    if not momenta or momenta[0].unit not in ("kg m/s", ""):
        feedback.omit(_NAME, f"{bunch.name} has no momentum in kg m/s among its ticked arrays, so it has no emittance")
        return _Momenta([_unknown(bunch)] * 3, True, math.nan)
    if not momenta[0].unit:
        feedback.assume(_NAME, f"the momentum of {bunch.name} has no unit, and is taken to be in kg m/s")
    if isinstance(masses, float) and math.isnan(masses):
        feedback.omit(_NAME, f"{bunch.name} has no energy or normalised emittance; tick its mass, or set RestEnergy")
    return _Momenta([_of_one_particle(bunch, each.values, constants.momentum_power) for each in momenta], False, masses)


def _moments(places: Sequence[Values], momenta: _Momenta, weights: Values | None) -> Moments:
    total = _NOBODY
    for start in range(0, len(places[0].values), _RUN_ROWS):
        rows = slice(start, start + _RUN_ROWS)
        table = beam.variables(
            np.array([each.values[rows] for each in places], np.float64),
            np.array([each[rows] for each in momenta.components], np.float64),
            momenta.masses if isinstance(momenta.masses, float) else momenta.masses[rows].astype(np.float64),
            momenta.are_normalized,
        )
        own = weights.values[rows].astype(np.float64) if weights else np.ones(table.shape[1])
        counts = np.isfinite(own) & (own != 0)  # Rows that were never written have a weight of NaN.
        total += Moments.of(table, own) if counts.all() else Moments.of(table[:, counts], own[counts])
    return total


def _charge(bunch: Bunch) -> tuple[float, str]:
    """Return the charge of all real particles, whatever WeightArray is."""
    charges, weighting, weight = map(bunch.column, ("charge", "weighting", "weight"))
    if charges and (factor := weighting or weight):
        power = 1 - bunch.constants.charge_power
        total = np.nansum(charges.values * factor.values.astype(np.float64) ** power)
        return float(total), " ".join(filter(None, (charges.unit, factor.unit))).replace(" 1/", "/")
    if weight and (weight.unit == "C" or bunch.constants.rest_mass >= 0):  # BeamPhysics weights by charge.
        charges = Values(weight.values, "C")
    charges = charges or bunch.column("q")
    return (float(np.nansum(charges.values, dtype=np.float64)), charges.unit) if charges else (math.nan, "")
