"""Which header lists which binary file."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.formats.wdata.container.files import candidates
from simreaders.formats.wdata.container.header import STORAGES, Header, read_header


def headers_of(path: Path) -> list[Path]:
    """Look beside the file, and one folder up, since a prefix may name a folder."""
    if path.suffix.lower().lstrip(".") not in STORAGES or not path.is_file():
        return []
    headers = (header for folder in dict.fromkeys([path.parent, path.parent.parent]) for header in _headers_in(folder))
    return [header.path for header in headers if _lists(header, path)]


def unlisted_files(header: Header) -> list[str]:
    """Return the binary files that are named with this header's prefix, and that no header beside it lists."""
    found: list[Path] = []
    for start in candidates(header, ""):
        with suppress(OSError, ValueError):
            found += (path for path in start.parent.iterdir() if path.name.startswith(start.name))
    found = [path for path in found if path.suffix.lower().lstrip(".") in STORAGES and not _lists(header, path)]
    others = list(_headers_in(header.path.parent)) if found else []
    return sorted({path.name for path in found if not any(_lists(other, path) for other in others)})


def _headers_in(folder: Path) -> Iterator[Header]:
    for path in sorted(folder.glob("*.[wW][tT][xX][tT]")):
        try:
            with feedback.without_warnings():
                header = read_header(path)
        except ReadError:
            continue
        yield header


def _lists(header: Header, path: Path) -> bool:
    stems = [stem for stem in (*header.variables, "_x", "_y", "_z", "_t") if path.stem.endswith(stem)]
    return any(path in candidates(header, stem + path.suffix) for stem in stems)
