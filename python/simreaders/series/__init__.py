"""From the names that a user gives to the steps and times of one data set."""

from simreaders.series.describing import describe_series
from simreaders.series.names import FileName, FileNames, as_paths, is_single

__all__ = ["FileName", "FileNames", "as_paths", "describe_series", "is_single"]
