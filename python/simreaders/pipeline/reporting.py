"""A reader's faults and warnings: gathered during a request, pooled among the ranks, and shown by the first."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from simreaders import feedback
from simreaders.errors import Aborted, ReadError, blame
from simreaders.model.format import Request
from simreaders.pipeline import ranks
from simreaders.pipeline.messages import Messages


class Reporter:
    def __init__(self) -> None:
        self.error: ReadError | None = None  # The fault of the latest request, if it had one.
        self.is_collective = False
        self.messages = Messages()
        self._shows_errors = True

    @property
    def controller(self) -> Any:
        """Return what the ranks talk through, or None if this reader is on its own."""
        return ranks.parallel_controller() if self.is_collective else None

    @contextmanager
    def keeping_errors(self) -> Iterator[None]:
        """Show no error, because the caller will raise it."""
        self._shows_errors = False
        try:
            yield
        finally:
            self._shows_errors = True

    def fail_to_open(self, fault: ReadError) -> None:
        """Every rank has this fault, and meets it again in each pass of the pipeline."""
        self.error = fault
        if self._shows_errors and not (self.controller and self.controller.GetLocalProcessId()):
            self.messages.fail(fault, only_once=True)

    @contextmanager
    def serving(self, request: Request) -> Iterator[None]:
        """Turn the warnings and the fault of one request into messages."""
        warnings: list[feedback.Notice] = []
        self.error = None
        try:
            with feedback.warnings_to(warnings.append), blame(request.step.path):
                yield
        except Aborted:
            pass
        except ReadError as fault:
            self.error = ReadError(fault.path, fault.cause)  # The original's traceback would hold the buffers.
        controller = self.controller
        if controller and request.pieces == controller.GetNumberOfProcesses():
            self.error, warnings = ranks.pool_reports(controller, self.error, warnings)
            if controller.GetLocalProcessId():
                return
        for message in warnings:
            self.messages.warn(message)
        if self.error and self._shows_errors:
            self.messages.fail(self.error)
