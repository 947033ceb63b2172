"""openPMD-api leaves out what it cannot parse and says so only on standard error, which ParaView does not show."""

from __future__ import annotations

import os
import re
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from simreaders import feedback
from simreaders.errors import TERMINAL_COLOURS, printable
from simreaders.storage.text import decode

_STANDARD_ERROR = 2
_SKIP = re.compile(
    r"(?:\[\w+\] )?Cannot read (?P<what>.{1,1000}?)(?: due to read error)? and will skip \w+[^\n]*\n"
    r"(?:Read Error[^\n]*\nObject type[^\n]*\nError type[^\n]*\nFurther description:)?(?P<why>[^\n]*)\n?",
    re.DOTALL,
)
_redirecting = threading.Lock()


@contextmanager
def skips_as_warnings(path: Path) -> Iterator[None]:
    """Warn of what is skipped inside the block. Anything else that is printed meanwhile is passed on, as plain text."""
    with _standard_error_kept() as kept:
        yield
    text = TERMINAL_COLOURS.sub("", decode(bytes(kept)))
    for skip in _SKIP.finditer(text):
        what, why = skip["what"].replace(" with name", ""), skip["why"].strip().rstrip(".")
        if "patch" not in what:  # Particle patches are never shown.
            feedback.warn(path, f"openPMD-api cannot read the {what} ({why}), so that is left out")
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
