"""The properties of particles that several formats share."""

from simreaders.model.properties.declaration import Property, Selection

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

# The pipeline acts on these by itself.
PARTICLE_PROPERTIES = (PARTICLE_STRIDE, VERTEX_CELLS)
