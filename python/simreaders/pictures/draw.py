"""The task that draws one step, or all of them with one colour range."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from paraview import simple
from vtkmodules.vtkRenderingCore import vtkTextRenderer

from simreaders.errors import ReadError
from simreaders.indexing import Array
from simreaders.pictures.chart import Chart
from simreaders.pictures.order import Order
from simreaders.pictures.scene import Scene
from simreaders.pictures.subject import Range, Subject, bounds_of, choose_subject
from simreaders.tasks.messages import relayed
from simreaders.tasks.protocol import CommandError, Listener
from simreaders.tasks.proxy import Opened

_SURVEY_SHARE = 0.3


class _Frame(NamedTuple):
    bounds: Array | None  # None if the step is empty.
    limits: Range | None


def run(listener: Listener, **arguments: Any) -> dict[str, Any]:
    order = Order(**arguments)
    simple._DisableFirstRenderCameraReset()
    # The other back end reads $ and | in a name as mathematics and tables.
    vtkTextRenderer.GetInstance().SetDefaultBackend(vtkTextRenderer.FreeType)
    with relayed(listener):
        opened = Opened(Path(order.file), order.properties)
        subject = choose_subject(opened, order, listener)
        steps = opened.description.steps
        frames, faults = _survey(subject, range(len(steps)) if order.all_steps else [subject.step], listener)
        picture = _picture(subject, list(frames.values()), order)
        common = _common_bounds([frame.bounds for frame in frames.values() if frame.bounds is not None])
        output = Path(order.output)
        pictures = []
        picture.frame(bounds_of(subject.look()) if common is None else common)
        for done, (index, frame) in enumerate(frames.items()):
            listener.progress(_SURVEY_SHARE + (1 - _SURVEY_SHARE) * done / len(frames))
            if common is None and frame.bounds is not None:
                picture.frame(frame.bounds)
            subject.look(index)
            picture.view.ViewTime = simple.GetTimeKeeper().Time = steps[index].time
            number = f"{index:0{max(4, len(str(len(steps) - 1)))}d}"
            pictures.append(output.with_stem(f"{output.stem}_{number}") if order.all_steps else output)
            _save(pictures[-1], lambda draft: simple.SaveScreenshot(draft, picture.view, ImageResolution=order.size))
        if order.state:
            _save_state(Path(order.state), picture.view)
    return {"pictures": list(map(str, pictures)), "caption": picture.caption, "faults": faults}


def _survey(subject: Subject, indices: Sequence[int], listener: Listener) -> tuple[dict[int, _Frame], list[str]]:
    frames, faults = {}, []
    for done, index in enumerate(indices):
        listener.progress(_SURVEY_SHARE * done / len(indices))
        try:
            information = subject.look(index)
        except ReadError as fault:
            faults.append(str(fault))
            continue
        bounds = bounds_of(information) if information.GetNumberOfPoints() else None
        if bounds is not None and not np.isfinite(bounds).all():
            faults.append(str(ReadError(subject.opened.path, f"step {index} has positions that are not finite")))
            continue
        frames[index] = _Frame(bounds, subject.range_in(information))
    if subject.step not in frames:
        raise CommandError(faults[-1])
    return frames, faults


def _picture(subject: Subject, frames: list[_Frame], order: Order) -> Chart | Scene:
    ranges = [order.limits] if order.limits else [frame.limits for frame in frames if frame.limits]
    limits = (min(each[0] for each in ranges), max(each[1] for each in ranges)) if ranges else None
    axes = np.flatnonzero(np.ptp(bounds_of(subject.look()), axis=1))
    if len(axes) == 1 and subject.colouring and limits and not subject.is_particles:
        return Chart(subject, int(axes[0]), limits, order.limits is not None, order.size)
    return Scene(subject, limits, order)


def _common_bounds(each: list[Array]) -> Array | None:
    """Return a box for all steps, or None if the data travel so far that the camera has to follow them."""
    boxes = np.array(each)
    union = np.column_stack([boxes[:, :, 0].min(axis=0), boxes[:, :, 1].max(axis=0)])
    return union if (np.ptp(union, axis=1) <= 1.5 * np.ptp(boxes, axis=2).max(axis=0)).all() else None


def _save_state(path: Path, view: Any) -> None:
    animation = simple.GetAnimationScene()
    time = view.ViewTime
    animation.UpdateAnimationUsingDataTimeSteps()
    animation.AnimationTime = time
    simple.AssignViewToLayout(view)
    _save(path, simple.SaveState)


def _save(path: Path, write: Callable[[str], object]) -> None:
    """ParaView reads patterns in file names and hides the cause of a failure, so it writes under a plain name."""
    with tempfile.TemporaryDirectory(prefix="simreaders-") as scratch:
        draft = Path(scratch, f"draft{path.suffix.lower()}")
        write(str(draft))
        if not draft.exists():
            raise CommandError(f"ParaView could not make {path}.")
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(draft, path)
