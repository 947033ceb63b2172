"""Rewrite state_files/ and docs/gallery.png from the demo data: .venv/bin/python scripts/make_states.py

Use the oldest supported ParaView, whose states the later ones load too.
"""

import math
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

from simreaders.demo import demo_name, write_demo
from simreaders.formats import FORMATS

ROOT = Path(__file__).resolve().parents[1]
TILE = (640, 400)
COLUMNS = 3
# What the gallery shows beyond the defaults, by the name of the demo.
OPTIONS = {"openpmd": ["--array", "Ez", "--with-particles"]}
PHASE_SPACE = ["--phase-space", "x,px", "--bins", "60"]


def render(*arguments):
    subprocess.run([sys.executable, "-m", "simreaders", "render", *arguments], check=True)


def save_state(name, data, folder):
    """Save the scene of the picture that `simreaders demo` makes."""
    state = folder / f"{name}.pvsm"
    render(data, "--output", folder / "state.png", "--save-state", state)
    text = state.read_text(encoding="utf-8").replace(str(folder), "demo-output")
    (ROOT / "state_files" / state.name).write_text(text, encoding="utf-8")


def tile(title, folder, *arguments):
    render(*arguments, "--output", folder / "tile.png")
    picture = Image.open(folder / "tile.png").convert("RGB").resize(TILE, Image.Resampling.LANCZOS)
    pen = ImageDraw.Draw(picture)
    pen.text((TILE[0] - 12, TILE[1] - 12), title, "black", anchor="rd", font_size=24)
    pen.rectangle((0, 0, TILE[0] - 1, TILE[1] - 1), outline="lightgray")
    return picture


def gallery(pictures):
    width, height = TILE
    whole = Image.new("RGB", (COLUMNS * width, math.ceil(len(pictures) / COLUMNS) * height), "white")
    for index, picture in enumerate(pictures):
        row, column = divmod(index, COLUMNS)
        whole.paste(picture, (column * width, row * height))
    return whole


with tempfile.TemporaryDirectory() as scratch:
    folder, tiles, demos = Path(scratch), [], {}
    for file_format in FORMATS:
        name = demo_name(file_format)
        demos[name] = write_demo(file_format, folder)
        save_state(name, demos[name], folder)
        tiles.append(tile(file_format.title, folder, demos[name], *OPTIONS.get(name, ())))
    tiles.append(tile("Phase space", folder, demos["openpmd"], *PHASE_SPACE))
    gallery(tiles).save(ROOT / "docs" / "gallery.png", optimize=True)
