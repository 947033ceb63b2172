"""HDF5, ADIOS2 and JSON files as one tree of nodes, on which the standard is defined."""
