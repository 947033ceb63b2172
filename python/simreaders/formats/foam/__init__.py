"""OpenFOAM: not written yet, so it claims no file."""

from simreaders.model.format import FIELDS, Format, Port
from simreaders.model.properties import FIELD_ARRAYS


class FoamADIOS(Format):
    title = "OpenFOAM"
    reader_name = "FoamADIOSReader"
    extensions = ("none",)
    ports = (Port(FIELDS, "tree"),)
    panel = (FIELD_ARRAYS,)

    @classmethod
    def mismatch(cls, path):
        return "no reader yet"
