"""The checks on BP metadata must pass all that a sound writer puts beside the data that we show."""

import numpy as np
import pytest
from adios2 import bindings
from numpy.testing import assert_array_equal

import simreaders
from support.outputs import values

RAMP = np.arange(15.0).reshape(3, 5)
JOINED = 2**64 - 2
OPENPMD = {
    "/openPMD": "1.1.0",
    "/openPMDextension": np.zeros(1, "u4"),
    "/basePath": "/data/%T/",
    "/meshesPath": "meshes/",
    "/iterationEncoding": "groupBased",
    "/iterationFormat": "/data/%T/",
    **{f"/data/0/{name}": np.ones(1) for name in ("time", "dt", "timeUnitSI")},
    **{f"/data/0/meshes/a/{name}": np.ones(1) for name in ("unitSI", "gridUnitSI", "timeOffset")},
    **{f"/data/0/meshes/a/{name}": np.zeros(2) for name in ("gridGlobalOffset", "position")},
    "/data/0/meshes/a/gridSpacing": np.ones(2),
    "/data/0/meshes/a/unitDimension": np.zeros(7),
    "/data/0/meshes/a/axisLabels": ["y", "x"],
    "/data/0/meshes/a/geometry": "cartesian",
    "/data/0/meshes/a/dataOrder": "C",
}


def write_oddities(io, engine, step):
    """Put every kind of variable, with empty blocks, a growing shape, and gaps in the steps."""

    def put(name, dtype, shape, *blocks):
        variable = io.InquireVariable(name) or io.DefineVariable(name, np.zeros(1, dtype), shape, *blocks[0], False)
        if len(shape) == 2 and shape[0] != JOINED:
            variable.SetShape(shape)
        for start, count in blocks:
            if count:
                variable.SetSelection([start, count])
            engine.Put(variable, np.arange(50).astype(dtype), bindings.Mode.Sync)

    for dtype in ("i1", "u2", "i8", "f4", "c16")[step % 2 :]:
        put(f"global_{dtype}", dtype, [9 + step, 5], ([0, 0], [0, 5]), ([0, 0], [3, 5]), ([3, 0], [6 + step, 5]))
        put(f"local_{dtype}", dtype, [], ([], [4]), ([], [0]), ([], [20]))
        put(f"single_{dtype}", dtype, [], ([], []))
        put(f"each_{dtype}", dtype, [bindings.LocalValueDim], ([], []))
    put("joined", "f8", [JOINED, 2], ([], [3, 2]), ([], [1, 2]))
    engine.Put(io.InquireVariable("text") or io.DefineVariable("text"), "x" * step)


def write(path, parameters):
    for mode in (bindings.Mode.Write, bindings.Mode.Append):
        adios = bindings.ADIOS()
        io = adios.DeclareIO("test")
        io.SetEngine(path.suffix[1:])
        io.SetParameters(parameters)
        engine = io.Open(str(path), mode)
        for name, value in (OPENPMD | {"none": "", "texts": ["a", "", "ccc"], "z": np.ones(3, "c8")}).items():
            io.DefineAttribute(name, value)
        for step in range(3):
            engine.BeginStep()
            write_oddities(io, engine, step)
            if step == 0 and mode == bindings.Mode.Write:
                engine.PerformDataWrite()
                engine.Put(io.DefineVariable("/data/0/meshes/a", RAMP, [3, 5], [0, 0], [3, 5], False), RAMP)
            engine.EndStep()
        engine.Close()


@pytest.mark.parametrize("parameters", [{}, {"StatsLevel": "0"}, {"StatsBlockSize": "7"}, {"AsyncWrite": "true"}])
@pytest.mark.parametrize("name", ["a.bp4", "a.bp5"])
def test_sound_folders_open_whatever_else_they_hold(tmp_path, name, parameters):
    write(tmp_path / name, parameters)
    assert_array_equal(values(simreaders.read(tmp_path / name), "a"), RAMP.ravel())
