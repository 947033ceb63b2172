from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from harness import Job, Prepare, our_opening, our_read

ANGLES = 32  # The reader's default.


def _series(path: Path) -> Any:
    import openpmd_api as api

    return api.Series(str(path), api.Access.create, '{"hdf5": {"dataset": {"chunks": "none"}}}')


def _store(component: Any, values: np.ndarray, factor: float = 1.0) -> None:
    import openpmd_api as api

    component.reset_dataset(api.Dataset(values.dtype, values.shape))
    component.store_chunk(values)
    component.unit_SI = factor
    component.series_flush()


def _mesh(iteration: Any, name: str, labels: str, components: str, shape: tuple[int, ...]) -> Any:
    mesh = iteration.meshes[name]
    mesh.axis_labels = list(labels)
    mesh.grid_spacing = [0.5] * len(labels)
    mesh.grid_global_offset = [0.0] * len(labels)
    for component in [mesh[each] for each in components] or [mesh]:
        component.position = [0.0] * len(labels)
        _store(component, np.random.default_rng(0).random(shape), 1e9)
    return mesh


def _species(iteration: Any, count: int) -> None:
    import openpmd_api as api

    species, random = iteration.particles["electrons"], np.random.default_rng(0)
    for axis in "xyz":
        _store(species["position"][axis], random.random(count), 1e-6)
        _store(species["momentum"][axis], random.random(count), 2.73e-22)
        species["positionOffset"][axis].reset_dataset(api.Dataset(np.dtype(float), [count]))
        species["positionOffset"][axis].make_constant(0.0)
    _store(species["weighting"], random.random(count))


def _maker(ending: str, fill: Callable[[Any, float], object], is_series: bool = False) -> Callable[[Path, float], Path]:
    def make(folder: Path, scale: float) -> Path:
        series = _series(folder / f"run_%06T.{ending}")
        for number in range(round(1000 * scale) if is_series else 1):
            iteration = series.iterations[number]
            iteration.time = 0.5 * number
            fill(iteration, scale)
            iteration.close()
        series.close()
        (folder / "run.pmd").write_text(f"run_%06T.{ending}\n")
        return folder / f"run_000000.{ending}"

    return make


def _cube(iteration: Any, scale: float) -> None:
    _mesh(iteration, "E", "zyx", "xyz", (round(256 * scale), 256, 256))


def _beam(iteration: Any, scale: float) -> None:
    _species(iteration, round(10_000_000 * scale))


def _modes(iteration: Any, scale: float) -> None:
    import openpmd_api as api

    _mesh(iteration, "E", "rz", "rtz", (3, 128, round(1024 * scale))).geometry = api.Geometry.thetaMode


def small_step(iteration: Any, scale: float) -> None:
    for name, components in (("B", "xyz"), ("E", "xyz"), ("rho", "")):
        _mesh(iteration, name, "zyx", components, (6, 5, 4))
    _species(iteration, 10)


def paraview_reader(port: int) -> Prepare:
    def prepare(path: Path) -> Callable[[], object]:
        import inspect

        import openpmd_api  # noqa: F401

        inspect.getargspec = inspect.getfullargspec  # ParaView 5.11 still imports this name.
        from paraview.algorithms.openpmd import openPMDReader

        def read() -> object:
            reader = openPMDReader()
            reader.SetFileName(str(path.with_name("run.pmd")))
            reader.UpdateInformation()
            reader.Update(port)
            return reader.GetOutputDataObject(port)

        return read

    return prepare


def viewer(path: Path) -> Callable[[], object]:
    from openpmd_viewer import OpenPMDTimeSeries

    def read() -> object:
        series = OpenPMDTimeSeries(str(path.parent), backend="h5py")
        # A plane holds two opposite angles, so these are the same values as ours, without coordinates or interleaving.
        angles = np.linspace(0, np.pi, ANGLES // 2, endpoint=False)
        return [series.get_field("E", axis, iteration=0, theta=angle)[0] for axis in "xyz" for angle in angles]

    return read


def viewer_opening(path: Path) -> Callable[[], object]:
    from openpmd_viewer import OpenPMDTimeSeries

    return lambda: OpenPMDTimeSeries(str(path.parent), backend="h5py" if path.suffix == ".h5" else "openpmd-api")


def raw_hdf5(path: Path) -> Callable[[], object]:
    import h5py

    def arrays(group: Any) -> Iterator[np.ndarray]:
        for member in group.values():
            yield from [member[()]] if isinstance(member, h5py.Dataset) else arrays(member)

    def read() -> object:
        with h5py.File(path) as file:
            return list(arrays(file))

    return read


def raw_bp(path: Path) -> Callable[[], object]:
    import openpmd_api as api

    def read() -> object:
        series = api.Series(str(path), api.Access.read_only)
        arrays = [component.load_chunk() for _, component in series.iterations[0].meshes["E"].items()]
        series.close()
        return arrays

    return read


def with_api(prepare: Prepare) -> Prepare:
    def prepared(path: Path) -> Callable[[], object]:
        import openpmd_api  # noqa: F401

        return prepare(path)

    return prepared


def _against_paraview(name: str, title: str, make: Any, ours: Prepare, port: int, raw: Prepare) -> Job:
    return Job(name, title, make, ours, paraview_reader(port), "ParaView's openPMD reader", raw, peer_in_paraview=True)


JOBS = [
    _against_paraview("openpmd", "openPMD HDF5, 256³ vector", _maker("h5", _cube), our_read(), 0, raw_hdf5),
    _against_paraview("openpmd-bp5", "openPMD BP5, 256³ vector", _maker("bp5", _cube), with_api(our_read()), 0, raw_bp),
    _against_paraview("openpmd-particles", "openPMD, 10M particles", _maker("h5", _beam), our_read(), 1, raw_hdf5),
    Job(
        "openpmd-theta",
        f"openPMD thetaMode, 128 x 1024 vector at {ANGLES} angles",
        _maker("h5", _modes),
        our_read(),
        viewer,
        "openPMD-viewer",
    ),
    *(
        Job(
            f"openpmd-series{suffix}",
            f"openPMD, opening 1000 {storage} files",
            _maker(ending, small_step, is_series=True),
            with_api(our_opening),
            viewer_opening,
            "openPMD-viewer",
        )
        for suffix, ending, storage in (("", "h5", "HDF5"), ("-bp5", "bp5", "BP5"))
    ),
]
