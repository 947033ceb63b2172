"""Run by ctest in pvbatch: the plugin in the given folder must load by itself and read a file."""

import sys
import tempfile
from pathlib import Path

from paraview import simple

import simreaders
from simreaders.demo import wdata

if not Path(simreaders.__file__).is_relative_to(sys.argv[1]):
    raise RuntimeError(f"the package comes from {simreaders.__file__}, not from the installed folder")
with tempfile.TemporaryDirectory() as folder:
    reader = simple.OpenDataFile(str(wdata.write(Path(folder))))
    reader.UpdatePipeline()
    low, high = reader.PointData["density"].GetRange()
    if not low < high:
        raise RuntimeError(f"{reader.GetXMLName()} read no density")
