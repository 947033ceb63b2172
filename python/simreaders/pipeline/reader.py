"""The base class of the readers: it answers VTK's requests from a Format."""

from __future__ import annotations

import os
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkInformation, vtkInformationVector
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from simreaders import feedback
from simreaders.datasets.build import OUTPUT_CLASSES
from simreaders.datasets.compat import shallow_copy
from simreaders.datasets.grids import EMPTY_EXTENT
from simreaders.datasets.loading import Cache
from simreaders.errors import Aborted, ReadError, blame
from simreaders.formats import claims
from simreaders.model.description import STRUCTURED_KINDS, Description, Step
from simreaders.model.format import Format, Request
from simreaders.model.properties import LOAD_SERIES, USE_BOUNDING_BOX
from simreaders.pipeline import ranks
from simreaders.pipeline.messages import Messages
from simreaders.pipeline.outputs import Plan, first_view, plan_output, serve
from simreaders.pipeline.panel import Panel, accessors
from simreaders.series import FileName, FileNames, as_paths, describe_series, is_single


class Reader(VTKPythonAlgorithmBase):  # type: ignore[misc]
    """A subclass only names its format; its ports and its SetX and GetX methods follow from that."""

    file_format: ClassVar[type[Format]]
    port_names: ClassVar[tuple[str, ...]]
    property_names: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        cls.port_names = tuple(port.name for port in cls.file_format.ports)
        cls.property_names = tuple(declared.name for declared in cls.file_format.panel)
        for declared in cls.file_format.panel:
            for name, method in accessors(declared).items():
                if not hasattr(cls, name):
                    setattr(cls, name, method)

    def __init__(self) -> None:
        super().__init__(nInputPorts=0, nOutputPorts=len(self.port_names), outputType="vtkDataObject")
        alive = weakref.ref(self)
        self.panel = Panel(self.file_format.panel, lambda: (reader := alive()) and reader.Modified())  # type: ignore[arg-type]
        self.error: ReadError | None = None  # The fault of the latest request, if it had one.
        self._paths: list[Path] = []
        self._is_exact_list = False
        self._is_collective = False
        self._shows_errors = True
        self._forget()

    def _forget(self) -> None:
        self._format = self.file_format()
        self._described_for: tuple[Any, ...] | None = None
        self._outcome: Description | ReadError = Description([])
        self._plans: list[Plan] = []
        self._caches = [Cache() for _ in self.port_names]
        self._messages = Messages()

    # Files

    def SetFileName(self, names: FileNames) -> None:
        """Set one path, which may stand for a series, or a list of exactly the files to read."""
        self._set_paths(as_paths(names), not is_single(names))

    def GetFileName(self) -> str | list[str] | None:
        names = [os.fspath(path) for path in self._paths]
        return names if self._is_exact_list or len(names) > 1 else next(iter(names), None)

    def AddFileName(self, name: FileName | None) -> None:
        self._set_paths(self._paths + as_paths(name), False)

    def RemoveAllFileNames(self) -> None:
        self._set_paths([], False)

    def _set_paths(self, paths: list[Path], is_exact_list: bool) -> None:
        if (paths, is_exact_list) != (self._paths, self._is_exact_list) or self.error:
            self._paths, self._is_exact_list = paths, is_exact_list
            self.Reload()

    def CanReadFile(self, name: FileName | None) -> int:
        return int(any(claims(self.file_format, path) for path in as_paths(name)))

    def Reload(self) -> None:
        """Look at the files again, for the steps that a running simulation has added. Ticks are kept."""
        self._forget()
        self.Modified()

    def SetCollective(self, is_collective: int) -> None:
        """Promise that all ranks update this reader together, as ParaView does, so that they may communicate."""
        self._is_collective = bool(is_collective)

    def GetCollective(self) -> int:
        return int(self._is_collective)

    # Calls that raise ReadError

    def describe(self) -> Description:
        """Return the steps and arrays of the data set."""
        load_series = self.panel.settings.get(LOAD_SERIES.name, True) and not self._is_exact_list
        if self._paths and self._described_for != (load_series,):
            self._forget()
            try:
                with feedback.warnings_to(self._messages.warn):
                    self._outcome = self._scan(load_series)
                self.panel.list_items(self._outcome)
            except ReadError as fault:
                self._outcome = self.error = ReadError(fault.path, fault.cause)
            self._described_for = (load_series,)
        if isinstance(self._outcome, ReadError):
            raise ReadError(self._outcome.path, self._outcome.cause)
        return self._outcome

    def _scan(self, load_series: bool) -> Description:
        def scan() -> Description:
            with blame(self._paths[0]):
                return describe_series(self._format, self._paths, load_series)

        controller = self._controller()
        return ranks.describe_once(controller, scan) if controller else scan()

    def read(self, step: int = 0, port: str | int | None = None) -> Any:
        """Return one step of one port as a data object of its own, which later updates leave alone."""
        steps = self.describe().steps
        if not -len(steps) <= step < len(steps):
            raise IndexError(f"there is no step {step}; the data set has {len(steps)}")
        index = self._port_index(port)
        requests = vtkInformationVector()
        requests.SetNumberOfInformationObjects(len(self.port_names))
        asked = requests.GetInformationObject(index)
        asked.Set(Pipeline.UPDATE_TIME_STEP(), steps[step].time)
        asked.Set(Pipeline.UPDATE_PIECE_NUMBER(), 0)
        asked.Set(Pipeline.UPDATE_NUMBER_OF_PIECES(), 1)
        asked.Set(Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS(), 0)
        self._shows_errors = False
        try:
            self.Modified()
            self.UpdateInformation()
            if self._plans[index].kind in STRUCTURED_KINDS:
                asked.Set(Pipeline.UPDATE_EXTENT(), self.GetOutputInformation(index).Get(Pipeline.WHOLE_EXTENT()), 6)
            self.Update(index, requests)
        finally:
            self._shows_errors = True
        if self.error:
            raise self.error
        output = self.GetOutputDataObject(index)
        copy = output.NewInstance()
        shallow_copy(copy, output)
        return copy

    def _port_index(self, port: str | int | None) -> int:
        if port is None:
            return next((index for index, name in enumerate(self.port_names) if self.describe().block_paths(name)), 0)
        names = [name.lower() for name in self.port_names]
        index = names.index(port.lower()) if isinstance(port, str) and port.lower() in names else port
        if not isinstance(index, int) or not 0 <= index < len(names):
            raise ValueError(f"there is no port {port!r}; the ports are {', '.join(self.port_names)}")
        return index

    def listed(self, name: str) -> list[str]:
        """Return the names in one of the lists of the data set as last described."""
        lists = {} if isinstance(self._outcome, ReadError) else self._outcome.lists
        return [item.name for item in lists.get(name, ())]

    # VTK's requests

    def ProcessRequest(self, request: vtkInformation, inputs: Any, outputs: vtkInformationVector) -> int:
        if request.Has(Pipeline.REQUEST_DATA_NOT_GENERATED()):
            # The other port's piece and time are stale, so it keeps its data and runs when it is asked.
            for index in range(len(self.port_names)):
                if index != _asking_port(request):
                    outputs.GetInformationObject(index).Set(Pipeline.DATA_NOT_GENERATED(), 1)
        return int(super().ProcessRequest(request, inputs, outputs))

    def RequestDataObject(self, request: vtkInformation, inputs: Any, outputs: vtkInformationVector) -> int:
        is_cropped = self.panel.settings.get(USE_BOUNDING_BOX.name, False)
        description = self._description_or_nothing()
        self._plans = [plan_output(description, port, is_cropped) for port in self.file_format.ports]
        for index, plan in enumerate(self._plans):
            info = outputs.GetInformationObject(index)
            output = OUTPUT_CLASSES[plan.kind]()
            current = info.Get(vtkDataObject.DATA_OBJECT())
            if current is None or current.GetClassName() != output.GetClassName():
                info.Set(vtkDataObject.DATA_OBJECT(), output)
                self.GetOutputPortInformation(index).Set(vtkDataObject.DATA_EXTENT_TYPE(), output.GetExtentType())
        return 1

    def RequestInformation(self, request: vtkInformation, inputs: Any, outputs: vtkInformationVector) -> int:
        steps = self._steps()
        times = [step.time for step in steps]
        for index, plan in enumerate(self._plans):
            info = outputs.GetInformationObject(index)
            info.Set(self.CAN_HANDLE_PIECE_REQUEST(), 1)
            for key in (Pipeline.TIME_STEPS(), Pipeline.TIME_RANGE(), Pipeline.WHOLE_EXTENT()):
                info.Remove(key)
            if times:
                info.Set(Pipeline.TIME_STEPS(), times, len(times))
                info.Set(Pipeline.TIME_RANGE(), [times[0], times[-1]], 2)
            if plan.kind in STRUCTURED_KINDS:
                view = first_view(self._format, self._request(index, steps[0])) if steps else None
                info.Set(Pipeline.WHOLE_EXTENT(), view.extent if view else EMPTY_EXTENT, 6)
                if view and plan.kind == "image":
                    info.Set(vtkDataObject.ORIGIN(), view.origin, 3)
                    info.Set(vtkDataObject.SPACING(), view.spacing, 3)
        return 1

    def RequestData(self, request: vtkInformation, inputs: Any, outputs: vtkInformationVector) -> int:
        index = _asking_port(request)
        info = outputs.GetInformationObject(index)
        output = info.Get(vtkDataObject.DATA_OBJECT())
        output.Initialize()
        steps = self._steps()
        if not steps:
            return 1
        time = info.Get(Pipeline.UPDATE_TIME_STEP()) if info.Has(Pipeline.UPDATE_TIME_STEP()) else steps[0].time
        step = min(steps, key=lambda each: abs(each.time - min(max(time, steps[0].time), steps[-1].time)))
        asked = self._request(
            index,
            step,
            info.Get(Pipeline.UPDATE_PIECE_NUMBER()),
            max(1, info.Get(Pipeline.UPDATE_NUMBER_OF_PIECES())),
            info.Get(Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS()),
        )
        plan, port = self._plans[index], self.file_format.ports[index]
        whole = info.Get(Pipeline.WHOLE_EXTENT())
        extent = (info.Get(Pipeline.UPDATE_EXTENT()) or whole) if plan.kind in STRUCTURED_KINDS else None
        with self._reporting(asked):
            shallow_copy(output, serve(self._format, port, plan, asked, self._caches[index], whole, extent))
        if self.error:
            output.Initialize()
            self._caches[index] = Cache()
        output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), step.time)
        if extent:  # Without this, the pipeline would find a piece smaller than it asked for and run again.
            output.GetInformation().Set(vtkDataObject.ALL_PIECES_EXTENT(), extent, 6)
        if plan.kind == "image" and output.GetNumberOfPoints():
            info.Set(vtkDataObject.ORIGIN(), output.GetOrigin(), 3)
            info.Set(vtkDataObject.SPACING(), output.GetSpacing(), 3)
        return 1

    def _steps(self) -> list[Step]:
        return [] if isinstance(self._outcome, ReadError) else self._outcome.steps

    def _request(self, port: int, step: Step, *piece: int) -> Request:
        ticked = {name: frozenset(self.panel.ticked(name)) for name in self.panel.selections}
        return Request(self.port_names[port], step, self._steps(), dict(self.panel.settings), ticked, *piece)

    # Messages

    def _description_or_nothing(self) -> Description:
        self.error = None
        try:
            return self.describe()
        except ReadError as fault:
            self.error = fault
            if self._speaks():
                self._messages.fail(fault, only_once=True)
            return Description([])

    @contextmanager
    def _reporting(self, request: Request) -> Iterator[None]:
        """Report progress, and turn warnings and a fault into messages."""
        warnings: list[str] = []
        self.error = None
        try:
            with feedback.warnings_to(warnings.append), feedback.progress_to(self._progress), blame(request.step.path):
                yield
        except Aborted:
            pass
        except ReadError as fault:
            self.error = ReadError(fault.path, fault.cause)  # The original's traceback would hold the buffers.
        controller = self._controller()
        if controller and request.pieces == controller.GetNumberOfProcesses():
            self.error, warnings = ranks.pool_reports(controller, self.error, warnings)
            if controller.GetLocalProcessId():
                return
        for message in warnings:
            self._messages.warn(message)
        if self.error and self._shows_errors:
            self._messages.fail(self.error)

    def _controller(self) -> Any:
        return ranks.parallel_controller() if self._is_collective else None

    def _progress(self, fraction: float) -> None:
        if abs(fraction - self.GetProgress()) >= 0.01:
            self.UpdateProgress(fraction)
        if self.GetAbortExecute():
            raise Aborted

    def _speaks(self) -> bool:
        """Tell whether this rank shows the errors that all ranks share."""
        controller = self._controller()
        return self._shows_errors and not (controller and controller.GetLocalProcessId())


def _asking_port(request: vtkInformation) -> int:
    return max(0, int(request.Get(Pipeline.FROM_OUTPUT_PORT())))
