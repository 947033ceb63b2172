"""Beams from formulas, in openPMD files that openPMD-viewer reads too. Rows are in another order at each step."""

import h5py
import numpy as np

from support.openpmd import put
from support.outputs import blocks, points, update, values

MASS, CHARGE, LIGHT = 9.1093837139e-31, -1.602176634e-19, 299792458.0
LARGE_IDS = 2**63 + 5  # Neighbours up here are the same double.


def beam(step, count=300, first_id=LARGE_IDS, seed=0):
    """Return columns in the order of the ids. u is p/(m c)."""
    a, b, c, d, e, f, g = np.random.default_rng(seed).normal(size=(7, count))
    u = np.column_stack([0.4 * d - 0.3 * a + 0.02 * step * a**2, 0.1 * e + 0.05 * b, 20 + 5 * step + 2 * f + c])
    place = np.column_stack([2 * a + 1, 0.5 * b - 3, 4 * c + 10 * step]) * 1e-6
    place[:, :2] += 2e-5 * step * u[:, :2] / u[:, 2:]
    ids = np.arange(count, dtype=np.uint64) + np.uint64(first_id)
    return {"id": ids, "place": place, "u": u, "w": 1e3 * np.exp(g), "gamma": np.sqrt(1 + (u**2).sum(axis=1))}


def add_species(group, columns, order=slice(None), macro_weighted=False, with_ids=True):
    def record(name, data, dimension, weighted=0, power=0.0):
        parts = data.items() if isinstance(data, dict) else [("", data)]
        for label, part in parts:
            where = f"{name}/{label}".rstrip("/")
            if np.ndim(part):
                put(group, where, part[order], unitSI=1.0)
            else:
                put(group, where, value=part, shape=np.array([len(columns["w"])], np.uint64), unitSI=1.0)
        dimension = np.pad(np.array(dimension, float), (0, 7 - len(dimension)))
        group[name].attrs.update(unitDimension=dimension, macroWeighted=weighted, weightingPower=power, timeOffset=0.0)

    factor = columns["w"] if macro_weighted else 1.0
    momentum = columns["u"].T * factor * MASS * LIGHT
    shift = np.array([0, 0, 1e-5])
    record("position", dict(zip("xyz", (columns["place"] - shift).T, strict=True)), [1])
    record("positionOffset", dict(zip("xyz", shift, strict=True)), [1])
    record("momentum", dict(zip("xyz", momentum, strict=True)), [1, 1, -1], int(macro_weighted), 1.0)
    record("mass", MASS * factor, [0, 1], int(macro_weighted), 1.0)
    record("charge", CHARGE * factor, [0, 0, 1, 1], int(macro_weighted), 1.0)
    record("weighting", columns["w"], [], 1, 1.0)
    if with_ids:
        record("id", columns["id"], [])


def write_run(folder, species, steps=3, shuffled=True, **options):
    """`species` maps names to functions of the step that give columns, or None where the species is absent."""
    for step in range(steps):
        with h5py.File(folder / f"run_{step}.h5", "w") as file:
            texts = {"openPMD": "1.1.0", "basePath": "/data/%T/", "particlesPath": "particles/"}
            texts |= {"iterationEncoding": "fileBased", "iterationFormat": "run_%T.h5"}
            file.attrs.update({name: np.bytes_(text) for name, text in texts.items()}, openPMDextension=np.uint32(1))
            iteration = put(file, f"data/{step}", time=float(step), dt=1.0, timeUnitSI=1.0)
            for name, make in species.items():
                if columns := make(step):
                    order = np.random.default_rng(step).permutation(len(columns["w"])) if shuffled else slice(None)
                    add_species(iteration.create_group(f"particles/{name}"), columns, order, **options)
    return folder / "run_0.h5"


def in_pieces(reader, name, time=0, pieces=1, block="e"):
    """Return an array, or the points, of one species as its pieces give them."""
    port = reader.port_names.index("Particles")
    parts = [blocks(update(reader, port, time, piece, pieces))[block] for piece in range(pieces)]
    return np.concatenate([points(part) if name == "points" else values(part, name) for part in parts])


def table(data):
    columns = (data.GetColumn(index) for index in range(data.GetNumberOfColumns()))
    return {each.GetName(): [each.GetValue(row) for row in range(each.GetNumberOfValues())] for each in columns}
