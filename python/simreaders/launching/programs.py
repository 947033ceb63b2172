"""Finding ParaView's programs."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from simreaders.tasks.protocol import CommandError

PROGRAMS = ("paraview", "pvbatch", "pvserver", "pvpython")
_HOW_TO_GET = "on Debian, `apt install paraview python3-paraview python3-h5py`"


def folder_on_path() -> Path | None:
    found = next(filter(None, map(shutil.which, ("pvbatch", "paraview"))), None)
    return Path(found).resolve().parent if found else None


def folder_at(given: str) -> Path:
    """Return the folder of programs, given one of them, that folder, or the top of a ParaView installation."""
    path = Path(shutil.which(given) or given).expanduser().resolve()
    for folder in [path.parent] if path.is_file() else [path, path / "bin", path / "Contents" / "bin"]:
        if any(_in_folder(folder, name) for name in PROGRAMS):
            return folder.resolve()
    raise CommandError(f"{given} is neither one of ParaView's programs nor a folder that holds them.")


def program(folder: Path | None, name: str) -> str:
    if folder is None:
        raise CommandError(f"ParaView is not on PATH; name it with --paraview, or install it ({_HOW_TO_GET}).")
    found = _in_folder(folder, name)
    if found is None:
        raise CommandError(f"{folder} has no {name}; name another ParaView with --paraview, or add it ({_HOW_TO_GET}).")
    return found


def mpi_launcher(folder: Path | None) -> str:
    """Prefer the launcher that comes with ParaView, which belongs to the MPI that it was built with."""
    own = [os.fspath(each) for each in (folder, folder.parent / "lib")] if folder else []
    found = shutil.which("mpiexec", path=os.pathsep.join([*own, *os.get_exec_path()]))
    if found is None:
        raise CommandError("--np needs mpiexec, which is not on PATH (on Debian, `apt install openmpi-bin`).")
    return found


def _in_folder(folder: Path, name: str) -> str | None:
    return shutil.which(os.fspath(folder / name))
