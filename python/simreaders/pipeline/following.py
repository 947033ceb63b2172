"""Picking up the steps that a running simulation adds."""

from simreaders.pipeline.algorithm import Algorithm


class FollowingAlgorithm(Algorithm):
    pass
