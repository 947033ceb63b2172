"""The properties of grids and hierarchies that several formats share."""

from simreaders.model.properties.declaration import Property, Selection

_GRIDS = ("image", "rectilinear", "curvilinear", "amr")

FIELD_ARRAYS = Selection("FieldArrays", "The fields to read.", group="Fields")
STRIDE = Property("Stride", "Read every n-th grid point along each axis.", 1, minimum=1, group="Preview", needs=_GRIDS)
USE_BOUNDING_BOX = Property(
    "UseBoundingBox", "Read only the part of the grids that meets the bounding box.", False, group="Preview"
)
BOUNDING_BOX = Property(
    "BoundingBox",
    "The region to read, as xmin, xmax, ymin, ymax, zmin, zmax.",
    (0.0, 1.0, 0.0, 1.0, 0.0, 1.0),
    shown_if=USE_BOUNDING_BOX.name,
    group="Preview",
)
MAX_LEVEL = Property(
    "MaxLevel",
    "The finest refinement level to read; -1 reads them all.",
    -1,
    minimum=-1,
    group="Fields",
    needs=("amr",),
)

# The pipeline acts on these by itself; a format only lists the sets that apply to it.
GRID_PROPERTIES = (STRIDE, USE_BOUNDING_BOX, BOUNDING_BOX)
LEVEL_PROPERTIES = (MAX_LEVEL,)
PLACEMENT_PROPERTIES: tuple[Property, ...] = ()
