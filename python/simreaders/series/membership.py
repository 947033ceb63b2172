"""Which files make up a series, and in which order."""

from __future__ import annotations

import math
from collections import defaultdict
from contextlib import suppress
from itertools import product
from pathlib import Path

from simreaders.errors import ReadError, blame
from simreaders.model.description import Layout, Step
from simreaders.model.format import Format, numbered_series
from simreaders.series.scanner import Scanner
from simreaders.series.scans import Scan
from simreaders.series.times import rises
from simreaders.storage.files import counters


def candidates(file_format: Format, paths: list[Path], load_series: bool, scanner: Scanner) -> list[Path]:
    """Return the files that the picked paths stand for, judged by their names."""
    if load_series and len(paths) == 1 and _goes_by_numbers(file_format):
        with blame(paths[0]):  # As `members` does, but without describing a known file again.
            return numbered_series(paths[0], lambda path: scanner.scans(file_format, [path])[path].description)
    if load_series and len(paths) > 1:
        with blame(paths[0]):
            paths, load_series = file_format.completed(paths), False
    files: list[Path] = []
    for path in paths:
        with blame(path):
            files += file_format.members(path, load_series)
    return list(dict.fromkeys(files))


def _goes_by_numbers(file_format: Format) -> bool:
    return type(file_format).members is Format.members


def members(file_format: Format, paths: list[Path], scans: dict[Path, Scan]) -> dict[Path, Scan]:
    """Return those of the candidates that belong together, judged by what they hold, in the order of writing."""
    if len(paths) > 1:
        return {file: scans[file] for file in _written_order(file_format, scans)}
    picked = next((path for path in (paths[0], paths[0].parent) if path in scans), None)
    if picked is None:  # A pattern or a folder, which names its files.
        return scans
    scans = {file: scan for file, scan in scans.items() if file == picked or not scan.description.subject}
    steps = [step for scan in scans.values() for step in scan.description.steps]
    has_whole_runs = _goes_by_numbers(file_format) and any(len(scan.description.steps) > 1 for scan in scans.values())
    if len(scans) > 1 and (_are_rival_runs(steps) or (has_whole_runs and not rises([step.time for step in steps]))):
        return {picked: scans[picked]}
    return scans


def _are_rival_runs(steps: list[Step]) -> bool:
    """Tell whether most steps share their time with one on another grid, as in a study of convergence."""
    at_one_time: dict[object, list[Step]] = defaultdict(list)
    for step in steps:
        is_set = math.isfinite(step.time) and step.time != 0  # Writers that keep no time give 0 in every step.
        at_one_time[f"{step.time:.9g}", None if is_set else step.number].append(step)
    rivals = 0
    for first, *others in at_one_time.values():
        if any(_differ_in_grid(first, other) for other in others):
            rivals += 1 + len(others)
    return 2 * rivals > len(steps)


def _differ_in_grid(one: Step, other: Step) -> bool:
    def are_alike(first: Layout, second: Layout) -> bool:
        places = zip(first.placement or (), second.placement or (), strict=False)
        # Steps without a time may well be those of a grid that moves.
        return first.shape == second.shape and (math.isnan(one.time) or all(here == there for here, there in places))

    pairs = list(product(_grids(one), _grids(other)))
    return bool(pairs) and not any(are_alike(*pair) for pair in pairs)


def _grids(step: Step) -> list[Layout]:
    layouts = (layout for blocks in step.layouts.values() for layout in blocks.values())
    return [layout for layout in layouts if layout.shape or layout.placement]


def _written_order(file_format: Format, scans: dict[Path, Scan]) -> list[Path]:
    """Order the files of a list as their series does; or, if they are not of one, by their first steps."""
    firsts = {file: scan.description.steps[0] for file, scan in scans.items() if scan.description.steps}
    if rises([step.time for step in firsts.values()]):
        return list(scans)
    with suppress(ReadError), blame(first := next(iter(firsts))):
        series = [file for file in file_format.members(first, True) if file in scans]
        if len(series) == len(scans):
            return series
    is_timed = all(math.isfinite(step.time) for step in firsts.values())
    counter = dict(zip(firsts, counters(list(firsts)) or [0] * len(firsts), strict=True))
    ordered = sorted(
        firsts, key=lambda file: (firsts[file].time if is_timed else 0, firsts[file].number, counter[file])
    )
    return ordered + [file for file in scans if file not in firsts]
