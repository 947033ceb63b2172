"""The properties that only this reader has."""

from simreaders.model.properties import Selection

PARTICLE_TYPES = Selection("ParticleTypes", "The types of particle to read.")
