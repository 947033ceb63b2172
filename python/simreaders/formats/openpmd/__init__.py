"""openPMD, from the 2015 draft to 2.0: one interpreter of the standard over HDF5, ADIOS2 and JSON."""

from simreaders.formats.openpmd.format import OpenPMD

__all__ = ["OpenPMD"]
