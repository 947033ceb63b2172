"""What the ranks of a parallel ParaView tell one another. Faults are passed on too, so that no rank hangs."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from simreaders.datasets.arrays import to_vtk
from simreaders.errors import ReadError
from simreaders.model.description import Description


def parallel_controller() -> Any:
    controller = vtkMultiProcessController.GetGlobalController()
    return controller if controller is not None and controller.GetNumberOfProcesses() > 1 else None


def describe_once(controller: Any, describe: Callable[[], Description]) -> Description:
    """Run `describe` on the first rank alone, and return or raise its outcome on all."""
    if controller.GetLocalProcessId() == 0:
        outcome: dict[str, Any] = {"fault": ["the data set", "the first rank stopped before it had listed the steps"]}
        try:
            description = describe()
            outcome = {"description": description}
            return description
        except ReadError as fault:
            outcome = {"fault": [fault.path, fault.cause]}
            raise
        finally:
            controller.Broadcast(_packed(outcome), 0)
    received = vtkUnsignedCharArray()
    controller.Broadcast(received, 0)
    outcome = json.loads(vtk_to_numpy(received).tobytes())
    if "fault" in outcome:
        raise ReadError(*outcome["fault"])
    return Description.decode(outcome["description"])


def _packed(value: Any) -> Any:
    line = json.dumps(value, default=Description.encode) + "\n"
    return to_vtk(np.frombuffer(bytearray(line, "ascii"), np.uint8))
