"""Finding out what works in this ParaView, by importing each package and reading each format's demo data."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from simreaders.demo import demo_name, write_demo
from simreaders.errors import MissingPackageError
from simreaders.formats import FORMATS
from simreaders.installing import imports
from simreaders.model.format import Format
from simreaders.tasks.choices import ports_with_data
from simreaders.tasks.messages import relayed
from simreaders.tasks.protocol import Listener, explain
from simreaders.tasks.proxy import Opened


def run(listener: Listener, modules: list[str]) -> dict[str, Any]:
    packages = imports.run(listener, modules)
    with relayed(listener), tempfile.TemporaryDirectory(prefix="simreaders-") as scratch:
        formats = {each.title: _fault_in_reading(each, Path(scratch, demo_name(each))) for each in FORMATS}
    return {"packages": packages, "formats": formats}


def _fault_in_reading(file_format: type[Format], folder: Path) -> str | None:
    try:
        opened = Opened(write_demo(file_format, folder), {})
        for port in ports_with_data(file_format, opened.description, None):
            if not opened.update(port, -1).GetNumberOfPoints():
                return f"its {port.name} port is empty"
    except MissingPackageError:
        return "a package is missing"
    except Exception as error:
        return explain(error)
    return None
