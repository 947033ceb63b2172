"""The step groups of a file, and their times."""

from __future__ import annotations

import math
import re
from collections import Counter
from typing import Any, TypedDict

import numpy as np

from simreaders.limits import MAX_STEPS
from simreaders.storage import hdf5
from simreaders.storage.stored import read_box

_STEP_NAME = re.compile(r"(.*)#([0-9]{1,19})")
_TIME_NAMES = ("timevalue", "time")


class StepPlace(TypedDict):
    """Where a step is in its file: its group, and its row among those of the StepProperties tables."""

    group: str
    row: int
    rows: int


def step_groups(file: hdf5.Handle) -> dict[str, int]:
    """Map the name of each step group to its number, in name order."""
    matches = [match for match in map(_STEP_NAME.fullmatch, sorted(hdf5.members(file))) if match]
    prefixes = Counter(match[1] for match in matches)
    # The libraries take any prefix and record it nowhere.
    choices = (hdf5.attribute(file, "__stepname__"), "Step", *(prefix for prefix, _ in prefixes.most_common(1)))
    prefix = next((each for each in choices if isinstance(each, str) and each in prefixes), None)
    return {match[0]: int(match[2]) for match in matches if match[1] == prefix}


def _time_entries(names: dict[str, bytes]) -> list[bytes]:
    return [raw for wanted in _TIME_NAMES for name, raw in names.items() if name.lower() == wanted]


def step_time(group: hdf5.Handle) -> float:
    values = (hdf5.attribute(group, raw) for raw in _time_entries(hdf5.attribute_names(group)))
    return next((float(value) for value in values if isinstance(value, np.integer | np.floating)), math.nan)


def step_properties(file: hdf5.Handle, step_count: int) -> dict[str, Any]:
    """Return the numeric tables of StepProperties that have one row for each step group, in name order."""
    group = hdf5.child(file, "StepProperties")
    tables = {}
    for name, raw in hdf5.members(group).items() if hdf5.is_group(group) else ():
        handle = hdf5.child(group, raw)
        if hdf5.is_dataset(handle):
            table = hdf5.Dataset(handle)
            is_small = np.prod(table.shape, dtype=float) <= 16 * MAX_STEPS
            if table.shape[:1] == (step_count,) and table.dtype.kind in "iuf" and is_small:
                tables[name] = read_box(table)
    return tables


def tabled_times(tables: dict[str, Any]) -> list[float] | None:
    found = [table for wanted in _TIME_NAMES for name, table in tables.items() if name.lower() == wanted]
    return next((table.astype(float).ravel().tolist() for table in found if table.size == len(table)), None)
