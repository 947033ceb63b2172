"""`simreaders install` and `simreaders uninstall`."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from argparse import Namespace
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from simreaders.cli import batch, folders
from simreaders.cli.doctor import check_python, examine
from simreaders.cli.environment import Setup, choose_programs
from simreaders.cli.folders import Record
from simreaders.cli.jobs import CommandError
from simreaders.cli.terminal import complain, listening, say
from simreaders.dependencies import DISTRIBUTIONS


def install(options: Namespace) -> int:
    folder = folders.install_folder(options.prefix)
    record = _own_record(folder)
    programs = choose_programs(options.paraview, record)
    facts = batch.probe(programs, _environment_without(folder))
    check_python(facts)
    folder.parent.mkdir(parents=True, exist_ok=True)
    # An earlier installation stays whole until the new one is.
    with tempfile.TemporaryDirectory(prefix=".simreaders-", dir=folder.parent) as scratch:
        draft = Path(scratch, "new")
        folders.copy_into(draft)
        if not options.no_dependencies:
            _add_packages(Setup(programs, draft, (draft / folders.PACKAGES,)), facts, is_renewal=record is not None)
        Record(folders.fingerprint(), str(programs)).save(draft)
        if folder.exists():
            folder.rename(Path(scratch, "old"))
        draft.rename(folder)
    all_works = examine(Setup(programs, folder, (folder / folders.PACKAGES,)))
    prefix = f" --prefix {shlex.quote(str(folder.parent))}" if options.prefix else ""
    say(
        "",
        "Installed. Start ParaView with the readers, then use File > Open:",
        f"  simreaders run{prefix} paraview",
        "Or load them into every ParaView that a shell or a job script starts:",
        f'  eval "$(simreaders env{prefix})"',
    )
    return 0 if all_works or options.no_dependencies else 1


def uninstall(options: Namespace) -> int:
    folder = folders.install_folder(options.prefix)
    if _own_record(folder) is None:
        say(f"Nothing is installed in {folder}")
        return 0
    shutil.rmtree(folder)
    say(f"Removed {folder}")
    return 0


def _own_record(folder: Path) -> Record | None:
    record = Record.load(folder)
    if record is None and folder.exists() and any(folder.iterdir()):
        raise CommandError(f"{folder} was not made by `simreaders install`, so it is left alone.")
    return record


def _environment_without(folder: Path) -> dict[str, str]:
    """After `simreaders env`, the packages that are about to be replaced would look like ParaView's own."""
    environment = dict(os.environ)
    for variable in environment.keys() & {"PYTHONPATH", "PV_PLUGIN_PATH"}:
        entries = environment[variable].split(os.pathsep)
        environment[variable] = os.pathsep.join(each for each in entries if not Path(each).is_relative_to(folder))
    return environment


def _add_packages(draft: Setup, facts: dict[str, Any], is_renewal: bool) -> None:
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
            found: dict[str, str] = batch.run_in_paraview(setup, "imports", listener, {"modules": [module]})[module]
    except batch.CrashError as crash:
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
