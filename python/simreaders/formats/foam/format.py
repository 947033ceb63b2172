"""Recognising a file, describing it, and opening one of its steps."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simreaders import feedback
from simreaders.errors import ReadError
from simreaders.formats.foam.container import times
from simreaders.formats.foam.container.header import MARKER, TimeFile, open_time
from simreaders.formats.foam.container.history import History, MeshSources, source_path
from simreaders.formats.foam.fields.blocks import Region, read_points
from simreaders.formats.foam.fields.stored import region_fields
from simreaders.formats.foam.mesh.topology import Share, Topology
from simreaders.formats.foam.options import CELL_TO_POINT, CLOUDS, GHOST_CELLS, INTERNAL_MESH, PATCHES, REGIONS
from simreaders.formats.foam.particles import open_cloud
from simreaders.model.blocks import Contents
from simreaders.model.description import Description, Item, Layout, Step
from simreaders.model.format import FIELDS, PARTICLES, Format, Port, Request
from simreaders.model.meshes import Points
from simreaders.model.properties import (
    FIELD_ARRAYS,
    FILE_METADATA,
    LOAD_SERIES,
    PARTICLE_ARRAYS,
    PARTICLE_PROPERTIES,
    PLACEMENT_PROPERTIES,
    TIME_PROPERTIES,
    Selection,
)
from simreaders.storage.bp import bp3, folders
from simreaders.storage.files import stamp

_TRIED_TIMES = 3


@dataclass
class _CachedMesh:
    key: tuple[Any, ...]
    topology: Topology
    points_key: tuple[Any, ...] = ()
    points: Points | None = None


class FoamADIOS(Format):
    title = "OpenFOAM"
    reader_name = "FoamADIOSReader"
    extensions = ("ofbp", "bp")
    file_patterns = (folders.INDEX_NAME,)
    folder_patterns = (times.DATA_FOLDER, "*.bp")
    ports = (Port(FIELDS, "tree", surfaces=(PATCHES, INTERNAL_MESH)), Port(PARTICLES, "tree", PARTICLE_ARRAYS))
    panel = (
        REGIONS,
        INTERNAL_MESH,
        PATCHES,
        FIELD_ARRAYS,
        CELL_TO_POINT,
        CLOUDS,
        PARTICLE_ARRAYS,
        *PARTICLE_PROPERTIES,
        GHOST_CELLS,
        *PLACEMENT_PROPERTIES,
        FILE_METADATA,
        *TIME_PROPERTIES,
        LOAD_SERIES,
    )

    def __init__(self) -> None:
        self._history = History()
        self._meshes: dict[str, _CachedMesh] = {}  # The latest of each region.

    @classmethod
    def mismatch(cls, path: Path) -> str | None:
        path = folders.folder_of(path)
        if path.is_dir() and not times.is_bp_folder(path):
            found = [each for each in times.times_under(path) if each.exists()]
            return None if any(map(_is_foam, found[:_TRIED_TIMES])) else "no time files"
        is_foam = _is_foam(path)
        is_placed_as_time = path.parent.name == times.DATA_FOLDER and times.named_time(path) is not None
        if is_foam is None and (is_placed_as_time or path.suffix.lower() == ".ofbp"):
            return None  # It is damaged or half written, which must not cost the series.
        return None if is_foam else "no BP3 index" if is_foam is None and path.is_file() else "no /openfoam attributes"

    def members(self, path: Path, load_series: bool) -> list[Path]:
        path = folders.folder_of(path)
        if path.is_dir() and not times.is_bp_folder(path):
            return times.times_under(path)
        return times.times_beside(path) if load_series else [path]

    def describe(self, path: Path) -> Description:
        layouts: dict[str, dict[str, Layout]] = {FIELDS: {}, PARTICLES: {}}
        with open_time(path) as file:
            lists: dict[str, list[Item]] = {each.name: [] for each in self.panel if isinstance(each, Selection)}
            for region in file.regions:
                lists[REGIONS.name].append(Item(region))
                layouts[FIELDS][_block_path(region, "internalMesh")] = Layout("mesh")
                for patch in file.patches(region):
                    lists[PATCHES.name].append(Item(patch))
                    layouts[FIELDS][_block_path(region, "boundary", patch)] = Layout("surface")
                lists[FIELD_ARRAYS.name] += [each.info.item(name) for name, each in region_fields(file, region).items()]
                for cloud in file.clouds(region):
                    lists[CLOUDS.name].append(Item(cloud))
                    layouts[PARTICLES][_block_path(region, cloud)] = Layout("particles")
                    try:
                        arrays = open_cloud(file, region, cloud).arrays
                    except ReadError:
                        continue  # The fault is reported when the cloud is read.
                    lists[PARTICLE_ARRAYS.name] += [info.item(name) for name, info in arrays.items()]
            index = file.number("/time/index")
            step = Step(
                path, int(index) if math.isfinite(index) else 0, file.time, layouts, self._history.sources(file)
            )
            return Description([step], lists, file.writer, length_unit="m")

    @contextmanager
    def open_step(self, request: Request) -> Iterator[Contents]:
        with open_time(request.step.path) as file:
            regions = [region for region in file.regions if region in request.ticked[REGIONS.name]]
            blocks: dict[str, Any] = {}
            if request.port == PARTICLES:
                for region in regions:
                    for cloud in filter(request.ticked[CLOUDS.name].__contains__, file.clouds(region)):
                        blocks[_block_path(region, cloud)] = open_cloud(file, region, cloud).particles()
            else:
                self._meshes = {region: mesh for region, mesh in self._meshes.items() if region in regions}
                for index, region in enumerate(regions):
                    with feedback.stage(index, len(regions)):
                        blocks |= self._region_blocks(file, region, request)
            yield Contents(blocks, file.field_data)

    def _region_blocks(self, file: TimeFile, name: str, request: Request) -> dict[str, Any]:
        topology, points = self._mesh(file, name, request)
        region = Region(file, region_fields(file, name), topology, points, request.setting(CELL_TO_POINT))
        blocks = {_block_path(name, "internalMesh"): region.internal_mesh()}
        for patch in filter(request.ticked[PATCHES.name].__contains__, file.patches(name)):
            blocks[_block_path(name, "boundary", patch)] = region.patch(patch)
        return {path: block for path, block in blocks.items() if block is not None}

    def _mesh(self, file: TimeFile, region: str, request: Request) -> tuple[Topology, Points]:
        if region not in request.step.detail:
            raise ReadError(file.path, "it has changed since it was opened; use Reload Files")
        sources: MeshSources = request.step.detail[region]
        faces, points = (source_path(file.path, region, source) for source in (sources["faces"], sources["points"]))
        has_ghosts = request.pieces > 1 and request.setting(GHOST_CELLS)
        shown = request.ghost_levels if has_ghosts else 0
        read = shown + request.setting(CELL_TO_POINT) if has_ghosts else 0
        share = Share(request.piece, request.pieces, shown, read, request.setting(INTERNAL_MESH))
        key = (*_identity(faces, region, file), share)
        points_key = _identity(points, region, file)
        if region not in self._meshes or self._meshes[region].key != key:
            self._meshes.pop(region, None)  # The old mesh goes before the new one takes memory.
            with _reopened(faces, file) as source:
                self._meshes[region] = _CachedMesh(key, Topology(source, region, share))
        mesh = self._meshes[region]
        if mesh.topology.ranks != file.ranks:
            raise ReadError(
                file.path, f"{file.ranks} ranks wrote it, but {mesh.topology.ranks} its mesh in {faces.name}"
            )
        if mesh.points is None or mesh.points_key != points_key:
            mesh.points = None
            with _reopened(points, file) as source:
                mesh.points, mesh.points_key = read_points(source, region, mesh.topology), points_key
        return mesh.topology, mesh.points


def _is_foam(path: Path) -> bool | None:
    """Return None if the file is too damaged to tell."""
    if not path.is_dir():
        return bp3.attributes_mention(path, MARKER)
    if folders.mentions(path, MARKER + b"/nProcs"):
        return True
    try:
        folders.check_folder(path)
    except ReadError:
        return None
    return False


def _block_path(*names: str) -> str:
    return "/".join(name.replace("/", "_") or "_" for name in names)


def _identity(path: Path, region: str, user: TimeFile) -> tuple[Any, ...]:
    if not path.exists():
        raise ReadError(user.path, f"the mesh of {region} is in {path.name}, which is gone")
    return path, stamp(path / folders.INDEX_NAME if path.is_dir() else path)


def _reopened(path: Path, current: TimeFile) -> Any:
    return nullcontext(current) if path == current.path else open_time(path)
