"""Packages that are imported only when a file needs them."""

from __future__ import annotations

import os
from importlib import import_module
from typing import Any

from simreaders.errors import MissingPackageError

DISTRIBUTIONS = {"h5py": "h5py", "adios2": "adios2", "openpmd_api": "openpmd-api", "vtkmodules": "vtk"}


def require(module: str, path: str | os.PathLike[str]) -> Any:
    """Import `module`, or raise a ReadError that says how to install it."""
    try:
        return import_module(module)
    except Exception as error:  # A wheel that clashes with ParaView's libraries raises more than ImportError.
        package = DISTRIBUTIONS[module]
        raise MissingPackageError(
            path,
            f"reading it needs the Python package {package} ({error}); "
            f"run `simreaders install` for ParaView, or `pip install {package}` for a plain Python",
        ) from error
