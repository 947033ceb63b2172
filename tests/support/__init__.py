"""Helpers that the tests share."""

from simreaders.formats import FORMATS

FORMAT_NAMES = {each.__module__.split(".")[2]: each for each in FORMATS}
