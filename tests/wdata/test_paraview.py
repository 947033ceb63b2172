from support.wdata import cycles_of, write_run

UNTICK = """
reader = OpenDataFile(inputs)
reader.UpdatePipeline()
result["before"] = list(GetTimeKeeper().TimestepValues)
reader.FieldArrays = ["rho"]
reader.UpdatePipelineInformation()
reader.UpdatePipeline(6.0)
result["after"] = list(GetTimeKeeper().TimestepValues)
result["range"] = reader.PointData["rho"].GetRange()
"""


def test_unticking_a_short_variable_gives_paraview_the_later_times(paraview, tmp_path):
    cycles_of(2).tofile(tmp_path / "run_V.wdat")
    run = paraview.run(UNTICK, write_run(tmp_path, "var V real"))
    assert (run.result["before"], run.result["after"]) == ([5, 5.5], [5, 5.5, 6])
    assert run.result["range"] == [cycles_of(3)[2].min(), cycles_of(3)[2].max()]
