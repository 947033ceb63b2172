"""From a binary file back to the header that lists it."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.formats.wdata.container.files import candidates
from simreaders.formats.wdata.container.header import STORAGES, read_header


def headers_of(path: Path) -> list[Path]:
    """Look beside the file, and one folder up, since a prefix may name a folder."""
    if path.suffix.lower().lstrip(".") not in STORAGES or not path.is_file():
        return []
    found = []
    for folder in dict.fromkeys([path.parent, path.parent.parent]):
        for other in sorted(folder.glob("*.[wW][tT][xX][tT]")):
            with suppress(ReadError), feedback.warnings_to(lambda notice: None):
                header = read_header(other)
                stems = [*header.variables, "_x", "_y", "_z", "_t"]
                if any(path in candidates(header, stem + path.suffix) for stem in stems):
                    found.append(other)
    return found
