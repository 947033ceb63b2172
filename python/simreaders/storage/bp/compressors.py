"""Telling a compressor that an ADIOS library lacks from damaged data."""

from __future__ import annotations

import re

# The first is said of a compressor that the build left out, the second of one that is newer than the library.
_COMPLAINTS = re.compile(r"didn't compile with (?:the )?(\w+)|does not support (?!null\b)(\w+) operation")


def missing_compressor(error: Exception) -> str | None:
    """Return the name of the compressor, if ADIOS failed for the want of one."""
    match = _COMPLAINTS.search(str(error))
    return (match[1] or match[2]).lower() if match else None
