"""Names that several formats derive alike: of vectors, and of units."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence


def triples(names: Collection[str], endings: Sequence[Sequence[str]]) -> dict[str, tuple[str, ...]]:
    """Map each stem that is not a name itself to its three names. A name is tried with the first ending that fits."""
    found: dict[str, tuple[str, ...]] = {}
    for name in names:
        own = next((each for each in endings if name.endswith(each[0])), None)
        if own and (stem := name.removesuffix(own[0])) and stem not in names:
            parts = tuple(stem + ending for ending in own)
            if all(part in names for part in parts):
                found.setdefault(stem, parts)
    return found


def shared_unit(units: Iterable[str]) -> str:
    """Return the unit of a vector, which has one only if all its components agree."""
    distinct = set(units)
    return distinct.pop() if len(distinct) == 1 else ""


def product_of_units(powers: Iterable[tuple[str, float]]) -> str:
    """Return base units and their powers as a label such as "kg/(m s^2)"."""
    above: list[str] = []
    below: list[str] = []
    for base, power in powers:
        if abs(power) > 0:
            (above if power > 0 else below).append(base if abs(power) == 1 else f"{base}^{abs(power):g}")
    if not below:
        return " ".join(above)
    return f"{' '.join(above) or 1}/{below[0] if len(below) == 1 else '(' + ' '.join(below) + ')'}"
