"""The properties that only this reader has."""

from simreaders.model.properties import Property, Selection

REGIONS = Selection("Regions", "The mesh regions to read.")
PATCHES = Selection("Patches", "The boundary patches to read, in every region that has them.")
CLOUDS = Selection("Clouds", "The Lagrangian clouds to read.")
INTERNAL_MESH = Property("InternalMesh", "Read the cells. Without them, only the patches are shown.", True)
CELL_TO_POINT = Property(
    "CellToPoint", "Also give cell fields at the points, with the patch values on the boundary.", False
)
GHOST_CELLS = Property(
    "GhostCells",
    "In parallel, read the ghost cells that filters ask for, so that no walls or seams show between pieces.",
    True,
    advanced=True,
)
