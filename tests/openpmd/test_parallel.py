import numpy as np
import pytest

from support import openpmd as pmd
from support.openpmd import curved, linear, mesh, single
from support.paraview import INTEGRALS

SCRIPT = """
for name in ("yee", "theta", "amr"):
    reader = SimOpenPMDReader(FileName=[inputs[name]])
    reader.UpdatePipeline()
    figures = result[name] = {"cells": {"count": [reader.GetDataInformation().GetNumberOfCells()]}}
    figures["whole"] = integrals(reader)
    cut = Slice(Input=reader)
    cut.SliceType.Origin, cut.SliceType.Normal = inputs["centres"][name], [1, 0.3, 0.2]
    figures["slice"] = integrals(cut)
    if name != "amr":
        figures["surface"] = integrals(ExtractSurface(Input=reader))  # Before a filter asks for ghost cells.
        levels = inputs["levels"][name]
        contour = Contour(Input=reader, ContourBy=["POINTS", "rho"], Isosurfaces=levels, ComputeNormals=0)
        figures["contour"] = integrals(contour)
        figures["gradient"] = integrals(Gradient(Input=reader, ScalarArray=["POINTS", "E"]))

particles = OutputPort(SimOpenPMDReader(FileName=[inputs["yee"]]), 1)
particles.UpdatePipeline()
summary = particles.GetDataInformation()
result["particles"] = {"all": {"count": [summary.GetNumberOfPoints()], "bounds": summary.GetBounds()}}
"""


def test_results_do_not_depend_on_the_number_of_ranks(tmp_path, paraview):
    inputs = {"yee": tmp_path / "yee.bp5", "theta": tmp_path / "theta.h5", "amr": tmp_path / "amr.bp5"}
    size, centre = {"x": 9, "y": 8, "z": 31}, dict.fromkeys("xyz", 0.5)
    with single(inputs["yee"]) as step:
        mesh(step, "E", dict.fromkeys("xyz", curved), position=pmd.YEE, size=size)
        mesh(step, "rho", linear, size=size)
        pmd.species(step, "e", 101)
        pmd.species(step, "ions", 2)
    with single(inputs["theta"]) as step:
        staggered = {"r": {"r": 0.5}, "z": {"z": 0.5}}
        pmd.theta_mesh(step, "E", pmd.cylindrical_components(curved, linear, curved), "rz", staggered, rings=27)
        pmd.theta_mesh(step, "rho", pmd.in_cylinder(linear), rings=27)
    with single(inputs["amr"]) as step:
        mesh(step, "rho", curved, position=centre, size=size)
        fine = ({axis: 2 * each for axis, each in size.items()}, {axis: each / 2 for axis, each in pmd.SPACING.items()})
        boxes = [[(4, 30), (2, 8), (2, 10)], [(30, 50), (4, 12), (6, 14)]]
        mesh(step, "rho_lvl1", curved, "zyx", centre, *fine, blocks=boxes)
    inputs["centres"] = {"yee": [1.1, 4, 40], "theta": [0.3, 0.1, 2], "amr": [1.1, 4, 40]}
    # Integrate Variables loses its arrays if the first rank has no cells, so every rank gets a contour.
    inputs["levels"] = {"yee": [2541.3, 5041.3, 6041.3, 7541.3], "theta": [1203.7]}
    serial = paraview.run(INTEGRALS + SCRIPT, inputs).result
    assert serial["yee"]["whole"]["Volume"] == pytest.approx([4 * 1.75 * 60])
    assert serial["theta"]["whole"]["Volume"] == pytest.approx([8 * 16 * 6.5**2 * np.sin(np.pi / 16)])
    assert serial["amr"]["whole"]["Volume"] == pytest.approx([4.5 * 2 * 62])
    assert serial["particles"]["all"]["count"] == [103]
    assert all(serial[name][kind]["Area"][0] > 1 for name in ("yee", "theta") for kind in ("slice", "contour"))
    for ranks in (2, 3):
        parallel = paraview.run(INTEGRALS + SCRIPT, inputs, ranks=ranks).result
        for name, figures in serial.items():
            for kind, sums in figures.items():
                for array, expected in sums.items():
                    tolerance = 1e-5 * np.abs(expected).max()
                    assert parallel[name][kind][array] == pytest.approx(expected, abs=tolerance), (
                        ranks,
                        name,
                        kind,
                        array,
                    )
