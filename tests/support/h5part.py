"""H5Part files filled from formulas."""

import h5py
import numpy as np

from support.wdata import formula


def beam(count, step=0):
    index = np.arange(count)
    columns = {"x": 0.5 * index + step, "y": np.sin(index), "z": -2.0 * index}
    return columns | {"px": index + 0.25, "py": index**2.0, "pz": np.cos(index + step), "id": 2**60 + 2 * index + 1}


def write_steps(path, steps, times=None, name="Step#{}", mode="w", **options):
    """`steps` maps each step's number to its data sets."""
    with h5py.File(path, mode) as file:
        for row, (number, columns) in enumerate(steps.items()):
            group = file.create_group(name.format(number))
            if times is not None:
                group.attrs["TimeValue"] = [times[row]]
            for label, values in columns.items():
                group.create_dataset(label, data=values, **options)
    return path


def add_field(path, step, name, shape=(4, 6, 5), origin=(1, -2, 3), spacing=(0.5, 2, 0.25), components=1, **options):
    axes = [start + gap * np.arange(size) for start, gap, size in zip(origin, spacing, shape, strict=True)]
    with h5py.File(path, "a") as file:
        field = file.require_group(f"Step#{step}/Block/{name}")
        field.attrs.update(__Origin__=np.array(origin, float), __Spacing__=np.array(spacing, float))
        for index in range(components):
            values = formula(*np.meshgrid(*axes, indexing="ij"), step, index)
            field.create_dataset(str(index), data=values.T, **options)
    return path
