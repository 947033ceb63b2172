"""Packages that are imported only when a file needs them."""

from __future__ import annotations

import os
import sys
from importlib import import_module
from typing import Any

from simreaders import system
from simreaders.errors import MissingPackageError

DISTRIBUTIONS = {"h5py": "h5py", "adios2": "adios2", "openpmd_api": "openpmd-api", "vtkmodules": "vtk"}


def require(module: str, path: str | os.PathLike[str]) -> Any:
    """Import `module`, or raise a ReadError that says how to install it."""
    try:
        return load(module)
    except Exception as error:  # A wheel that clashes with ParaView's libraries raises more than ImportError.
        package = DISTRIBUTIONS[module]
        raise MissingPackageError(
            path,
            f"reading it needs the Python package {package} ({error}); "
            f"run `simreaders install` for ParaView, or `pip install {package}` for a plain Python",
        ) from error


def load(module: str) -> Any:
    """Import `module`. Where ParaView has loaded an ADIOS2 of its own, keep the wheel off it, or it crashes."""
    if module != "adios2" or module in sys.modules:
        return import_module(module)
    with system.kept_apart_from("libadios2"):
        return import_module(module)
