"""What a file says of each stored quantity: its unit, factor, centring and long name."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simreaders.errors import ReadError
from simreaders.formats.gdf.container import numbers
from simreaders.model.naming import triples
from simreaders.storage import hdf5
from simreaders.storage.stored import read_box

_FRACTION = re.compile(r"\\frac\{((?:[^{}]|\{[^{}]*\})*)\}\{((?:[^{}]|\{[^{}]*\})*)\}")
_TYPESETTING = re.compile(r"\\(?:mathrm|textrm|text|rm|left|right)\b\s*|[{}$]")
_LATEX_SPACE = re.compile(r"\\[,;! ]|\\cdot\b")
_YT_NAME = re.compile(r"\('[^']*', '([^']*)'\)")
_LONGEST_UNIT = 200


@dataclass(frozen=True)
class Quantity:
    scale: float  # What the stored values are multiplied by; NaN if the file's factor is unusable.
    unit: str  # Of the values as shown.
    staggering: int
    long_name: str

    def checked_scale(self, path: Path, name: str) -> float:
        if math.isnan(self.scale):
            raise ReadError(path, f"field_to_cgs of {name} is not a finite number other than 0; try StoredUnits")
        return self.scale

    def attributes(self, name: str) -> dict[str, str]:
        labels = {f"{name}/field_name": self.long_name, f"{name}/units": self.unit}
        return {label: text for label, text in labels.items() if text}


def quantity(attributes: Mapping[str, Any], stored_unit: str, keep_stored: bool) -> Quantity:
    """Interpret an entry of /field_types or /particle_types. `stored_unit` is from /dataset_units."""
    given = attributes.get("field_to_cgs", 1.0)
    factors = numbers(given)
    unit = _plain(attributes.get("field_units"))
    if isinstance(given, str) and not len(factors):  # Old versions of yt put the unit here.
        factor, unit = 1.0, unit or _plain(given)
    else:
        factor = float(factors[0]) if len(factors) == 1 and factors[0] and math.isfinite(factors[0]) else math.nan
    if factor == 1:
        unit = stored_unit or unit
    elif keep_stored:
        unit = stored_unit or (f"{factor:g} {unit}" if unit and not math.isnan(factor) else "")
    elif unit and _symbols(unit) == _symbols(stored_unit):
        unit = "cgs"  # pysac names the unit before the factor, where Piernik names the one after it.
    long_name = attributes.get("field_name")
    return Quantity(
        1.0 if keep_stored else factor,
        unit,
        next((code for code in (1, 2) if numbers(attributes.get("staggering")).tolist() == [code]), 0),
        _YT_NAME.sub(r"\1", long_name) if isinstance(long_name, str) else "",
    )


def dataset_units(file: hdf5.Handle) -> dict[str, str]:
    """Return the entries of /dataset_units as text, such as "2 kpc"."""
    group = hdf5.child(file, "dataset_units")
    units = {}
    for name, raw in hdf5.members(group).items() if hdf5.is_group(group) else ():
        handle = hdf5.child(group, raw)
        entry = hdf5.Dataset(handle) if hdf5.is_dataset(handle) else None
        if entry and entry.dtype.kind in "iuf" and math.prod(entry.shape) == 1:
            amount = float(read_box(entry).item())
            unit = _plain(hdf5.attribute(handle, "unit"))
            units[name] = unit if amount == 1 or not unit else f"{amount:.15g} {unit}"
    return units


def vectors(names: Collection[str]) -> dict[str, tuple[str, ...]]:
    return triples(names, [("_x", "_y", "_z")])


def _plain(unit: Any) -> str:
    """Return a unit without LaTeX, which ParaView would show as typed."""
    if not isinstance(unit, str) or unit == "fixme" or len(unit) > _LONGEST_UNIT:
        return ""

    def quotient(match: re.Match[str]) -> str:
        return f"{match[1]}/({match[2]})" if " " in match[2].strip() else f"{match[1]}/{match[2]}"

    return " ".join(_TYPESETTING.sub("", _FRACTION.sub(quotient, _LATEX_SPACE.sub(" ", unit))).split())


def _symbols(unit: str) -> list[str]:
    return sorted(re.findall(r"[^\W\d]+|\d+", unit))
