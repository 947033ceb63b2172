"""Choosing the port, the step and the array to draw."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from paraview import simple

from simreaders.errors import MissingPackageError, ReadError
from simreaders.indexing import Array
from simreaders.model.description import Item
from simreaders.model.format import PARTICLES, Port
from simreaders.model.interest import by_interest
from simreaders.pictures.order import Order
from simreaders.tasks.choices import no_such, ports_with_data, step_index
from simreaders.tasks.protocol import Listener
from simreaders.tasks.proxy import Opened

Range = tuple[float, float]

_MOST_ARRAYS_TRIED = 12
_MAGNITUDE = -1


@dataclass(frozen=True)
class Colouring:
    item: Item
    association: str  # POINTS or CELLS
    component: int
    component_name: str  # Empty for a scalar.

    @property
    def title(self) -> str:
        name = f"{self.item.name} {self.component_name.replace('Magnitude', 'magnitude')}".strip()
        return f"{name} ({self.item.unit})" if self.item.unit else name


@dataclass(frozen=True)
class Subject:
    opened: Opened
    port: Port
    step: int
    colouring: Colouring | None
    part: Any = None  # A filter that keeps the grids which have the array, if others lack it.

    @property
    def time(self) -> float:
        return self.opened.description.steps[self.step].time

    @property
    def is_particles(self) -> bool:
        return self.port.name == PARTICLES

    @property
    def source(self) -> Any:
        return self.part or self.opened.output(self.port)

    def look(self, step: int | None = None) -> Any:
        """Read a step, by default the chosen one, and return ParaView's information on it."""
        step = self.step if step is None else step
        information = self.opened.update(self.port, step)
        if self.part is None:
            return information
        self.part.UpdatePipeline(self.opened.description.steps[step].time)
        return self.part.GetDataInformation().DataInformation

    def range_in(self, information: Any) -> Range | None:
        colouring = self.colouring
        array = colouring and _array_information(information, colouring.item.name, colouring.association)
        if not colouring or not array:
            return None
        low, high = array.GetComponentRange(colouring.component)
        if not np.isfinite([low, high]).all():  # Only then, since a slice may inherit this range from its input.
            low, high = array.GetComponentFiniteRange(colouring.component)
        return (low, high) if low <= high else None

    def histogram(self, limits: Range, bins: int) -> Array:
        """Return the share of the values in each bin."""
        assert self.colouring
        counter = simple.Histogram(Input=self.source, BinCount=bins, UseCustomBinRanges=1, CustomBinRanges=limits)
        counter.SelectInputArray = [self.colouring.association, self.colouring.item.name]
        component = self.colouring.component
        counter.Component = self.colouring.item.components if component == _MAGNITUDE else component
        counter.UpdatePipeline(self.time)
        column = counter.GetClientSideObject().GetOutputDataObject(0).GetColumnByName("bin_values")
        counts = np.array([column.GetValue(index) for index in range(bins)] if column else np.ones(bins))
        simple.Delete(counter)
        shares: Array = counts / max(1, counts.sum())
        return shares


def bounds_of(information: Any) -> Array:
    return np.reshape(information.GetBounds(), (3, 2))


def choose_subject(opened: Opened, order: Order, listener: Listener) -> Subject:
    """Take the first array that varies at the last step with data; failing that, the first thing there is to see."""
    for surfaces, volume in filter(None, (port.surfaces for port in opened.format.ports)):
        if order.view != "surface" and not opened.properties.keys() & {surfaces.name, volume.name}:
            setattr(opened.proxy, surfaces.name, [])  # In a slice they would be hairlines that stretch the colours.
    fallback = None
    faults: list[ReadError] = []
    for subject in _candidates(opened, order, faults):
        limits = subject.range_in(subject.look())
        if limits and limits[0] < limits[1]:
            break
        fallback = fallback or subject
    else:
        if fallback is None:
            raise _nothing_to_draw(opened, order, faults)
        subject = fallback
    for fault in faults if not order.all_steps else ():
        listener.warn(f"{fault} Something else is drawn.")
    # ParaView updates all ports whenever a filter is made or something is shown, and at this time.
    simple.GetTimeKeeper().Time = subject.time
    for port in opened.format.ports:
        _tick(opened, port, [subject.colouring.item.name] if subject.colouring and port == subject.port else [])
    return _without_other_grids(subject)


def _without_other_grids(subject: Subject) -> Subject:
    """The grids of one file may differ in place and even in dimension, so those without the array are left out."""
    whole, colouring = subject.look(), subject.colouring
    if not colouring or subject.is_particles or not whole.DataSetTypeIsA("vtkMultiBlockDataSet"):
        return subject
    hierarchy = whole.GetHierarchy()
    output = subject.opened.proxy.SMProxy.GetOutputPort(subject.opened.format.ports.index(subject.port))
    nodes = [hierarchy.GetChild(0, index) for index in range(hierarchy.GetNumberOfChildren(0))]
    selectors = [f"//*[@cid='{hierarchy.GetAttributeOrDefault(node, 'cid', '')}']" for node in nodes]
    kept = [each for each in selectors if subject.range_in(output.GetSubsetDataInformation(each, "Hierarchy"))]
    if len(kept) in (0, len(selectors)):
        return subject
    return replace(subject, part=simple.ExtractBlock(Input=subject.source, Selectors=kept))


def _nothing_to_draw(opened: Opened, order: Order, faults: Sequence[ReadError]) -> Exception:
    place = "any step" if order.step is None else f"step {order.step}"
    return faults[0] if faults else ReadError(opened.path, f"it has no {order.array or 'data'} to draw at {place}")


def _candidates(opened: Opened, order: Order, faults: list[ReadError]) -> Iterator[Subject]:
    description = opened.description
    ports = ports_with_data(opened.format, description, order.port)
    items = {port: _by_interest(opened, port, order.array) for port in ports}
    if order.array and not any(items.values()):
        known = (item.name for port in ports for item in description.lists.get(port.arrays.name, ()))
        raise no_such("array", order.array, known)
    steps = range(len(description.steps))[::-1] if order.step is None else [step_index(description, order.step)]
    for port in ports:
        if order.array and not items[port]:
            continue
        for step in steps:
            if not description.steps[step].layouts.get(port.name):
                continue
            is_found = False
            for subject in _at_step(opened, port, step, items[port], order, faults):
                is_found = True
                yield subject
            if is_found:
                break


def _at_step(
    opened: Opened, port: Port, step: int, items: list[Item], order: Order, faults: list[ReadError]
) -> Iterator[Subject]:
    """Read one array at a time, since the first is usually the one."""
    for item in [*items[:_MOST_ARRAYS_TRIED], *([] if order.array else [None])]:
        _tick(opened, port, [item.name] if item else [])
        try:
            information = opened.update(port, step)
        except MissingPackageError:
            raise
        except ReadError as fault:
            faults.append(fault)
            continue
        if not information.GetNumberOfPoints():
            return
        if item is None and not faults:
            yield Subject(opened, port, step, None)
        elif item and (colouring := _colouring(information, item, order)):
            yield Subject(opened, port, step, colouring)


def _by_interest(opened: Opened, port: Port, name: str | None) -> list[Item]:
    items = opened.description.lists.get(port.arrays.name, [])
    if name:
        return [item for item in items if item.name == name]
    allowed = opened.properties.get(port.arrays.name)
    return by_interest((item for item in items if allowed is None or item.name in allowed), port.name == PARTICLES)


def _tick(opened: Opened, port: Port, names: list[str]) -> None:
    if list(getattr(opened.proxy, port.arrays.name)) != names:
        setattr(opened.proxy, port.arrays.name, names)


def _array_information(information: Any, name: str, association: str) -> Any:
    holder = information.GetPointDataInformation() if association == "POINTS" else information.GetCellDataInformation()
    return holder.GetArrayInformation(name)


def _colouring(information: Any, item: Item, order: Order) -> Colouring | None:
    for association in ("CELLS", "POINTS"):
        array = _array_information(information, item.name, association)
        if array is None:
            continue
        count = array.GetNumberOfComponents()
        names = [array.GetComponentName(index) for index in range(count)] if count > 1 else []
        if order.component is None:
            return Colouring(item, association, *((_MAGNITUDE, "Magnitude") if names else (0, "")))
        for index, name in enumerate(names):
            if order.component.lower() in (name.lower(), str(index)):
                return Colouring(item, association, index, name)
        if order.array:
            raise no_such(f"component of {item.name}", order.component, names)
    return None
