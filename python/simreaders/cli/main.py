"""The arguments of the command, and its exit codes."""

from __future__ import annotations

import argparse
import math
import os
import re
import signal
import sys
from collections.abc import Callable, Sequence
from typing import NoReturn

from simreaders import __version__
from simreaders.cli import convert, demo, doctor, info, install, launch, render
from simreaders.cli.jobs import explain
from simreaders.cli.jobs.picture import SIZE
from simreaders.cli.programs import PROGRAMS
from simreaders.cli.terminal import complain
from simreaders.errors import printable

Command = Callable[[argparse.Namespace], int]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    # Unwind, so that pvbatch and Xvfb end with this process and no draft is left behind.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        return int(options.command(options))
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes again as it exits.
        return 128 + signal.SIGPIPE
    except Exception as error:
        complain(explain(error))
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="simreaders",
        description="ParaView readers for openPMD, W-data, OpenFOAM in ADIOS files, GDF and H5Part/H5Block.",
        epilog="Exit codes: 0 success, 1 failure, 2 wrong usage. `simreaders COMMAND --help` tells more.",
    )
    parser.add_argument("--version", action="version", version=f"simreaders {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(command: Command, summary: str) -> argparse.ArgumentParser:
        each = commands.add_parser(command.__name__, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        each.set_defaults(command=command)
        _add_places(each, with_paraview=command is not install.uninstall)
        return each

    each = add(install.install, "put the plugin and the packages that ParaView lacks in one folder")
    each.add_argument("--no-dependencies", action="store_true", help="fetch nothing")
    add(install.uninstall, "remove what `install` made")
    each = add(launch.run, "start one of ParaView's programs with the plugin loaded")
    each.add_argument("program", choices=PROGRAMS)
    each.add_argument("arguments", nargs=argparse.REMAINDER, metavar="ARGS", help="passed on unchanged")
    add(launch.env, "print the shell lines that make ParaView load the plugin")
    add(doctor.doctor, "say which formats work in ParaView, and how to mend the rest")
    each = add(info.info, "list the times, grids, arrays and particles of a data set")
    _add_data_set(each, "the step whose blocks are listed (default: the last)")
    each.add_argument("--json", action="store_true", help="print JSON")
    _add_render(add(render.render, "draw a data set to a PNG file"))
    each = add(convert.convert, "write a data set in VTK's own formats")
    _add_data_set(each, "write only this step")
    each.add_argument("output", metavar="OUT", help="a .pvd file; for one step also .vti, .vtr, .vts, .vtp or .vtm")
    _add_reading(each, "write only this port (default: both, the second to OUT_PORT)")
    each.add_argument("-f", "--force", action="store_true", help="overwrite existing files")
    each = add(demo.demo, "write a small data set in each format, and draw it")
    each.add_argument("folder", nargs="?", default="demo-output", metavar="FOLDER", help="default: %(default)s")
    return parser


def _add_places(parser: argparse.ArgumentParser, with_paraview: bool) -> None:
    group = parser.add_argument_group("places")
    if with_paraview:
        group.add_argument(
            "--paraview", metavar="PATH",
            help="one of ParaView's programs, or its folder (default: the one installed for, else the one on PATH)",
        )  # fmt: skip
    group.add_argument(
        "--prefix", metavar="FOLDER", default=os.environ.get("SIMREADERS_PREFIX"),
        help="the installation is FOLDER/simreaders (default: $SIMREADERS_PREFIX, $XDG_DATA_HOME or ~/.local/share)",
    )  # fmt: skip


def _add_data_set(parser: argparse.ArgumentParser, step_help: str) -> argparse._MutuallyExclusiveGroup:
    parser.add_argument("file", metavar="FILE", help="the file or folder that you would pick in File > Open")
    steps = parser.add_mutually_exclusive_group()
    steps.add_argument("--step", type=int, metavar="N", help=f"{step_help}; 0 is the first and -1 the last")
    return steps


def _add_reading(parser: argparse.ArgumentParser, port_help: str) -> None:
    parser.add_argument("--port", type=str.lower, choices=("fields", "particles"), help=port_help)
    parser.add_argument(
        "--set", type=_assignment, action="append", default=[], metavar="NAME=VALUE", dest="properties",
        help="set a property of the reader, such as Stride=4; commas part the items of a list",
    )  # fmt: skip


def _add_render(parser: argparse.ArgumentParser) -> None:
    steps = _add_data_set(parser, "the step to draw (default: the last that has data)")
    steps.add_argument("--all-steps", action="store_true", help="draw every step, to OUT_0000.png and on")
    parser.add_argument("-o", "--output", metavar="OUT.png", help="default: the name of FILE, in the current folder")
    parser.add_argument("--array", metavar="NAME", help="the array to colour by (default: the first that varies)")
    parser.add_argument("--component", metavar="NAME", help="such as X (default: the magnitude)")
    parser.add_argument("--range", type=_range, metavar="LOW,HIGH", help="the colour range; write --range=-1,1")
    parser.add_argument("--view", choices=("slice", "volume", "surface"), help="for 3D fields (default: what fits)")
    _add_reading(parser, "draw this port (default: the first with an array that varies)")
    parser.add_argument("--size", type=_size, default=SIZE, metavar="WxH", help="in pixels (default: 1280x800)")
    parser.add_argument("--save-state", metavar="OUT.pvsm", help="also save the scene, to go on with it in ParaView")
    parser.add_argument("--np", type=_ranks, default=1, metavar="N", help="the number of MPI ranks")


def _assignment(text: str) -> tuple[str, str]:
    name, sign, value = text.partition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return name, value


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
