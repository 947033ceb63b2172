"""The figures of a beam, from the moments of its particles."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from simreaders.indexing import Array
from simreaders.particles import relativity
from simreaders.particles.moments import Moments

# u is p/(m c), `kinetic` is gamma - 1, and a slope is the angle px/pz.
VARIABLES = ("x", "y", "z", "ux", "uy", "uz", "kinetic", "energy", "slope_x", "slope_y")


class Figure(NamedTuple):
    value: float
    unit: str = ""


def variables(places: Array, momenta: Array, masses: Array | float, are_normalized: bool) -> Array:
    """Return the table of VARIABLES. Places and momenta are (3, n); what is unknown is NaN."""
    mass_times_c = masses * relativity.LIGHT_SPEED
    normalized = momenta if are_normalized else momenta / mass_times_c
    squared = np.einsum("ij,ij->j", normalized, normalized)
    kinetic = squared / (np.sqrt(1 + squared) + 1)
    energy = relativity.kinetic_energy(np.asarray(masses), *(momenta * mass_times_c if are_normalized else momenta))
    return np.vstack([places, normalized, kinetic, energy, momenta[:2] / momenta[2]])


def figures(moments: Moments, length_unit: str) -> dict[str, Figure]:
    """Return the columns that follow from the moments of VARIABLES."""
    means = dict(zip(VARIABLES, moments.means if moments.weight else moments.means * np.nan, strict=True))
    covariances = moments.products / moments.weight

    def covariance(one: str, other: str) -> float:
        return float(covariances[VARIABLES.index(one), VARIABLES.index(other)])

    def spread(name: str) -> np.float64:
        return np.float64(np.sqrt(covariance(name, name)))

    def area(one: str, other: str) -> np.float64:
        squared = covariance(one, one) * covariance(other, other) - covariance(one, other) ** 2
        return np.float64(np.sqrt(np.maximum(squared, 0)))

    found: dict[str, Figure] = {}
    for name in ("x", "y", "z", "ux", "uy", "uz"):
        unit = length_unit if len(name) == 1 else ""
        found |= {f"mean_{name}": Figure(means[name], unit), f"sigma_{name}": Figure(spread(name), unit)}
    found |= {
        "mean_gamma": Figure(1 + means["kinetic"]),
        "sigma_gamma": Figure(spread("kinetic")),
        "mean_energy": Figure(means["energy"], "J"),
        "sigma_energy": Figure(spread("energy"), "J"),
    }
    measure = "energy" if np.isfinite(means["energy"]) else "kinetic"
    found["energy_spread"] = Figure(spread(measure) / means[measure])
    for axis in "xyz":
        found[f"norm_emittance_{axis}"] = Figure(area(axis, f"u{axis}"), length_unit)
    for axis in "xy":
        slope = f"slope_{axis}"
        emittance = area(axis, slope)
        found |= {
            f"trace_emittance_{axis}": Figure(emittance, length_unit),
            f"twiss_alpha_{axis}": Figure(-covariance(axis, slope) / emittance),
            f"twiss_beta_{axis}": Figure(covariance(axis, axis) / emittance, length_unit),
            f"twiss_gamma_{axis}": Figure(covariance(slope, slope) / emittance, length_unit and f"1/{length_unit}"),
        }
    return {name: Figure(value if np.isfinite(value) else np.nan, unit) for name, (value, unit) in found.items()}
