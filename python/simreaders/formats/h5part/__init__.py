"""H5Part and H5Block: one HDF5 group for each step, with particle data sets and block fields."""

from simreaders.formats.h5part.format import H5Part

__all__ = ["H5Part"]
