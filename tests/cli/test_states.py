"""`simreaders demo`, the state files that go with it, and scripting."""

import re

import numpy as np
import pyvista

import simreaders
from simreaders.demo import demo_name
from simreaders.formats import FORMATS
from support import wdata
from support.cli import ODD_NAME, coloured, pixels
from support.paraview import ROOT, environment

NAMES = [demo_name(each) for each in FORMATS]


def test_each_state_gives_the_picture_of_the_demo(user, paraview, tmp_path):
    user("demo", "my data")
    states = {name: ROOT / "state_files" / f"{name}.pvsm" for name in NAMES}
    for state in states.values():
        assert not re.search(r'value="/[a-z]', state.read_text())
    paraview.run(
        """
        for name, state in inputs["states"].items():
            LoadState(state, data_directory=inputs["folder"], restrict_to_data_directory=True)
            SaveScreenshot(f"{name}.png", GetRenderViews()[-1], ImageResolution=[1280, 800])
            for proxy in [*GetViews(), *reversed(GetSources().values())]:
                Delete(proxy)
        """,
        {"states": states, "folder": tmp_path / "my data"},
    )
    for name in NAMES:
        demo, loaded = pixels(tmp_path / "my data" / f"{name}.png"), pixels(tmp_path / f"{name}.png")
        assert coloured(demo).mean() > 0.02, name
        differs = np.abs(demo - loaded).max(axis=2) > 40
        assert differs[coloured(demo)].mean() < 0.05, f"{name}: run scripts/make_states.py"


def test_trace_and_saved_states_reproduce_the_settings(paraview, tmp_path):
    folder = tmp_path / ODD_NAME
    folder.mkdir()
    header = wdata.write_run(folder)
    run = paraview.run(
        """
        from paraview import smstate, smtrace

        def take_settings():
            (reader,) = GetSources().values()
            reader.UpdatePipeline(5.0)
            seen = [list(reader.FileName), reader.Stride, list(reader.FieldArrays), reader.PointData.keys()]
            seen.append(reader.GetDataInformation().GetExtent())
            Delete(reader)
            return seen

        config = smtrace.start_trace()
        config.SetPropertiesToTraceOnCreate(config.RECORD_MODIFIED_PROPERTIES)
        SimWDataReader(FileName=[inputs], Stride=2, FieldArrays=["flow"])
        scripts = {"trace": smtrace.stop_trace()}
        options = servermanager.ProxyManager().NewProxy("pythontracing", "PythonStateOptions")
        scripts["python state"] = smstate.get_state(servermanager._getPyProxy(options))
        SaveState("saved.pvsm")
        result["original"] = take_settings()
        for name, script in scripts.items():
            exec(script, {})
            result[name] = take_settings()
        LoadState("saved.pvsm")
        result["state"] = take_settings()
        """,
        header,
        program="pvpython",
        load_plugin=False,
        env=environment() | {"PV_PLUGIN_PATH": str(paraview.plugin.parent)},
    )
    expected = [[str(header)], 2, ["flow"], ["flow"], [0, 1, 0, 2, 0, 2]]
    assert run.result == dict.fromkeys(["original", "trace", "python state", "state"], expected)


def test_example_script(user, demos, display, tmp_path):
    user("run", "pvbatch", ROOT / "examples" / "picture.py", demos["wdata"], "density", "out.png", DISPLAY=display)
    picture = pixels(tmp_path / "out.png")
    assert len(np.unique(picture[200:600, 400:800].reshape(-1, 3), axis=0)) > 100


def test_pyvista_wraps_what_is_read(tmp_path):
    grid = pyvista.wrap(simreaders.read(wdata.write_run(tmp_path), step=-1))
    np.testing.assert_allclose(grid["rho"], wdata.formula(*grid.points.T, cycle=2))
