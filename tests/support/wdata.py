"""W-data files filled from one formula."""

import numpy as np

SHAPE = (4, 6, 5)
ORIGIN = (-2.0, 1.0, 10.0)
SPACING = (0.5, 2.0, 0.25)


def formula(x, y, z, cycle=0, component=0):
    return 1 + x + 10 * y + 100 * z + 0.5 * x * y + 1000 * cycle + 7 * component


def complex_formula(x, y, z, cycle=0):
    return formula(x, y, z, cycle) - 3j * formula(y, z, x, cycle)


def lattice(shape=SHAPE, axes=None):
    axes = axes or [ORIGIN[axis] + SPACING[axis] * np.arange(size) for axis, size in enumerate(shape)]
    return [*np.meshgrid(*axes, indexing="ij"), 0, 0][:3]


def cycles_of(count, components=1, shape=SHAPE, axes=None):
    grid = lattice(shape, axes)
    return np.array([[formula(*grid, cycle, index) for index in range(components)] for cycle in range(count)])


def write_header(folder, *lines, shape=SHAPE, cycles=3, comment="", **changes):
    """Write run.wtxt. A keyword changes a tag, or drops it if None."""
    tags = {}
    for axis, size, origin, spacing in zip("xyz", shape, ORIGIN, SPACING, strict=False):
        tags |= {f"n{axis}": size, f"d{axis}": spacing, f"{axis}0": origin}
    tags |= {"datadim": len(shape), "prefix": "run", "cycles": cycles, "t0": 5, "dt": 0.5} | changes
    path = folder / "run.wtxt"
    entries = [f"{tag} {value}" for tag, value in tags.items() if value is not None]
    path.write_text("\n".join([f"# {comment}", *entries, *lines]), encoding="utf-8")
    return path


def write_run(folder, *lines, shape=SHAPE, cycles=3, **changes):
    """Write a run with the real variable rho and the vector flow."""
    cycles_of(cycles, 1, shape).tofile(folder / "run_rho.wdat")
    cycles_of(cycles, 3, shape).tofile(folder / "run_flow.wdat")
    return write_header(folder, "var rho real 1/fm^3", "var flow vector", *lines, shape=shape, cycles=cycles, **changes)
