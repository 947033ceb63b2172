"""A screen for ParaView to render on."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

from simreaders import system
from simreaders.tasks.protocol import CommandError


def can_make_screen() -> bool:
    return system.renders_through_x() and shutil.which("Xvfb") is not None


@contextmanager
def virtual_screen() -> Iterator[str]:
    """Start an X server that shows nothing, and give its name for DISPLAY."""
    reading, writing = os.pipe()
    # Without -noreset, the server restarts between clients and a second rank finds it gone.
    command = ["Xvfb", "-displayfd", str(writing), "-noreset", "-nolisten", "tcp", "-screen", "0", "1280x1024x24"]
    with subprocess.Popen(command, pass_fds=[writing], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            os.close(writing)
            with os.fdopen(reading) as announcement:
                number = announcement.readline().strip()
            if not number:
                raise CommandError("Xvfb did not start, so there is no screen to render on.")
            yield f":{number}"
        finally:
            server.terminate()
