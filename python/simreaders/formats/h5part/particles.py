"""The data sets of a step group as particles."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.model.blocks import POSITIONS, XYZ, ArrayInfo, Particles
from simreaders.model.naming import shared_unit, triples
from simreaders.storage import hdf5
from simreaders.storage.gather import ZERO, Component, Recipe, complex_recipes, gather, points_recipe, recipe

AUTOMATIC = "(automatic)"
NONE = "(none)"

_COORDINATE_NAMES = (("x", "y", "z"), ("X", "Y", "Z"), ("Coords_0", "Coords_1", "Coords_2"))
_MORE_COORDINATE_STEMS = ("position", "positions", "pos", "coords", "coordinates")
_TRIPLE_ENDINGS = (("_0", "_1", "_2"), *((f"{mark}x", f"{mark}y", f"{mark}z") for mark in ("_", "-", ".", "")),
                   *((f"{mark}X", f"{mark}Y", f"{mark}Z") for mark in ("_", "")))  # fmt: skip


def columns(path: Path, group: hdf5.Handle) -> dict[str, hdf5.Dataset]:
    """Return the data sets of a step that hold one number for each particle, whatever their length."""
    found = {}
    for name, raw in hdf5.members(group).items():
        try:
            handle = hdf5.child(group, raw)
        except ReadError as fault:
            if any(name in names for names in _COORDINATE_NAMES):
                raise
            feedback.warn(path, f"{fault.cause}; {name} is left out")
            continue
        if not hdf5.is_dataset(handle):
            continue
        dataset = hdf5.Dataset(handle)
        if len(dataset.shape) == 1 and dataset.dtype.kind in "biufc":
            found[name] = dataset
        elif any(name in names for names in _COORDINATE_NAMES):
            raise ReadError(path, f"the coordinate {hdf5.name_of(handle)} is not a list of numbers")
        else:
            feedback.warn(path, f"the data set {name} is not a list of numbers and is left out")
    return found


def recipes(datasets: Mapping[str, hdf5.Dataset]) -> dict[str, Recipe]:
    """Return each data set under its own name, and then the vectors whose stem no data set has."""
    real = {name: dataset for name, dataset in datasets.items() if dataset.dtype.kind != "c"}
    found = {name: recipe(Component(dataset)) for name, dataset in real.items()}
    derived = {
        stem: recipe(*(Component(real[name]) for name in names))
        for stem, names in triples(real, _TRIPLE_ENDINGS).items()
    }
    for name in datasets.keys() - real.keys():
        derived |= complex_recipes(name, Component(datasets[name]))
    return found | {name: derived[name] for name in sorted(derived) if name not in found}


def array_infos(found: Mapping[str, Recipe], units: Mapping[str, str]) -> dict[str, ArrayInfo]:
    scalars = [name for name, each in found.items() if len(each.components) == 1]
    vectors = triples(scalars, _TRIPLE_ENDINGS)

    def unit(name: str) -> str:
        return shared_unit(units.get(part, "") for part in vectors.get(name, ())) or units.get(name, "")

    return {
        name: ArrayInfo(each.dtype, XYZ if len(each.components) > 1 else (), unit(name)) for name, each in found.items()
    }


def automatic_coordinates(datasets: Mapping[str, object]) -> list[str | None]:
    named = [
        names for stem, names in triples(datasets, _TRIPLE_ENDINGS).items() if stem.lower() in _MORE_COORDINATE_STEMS
    ]
    choices: list[Sequence[str]] = [*_COORDINATE_NAMES, *named]
    best = max(choices, key=lambda names: sum(name in datasets for name in names))
    return [name if name in datasets else None for name in best]


def step_particles(path: Path, group: hdf5.Handle, chosen: Sequence[str], units: Mapping[str, str]) -> Particles:
    """Return the particles of a step. `chosen` holds the X, Y and Z drop-downs."""
    datasets = columns(path, group)
    step = hdf5.name_of(group).lstrip("/")
    coordinates = [
        automatic if choice == AUTOMATIC else None if choice == NONE else choice
        for choice, automatic in zip(chosen, automatic_coordinates(datasets), strict=True)
    ]
    used = [name for name in coordinates if name]
    if not any(dataset.shape[0] for dataset in datasets.values()):
        return Particles(0, array_infos(recipes(datasets), units), lambda names, window: {})
    if not used:
        raise ReadError(path, f"{step} has no x, y, z or Coords_0 data sets; choose coordinates under X, Y and Z Array")
    for name in used:
        if name not in datasets or datasets[name].dtype.kind == "c":
            raise ReadError(path, f"{step} has no real data set {name} to use as a coordinate")
    lengths = Counter(dataset.shape[0] for dataset in datasets.values())
    count = max((datasets[name].shape[0] for name in used), key=lambda length: lengths[length])
    for name, dataset in list(datasets.items()):
        if dataset.shape[0] != count:
            cause = f"{name} in {step} holds {dataset.shape[0]} values where the other coordinates hold {count}"
            if name in used:
                raise ReadError(path, cause)
            feedback.warn(path, f"{cause.replace('other ', '', 1)}; it is left out")
            del datasets[name]
    found = recipes(datasets)
    infos = array_infos(found, units)
    axes = (Component(datasets[name]) if name else ZERO for name in coordinates)
    found[POSITIONS] = points_recipe(axes, found.values())
    return Particles(count, infos, lambda names, window: gather({name: found[name] for name in names}, window))
