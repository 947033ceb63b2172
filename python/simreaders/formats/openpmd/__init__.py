"""openPMD: not written yet, so it claims no file."""

from simreaders.model.format import FIELDS, Format, Port
from simreaders.model.properties import FIELD_ARRAYS


class OpenPMD(Format):
    title = "openPMD"
    reader_name = "OpenPMDReader"
    extensions = ("none",)
    ports = (Port(FIELDS, "tree"),)
    panel = (FIELD_ARRAYS,)

    @classmethod
    def mismatch(cls, path):
        return "no reader yet"
