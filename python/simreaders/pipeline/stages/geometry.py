"""Putting blocks in their true shape and place."""

from simreaders.pipeline.stages.stage import Stage


class GeometryStage(Stage):
    pass
