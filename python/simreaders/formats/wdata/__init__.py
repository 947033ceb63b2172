"""W-data: a text header and one binary file for each variable."""

from simreaders.formats.wdata.format import WData

__all__ = ["WData"]
