"""Saying what works in a ParaView, and how to mend the rest."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from simreaders.dependencies import DISTRIBUTIONS
from simreaders.launching import pvbatch, screen
from simreaders.launching.environment import Setup
from simreaders.tasks.protocol import CommandError
from simreaders.terminal import listening, say, table

OLDEST_PYTHON = (3, 10)

_NEEDED_FOR = {
    "h5py": "all HDF5 files",
    "openpmd_api": "openPMD in ADIOS2 files",
    "adios2": "OpenFOAM in BP5 folders",
}


def check_python(facts: dict[str, Any]) -> None:
    if tuple(map(int, facts["python"].split("."))) < OLDEST_PYTHON:
        oldest = ".".join(map(str, OLDEST_PYTHON))
        raise CommandError(f"this ParaView has Python {facts['python']}, and the readers need {oldest} or later.")


def examine(setup: Setup) -> bool:
    """Load the plugin in ParaView and say what works and how to mend the rest. Return whether all of it works."""
    facts = pvbatch.probe(setup.programs, setup.environment)
    say(f"ParaView {facts['paraview']} with Python {facts['python']}, in {setup.programs}", f"Plugin in {setup.plugin}")
    check_python(facts)
    if "numpy" in facts["missing"]:
        raise CommandError("this ParaView has no NumPy, so no format works; `simreaders install` adds it.")
    with listening("checking") as listener:
        found = pvbatch.run_in_paraview(setup, "installing.trial", listener, {"modules": list(_NEEDED_FOR)})
    formats = [(title, f"fails: {fault}" if fault else "works") for title, fault in found["formats"].items()]
    packages = [
        (
            DISTRIBUTIONS[module],
            state.get("version", "broken" if state.get("fault") else "missing"),
            _NEEDED_FOR[module],
        )
        for module, state in found["packages"].items()
    ]
    say("", "Formats, tried on the demo data", *table(formats, "  "))
    say("", "Packages, and the files that need them", *table(packages, "  "))
    remedies = [
        _remedy(module, state["fault"], setup.programs)
        for module, state in found["packages"].items()
        if "fault" in state
    ]
    if remedies:
        say("", "To mend", *(f"  {remedy}" for remedy in remedies))
    if not os.environ.get("DISPLAY") and not screen.can_make_screen():
        say("", "There is no screen: unless this ParaView is built for EGL or OSMesa, rendering needs Xvfb.")
    return not remedies and not any(found["formats"].values())


def _remedy(module: str, fault: str, programs: Path | None) -> str:
    name = DISTRIBUTIONS[module]
    # The h5py wheel brings a second HDF5 library, which does not load beside that of Debian's ParaView.
    is_debian = programs == Path("/usr/bin") and Path("/etc/debian_version").exists()
    first = "`apt install python3-h5py`, then " if module == "h5py" and is_debian else ""
    state = f"does not load ({fault})" if fault else "is missing"
    return f"{name} {state}: run {first}`simreaders install`."
