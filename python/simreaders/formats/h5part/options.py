"""The properties that only this reader has."""

from simreaders.model.properties import Property

OPAL = "OPAL"  # Among a file's FEATURES.

LABORATORY_FRAME = Property(
    "LaboratoryFrame",
    "Place OPAL's bunch on the beam line, by the position and orientation of its reference particle.",
    False,
    group="Geometry",
    needs=(OPAL,),
)
