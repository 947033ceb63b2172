"""The files that a reader was given, and what they were found to hold."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from simreaders.errors import ReadError, blame
from simreaders.model.description import Description, Step
from simreaders.model.format import Format
from simreaders.model.properties import LOAD_SERIES
from simreaders.pipeline import ranks
from simreaders.series import describe_series


class Source:
    def __init__(self, file_format: type[Format]) -> None:
        self.paths: list[Path] = []
        self.is_exact_list = False
        self._format_class = file_format
        self.forget()

    def forget(self) -> None:
        self.format = self._format_class()
        self.description = Description([])  # Empty until the files are described, and after a fault.
        self.fault: ReadError | None = None
        self._described_for: tuple[Any, ...] | None = None

    @property
    def steps(self) -> list[Step]:
        return self.description.steps

    def is_stale(self, settings: dict[str, Any]) -> bool:
        return bool(self.paths) and self._described_for != (self._loads_series(settings),)

    def scan(self, settings: dict[str, Any], controller: Any) -> None:
        """Set `description` or `fault`. Given a controller, all ranks call this together."""
        load_series = self._loads_series(settings)

        def describe() -> Description:
            with blame(self.paths[0]):
                return describe_series(self.format, self.paths, load_series)

        try:
            self.description = ranks.describe_once(controller, describe) if controller else describe()
        except ReadError as fault:
            self.fault = ReadError(fault.path, fault.cause)
        self._described_for = (load_series,)

    def nearest_step(self, time: float) -> Step:
        time = min(max(time, self.steps[0].time), self.steps[-1].time)
        return min(self.steps, key=lambda step: abs(step.time - time))

    def _loads_series(self, settings: dict[str, Any]) -> bool:
        return settings.get(LOAD_SERIES.name, True) and not self.is_exact_list
