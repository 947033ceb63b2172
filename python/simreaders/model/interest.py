"""Which array tells most. The readers make it the active one, and `render` draws it."""

from __future__ import annotations

import re
from collections.abc import Iterable

from simreaders.model.description import Item

# Names in files are often in alphabetical order, which says nothing of their interest.
_TELLING = re.compile(r"energy|p|momentum|u|velocity|density|rho", re.IGNORECASE)
_DULL = re.compile(r"[xyz]|.*(?<![a-z])id|orig.*|bin|bunchnumber|position.*|.*_(re|im|arg)", re.IGNORECASE)


def by_interest(items: Iterable[Item], on_particles: bool) -> list[Item]:
    """Sort arrays by what is known without reading them. The choice is the first of these whose values vary."""

    def rank(item: Item) -> tuple[bool, bool]:
        return bool(_DULL.fullmatch(item.name)), on_particles and not _TELLING.fullmatch(item.name)

    return sorted(items, key=rank)
