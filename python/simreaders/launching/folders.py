"""The folders that ParaView loads the plugin from.

ParaView gets a folder that holds this package and nothing else, because the packages beside it in a virtual environment
would shadow its own. It also gets a folder that holds only the XML plugin, because it loads every plugin in a folder
and some versions fail on one in Python.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import tempfile
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import simreaders
from simreaders.proxies import plugin_xml
from simreaders.tasks.protocol import CommandError

PYTHON = "python"
AUTOLOAD = "autoload"
PACKAGES = "packages"

_PACKAGE = Path(simreaders.__file__).resolve().parent
_SHARED_IN_WHEEL = "share"
_RECORD = "installed.json"


@dataclass(frozen=True)
class Record:
    """What `simreaders install` made an installation from, and for."""

    fingerprint: str
    programs: str

    def save(self, folder: Path) -> None:
        (folder / _RECORD).write_text(json.dumps(asdict(self), indent=2) + "\n")

    @staticmethod
    def load(folder: Path) -> Record | None:
        try:
            return Record(**json.loads((folder / _RECORD).read_text()))
        except (OSError, ValueError, TypeError):
            return None


def install_folder(prefix: str | None) -> Path:
    parent = Path(prefix).expanduser().absolute() if prefix else _xdg_folder("XDG_DATA_HOME", ".local/share")
    return _fit_for_search_path(parent / "simreaders")


def shared_folder(name: str) -> Path:
    """Return plugins or state_files, which a wheel keeps inside the package and a checkout beside it."""
    in_wheel = _PACKAGE / _SHARED_IN_WHEEL / name
    return in_wheel if in_wheel.is_dir() else _PACKAGE.parents[1] / name


def fingerprint() -> str:
    """Return a value that changes with the code, which the version does not between releases."""
    digest = hashlib.sha256()
    for source in sorted(_PACKAGE.rglob("*.py")):
        if source.relative_to(_PACKAGE).parts[0] != _SHARED_IN_WHEEL:
            digest.update(source.read_bytes())
    return digest.hexdigest()


def copy_into(folder: Path) -> None:
    """Lay out a copy that needs neither this command nor its environment."""
    ignored = shutil.ignore_patterns("__pycache__", _SHARED_IN_WHEEL)
    shutil.copytree(_PACKAGE, folder / PYTHON / _PACKAGE.name, ignore=ignored)
    for name in ("plugins", "state_files"):
        shutil.copytree(shared_folder(name), folder / name, ignore=ignored)
    _write_autoload(folder)


def linked_folder() -> Path:
    """Return a folder that serves this very package, for when it has not been installed."""
    key = hashlib.sha256(os.fsencode(_PACKAGE) + plugin_xml().encode()).hexdigest()[:16]
    try:
        return _link_into(_xdg_folder("XDG_CACHE_HOME", ".cache") / "simreaders" / key)
    except OSError:  # Containers and compute nodes often have a read-only home.
        return _link_into(Path(tempfile.mkdtemp(prefix="simreaders-")))


def _link_into(folder: Path) -> Path:
    (_fit_for_search_path(folder) / PYTHON).mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        (folder / PYTHON / _PACKAGE.name).symlink_to(_PACKAGE, target_is_directory=True)
    if not (folder / AUTOLOAD / "SimReaders.xml").exists():
        _write_autoload(folder)
    return folder


def _write_autoload(folder: Path) -> None:
    (folder / AUTOLOAD).mkdir(exist_ok=True)
    draft = folder / f"plugin-{os.urandom(8).hex()}"  # The ranks of a job may all get here at once.
    draft.write_text(plugin_xml(), encoding="utf-8")
    draft.replace(folder / AUTOLOAD / "SimReaders.xml")


def _xdg_folder(variable: str, default: str) -> Path:
    given = Path(os.environ.get(variable, ""))
    return given if given.is_absolute() else Path.home() / default


def _fit_for_search_path(folder: Path) -> Path:
    if os.pathsep in str(folder) or ";" in str(folder):
        raise CommandError(f"{folder} cannot go on a search path, since its name holds '{os.pathsep}' or ';'.")
    return folder
