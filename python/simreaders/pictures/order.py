"""What the user asks a picture to show."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

SIZE = (1280, 800)


@dataclass(frozen=True)
class Order:
    """What the user asked for. None leaves a choice to the task."""

    file: str
    output: str
    state: str | None = None
    step: int | None = None
    all_steps: bool = False
    port: str | None = None
    array: str | None = None
    component: str | None = None
    limits: Sequence[float] | None = None
    view: str | None = None
    size: Sequence[int] = SIZE
    properties: dict[str, str] = field(default_factory=dict)
