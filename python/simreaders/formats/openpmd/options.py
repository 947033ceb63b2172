"""The properties that only this reader has, and what a request makes of them."""

from __future__ import annotations

from dataclasses import dataclass

from simreaders.model.properties import Property, Selection

SPECIES = Selection("Species", "The particle species to read.")
DESTAGGER = Property(
    "Destagger", "Interpolate records whose components sit at different places in the cell to the grid's nodes.", True
)
NUMBER_OF_ANGLES = Property(
    "NumberOfAngles", "The cells around the axis when a thetaMode field is rebuilt in 3D.", 32, minimum=3, maximum=4096
)
AZIMUTHAL_MODE = Property(
    "AzimuthalMode", "The one mode of thetaMode fields to show; -1 sums them all.", -1, minimum=-1
)
SINGLE_PLANE = Property("SinglePlane", "Show thetaMode fields on one plane through the axis instead of in 3D.", False)
PLANE_ANGLE = Property(
    "PlaneAngle", "The angle of that plane in degrees, from +x towards +y.", 0.0, shown_if=SINGLE_PLANE.name
)
THETA_PROPERTIES = (NUMBER_OF_ANGLES, AZIMUTHAL_MODE, SINGLE_PLANE, PLANE_ANGLE)


@dataclass(frozen=True)
class Options:
    destagger: bool = True
    stored_units: bool = False
    length_unit: float = 1.0  # In metres. Fields and particles share it, so that they line up.
    angles: int = 4
    mode: int = -1
    plane_angle: float | None = None
    max_level: int = -1
    is_refined: bool = False  # Some step of the series has refinement.
