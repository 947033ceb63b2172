"""OpenFOAM cases from adiosWrite: one ADIOS file for each time, with one block for each of the solver's ranks."""

from simreaders.formats.foam.format import FoamADIOS

__all__ = ["FoamADIOS"]
