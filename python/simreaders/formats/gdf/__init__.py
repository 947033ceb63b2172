"""GDF, the Gridded Data Format: one HDF5 file a step, with a group for each refined grid and its particles."""

from simreaders.formats.gdf.format import GDF

__all__ = ["GDF"]
