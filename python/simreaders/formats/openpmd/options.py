"""The properties that only this reader has, and what a request makes of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from simreaders.model.properties import Property, Selection

AZIMUTHAL_MODES = "azimuthal modes"  # In a file's FEATURES, if it has fields that are rebuilt around an axis.

SPECIES = Selection("Species", "The particle species to read.", group="Particles")
DESTAGGER = Property(
    "Destagger",
    "Interpolate records whose components sit at different places in the cell to the grid's nodes.",
    True,
    group="Fields",
    needs=("image", "rectilinear", "curvilinear", "amr"),
)
_of_modes = partial(Property, group="Geometry", needs=(AZIMUTHAL_MODES,))
NUMBER_OF_ANGLES = _of_modes(
    "NumberOfAngles", "The cells around the axis when a thetaMode field is rebuilt in 3D.", 32, minimum=3, maximum=4096
)
AZIMUTHAL_MODE = _of_modes(
    "AzimuthalMode", "The one mode of thetaMode fields to show; -1 sums them all.", -1, minimum=-1
)
SINGLE_PLANE = _of_modes("SinglePlane", "Show thetaMode fields on one plane through the axis instead of in 3D.", False)
PLANE_ANGLE = _of_modes(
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
    common_grid: bool = False
    is_refined: bool = False  # Some step of the series has refinement.
