"""The files of a case: one for each time, named after it."""

from __future__ import annotations

import re
from pathlib import Path

from simreaders.storage.bp.folders import INDEX_NAME

DATA_FOLDER = "adiosData"

_TIME_NAME = re.compile(r"([-+]?[0-9]+(?:\.[0-9]*)?(?:e[-+]?[0-9]+)?)(\.bp[345]?|\.ofbp|)", re.IGNORECASE)
_LAST_NUMBER = re.compile(r"[0-9]+(?=(\.[a-zA-Z]\w*)?$)")


def named_time(path: Path) -> float | None:
    match = _TIME_NAME.fullmatch(path.name)
    return float(match[1]) if match else None


def is_bp_folder(path: Path) -> bool:
    return any((path / name).exists() for name in (INDEX_NAME, "md.0", "data.0"))


def times_in(folder: Path, ending: str | None = None) -> list[Path]:
    """Return a folder's time files and time folders in order; with an `ending`, only those that have it."""
    found = []
    for path in folder.iterdir():
        match = _TIME_NAME.fullmatch(path.name)
        # OpenFOAM's own time folders have bare numbers for names too.
        if match and ending in (None, match[2].lower()) and (match[2] or is_bp_folder(path)):
            found.append((float(match[1]), path))
    return [path for _, path in sorted(found)]


def times_under(folder: Path) -> list[Path]:
    """Return the times of a data folder, or of the case folder that holds it."""
    return times_in(folder / DATA_FOLDER if (folder / DATA_FOLDER).is_dir() else folder)


def whole_series(paths: list[Path]) -> list[Path]:
    """Widen one of the groups that ParaView's file dialog makes of a series. Any other choice stays as it is.

    The dialog groups names that differ in their last number, so that 0.1.bp and 0.2.bp are apart from 0.bp and 1.5.bp.
    """
    series = times_beside(paths[0])
    stem = _LAST_NUMBER.sub("", paths[0].name)
    group = {path for path in series if _LAST_NUMBER.sub("", path.name) == stem}
    return series if set(paths) == group else paths


def times_beside(path: Path) -> list[Path]:
    """Return the series that a time belongs to."""
    match = _TIME_NAME.fullmatch(path.name)
    try:
        found = times_in(path.parent, match[2].lower()) if match else []
    except OSError:  # A folder may let its files be read but not be listed.
        found = []
    return found if path in found else [path]
