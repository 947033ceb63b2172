"""unitDimension as text."""

from __future__ import annotations

from collections.abc import Iterable

from simreaders.model.naming import product_of_units

_BASES = ("m", "kg", "s", "A", "K", "mol", "cd")
_SHOWN_ORDER = (1, 0, 3, 2, 4, 5, 6)
# By the powers of length, mass, time and current.
_NAMED = {
    (0, 0, 1, 1): "C",
    (-2, 0, 1, 1): "C/m^2",
    (-3, 0, 1, 1): "C/m^3",
    (2, 1, -3, -1): "V",
    (1, 1, -3, -1): "V/m",
    (0, 1, -3, -1): "V/m^2",
    (0, 1, -2, -1): "T",
    (1, 1, -2, -1): "T m",
    (1, 1, -2, 0): "N",
    (2, 1, -2, 0): "J",
    (-1, 1, -2, 0): "J/m^3",
    (2, 1, -3, 0): "W",
    (0, 1, -3, 0): "W/m^2",
}


def unit_label(dimension: tuple[float, ...], factors: Iterable[float], stored_units: bool) -> str:
    """Return the SI unit, such as "V/m"; for stored values, their own unit, such as "1e+09 V/m"."""
    unit = _si_unit(dimension) if len(dimension) == len(_BASES) else ""
    distinct = set(factors)
    if not stored_units or distinct == {1}:
        return unit
    return f"{distinct.pop():.7g} {unit}".strip() if len(distinct) == 1 else ""


def _si_unit(dimension: tuple[float, ...]) -> str:
    if not any(dimension[4:]) and dimension[:4] in _NAMED:
        return _NAMED[dimension[:4]]  # type: ignore[index]
    return product_of_units((_BASES[index], dimension[index]) for index in _SHOWN_ORDER)
