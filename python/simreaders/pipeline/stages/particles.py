"""Choosing particles, and the arrays on their axes."""

from simreaders.pipeline.stages.stage import Stage


class ParticleStage(Stage):
    pass
