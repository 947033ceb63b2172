"""openPMD-api leaves out what it cannot parse and says so only on standard error, which ParaView does not show."""

from __future__ import annotations

import os
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

from simreaders.errors import TERMINAL_COLOURS, printable
from simreaders.storage.text import decode

_STANDARD_ERROR = 2
_SKIP = re.compile(
    r"(?:\[\w+\] )?Cannot read (?P<what>.{1,1000}?)(?: due to read error)? and will skip \w+[^\n]*\n"
    r"(?:Read Error[^\n]*\nObject type[^\n]*\nError type[^\n]*\nFurther description:)?(?P<why>[^\n]*)\n?",
    re.DOTALL,
)
# What old versions say on the way to a skip, and of a series that we then open in the way they advise.
_CHATTER = re.compile(
    r"\[ADIOS2\] Warning: Attribute with name [^\n]* has no type in backend\.\n"
    r"|\s*The opened Series uses variable-based encoding.{1,400}?readIterations\(\)\.\s*",
    re.DOTALL,
)
_redirecting = threading.Lock()


class Skip(NamedTuple):
    what: str
    why: str


@contextmanager
def skips_kept() -> Iterator[list[Skip]]:
    """Give a list that is filled when the block ends. Anything else printed meanwhile is passed on, as plain text."""
    skips: list[Skip] = []
    with _standard_error_kept() as kept:
        yield skips
    text = _CHATTER.sub("", TERMINAL_COLOURS.sub("", decode(bytes(kept))).replace("\r\n", "\n"))
    for skip in _SKIP.finditer(text):
        if "patch" not in skip["what"]:  # Particle patches are never shown.
            skips.append(Skip(skip["what"].replace(" with name", ""), skip["why"].strip().rstrip(".")))
    for line in _SKIP.sub("", text).splitlines():
        os.write(_STANDARD_ERROR, f"{printable(line)}\n".encode())


@contextmanager
def _standard_error_kept() -> Iterator[bytearray]:
    kept = bytearray()
    with _redirecting, ExitStack() as stack:
        with suppress(OSError):  # A process may have no standard error, or no room for a scratch file.
            original = os.dup(_STANDARD_ERROR)
            stack.callback(os.close, original)
            scratch = stack.enter_context(tempfile.TemporaryFile(buffering=0))
            stack.callback(lambda: kept.extend(scratch.readall()))
            stack.callback(scratch.seek, 0)
            os.dup2(scratch.fileno(), _STANDARD_ERROR)
            stack.callback(os.dup2, original, _STANDARD_ERROR)
        yield kept
