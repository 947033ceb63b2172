import numpy as np
import pytest

from support.gdf import Domain
from support.paraview import INTEGRALS

SCRIPT = """
from vtkmodules.vtkFiltersCore import vtkFeatureEdges, vtkStaticCleanPolyData

reader = SimGDFReader(FileName=inputs, MergeLevels=1, CellToPoint=1, NormalizeAxes=1, AxisScale=[3, 2, 1])
result["volume"] = integrals(reader)["Volume"][0]
result["ranks"] = sum(reader.GetRankDataInformation(rank).GetNumberOfCells() > 0 for rank in range(2))
surface = Contour(Input=reader, ContourBy=["POINTS", "r"], Isosurfaces=[0.6], ComputeNormals=0)
joined, edges = vtkStaticCleanPolyData(), vtkFeatureEdges()
joined.SetInputData(servermanager.Fetch(surface))
edges.SetInputConnection(joined.GetOutputPort())
edges.FeatureEdgesOff()
edges.Update()
result["triangles"], result["open edges"] = (each.GetOutput().GetNumberOfCells() for each in (joined, edges))
result["walls"] = integrals(ExtractSurface(Input=reader))["Area"][0]
"""


def test_merged_levels_have_closed_contours_and_no_walls_between_ranks(tmp_path, paraview):
    boxes = ((0, (0, 0, 0), (12, 8, 10)), (1, (10, 2, 2), (12, 12, 16)), (2, (28, 10, 12), (12, 12, 16)))
    domain = Domain(boxes, cells=(12, 8, 10), left=(-1, -1, -1), size=(2, 2, 2))
    path = domain.write(tmp_path / "a.gdf", {"r": lambda x, y, z: np.sqrt(x * x + y * y + z * z)})
    result = paraview.run(INTEGRALS + SCRIPT, path, ranks=2).result
    assert (result["ranks"], result["open edges"]) == (2, 0) and result["triangles"] > 500
    assert (result["volume"], result["walls"]) == pytest.approx((6, 22))
