"""From the names that a user gives to the steps and times of one data set."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from simreaders import feedback
from simreaders.errors import MissingPackageError, ReadError, blame
from simreaders.limits import MAX_ARRAYS, MAX_STEPS, check_limit
from simreaders.model.description import Description, Step
from simreaders.model.format import Format
from simreaders.storage.files import counters

FileName = str | bytes | os.PathLike[str]
FileNames = FileName | Sequence[FileName] | None


def is_single(names: FileNames) -> bool:
    return isinstance(names, str | bytes | os.PathLike)


def as_paths(names: FileNames) -> list[Path]:
    """Return absolute paths, so that a later change of the working folder does not matter. Links stay links."""
    listed = [names] if isinstance(names, str | bytes | os.PathLike) else names or []
    return [Path(os.fsdecode(name)).absolute() for name in listed if name]


def describe_series(file_format: Format, paths: list[Path], load_series: bool) -> Description:
    """Describe what the given paths stand for. Every step of the result has a time, and the times increase."""
    files: list[Path] = []
    for path in paths:
        with blame(path):
            files += file_format.members(path, load_series and len(paths) == 1)
    check_limit(paths[0], "files in its series", len(files), MAX_STEPS)
    parts: list[Description] = []
    faults: dict[Path, ReadError] = {}
    for index, file in enumerate(dict.fromkeys(files)):
        try:
            with feedback.stage(index, len(files)), blame(file):
                parts.append(file_format.describe(file))
        except MissingPackageError:
            raise
        except ReadError as fault:
            faults[file] = fault
    whole = Description.joined(parts)
    if not whole.steps:
        raise faults.get(paths[0]) or next(iter(faults.values()), ReadError(paths[0], "it has no time steps"))
    for reason in faults.values():
        feedback.warn(reason.path, f"{reason.cause}; this file is left out of the series")
    check_limit(paths[0], "time steps", len(whole.steps), MAX_STEPS)
    for items in whole.lists.values():
        check_limit(paths[0], "arrays", len(items), MAX_ARRAYS)
    times = [step.time for step in whole.steps]
    if not all(map(math.isfinite, times)) or len(set(times)) < len(times):
        if any(time and not math.isnan(time) for time in times):
            feedback.warn(paths[0], "some times are missing, repeated or not finite, so step numbers stand in for all")
        whole.steps, whole.time_unit = _numbered(whole.steps), ""
    whole.steps.sort(key=lambda step: step.time)
    return whole


def _numbered(steps: list[Step]) -> list[Step]:
    """Give the steps their own numbers as times; if these repeat, those of their files, or else 0, 1, 2."""
    candidates = ([step.number for step in steps], counters([step.path for step in steps]) or [], range(len(steps)))
    numbers = next(each for each in candidates if len(set(map(float, each))) == len(steps))
    return [replace(step, time=float(number)) for step, number in zip(steps, numbers, strict=True)]
