"""Filters for the particles of any reader. They work with VTK alone, and reduce over ParaView's ranks."""

from simreaders.filters.histogram import SimParticleHistogram
from simreaders.filters.statistics import SimBeamStatistics

__all__ = ["SimBeamStatistics", "SimParticleHistogram"]
