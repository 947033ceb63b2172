"""The properties that only this reader has."""

from simreaders.formats.h5part import particles
from simreaders.model.properties import Property

COORDINATES = "Coordinates"
AXIS_ARRAYS = tuple(
    Property(
        f"{axis}Array",
        f"The data set that gives each particle's {axis.lower()} coordinate. Pick a momentum to see phase space.",
        particles.AUTOMATIC,
        choices=(particles.AUTOMATIC, particles.NONE),
        choices_from=COORDINATES,
    )
    for axis in "XYZ"
)
