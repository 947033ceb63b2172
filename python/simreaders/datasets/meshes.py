"""Unstructured meshes and their boundary surfaces."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from simreaders.datasets.loading import Loader

MESH_BUILDERS: dict[type, Callable[[Any, Loader], Any]] = {}
