"""Putting blocks in their true shape and place."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from simreaders import feedback
from simreaders.datasets.axis_titles import title_axes
from simreaders.errors import ReadError, blame
from simreaders.geometry.placing import box_around, corner_of, fitted_to_unit_cube, joined_boxes, placed
from simreaders.indexing import Array
from simreaders.model.axes import LENGTH_UNIT_SI, AxisLabel, AxisLabels, Placement
from simreaders.model.blocks import Contents, Grid, Hierarchy
from simreaders.model.coordinates import CURVED
from simreaders.model.description import Description, Step
from simreaders.model.format import FIELDS, Format, Port, Request
from simreaders.model.properties import FEATURES
from simreaders.model.properties.grids import (
    AXIS_SCALE,
    COMMON_GRID,
    FOLLOW_WINDOW,
    MERGE_LEVELS,
    NORMALIZE_AXES,
    ON_COMMON_GRID,
    USE_BOUNDING_BOX,
)
from simreaders.pipeline.outputs import plan_output
from simreaders.pipeline.stages.stage import Plan, Stage

Found = TypeVar("Found")

_MOST_REMEMBERED = 4096
_SPATIAL_NAMES = {prefix + letter: axis for axis, letter in enumerate("xyz") for prefix in ("", "position_")}


class GeometryStage(Stage):
    def __init__(self, file_format: Format, description: Description) -> None:
        super().__init__(file_format, description)
        self._remembered: dict[Hashable, Any] = {}

    def plan(self, plan: Plan, port: Port, settings: Mapping[str, Any]) -> Plan:
        if port.name == FIELDS and settings.get(COMMON_GRID.name):
            is_cropped = settings.get(USE_BOUNDING_BOX.name, False)
            plan = plan_output(self.description, replace(port, name=ON_COMMON_GRID), is_cropped)
        return replace(plan, kind="mesh") if plan.kind == "amr" and self._merges(settings) else plan

    def prepare(self, contents: Contents, request: Request) -> Contents:
        blocks = dict(contents.blocks)
        for name, block in blocks.items():
            if isinstance(block, Hierarchy) and (block.coordinates or self._merges(request.settings)):
                blocks[name] = replace(block, is_merged=True)
        placement = self._placement(contents, request)
        if placement == Placement():
            return replace(contents, blocks=blocks)
        blocks = {name: placed(block, placement) for name, block in blocks.items()}
        return replace(contents, blocks=blocks, axes=placement.relabel(contents.axes or self._lengths(contents)))

    def finish(self, output: Any, contents: Contents, request: Request) -> Any:
        if contents.axes is None or request.port != self.format.ports[0].name:
            return output
        if request.pieces == 1:
            title_axes(output, contents.axes)
        elif request.setting(NORMALIZE_AXES):
            title_axes(output, contents.axes, np.outer([0, 1], request.setting(AXIS_SCALE)))
        elif (box := box_around(_grids(contents).values())) is not None:
            title_axes(output, contents.axes, box)
        return output

    def _merges(self, settings: Mapping[str, Any]) -> bool:
        is_curved = any(item.name == CURVED for item in self.description.lists.get(FEATURES, ()))
        return is_curved or bool(settings.get(MERGE_LEVELS.name))

    def _lengths(self, contents: Contents) -> AxisLabels:
        scale = 1 / contents.attributes.get(LENGTH_UNIT_SI, 1.0)
        x, y, z = (AxisLabel(name, self.description.length_unit, scale) for name in "xyz")
        return x, y, z

    def _placement(self, contents: Contents, request: Request) -> Placement:
        factors = request.setting(AXIS_SCALE)
        if not all(0 < factor < math.inf for factor in factors):
            raise ReadError(request.step.path, f"AxisScale takes three positive numbers, not {list(factors)}")
        placement = Placement()
        if request.setting(NORMALIZE_AXES):  # This holds a moving window still as well.
            box = self._box(contents, request)
            placement = placement if box is None else fitted_to_unit_cube(box)
        elif request.setting(FOLLOW_WINDOW):
            travel = self._travel(contents, request).tolist()
            if request.port != FIELDS and contents.axes:
                directions = (_SPATIAL_NAMES.get(axis.name) for axis in contents.axes)
                travel = [0.0 if direction is None else travel[direction] for direction in directions]
            placement = Placement(offset=tuple(travel))
        return replace(placement, scale=tuple(np.multiply(placement.scale, factors).tolist()))

    # NormalizeAxes

    def _box(self, contents: Contents, request: Request) -> Array | None:
        """Return the box to fit. Particles in plain space take that of the fields, so that the two line up."""
        if request.port == FIELDS:
            is_whole = request.pieces == 1 or len(_grids(contents)) == len(contents.blocks) > 0
            return box_around(contents.blocks.values()) if is_whole else self._box_of_fields(request)
        if contents.axes is None and (box := self._box_of_fields(request)) is not None:
            return box
        return self._remember("particles", request, lambda: box_around(contents.blocks.values()))

    def _box_of_fields(self, request: Request) -> Array | None:
        """Meshes are shared out by their format, so each piece is looked at in turn."""

        def measure(contents: Contents) -> Array | None:
            return None if contents.axes else box_around(contents.blocks.values())

        has_meshes = any(layout.kind in ("mesh", "surface") for layout in request.step.layouts.get(FIELDS, {}).values())
        pieces = request.pieces if has_meshes else 1
        trials = [replace(request, piece=piece, pieces=pieces) for piece in range(pieces)]
        return self._remember("fields", request, lambda: joined_boxes(self._look(each, measure) for each in trials))

    # FollowWindow

    def _travel(self, contents: Contents, request: Request) -> Array:
        """Return how far the window has moved since the first step that has a grid."""
        steps, path = request.steps, request.step.path
        first = next(filter(None, (self._corners(request, step) for step in steps)), None)
        if first is None:
            feedback.warn(path, "it has no grid, so FollowWindow has no window to follow")
            return np.zeros(3)

        def travel_to(corners: dict[str, Array]) -> Array:
            name = next((name for name in first if name in corners), None)
            now, then = (each[name or next(iter(each))] for each in (corners, first))
            return np.asarray(now - then)

        own = _corners_in(contents) if request.port == FIELDS else self._corners(request, request.step)
        if own or request.port == FIELDS:
            return travel_to(own) if own else np.zeros(3)
        feedback.assume(path, "some steps have no grid, so the window is taken to move there as in the nearest two")
        nearest: list[tuple[float, Array]] = []
        for step in sorted(steps, key=lambda step: abs(step.time - request.step.time)):
            if len(nearest) < 2 and (corners := self._corners(request, step)):
                nearest.append((step.time, travel_to(corners)))
        (time, travel), (other_time, other) = nearest[0], nearest[-1]
        share = (request.step.time - time) / (other_time - time) if other_time != time else 0.0
        return np.asarray(travel + share * (other - travel))

    def _corners(self, request: Request, step: Step) -> dict[str, Array] | None:
        trial = replace(request, step=step, piece=0, pieces=1)
        return self._remember("corners", trial, lambda: self._look(trial, _corners_in))

    # Other steps and ports

    def _look(self, request: Request, measure: Callable[[Contents], Found]) -> Found | None:
        """Measure the fields of a step, through a Format of its own so that the reader's keeps what it has cached."""
        if not request.step.layouts.get(FIELDS):
            return None
        trial = replace(request, port=FIELDS, ghost_levels=0)
        try:
            with (
                feedback.without_warnings(),
                blame(request.step.path),
                type(self.format)().open_step(trial) as contents,
            ):
                return measure(contents)
        except ReadError:
            return None  # The fault is reported when those fields are asked for.

    def _remember(self, topic: str, request: Request, find: Callable[[], Found]) -> Found:
        step = request.step
        key = (topic, step.path, step.time, *request.settings.items(), *request.ticked.items())
        if key not in self._remembered:
            if len(self._remembered) > _MOST_REMEMBERED:
                self._remembered.clear()
            self._remembered[key] = find()
        found: Found = self._remembered[key]
        return found


def _grids(contents: Contents) -> dict[str, Grid | Hierarchy]:
    return {name: block for name, block in contents.blocks.items() if isinstance(block, Grid | Hierarchy)}


def _corners_in(contents: Contents) -> dict[str, Array]:
    return {name: corner_of(block) for name, block in _grids(contents).items()}
