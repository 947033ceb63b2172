"""BP5 as large runs write it: in many blocks, refined, or with all steps in one folder."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from harness import Job, Prepare, our_read
from jobs.openpmd import raw_bp, small_step, with_api

BOX = 16
FEW_BOXES, MANY_BOXES = 1536, 15_360
FEW_NAME = "few_0.bp5"


@contextmanager
def _only_iteration(folder: Path, stem: str) -> Iterator[Any]:
    import openpmd_api as api

    series = api.Series(str(folder / f"{stem}_%T.bp5"), api.Access.create)
    yield series.iterations[0]
    series.close()


def _mesh(iteration: Any, name: str, spacing: float) -> Any:
    mesh = iteration.meshes[name]
    mesh.axis_labels = list("zyx")
    mesh.grid_spacing = [spacing] * 3
    mesh.grid_global_offset = [0.0] * 3
    return mesh


def _store_blocks(component: Any, shape: list[int], block: np.ndarray, places: np.ndarray) -> None:
    import openpmd_api as api

    component.reset_dataset(api.Dataset(block.dtype, shape))
    for place in places.tolist():
        component.store_chunk(block, place, list(block.shape))


def _places(*counts: int) -> np.ndarray:
    return np.indices(counts).reshape(3, -1).T


def _write_refined(folder: Path, stem: str, boxes: int) -> Path:
    """A third of the boxes make level 0, and the others refine a quarter of it."""
    layers = max(1, round(boxes / 3 / 64))
    block = np.random.default_rng(0).random((BOX,) * 3)
    levels = {"rho": _places(layers, 8, 8), "rho_lvl1": _places(2 * layers, 8, 8) + np.array([0, 4, 4])}
    with _only_iteration(folder, stem) as iteration:
        for ratio, (name, places) in enumerate(levels.items(), 1):
            mesh = _mesh(iteration, name, 1 / ratio)
            mesh.position = [0.5] * 3
            _store_blocks(mesh, [ratio * BOX * count for count in (layers, 8, 8)], block, BOX * places)
    return folder / f"{stem}_0.bp5"


def _make_refined(folder: Path, scale: float) -> Path:
    _write_refined(folder, "few", round(FEW_BOXES * scale))
    return _write_refined(folder, "many", round(MANY_BOXES * scale))


def _on_few_boxes(path: Path) -> Callable[[], object]:
    return with_api(our_read())(path.with_name(FEW_NAME))


def _make_staggered(folder: Path, scale: float) -> Path:
    layers = max(1, round(8 * scale))
    block = np.random.default_rng(0).random((32, 32, 32), np.float32)
    with _only_iteration(folder, "yee") as iteration:
        mesh = _mesh(iteration, "E", 1.0)
        for name in "xyz":
            mesh[name].position = [0.5 * (axis == name) for axis in "zyx"]
            _store_blocks(mesh[name], [32 * layers, 256, 256], block, 32 * _places(layers, 8, 8))
    return folder / "yee_0.bp5"


def _make_variable_based(folder: Path, scale: float) -> Path:
    import openpmd_api as api

    series = api.Series(str(folder / "run.bp5"), api.Access.create)
    series.iteration_encoding = api.Iteration_Encoding.variable_based
    for number in range(max(2, round(500 * scale))):
        iteration = series.write_iterations()[number]
        iteration.time = 0.5 * number
        small_step(iteration, scale)
        iteration.close()
    series.close()
    return folder / "run.bp5"


def _another_step() -> Prepare:
    readers: dict[Path, Any] = {}
    turns = itertools.count(1)

    def prepare(path: Path) -> Callable[[], object]:
        import simreaders

        if path not in readers:
            readers[path] = simreaders.open(path)
            readers[path].read(0)
        step = -37 * next(turns) % len(readers[path].describe().steps)  # Backwards, and never the one just read.
        return lambda: readers[path].read(step)

    return prepare


def _api_opening(path: Path) -> Callable[[], object]:
    import openpmd_api as api

    return lambda: api.Series(str(path), api.Access.read_only, '{"defer_iteration_parsing": true}').close()


JOBS = [
    Job(
        "openpmd-variable-step",
        "openPMD, another step of a variable-based BP5 series of 500",
        _make_variable_based,
        _another_step(),
        _api_opening,
        "openPMD-api opening the series",
    ),
    Job(
        "openpmd-boxes",
        "openPMD BP5, refined, 15,360 boxes of 16³",
        _make_refined,
        with_api(our_read()),
        _on_few_boxes,
        "ours on 1536 boxes",
    ),
    Job(
        "openpmd-staggered",
        "openPMD BP5, Yee-staggered float32 256³ vector in 512 blocks",
        _make_staggered,
        with_api(our_read()),
        raw=raw_bp,
    ),
]
