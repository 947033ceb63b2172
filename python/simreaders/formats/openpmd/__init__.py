"""openPMD, from the 2015 draft to 2.0: one interpreter of the standard over HDF5, ADIOS2 and JSON."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from simreaders import feedback
from simreaders.errors import MissingPackageError, ReadError, blame
from simreaders.formats.openpmd import files, options
from simreaders.formats.openpmd.fields import Fields
from simreaders.formats.openpmd.iterations import File, Iteration
from simreaders.formats.openpmd.outline import Outliner
from simreaders.formats.openpmd.particles import Species
from simreaders.formats.openpmd.records import text
from simreaders.formats.openpmd.refinement import Refined
from simreaders.model import properties
from simreaders.model.blocks import Contents
from simreaders.model.description import Description
from simreaders.model.format import FIELDS, PARTICLES, Format, Port, Request
from simreaders.storage import bp_folder
from simreaders.storage.files import numbered_siblings, stamp
from simreaders.storage.openpmd_nodes import Boxes


class OpenPMD(Format):
    title = "openPMD"
    reader_name = "OpenPMDReader"
    extensions = ("pmd", "h5", "hdf5", "json", "bp", "bp4", "bp5")
    file_patterns = (bp_folder.INDEX_NAME,)
    folder_patterns = ("*.bp", "*.bp4", "*.bp5")
    ports = (Port(FIELDS, "image"), Port(PARTICLES, "tree", properties.PARTICLE_ARRAYS))
    panel = (
        properties.FIELD_ARRAYS,
        options.SPECIES,
        properties.PARTICLE_ARRAYS,
        options.DESTAGGER,
        properties.STORED_UNITS,
        *options.THETA_PROPERTIES,
        properties.MAX_LEVEL,
        *properties.GRID_PROPERTIES,
        *properties.PARTICLE_PROPERTIES,
        properties.LOAD_SERIES,
    )

    def __init__(self) -> None:
        self._opener = files.Opener()
        self._outliner = Outliner()
        self._writer: str | None = None
        self._searched: dict[Any, dict[str, Boxes]] = {}  # The written regions found in the latest step's values.

    @classmethod
    def mismatch(cls, path: Path) -> str | None:
        if files.is_pattern(path):
            return None  # No other format has patterns, and `members` says if nothing matches.
        if files.is_pointer(path):
            files.pointed_at(path)
            return None
        return files.mismatch(bp_folder.folder_of(path))

    def members(self, path: Path, load_series: bool) -> list[Path]:
        target = bp_folder.folder_of(files.pointed_at(path) if files.is_pointer(path) else path)
        if files.is_pattern(target):
            if found := files.matching(target):
                return found
            raise ReadError(path, f"no file matches the pattern {target.name}")
        if not load_series:
            return [target]
        try:
            with blame(target), self._opener.root(target) as root:
                numbers = list(File(target, root).numbers.values())
                if text(root, "iterationEncoding") != "fileBased" or len(numbers) > 1:
                    return [target]
                if numbers:
                    return files.siblings(target, numbers[0], text(root, "iterationFormat"))
        except MissingPackageError:
            raise
        except ReadError:
            pass  # One bad step does not cost the series.
        return numbered_siblings(target)

    def describe(self, path: Path) -> Description:
        parts: list[Description] = []
        faults: list[ReadError] = []
        with self._opener.root(path) as root:
            file = File(path, root)
            for done, (name, number) in enumerate(file.numbers.items()):
                feedback.progress(done / len(file.numbers))
                try:
                    with blame(path, f"iteration {number}"):
                        iteration = file.iteration(name)
                        is_last = done == len(file.numbers) - 1
                        if is_last and _is_unfinished(iteration, parts):
                            raise ReadError(path, f"iteration {number} has no time yet, as if half written")
                        parts.append(self._outliner.describe(iteration, name, number))
                except ReadError as fault:
                    faults.append(fault)
            self._writer = file.writer if self._writer is None else self._writer
        feedback.leave_out("that step", faults, has_others=bool(parts))
        if not parts:
            raise ReadError(path, "it has no iterations")
        return replace(Description.joined(parts), writer=self._writer, time_unit="s", length_unit="m")

    @contextmanager
    def open_step(self, request: Request) -> Iterator[Contents]:
        path = request.step.path
        with self._opener.root(path) as root, np.errstate(all="ignore"):
            iteration = File(path, root).iteration(request.step.detail)
            chosen = _options(request, iteration)
            contents = Contents({}, iteration.attributes() | {"iteration": request.step.number})
            if chosen.stored_units:
                contents.attributes["lengthUnitSI"] = chosen.length_unit
            if request.port == FIELDS:
                self._add_fields(contents, iteration, chosen, (path, stamp(path), request.step.detail))
            else:
                _add_particles(contents, iteration, chosen, request.ticked[options.SPECIES.name])
            yield contents

    def _add_fields(self, contents: Contents, iteration: Iteration, chosen: options.Options, step: Any) -> None:
        self._searched = {step: self._searched.get(step, {})}
        fields = Fields(iteration, chosen, self._searched[step])
        fields.report()
        for name, block in fields.blocks.items():
            contents.blocks[name] = block.hierarchy() if isinstance(block, Refined) else block
        contents.attributes |= fields.attributes()


def _is_unfinished(iteration: Iteration, earlier: list[Description]) -> bool:
    """Some writers never give times, and then all their iterations have data and none has a time."""
    if not math.isnan(iteration.time):
        return False
    if earlier:
        return not any(math.isnan(part.steps[0].time) for part in earlier)
    return not iteration.mesh_names and not iteration.species_places


def _options(request: Request, iteration: Iteration) -> options.Options:
    stored_units = request.setting(properties.STORED_UNITS)
    layouts = (layout for step in request.steps for layout in step.layouts[FIELDS].values())
    return options.Options(
        destagger=request.setting(options.DESTAGGER),
        stored_units=stored_units,
        length_unit=iteration.length_unit() if stored_units else 1.0,
        angles=request.setting(options.NUMBER_OF_ANGLES),
        mode=request.setting(options.AZIMUTHAL_MODE),
        plane_angle=request.setting(options.PLANE_ANGLE) if request.setting(options.SINGLE_PLANE) else None,
        max_level=request.setting(properties.MAX_LEVEL),
        is_refined=any(layout.kind == "amr" for layout in layouts),
    )


def _add_particles(contents: Contents, iteration: Iteration, chosen: options.Options, ticked: frozenset[str]) -> None:
    path = iteration.file.path
    faults = []
    for name in filter(ticked.__contains__, iteration.species_places):
        try:
            with blame(path):
                species = Species(iteration, name, chosen)
                contents.attributes |= species.attributes()
                contents.blocks[name] = species.particles()
        except ReadError as fault:
            faults.append(ReadError(fault.path, f"the species {name} is left out: {fault.cause}"))
            continue
        feedback.leave_out(f"that record of {name}", species.faults, has_others=True)
    if faults and not contents.blocks:
        raise faults[0]
    for reason in faults:
        feedback.warn(reason.path, reason.cause)
