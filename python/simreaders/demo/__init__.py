"""Small data sets from formulas. Each format's module has `write(folder)`, which returns the path to open."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path

from simreaders.model.format import Format


def demo_name(file_format: type[Format]) -> str:
    """Return the name of the format's package, which its demo module, picture and state file share."""
    return file_format.__module__.split(".")[2]


def write_demo(file_format: type[Format], folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    path: Path = import_module(f"{__name__}.{demo_name(file_format)}").write(folder)
    return path
