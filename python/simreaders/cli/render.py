"""`simreaders render`."""

from __future__ import annotations

import argparse
import math
import re
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from simreaders.cli.data_arguments import add_data_set, add_reading
from simreaders.launching import pvbatch
from simreaders.launching.environment import Setup, find_setup
from simreaders.pictures.order import SIZE, Order
from simreaders.tasks.protocol import CommandError
from simreaders.terminal import complain, listening, say


def render(options: Namespace) -> int:
    file = Path(options.files[0]).absolute()
    order = Order(
        file=str(file),
        output=_with_suffix(options.output or f"{file.stem}.png", ".png"),
        state=options.save_state and _with_suffix(options.save_state, ".pvsm"),
        step=options.step,
        all_steps=options.all_steps,
        port=options.port,
        array=options.array,
        component=options.component,
        limits=options.range,
        view=options.view,
        size=options.size,
        properties=dict(options.properties),
    )
    return 0 if draw(find_setup(options), order, options.np) else 1


def draw(setup: Setup, order: Order, ranks: int = 1) -> bool:
    """Return whether every step that was asked for is drawn."""
    with listening("rendering") as listener:
        done = pvbatch.run_on_screen(setup, "pictures.draw", listener, asdict(order), ranks)
    for fault in done["faults"]:
        complain(f"{fault} That step is left out.")
    first, *others = done["pictures"]
    names = f"{first} to {Path(others[-1]).name}" if others else first
    say(f"Wrote {names}: {done['caption']}", *([f"Wrote {order.state}"] if order.state else []))
    return not done["faults"]


def _with_suffix(name: str, suffix: str) -> str:
    """Insisting on the suffix also keeps a slip of the hand from overwriting data."""
    if Path(name).suffix.lower() != suffix:
        raise CommandError(f"the name {name} must end in {suffix}.")
    return str(Path(name).absolute())


def add_arguments(parser: argparse.ArgumentParser) -> None:
    steps = add_data_set(parser, "the step to draw (default: the last that has data)")
    steps.add_argument("--all-steps", action="store_true", help="draw every step, to OUT_0000.png and on")
    parser.add_argument("-o", "--output", metavar="OUT.png", help="default: the name of FILE, in the current folder")
    parser.add_argument("--array", metavar="NAME", help="the array to colour by (default: the first that varies)")
    parser.add_argument("--component", metavar="NAME", help="such as X (default: the magnitude)")
    parser.add_argument("--range", type=_range, metavar="LOW,HIGH", help="the colour range; write --range=-1,1")
    parser.add_argument("--view", choices=("slice", "volume", "surface"), help="for 3D fields (default: what fits)")
    add_reading(parser, "draw this port (default: the first with an array that varies)")
    parser.add_argument("--size", type=_size, default=SIZE, metavar="WxH", help="in pixels (default: 1280x800)")
    parser.add_argument("--save-state", metavar="OUT.pvsm", help="also save the scene, to go on with it in ParaView")
    parser.add_argument("--np", type=_ranks, default=1, metavar="N", help="the number of MPI ranks")


def _range(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(","))
    except ValueError:
        low = high = math.nan
    if not -math.inf < low < high < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not two rising numbers, such as 0,1e20")
    return low, high


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]+)x([0-9]+)", text)
    if not match or not all(200 <= int(side) <= 8192 for side in match.groups()):
        raise argparse.ArgumentTypeError(f"'{text}' is not a size such as 1920x1080, with sides from 200 to 8192")
    return int(match[1]), int(match[2])


def _ranks(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from 1 up")
    return int(text)
