"""A tiny openPMD series in BP, of the kind that old versions of openPMD-api are weakest at."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from simreaders.dependencies import require

STEPS = [np.arange(6.0).reshape(2, 3) + 10 * number for number in range(2)]


def write(path: Path) -> None:
    """Write the steps as the scalar record rho of a series, variable-based if possible."""
    api = require("openpmd_api", path)
    series = api.Series(str(path), api.Access.create)
    if not api.__version__.startswith(("0.14", "0.15")):  # These would write an experimental layout, since withdrawn.
        series.iteration_encoding = api.Iteration_Encoding.variable_based
    for number, values in enumerate(STEPS):
        iteration = series.write_iterations()[number]
        iteration.time = float(number)
        mesh = iteration.meshes["rho"]
        mesh.axis_labels, mesh.grid_spacing, mesh.grid_global_offset = ["y", "x"], [1.0, 1.0], [0.0, 0.0]
        component = mesh[api.Mesh_Record_Component.SCALAR]
        component.position = [0.0, 0.0]
        component.reset_dataset(api.Dataset(values.dtype, values.shape))
        component.store_chunk(values)
        iteration.close()
    series.close()
