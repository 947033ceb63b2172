"""`simreaders demo`."""

from __future__ import annotations

import shlex
import sys
from argparse import Namespace
from pathlib import Path

from simreaders.cli.environment import find_setup
from simreaders.cli.jobs.picture import Order
from simreaders.cli.render import draw
from simreaders.cli.terminal import say
from simreaders.demo import demo_name, write_demo
from simreaders.formats import FORMATS


def demo(options: Namespace) -> int:
    folder = Path(options.folder).absolute()
    setup = find_setup(options)
    drawn = []
    for file_format in FORMATS:
        path = write_demo(file_format, folder)
        say(f"Wrote {path}: {file_format.title} data")
        drawn.append(draw(setup, Order(str(path), str(folder / f"{demo_name(file_format)}.png"))))
    command = sys.argv[0] if Path(sys.argv[0]).name == "simreaders" else "simreaders"
    say("", "To open the data in ParaView:", f"  {shlex.join([command, 'run', 'paraview', str(path)])}")
    return 0 if all(drawn) else 1
