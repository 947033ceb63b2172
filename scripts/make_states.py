"""Rewrite state_files/ and docs/gallery.png from the demo data: .venv/bin/python scripts/make_states.py

Use the oldest supported ParaView, whose states the later ones load too.
"""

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


def render(file_format, folder):
    """Save a format's state, and return the picture that `simreaders demo` makes of it."""
    name = demo_name(file_format)
    picture, state = folder / f"{name}.png", folder / f"{name}.pvsm"
    arguments = [write_demo(file_format, folder), "--output", picture, "--save-state", state]
    subprocess.run([sys.executable, "-m", "simreaders", "render", *arguments], check=True)
    (ROOT / "state_files" / state.name).write_text(state.read_text().replace(str(folder), "demo-output"))
    tile = Image.open(picture).convert("RGB").resize(TILE, Image.Resampling.LANCZOS)
    pen = ImageDraw.Draw(tile)
    pen.text((TILE[0] - 12, TILE[1] - 12), file_format.title, "black", anchor="rd", font_size=24)
    pen.rectangle((0, 0, TILE[0] - 1, TILE[1] - 1), outline="lightgray")
    return tile


def gallery(pictures):
    rows = [pictures[start : start + COLUMNS] for start in range(0, len(pictures), COLUMNS)]
    width, height = TILE
    whole = Image.new("RGB", (COLUMNS * width, len(rows) * height), "white")
    for row, members in enumerate(rows):
        for column, picture in enumerate(members):
            whole.paste(picture, ((COLUMNS - len(members) + 2 * column) * width // 2, row * height))
    return whole


with tempfile.TemporaryDirectory() as scratch:
    gallery([render(each, Path(scratch)) for each in FORMATS]).save(ROOT / "docs" / "gallery.png", optimize=True)
