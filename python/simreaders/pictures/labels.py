"""The words on a picture."""

from __future__ import annotations

import math
import re
from typing import Any

from simreaders.errors import printable
from simreaders.model.properties import GRID_PROPERTIES, LOAD_SERIES, MAX_LEVEL, PARTICLE_PROPERTIES
from simreaders.pictures.subject import Subject

_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "\N{MICRO SIGN}", -3: "m", 3: "k"}
_KEEP_COORDINATES = {each.name for each in (*GRID_PROPERTIES, *PARTICLE_PROPERTIES, LOAD_SERIES, MAX_LEVEL)}


def literal(text: str) -> str:
    """ParaView fills in braces in time stamps and in the titles of charts."""
    return printable(text).replace("{", "{{").replace("}", "}}")


def series_name(subject: Subject) -> str:
    """Return a name that is true of every step: wake_*.h5 for a series, or its folders if it has only numbers."""
    paths = list(dict.fromkeys(step.path for step in subject.opened.description.steps))
    if not any(map(str.isalpha, paths[0].stem)):
        return printable("/".join(paths[0].parent.parts[1:][-2:]))
    runs = [re.split(r"([0-9]+)", path.name) for path in paths]
    return printable("".join(same[0] if len(set(same)) == 1 else "*" for same in zip(*runs, strict=False)))


def time_format(subject: Subject) -> str:
    """Return a pattern with the field `time`, in as many digits as tell the steps apart."""
    steps = subject.opened.description.steps
    digits = next(count for count in range(4, 18) if len({f"{step.time:.{count}g}" for step in steps}) == len(steps))
    return f"t = {{time:.{digits}g}} {literal(subject.opened.description.time_unit)}".strip()


def axis_title(subject: Subject, axis: int, exponent: int = 0) -> str:
    """A format's own properties may put other quantities on the axes, so with any of them there is no unit."""
    is_default = subject.opened.properties.keys() <= _KEEP_COORDINATES
    unit = subject.opened.description.length_unit if is_default else ""
    if unit == "m" and exponent in _PREFIXES:
        unit = f"{_PREFIXES[exponent]}m"
    elif exponent:
        unit = f"1e{exponent} {unit}".strip()
    name = subject.opened.properties.get(f"{'XYZ'[axis]}Array", "xyz"[axis])
    return printable(f"{name} ({unit})" if unit else name)


def ticks(low: float, high: float, most: int) -> list[float]:
    if not low < high:
        return []
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(decade * each for each in (1, 2, 5, 10, 20) if (high - low) / (decade * each) <= most + 1e-6)
    return [step * index for index in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def font_size(view: Any) -> int:
    width, height = view.ViewSize
    return max(9, round(float(min(width / 64, height / 40))))
