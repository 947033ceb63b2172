"""Fetching the packages that a ParaView lacks, or has in too old a version."""

from __future__ import annotations

import os
import shutil
from dataclasses import replace
from pathlib import Path

from simreaders import system
from simreaders.dependencies import FETCHED_MARK
from simreaders.installing import pip
from simreaders.installing.requirements import ADIOS2, REQUIREMENTS, Requirement
from simreaders.launching import folders, pvbatch
from simreaders.launching.environment import Setup
from simreaders.launching.pvbatch import Facts
from simreaders.tasks.protocol import CommandError
from simreaders.terminal import complain, listening, say


def can_be_fetched(requirement: Requirement) -> bool:
    return requirement is not ADIOS2 or system.has_adios2_wheels()


def add_packages(draft: Setup, facts: Facts, earlier: Path) -> None:
    """Keep only the wheels that work in ParaView, and lose none of the `earlier` ones for want of a network."""
    for requirement in filter(can_be_fetched, REQUIREMENTS):
        name, own = requirement.name, facts.versions.get(requirement.name)
        if name in facts.missing:
            say(f"Fetching {name} for Python {facts.python}")
            wanted = f"{name}>={requirement.oldest}"
        elif own and requirement.would_gain(own):
            say(f"Fetching {name} for Python {facts.python}, as ParaView's own is {own}")
            wanted = f"{name}>={requirement.oldest},>{own.partition('-')[0]}"
        else:
            continue
        trial = draft.plugin.with_name(name)
        if fault := pip.fetch(wanted, facts.python, trial):
            if any(earlier.glob(f"{requirement.module}*")):
                raise CommandError(f"pip could not fetch {name} ({fault}); the installation is left as it was.")
            complain(f"warning: pip could not fetch {name} ({fault}).")
            continue
        (trial / FETCHED_MARK).write_text(f"{facts.extension_ending}\n")
        if fault := _fault_in_loading(requirement, draft, trial):
            outcome = f"its own {own} stays in use" if own else "it needs one built with it"
            complain(f"warning: the {name} wheel does not load in this ParaView ({fault}); {outcome}.")
        else:
            shutil.copytree(trial, draft.plugin / folders.PACKAGES, copy_function=os.replace, dirs_exist_ok=True)


def _fault_in_loading(requirement: Requirement, draft: Setup, trial: Path) -> str | None:
    setup = replace(draft, packages=(*draft.packages, trial))
    arguments = {"modules": [requirement.module], "are_new": True}
    try:
        with listening("loading") as listener:
            found = pvbatch.run_in_paraview(setup, "installing.imports", listener, arguments)
    except pvbatch.CrashError as crash:
        return str(crash)
    fault: str | None = found[requirement.module].get("fault")
    return fault
