"""The declaration of a reader's panel, from which its setters and ParaView's proxy XML both follow."""

from __future__ import annotations

from dataclasses import dataclass

Value = bool | int | float | str | tuple[float, ...]


@dataclass(frozen=True)
class Property:
    """A setting. The type of `default` picks the widget; the label is the name with spaces."""

    name: str
    tooltip: str
    default: Value
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    choices_from: str = ""  # A list in the file's Description, whose names follow `choices` in the drop-down.
    shown_if: str = ""  # A tick box that has to be on for this property to matter.
    advanced: bool = False


@dataclass(frozen=True)
class Selection:
    """A list of tick boxes, filled from the list of the same name in the file's Description."""

    name: str
    tooltip: str


FIELD_ARRAYS = Selection("FieldArrays", "The fields to read.")
PARTICLE_ARRAYS = Selection("ParticleArrays", "The particle properties to read.")

LOAD_SERIES = Property(
    "LoadSeries", "Treat the files numbered like the chosen one as its time steps.", True, advanced=True
)
STRIDE = Property("Stride", "Read every n-th grid point along each axis.", 1, minimum=1)
USE_BOUNDING_BOX = Property("UseBoundingBox", "Read only the part of the grids that meets the bounding box.", False)
BOUNDING_BOX = Property(
    "BoundingBox",
    "The region to read, as xmin, xmax, ymin, ymax, zmin, zmax.",
    (0.0, 1.0, 0.0, 1.0, 0.0, 1.0),
    shown_if=USE_BOUNDING_BOX.name,
)
MAX_LEVEL = Property("MaxLevel", "The finest refinement level to read; -1 reads them all.", -1, minimum=-1)
PARTICLE_STRIDE = Property("ParticleStride", "Read every n-th particle.", 1, minimum=1)
VERTEX_CELLS = Property(
    "GenerateVertexCells",
    "Give each particle a cell. Threshold, Clip and selection need them; Point Gaussian rendering does not.",
    True,
    advanced=True,
)
STORED_UNITS = Property("StoredUnits", "Show values as the file stores them, without its unit factors.", False)

# The pipeline acts on these by itself; a format only lists the ones that apply to it.
GRID_PROPERTIES = (STRIDE, USE_BOUNDING_BOX, BOUNDING_BOX)
PARTICLE_PROPERTIES = (PARTICLE_STRIDE, VERTEX_CELLS)
