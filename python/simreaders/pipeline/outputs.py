"""What each port gives, and the serving of one request."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from simreaders import feedback
from simreaders.datasets.arrays import attach_attributes
from simreaders.datasets.build import OUTPUT_CLASSES, build_block, build_tree
from simreaders.datasets.grids import View
from simreaders.datasets.loading import Cache, Extent, Loader
from simreaders.errors import ReadError, blame
from simreaders.model.axes import axis_attributes
from simreaders.model.blocks import Contents, Grid
from simreaders.model.description import STRUCTURED_KINDS, Description
from simreaders.model.format import Format, Port, Request
from simreaders.pipeline.stages.stage import Plan, Stage
from simreaders.storage.files import stamp


def plan_output(description: Description, port: Port, is_cropped: bool) -> Plan:
    """Choose one output type for all steps.

    VTK fixes a structured output's extent before it knows the time. So a grid whose extent changes goes into a tree.
    """
    paths = description.block_paths(port.name)
    per_step = [step.layouts.get(port.name, {}) for step in description.steps]
    layouts = [layout for blocks in per_step for layout in blocks.values()]
    if port.kind == "tree" or not layouts:
        return Plan(port.kind, paths)
    kinds = {layout.kind for layout in layouts}
    if kinds == {"amr", "image"}:  # The format gives the unrefined steps of a refined series as one level.
        kinds = {"amr"}
    kind = min(kinds)
    is_single = len(kinds) == 1 and all(len(blocks) <= 1 for blocks in per_step)
    if kind in STRUCTURED_KINDS:
        is_single &= len({layout.shape for layout in layouts}) == 1
        if is_cropped and len(layouts) > 1:
            is_single &= layouts[0].placement is not None and len({layout.placement for layout in layouts}) == 1
    return Plan(kind if is_single else "tree", paths)


@contextmanager
def open_prepared(file_format: Format, stages: Sequence[Stage], request: Request) -> Iterator[Contents]:
    with blame(request.step.path), file_format.open_step(request) as contents:
        for stage in stages:
            contents = stage.prepare(contents, request)
        yield contents


def first_view(file_format: Format, stages: Sequence[Stage], request: Request) -> View | None:
    """Return the geometry of a structured output, from the first step whose grid can be opened."""
    for step in request.steps:
        if not step.layouts.get(request.port):
            continue
        trial = replace(request, step=step)
        try:
            with feedback.warnings_to(lambda message: None), open_prepared(file_format, stages, trial) as contents:
                for block in contents.blocks.values():
                    return View(block, trial)
        except ReadError:
            continue  # The fault is reported when that step is asked for.
    return None


def serve(
    file_format: Format,
    stages: Sequence[Stage],
    port: Port,
    plan: Plan,
    request: Request,
    cache: Cache,
    whole: Extent,
    extent: Extent | None,
) -> Any:
    """Read one piece of one step, and return it as a data object of the planned type."""
    path = request.step.path
    wanted = request.ticked[port.arrays.name]
    part = (request.piece, request.pieces, request.ghost_levels, extent)
    cache.begin((stamp(path), request.step.time, tuple(request.settings.items()), part), wanted)
    in_tree = plan.kind == "tree"
    with open_prepared(file_format, stages, request) as contents:
        if not in_tree:
            _check_as_planned(contents.blocks, plan, request, whole)
        leaves = dict.fromkeys(plan.block_paths if in_tree else ())
        for index, (name, block) in enumerate(contents.blocks.items()):
            with feedback.stage(index, len(contents.blocks)):
                leaves[name] = build_block(block, Loader(request, name, wanted, cache, extent), in_tree)
        cache.end(list(contents.blocks))
        output = build_tree(leaves) if in_tree else next(iter(leaves.values()), None)
        if output is None:
            output = OUTPUT_CLASSES[plan.kind]()
        for stage in stages:
            output = stage.finish(output, contents, request)
        attach_attributes(output, contents.attributes | (axis_attributes(contents.axes) if contents.axes else {}))
        return output


def _check_as_planned(blocks: dict[str, Any], plan: Plan, request: Request, whole: Extent) -> None:
    def differs(block: Any) -> bool:
        if isinstance(block, Grid):
            return block.kind != plan.kind or View(block, request).extent != whole
        return plan.kind in STRUCTURED_KINDS

    if len(blocks) > 1 or any(map(differs, blocks.values())):
        raise ReadError(
            request.step.path,
            f"the grids of step {request.step.number} are not those listed when it was opened; "
            "use Reload Files, or open this file alone",
        )
