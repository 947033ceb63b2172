"""The answers to VTK's requests, from a Format."""

from __future__ import annotations

import weakref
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
from simreaders.errors import Aborted
from simreaders.model.description import STRUCTURED_KINDS, Step
from simreaders.model.format import Format, Port, Request
from simreaders.model.properties import USE_BOUNDING_BOX
from simreaders.pipeline.messages import Messages
from simreaders.pipeline.outputs import first_view, plan_output, serve
from simreaders.pipeline.panel import Panel
from simreaders.pipeline.reporting import Reporter
from simreaders.pipeline.source import Source
from simreaders.pipeline.stages.geometry import GeometryStage
from simreaders.pipeline.stages.particles import ParticleStage
from simreaders.pipeline.stages.stage import Plan, Stage


class Algorithm(VTKPythonAlgorithmBase):  # type: ignore[misc]
    file_format: ClassVar[type[Format]]

    def __init__(self) -> None:
        super().__init__(nInputPorts=0, nOutputPorts=len(self.file_format.ports), outputType="vtkDataObject")
        alive = weakref.ref(self)
        self.panel = Panel(self.file_format.panel, lambda: (reader := alive()) and reader.Modified())  # type: ignore[arg-type]
        self._source = Source(self.file_format)
        self._reporter = Reporter()
        self._forget()

    def _forget(self) -> None:
        self._source.forget()
        self._stages: list[Stage] = []
        self._plans: list[Plan] = []
        self._caches = [Cache() for _ in self.file_format.ports]
        self._reporter.messages = Messages()

    def _describe(self) -> None:
        """Look at the files, unless that was done with the present settings."""
        if not self._source.is_stale(self.panel.settings):
            return
        self._forget()
        with feedback.warnings_to(self._reporter.messages.warn):
            self._source.scan(self.panel.settings, self._reporter.controller)
        if self._source.fault:
            self._reporter.error = self._source.fault
            return
        description = self._source.description
        self._stages = [stage(self._source.format, description) for stage in (ParticleStage, GeometryStage)]
        for stage in self._stages:
            description.lists |= stage.lists()
        self.panel.list_items(description)

    def _plan(self, port: Port) -> Plan:
        plan = plan_output(self._source.description, port, self.panel.settings.get(USE_BOUNDING_BOX.name, False))
        for stage in self._stages:
            plan = stage.plan(plan, port, self.panel.settings)
        return plan

    def ProcessRequest(self, request: vtkInformation, inputs: Any, outputs: vtkInformationVector) -> int:
        if request.Has(Pipeline.REQUEST_DATA_NOT_GENERATED()):
            # The other port's piece and time are stale, so it keeps its data and runs when it is asked.
            for index in range(len(self.file_format.ports)):
                if index != _asking_port(request):
                    outputs.GetInformationObject(index).Set(Pipeline.DATA_NOT_GENERATED(), 1)
        return int(super().ProcessRequest(request, inputs, outputs))

    def RequestDataObject(self, request: vtkInformation, inputs: Any, outputs: vtkInformationVector) -> int:
        self._reporter.error = None
        self._describe()
        if self._source.fault:
            self._reporter.fail_to_open(self._source.fault)
        self._plans = [self._plan(port) for port in self.file_format.ports]
        for index, plan in enumerate(self._plans):
            info = outputs.GetInformationObject(index)
            output = OUTPUT_CLASSES[plan.kind]()
            current = info.Get(vtkDataObject.DATA_OBJECT())
            if current is None or current.GetClassName() != output.GetClassName():
                info.Set(vtkDataObject.DATA_OBJECT(), output)
                self.GetOutputPortInformation(index).Set(vtkDataObject.DATA_EXTENT_TYPE(), output.GetExtentType())
        return 1

    def RequestInformation(self, request: vtkInformation, inputs: Any, outputs: vtkInformationVector) -> int:
        steps = self._source.steps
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
                view = first_view(self._source.format, self._stages, self._request(index, steps[0])) if steps else None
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
        steps = self._source.steps
        if not steps:
            return 1
        time = info.Get(Pipeline.UPDATE_TIME_STEP()) if info.Has(Pipeline.UPDATE_TIME_STEP()) else steps[0].time
        step = self._source.nearest_step(time)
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
        with self._reporter.serving(asked), feedback.progress_to(self._progress):
            shallow_copy(
                output, serve(self._source.format, self._stages, port, plan, asked, self._caches[index], whole, extent)
            )
        if self._reporter.error:
            output.Initialize()
            self._caches[index] = Cache()
        output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), step.time)
        if extent:  # Without this, the pipeline would find a piece smaller than it asked for and run again.
            output.GetInformation().Set(vtkDataObject.ALL_PIECES_EXTENT(), extent, 6)
        if plan.kind == "image" and output.GetNumberOfPoints():
            info.Set(vtkDataObject.ORIGIN(), output.GetOrigin(), 3)
            info.Set(vtkDataObject.SPACING(), output.GetSpacing(), 3)
        return 1

    def _request(self, port: int, step: Step, *piece: int) -> Request:
        ticked = {name: frozenset(self.panel.ticked(name)) for name in self.panel.selections}
        port_name = self.file_format.ports[port].name
        return Request(port_name, step, self._source.steps, dict(self.panel.settings), ticked, *piece)

    def _progress(self, fraction: float) -> None:
        if abs(fraction - self.GetProgress()) >= 0.01:
            self.UpdateProgress(fraction)
        if self.GetAbortExecute():
            raise Aborted


def _asking_port(request: vtkInformation) -> int:
    return max(0, int(request.Get(Pipeline.FROM_OUTPUT_PORT())))
