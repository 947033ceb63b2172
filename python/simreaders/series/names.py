"""File names as users give them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

FileName = str | bytes | os.PathLike[str]
FileNames = FileName | Sequence[FileName] | None


def is_single(names: FileNames) -> bool:
    return isinstance(names, str | bytes | os.PathLike)


def as_paths(names: FileNames) -> list[Path]:
    """Return absolute paths, so that a later change of the working folder does not matter. Links stay links."""
    listed = [names] if isinstance(names, str | bytes | os.PathLike) else names or []
    return [Path(os.fsdecode(name)).absolute() for name in listed if name]
