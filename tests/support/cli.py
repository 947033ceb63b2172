"""Running the command as a user would, and looking at its pictures."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from PIL import Image

from support.paraview import ROOT

# Characters that mean something to a shell, to Python, to XML, to printf or to ParaView's annotations.
ODD_NAME = "é $(touch x) `id` 'a\" <b>&{time}%d"
_CHANGED = ("PYTHONPATH", "PV_PLUGIN_PATH", "DISPLAY", "SIMREADERS_PREFIX", "VIRTUAL_ENV")


@dataclass
class User:
    """Someone with no screen, no installation, and folders of their own."""

    home: Path
    command: tuple = (sys.executable, "-m", "simreaders")

    @property
    def env(self):
        own = {"XDG_DATA_HOME": str(self.home / "data"), "XDG_CACHE_HOME": str(self.home / "cache")}
        return {name: value for name, value in os.environ.items() if name not in _CHANGED} | own

    def __call__(self, *arguments, status=0, **env):
        return self.shell(*self.command, *arguments, status=status, **env)

    def shell(self, *command, status=0, **env):
        done = subprocess.run(
            list(map(str, command)), cwd=self.home, env=self.env | {name: str(value) for name, value in env.items()},
            stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600,
        )  # fmt: skip
        assert done.returncode == status and "Traceback" not in done.stderr, done.stdout + done.stderr
        return done


def copy_of_project(folder):
    """Copy what a build needs, as it is now, committed or not."""
    for name in ("python", "plugins", "state_files"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    return folder


def pixels(path):
    return np.asarray(Image.open(path).convert("RGB")).astype(int)


def coloured(picture):
    """Return where the data are drawn: left of the colour bar, and in a colour, unlike text and axes."""
    mask = np.ptp(picture, axis=2) > 30
    mask[:, int(0.8 * picture.shape[1]) :] = False
    return mask


def frame_of(picture):
    """Return the left, right, top and bottom pixel of the box around data that are seen face on."""
    dark = (picture.max(axis=2) < 110) & (np.ptp(picture, axis=2) < 30)
    columns, rows = (np.flatnonzero(dark.sum(axis) > 0.85 * dark.sum(axis).max()) for axis in (0, 1))
    return columns.min(), columns.max(), rows.min(), rows.max()


def places_of(picture, mask):
    """Return where the marked pixels lie in that box, from 0 to 1 across and up."""
    left, right, top, bottom = frame_of(picture)
    rows, columns = np.nonzero(mask)
    return (columns - left) / (right - left), (bottom - rows) / (bottom - top)


def level_at(picture, across, up):
    """Read a place off a picture that is filled with data, as a fraction of the colour range."""
    rows, columns = np.nonzero(coloured(picture))
    row = round(rows.max() - up * np.ptp(rows))
    column = round(columns.min() + across * np.ptp(columns))
    table = 255 * colormaps["viridis"](np.arange(256))[:, :3]
    return np.abs(table - picture[row, column]).sum(axis=1).argmin() / 255
