"""The properties of particles that several formats share."""

from simreaders.model.properties.declaration import AUTOMATIC, Property, Selection

NONE = "(none)"
COORDINATES = "Coordinates"  # The list of what an axis can show. It follows from the arrays, unless a format gives it.

PARTICLE_ARRAYS = Selection("ParticleArrays", "The particle properties to read.", group="Particles")
PARTICLE_STRIDE = Property(
    "ParticleStride", "Read every n-th particle.", 1, minimum=1, group="Particles", needs=("particles",)
)
VERTEX_CELLS = Property(
    "GenerateVertexCells",
    "Give each particle a cell. Threshold, Clip and selection need them; Point Gaussian rendering does not.",
    True,
    advanced=True,
    group="Particles",
    needs=("particles",),
)
AXIS_ARRAYS = tuple(
    Property(
        f"{axis}Array",
        f"The scalar or component that gives each particle's {axis.lower()} coordinate. "
        "Pick a momentum to see phase space.",
        AUTOMATIC,
        choices=(AUTOMATIC, NONE),
        choices_from=COORDINATES,
        group="Particles",
        needs=("particles",),
    )
    for axis in "XYZ"
)

# The pipeline acts on these by itself.
PARTICLE_PROPERTIES = (PARTICLE_STRIDE, VERTEX_CELLS)
