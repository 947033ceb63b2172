"""Finding out which packages load in this Python."""

from __future__ import annotations

from simreaders.dependencies import load
from simreaders.tasks.protocol import Listener


def run(listener: Listener, modules: list[str], may_fall_back: bool = True) -> dict[str, dict[str, str]]:
    """Give each module's version, or else a fault, which is empty if the module is just absent."""
    return {module: _try_import(module, may_fall_back) for module in modules}


def _try_import(module: str, may_fall_back: bool) -> dict[str, str]:
    try:
        imported = load(module, may_fall_back)
    except Exception as error:  # A wheel that clashes with ParaView's libraries raises more than ImportError.
        is_absent = isinstance(error, ModuleNotFoundError) and error.name == module
        return {"fault": "" if is_absent else " ".join(str(error).split()) or type(error).__name__}
    return {"version": imported.__version__}
