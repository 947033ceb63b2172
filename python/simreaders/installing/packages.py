"""Fetching the packages that a ParaView lacks."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from simreaders.dependencies import DISTRIBUTIONS
from simreaders.launching import folders, pvbatch
from simreaders.launching.environment import Setup
from simreaders.tasks.protocol import CommandError
from simreaders.terminal import complain, listening, say


def add_packages(draft: Setup, facts: dict[str, Any], is_renewal: bool) -> None:
    """Keep only the wheels that load in ParaView, since a broken one would shadow a sound one that comes later."""
    modules = {name: module for module, name in DISTRIBUTIONS.items()}
    packages = draft.plugin / folders.PACKAGES
    for name in facts["missing"]:
        say(f"Fetching {name} for Python {facts['python']}")
        trial = draft.plugin.with_name(name)
        if fault := _fetch(name, facts["python"], trial):
            if is_renewal:
                raise CommandError(f"pip could not fetch {name} ({fault}); the installation is left as it was.")
            complain(f"warning: pip could not fetch {name} ({fault}).")
        elif name in modules and (fault := _fault_in_loading(modules[name], draft, trial)):
            complain(f"warning: the {name} wheel does not load in this ParaView ({fault}); it needs one built with it.")
        else:
            shutil.copytree(trial, packages, copy_function=os.replace, dirs_exist_ok=True)


def _fault_in_loading(module: str, draft: Setup, trial: Path) -> str | None:
    setup = replace(draft, packages=(*draft.packages, trial))
    try:
        with listening("loading") as listener:
            found: dict[str, str] = pvbatch.run_in_paraview(
                setup, "installing.imports", listener, {"modules": [module]}
            )[module]
    except pvbatch.CrashError as crash:
        return str(crash)
    return found.get("fault")


def _fetch(name: str, python: str, target: Path) -> str | None:
    """Install one wheel for another Python, or return why not. Its dependencies would shadow ParaView's NumPy."""
    pip = [sys.executable, "-m", "pip"] if find_spec("pip") else [shutil.which("pip3") or shutil.which("pip") or ""]
    if not pip[0]:
        return "there is no pip in this Python or on PATH"
    wheel = ["--no-deps", "--only-binary=:all:", "--python-version", python, "--no-compile", "--no-user"]
    command = [*pip, "install", "--quiet", *wheel, "--target", os.fspath(target), name]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode == 0:
        return None
    errors = [line for line in done.stderr.splitlines() if line.startswith("ERROR")]
    return (errors or done.stderr.splitlines() or ["no message"])[-1]
