"""The patches of one of the writer's ranks, as its stream polyMesh/boundary lists them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from simreaders.errors import ContentError, blame
from simreaders.formats.foam.container.header import PROCESSOR, PROCESSOR_CYCLIC, TimeFile
from simreaders.formats.foam.container.streams import (
    Dictionary,
    Tokens,
    listed_words,
    parse_patch_list,
    whole_number,
    word,
)


class Coupling(NamedTuple):
    """Where the other half of a cyclic patch is."""

    rank: int
    patch: str  # As it is shown.
    axis: tuple[float, ...]  # Empty unless the pair is said to be rotational.
    centre: tuple[float, ...]


@dataclass(frozen=True)
class Patch:
    name: str
    kind: str
    start: int
    count: int
    shown_in: str  # Empty for a join. Faces that a cyclic patch lost to the decomposition go back to it.
    other_rank: int  # The far side of a join, or else -1.
    groups: tuple[str, ...]
    coupling: Coupling | None


def read_patches(file: TimeFile, region: str, rank: int) -> list[Patch]:
    variable = f"{region}/polyMesh/boundary"
    patches = []
    with blame(file.path, f"{variable} from rank {rank}"):
        listed = parse_patch_list(file.block(variable, rank).read(), file.types)
        for name, entries in listed.items():
            kind = word(entries, "type")
            start, count = whole_number(entries, "startFace"), whole_number(entries, "nFaces")
            shown_in = {PROCESSOR: "", PROCESSOR_CYCLIC: word(entries, "referPatch")}.get(kind, name)
            shown = listed.get(shown_in, {})
            other_rank = whole_number(entries, "neighbProcNo") if kind == PROCESSOR else -1
            coupling = None
            if word(shown, "neighbourPatch"):
                coupling = _coupling(shown, whole_number(entries, "neighbProcNo") if kind == PROCESSOR_CYCLIC else rank)
            patches.append(Patch(name, kind, start, count, shown_in, other_rank, _groups(shown), coupling))
    return patches


def patch_groups(file: TimeFile, region: str) -> dict[str, tuple[str, ...]]:
    """Return the groups of each patch that is shown. Every rank lists all of these."""
    return {patch.name: patch.groups for patch in read_patches(file, region, 0) if patch.shown_in == patch.name}


def _groups(entries: Tokens | Dictionary) -> tuple[str, ...]:
    return tuple(listed_words(entries, "inGroups"))


def _coupling(entries: Tokens | Dictionary, rank: int) -> Coupling:
    other = word(entries, "neighbourPatch")
    if word(entries, "transform") != "rotational" or not listed_words(entries, "rotationAxis"):
        return Coupling(rank, other, (), ())
    axis, centre = _vector(entries, "rotationAxis"), _vector(entries, "rotationCentre")
    return Coupling(rank, other, axis if any(axis) else (), centre)


def _vector(entries: Tokens | Dictionary, key: str) -> tuple[float, ...]:
    try:
        x, y, z = map(float, listed_words(entries, key))
    except ValueError:
        raise ContentError(f"a {key} is missing or not a vector") from None
    return x, y, z
