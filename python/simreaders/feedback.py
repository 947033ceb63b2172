"""Warnings and progress on their way from format code to whoever is listening."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from simreaders.errors import ReadError, sentence

_on_warning: ContextVar[Callable[[str], None]] = ContextVar(
    "on_warning", default=logging.getLogger("simreaders").warning
)
_on_progress: ContextVar[Callable[[float], None]] = ContextVar("on_progress", default=lambda fraction: None)


def warn(path: str | os.PathLike[str], cause: str) -> None:
    """Tell the user what was left out or assumed. Call it from the thread that serves the request."""
    _on_warning.get()(sentence(path, cause))


def leave_out(what: str, faults: Sequence[ReadError], has_others: bool) -> None:
    """Warn of each part that cannot be read; or, if no other part is left to show, raise the first fault."""
    if faults and not has_others:
        raise faults[0]
    for fault in faults:
        warn(fault.path, f"{fault.cause}; {what} is left out")


def progress(fraction: float) -> None:
    """Report how much of the current stage is done. Raises Aborted if the user has stopped the read."""
    _on_progress.get()(fraction)


@contextmanager
def warnings_to(listener: Callable[[str], None]) -> Iterator[None]:
    token = _on_warning.set(listener)
    try:
        yield
    finally:
        _on_warning.reset(token)


@contextmanager
def progress_to(listener: Callable[[float], None]) -> Iterator[None]:
    token = _on_progress.set(listener)
    try:
        yield
    finally:
        _on_progress.reset(token)


@contextmanager
def stage(index: int, count: int) -> Iterator[None]:
    """Make progress inside the block count as stage `index` of `count` equal ones."""
    outer = _on_progress.get()
    outer(index / count)
    with progress_to(lambda fraction: outer((index + fraction) / count)):
        yield
