"""Finding out what works in this ParaView, by importing each package and reading a file of each kind."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from simreaders.demo import demo_name, write_demo
from simreaders.errors import MissingPackageError
from simreaders.formats import FORMATS
from simreaders.installing import bp_sample, imports
from simreaders.model.format import Format
from simreaders.tasks.choices import ports_with_data
from simreaders.tasks.messages import relayed
from simreaders.tasks.protocol import CommandError, Listener, explain
from simreaders.tasks.proxy import Opened


def run(listener: Listener, modules: list[str], with_bp: bool) -> dict[str, Any]:
    packages = imports.run(listener, modules)
    with relayed(listener), tempfile.TemporaryDirectory(prefix="simreaders-", ignore_cleanup_errors=True) as scratch:
        formats = {each.title: _fault_in(partial(_read_demo, each, Path(scratch, demo_name(each)))) for each in FORMATS}
        bp = _fault_in(partial(_read_bp, Path(scratch, "trial.bp"))) if with_bp else None
    return {"packages": packages, "formats": formats, "bp": bp}


def _fault_in(attempt: Callable[[], None]) -> str | None:
    try:
        attempt()
    except MissingPackageError:
        return "a package is missing"
    except Exception as error:
        return explain(error)
    return None


def _read_demo(file_format: type[Format], folder: Path) -> None:
    opened = Opened(write_demo(file_format, folder), {})
    for port in ports_with_data(file_format, opened.description, None):
        if not opened.update(port, -1).GetNumberOfPoints():
            raise CommandError(f"its {port.name} port is empty")


def _read_bp(path: Path) -> None:
    steps = bp_sample.STEPS
    bp_sample.write(path)
    opened = Opened(path, {})
    if len(opened.description.steps) != len(steps):
        raise CommandError(f"it shows {len(opened.description.steps)} of {len(steps)} steps")
    for number, values in enumerate(steps):
        array = opened.update(opened.format.ports[0], number).GetPointDataInformation().GetArrayInformation("rho")
        if array is None or array.GetComponentRange(0) != (values.min(), values.max()):
            raise CommandError("a scalar record is lost or has wrong values")
