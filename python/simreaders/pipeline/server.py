"""Reaching, from the first rank of a parallel ParaView, the readers on the others, which only wait for orders."""

from __future__ import annotations

from typing import Any


def _process() -> Any:
    try:
        from paraview.modules.vtkRemotingCore import vtkProcessModule
    except ImportError:
        return None
    return vtkProcessModule.GetProcessModule()


def is_led_by_first_rank() -> bool:
    process = _process()
    return process is not None and not process.GetSymmetricMPIMode()


def call_on_all_ranks(reader: Any, method: str) -> bool:
    """Call a method on every rank's copy of a reader, as a client would. Return False if no proxy has made it."""
    from paraview.modules.vtkRemotingClientServerStream import vtkClientServerStream
    from paraview.modules.vtkRemotingServerManager import vtkSIProxy

    session = _process().GetSession()
    for number in reversed(range(session.GetNextGlobalUniqueIdentifier())):
        holder = session.GetSIObject(number)
        if isinstance(holder, vtkSIProxy) and holder.GetVTKObject() is reader:
            stream = vtkClientServerStream()
            # In ParaView's interpreter, the object with the id 1 finds those of the proxies.
            stream.StreamFromString(f"Invoke id(1) GetVTKObject uint32({number})\nInvoke LastResult() {method}")
            session.ExecuteStream(session.DATA_SERVER, stream, False)
            return True
    return False
