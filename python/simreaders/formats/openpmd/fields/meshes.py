"""One mesh record: its axes in the order of the stored shape, and where on them its components lie."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from simreaders.errors import ReadError
from simreaders.formats.openpmd.container.nodes import Boxes, Node
from simreaders.formats.openpmd.options import Options
from simreaders.formats.openpmd.records.lazy import at_nodes, masked, padded
from simreaders.formats.openpmd.records.record import Quantity, Record, numbers, quantities, text
from simreaders.indexing import Array
from simreaders.limits import MAX_AXIS_POINTS, check_limit
from simreaders.storage.stored import StoredArray

_LEVEL_SUFFIX = re.compile(r"(.+?)(_lvl([0-9]{1,2})|(_patch[0-9]+)?_lev([0-9]{2}))")
_LENGTH = (1, 0, 0, 0, 0, 0, 0)
_VIEWABLE_DECADES = 2
_SAME_PLACE = 1e-3  # In cells; attributes of single precision must still agree.


class UnknownGeometry(ReadError):
    """A sound record that cannot be drawn."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """`shape` and the lists leave out the axis of thetaMode's planes."""

    record: Record
    stem: str  # The name without its level.
    level: int
    patch: str
    planes: int  # Zero unless the geometry is thetaMode.
    sine_sign: int
    labels: tuple[str, ...]
    shape: tuple[int, ...]
    offset: Array
    spacing: Array
    stretch: Array  # What offset and spacing were multiplied by to make a viewable box.
    positions: dict[str, Array]
    written: Callable[[str], Boxes | None] | None = None  # By component, where the storage's own list will not do.

    @property
    def suffix(self) -> str:
        return self.record.name.removeprefix(self.stem)

    @property
    def directions(self) -> tuple[int, ...]:
        """Return 0, 1 or 2 for each stored axis. Axes with other labels take the free ones, the fastest first."""
        named = ["xyz".index(label) if label in ("x", "y", "z") else None for label in self.labels]
        free = [direction for direction in range(3) if direction not in named][: named.count(None)]
        return tuple(free.pop() if direction is None else direction for direction in named)

    @property
    def is_staggered(self) -> bool:
        first, *others = self.positions.values()
        return any((each != first).any() for each in others)

    @property
    def origin(self) -> Array:
        """Return the place of the first point shown."""
        return self.offset if self.is_staggered else self.offset + next(iter(self.positions.values())) * self.spacing

    def is_spaced_like(self, other: Mesh) -> bool:
        return self.labels == other.labels and _is_close(self.spacing, other.spacing)

    def cells_to(self, start: Array, end: Array) -> Array | None:
        """Return how many cells lie between two places, if that is a whole number."""
        cells = (end - start) / self.spacing
        whole: Array = np.rint(cells)
        return whole if (abs(cells - whole) <= _SAME_PLACE).all() and (abs(whole) < MAX_AXIS_POINTS).all() else None

    def shares_grid_with(self, other: Mesh) -> bool:
        """Cartesian records may store the same points in different orders."""
        if bool(self.planes) != bool(other.planes) or set(self.labels) != set(other.labels):
            return False
        order = [other.labels.index(label) for label in self.labels]
        if order != sorted(order) and (self.planes or self.directions != tuple(other.directions[k] for k in order)):
            return False
        cells = self.cells_to(self.origin, other.origin[order])
        is_alike = self.shape == tuple(other.shape[k] for k in order) and _is_close(self.spacing, other.spacing[order])
        return is_alike and cells is not None and not cells.any()

    def written_boxes(self, name: str) -> Boxes | None:
        data = self.record.parts[name].data
        return self.written(name) if self.written else None if data is None else data.written

    def quantities(self, name: str, options: Options, to_nodes: bool) -> dict[str, Quantity]:
        sources = {each: self._source(each, to_nodes and options.destagger) for each in self.record.parts}
        if self.patch and not set(sources) <= set("xyz") | {""}:  # CarpetX names each component after its variable.
            scalars = (quantities(each, self.record, {each: sources[each]}, options.stored_units) for each in sources)
            return {name.replace(self.stem, label, 1): each for found in scalars for label, each in found.items()}
        return quantities(name, self.record, sources, options.stored_units, self.vector_directions)

    @property
    def vector_directions(self) -> tuple[str, ...]:
        azimuthal = "theta" if "theta" in self.record.parts else "t"
        if not self.planes or not {"r", azimuthal} & set(self.record.parts):
            return ("x", "y", "z")
        return ("r", azimuthal, next((each for each in "xy" if each in self.record.parts), "z"))

    def _source(self, name: str, to_nodes: bool) -> StoredArray:
        planes = (self.planes,) * bool(self.planes)
        source = masked(self.record.source(name, planes + self.shape), partial(self.written_boxes, name))
        for axis, position in enumerate(self.positions[name].tolist()):
            if to_nodes and position and self.shape[axis] > 1:
                source = at_nodes(source, len(planes) + axis, position, self.shape[axis], self._mirror(name, axis))
        return padded(source, planes + self.shape)

    def _mirror(self, name: str, axis: int) -> Array | None:
        """Across the axis, a mode keeps or changes its sign by its number, and r and t turn round as well."""
        if not self.planes or self.labels[axis] != "r" or self.offset[axis]:
            return None
        modes = (np.arange(self.planes) + 1) // 2 + (name in ("r", "t", "theta"))
        return (1 - 2 * (modes % 2)).astype(np.int8)


def _is_close(one: Array, other: Array) -> bool:
    return bool((abs(one - other) <= 1e-6 * abs(one)).all())


def stored_shape(record: Record) -> tuple[int, ...] | None:
    """Return the shape of the largest component. Constants count only where there are no data."""
    parts = [part for part in record.parts.values() if part.data is not None] or record.parts.values()
    shapes = [part.shape for part in parts if part.shape is not None]
    return max(shapes, key=math.prod, default=None)


def axis_labels(node: Node) -> list[str] | None:
    labels = node.attribute("axisLabels")
    if isinstance(labels, str):
        return [labels.lower()]
    return [label.lower() for label in labels] if isinstance(labels, list) else None


def is_fortran(node: Node) -> bool:
    return text(node, "dataOrder").upper().startswith("F")


def is_theta_mode(node: Node) -> bool:
    return text(node, "geometry").lower() == "thetamode"


def lacks_labels(record: Record) -> bool:
    labels, shape = axis_labels(record.node), stored_shape(record)
    return labels is not None and shape is not None and len(labels) < len(shape) - is_theta_mode(record.node)


def read_mesh(path: Path, record: Record, shape: tuple[int, ...], length_unit: float, by_index: bool = False) -> Mesh:
    """Interpret a record's attributes. With `by_index`, those of its axes are ignored."""
    node, name = record.node, record.name
    geometry = text(node, "geometry", "cartesian")
    if geometry.lower() not in ("cartesian", "thetamode"):
        raise UnknownGeometry(path, f"{name} has the geometry {geometry}, which cannot be drawn")
    shape = _common_shape(path, record, shape)
    planes = 0
    if is_theta_mode(node):
        if len(shape) != 3 or not shape[0] % 2:
            raise ReadError(path, f"the thetaMode record {name} has the shape {shape}, not an odd number of 2D planes")
        planes, shape = shape[0], shape[1:]
    rank = len(shape)
    if not 1 <= rank <= 3:
        raise UnknownGeometry(path, f"{name} has {rank} dimensions, and only one to three can be drawn")
    check_limit(path, f"points along an axis of {name}", max(shape), MAX_AXIS_POINTS)
    order = slice(None, None, -1 if is_fortran(node) else 1)

    def per_axis(holder: Node, attribute: str, default: float) -> Array:
        values = None if by_index else numbers(holder, attribute)
        if values is None or len(values) == 1:
            values = np.full(rank, default if values is None else values[0])
        if len(values) < rank or not np.isfinite(values[:rank]).all():
            raise ReadError(path, f"{attribute} of {name} is not a list of {rank} finite numbers")
        return values[:rank][order]

    given = ["z", "y", "x"][-rank:] if by_index else axis_labels(node)
    labels = tuple((given or list("rz" if planes else "xyz"))[:rank][order])
    if len(set(labels)) < rank or (planes and "r" not in labels):
        raise ReadError(path, f"the axis labels {', '.join(labels)} of {name} do not fit its geometry and shape")
    dimensions = numbers(node, "gridUnitDimension")
    if dimensions is not None and len(dimensions) >= rank * len(_LENGTH):
        is_length = (dimensions[: rank * len(_LENGTH)].reshape(rank, -1) == _LENGTH).all(axis=1)[order]
    else:
        is_length = np.array([label in ("x", "y", "z", "r") for label in labels])
    unit = per_axis(node, "gridUnitSI", 1.0) / np.where(is_length, length_unit, 1.0)
    spacing, offset = per_axis(node, "gridSpacing", 1.0) * unit, per_axis(node, "gridGlobalOffset", 0.0) * unit
    ends = offset + spacing * shape
    if not np.isfinite(ends).all() or any(size > 1 and not each for size, each in zip(shape, spacing, strict=True)):
        raise ReadError(path, f"{name} has the grid spacing {spacing.tolist()}")
    stretch = _viewable(abs(spacing) * shape, is_length)
    positions = {each: per_axis(part.node, "position", 0.0) for each, part in record.parts.items()}
    # An axis of one point may have no spacing; the smallest that still divides keeps it from moving the point.
    spacing = np.where(spacing == 0, 1e-9 * (abs(spacing).max() or 1), spacing)
    suffix = _LEVEL_SUFFIX.fullmatch(name)
    return Mesh(
        record,
        stem=suffix[1] if suffix else name,
        level=int(suffix[3] or suffix[5]) if suffix else 0,
        patch=(suffix[4] or "_") if suffix and suffix[5] else "",
        planes=planes,
        sine_sign=-1 if "imag=-" in text(node, "geometryParameters").replace(" ", "") else 1,
        labels=labels,
        shape=shape,
        offset=offset * stretch,
        spacing=spacing * stretch,
        stretch=stretch,
        positions=positions,
    )


def _common_shape(path: Path, record: Record, shape: tuple[int, ...]) -> tuple[int, ...]:
    """Staggered components may be one value shorter than the nodes."""
    shapes = [part.data.shape for part in record.parts.values() if part.data is not None] or [shape]
    if len({len(each) for each in shapes}) > 1 or np.ptp(shapes, axis=0).max(initial=0) > 1 or 0 in sum(shapes, ()):
        raise ReadError(path, f"the components of {record.name} have the shapes {', '.join(map(str, shapes))}")
    return tuple(map(max, zip(*shapes, strict=True)))


def _viewable(extents: Array, is_length: Array) -> Array:
    """Return the powers of ten that bring axes which are not lengths, such as femtoseconds, near the others in size."""
    decades = np.log10((extents[is_length].max() if is_length.any() else extents[-1]) / extents)
    is_far = ~is_length & (abs(decades) > _VIEWABLE_DECADES) & (abs(decades) < 300)
    return np.where(is_far, 10.0 ** np.rint(np.where(is_far, decades, 0)), 1.0)


def with_positions_by_label(mesh: Mesh) -> Mesh:
    """Mend PIConGPU's `position`, which lists x, y, z beside labels that run z, y, x.

    On a Yee grid, a component differs from the rest along its own axis. Files that already say so are left alone.
    """

    def fits_yee(positions: dict[str, Array]) -> bool:
        own = np.array([[label == name for label in mesh.labels] for name in positions])
        places = np.array(list(positions.values()))
        return bool((places == 0.5 * own).all() or (places == 0.5 * ~own).all())

    turned = {name: position[::-1] for name, position in mesh.positions.items()}
    return replace(mesh, positions=turned) if fits_yee(turned) and not fits_yee(mesh.positions) else mesh
