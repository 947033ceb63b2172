"""Recognising a file, describing it, and opening one of its steps."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from simreaders.errors import ReadError
from simreaders.formats.gdf import particles
from simreaders.formats.gdf.container import Domain, subgroup_attributes
from simreaders.formats.gdf.fields import Fields
from simreaders.formats.gdf.options import PARTICLE_TYPES
from simreaders.formats.gdf.quantities import dataset_units
from simreaders.model.blocks import Contents, Hierarchy
from simreaders.model.description import Description, Item, Layout, Step
from simreaders.model.format import FIELDS, PARTICLES, Format, Port, Request
from simreaders.model.properties import (
    FIELD_ARRAYS,
    FILE_METADATA,
    GRID_PROPERTIES,
    LEVEL_PROPERTIES,
    LOAD_SERIES,
    PARTICLE_ARRAYS,
    PARTICLE_PROPERTIES,
    PLACEMENT_PROPERTIES,
    STORED_UNITS,
    TIME_PROPERTIES,
)
from simreaders.storage import hdf5

_MARK = "gridded_data_format"
_BLOCK = "grids"


class GDF(Format):
    title = "GDF"
    reader_name = "GDFReader"
    extensions = ("gdf", "h5", "hdf5")
    ports = (Port(FIELDS, "amr"), Port(PARTICLES, "tree", PARTICLE_ARRAYS))
    panel = (
        FIELD_ARRAYS,
        *LEVEL_PROPERTIES,
        *GRID_PROPERTIES,
        PARTICLE_TYPES,
        PARTICLE_ARRAYS,
        *PARTICLE_PROPERTIES,
        STORED_UNITS,
        *PLACEMENT_PROPERTIES,
        FILE_METADATA,
        *TIME_PROPERTIES,
        LOAD_SERIES,
    )

    @classmethod
    def mismatch(cls, path: Path) -> str | None:
        if not hdf5.is_hdf5(path):
            return "not HDF5"
        with hdf5.open_file(path) as file:
            return None if file.links.exists(_MARK.encode()) else f"no /{_MARK} group"

    def describe(self, path: Path) -> Description:
        with hdf5.open_file(path) as file:
            if not file.links.exists(_MARK.encode()):
                raise ReadError(path, f"it has no /{_MARK} group")
            domain = Domain(path, file)
            units = dataset_units(file)
            fields = Fields(domain, units, keep_stored=False)
            types = particles.survey(domain, keep_stored=False)
            columns = {name: info for each in types.values() for name, info in each.infos().items()}
            software = subgroup_attributes(file, _MARK)
        blocks = {
            FIELDS: {_BLOCK: Layout("amr")},
            PARTICLES: dict.fromkeys(types, Layout("particles")),
        }
        lists = {
            FIELD_ARRAYS.name: [info.item(name) for name, info in fields.infos.items()],
            PARTICLE_TYPES.name: [Item(name) for name in types],
            PARTICLE_ARRAYS.name: [info.item(name) for name, info in columns.items()],
        }
        writer = " ".join(str(software.get(name, "")) for name in ("data_software", "data_software_version"))
        base_units = {name: units.get(name, "") for name in ("time_unit", "length_unit")}
        return Description([Step(path, 0, domain.time, blocks)], lists, writer.strip(), **base_units)

    @contextmanager
    def open_step(self, request: Request) -> Iterator[Contents]:
        path = request.step.path
        with hdf5.open_file(path) as file:
            domain = Domain(path, file)
            domain.limit_cache()
            domain.warn_if_curved()
            units = dataset_units(file)
            contents = _grids(request, domain, units) if request.port == FIELDS else _particles(request, domain)
            contents.attributes |= hdf5.attributes(file) | subgroup_attributes(file, _MARK) | domain.parameters
            contents.attributes |= {name: unit for name, unit in units.items() if name.endswith("_unit")}
            yield contents


def _grids(request: Request, domain: Domain, units: dict[str, str]) -> Contents:
    fields = Fields(domain, units, request.setting(STORED_UNITS))
    domain.warn_if_outside()
    hierarchy = Hierarchy(
        domain.left,
        domain.spacings,
        domain.flat,
        domain.levels,
        domain.lower,
        domain.cells,
        fields.infos,
        read=fields.read,
        file_order=domain.file_order,
    )
    labels = (field.quantity.attributes(name) for name, field in fields.stored.items())
    return Contents({_BLOCK: hierarchy}, {label: text for each in labels for label, text in each.items()})


def _particles(request: Request, domain: Domain) -> Contents:
    if not request.step.layouts[PARTICLES] and not domain.particle_counts.any():
        return Contents()
    # A type that the sample of grids missed has no tick box. It is shown, not lost.
    listed = {name for step in request.steps for name in step.layouts[PARTICLES]}
    unticked = listed - request.ticked[PARTICLE_TYPES.name]
    types = particles.collect(domain, request.setting(STORED_UNITS), lambda name: name not in unticked)
    attributes = {label: value for each in types.values() for label, value in each.attributes().items()}
    return Contents({name: each.block() for name, each in types.items()}, attributes)
