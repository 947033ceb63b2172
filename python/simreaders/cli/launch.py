"""`simreaders run` and `simreaders env`."""

from __future__ import annotations

import argparse
import os
import sys
from argparse import Namespace

from simreaders import system
from simreaders.launching.environment import find_setup
from simreaders.launching.programs import PROGRAMS, program
from simreaders.launching.shells import SHELLS


def run(options: Namespace) -> int:
    setup = find_setup(options)
    return system.become([program(setup.programs, options.program), *options.arguments], setup.environment)


def env(options: Namespace) -> int:
    for variable, paths in find_setup(options).search_paths.items():
        line = SHELLS[options.shell].prepend(variable, os.pathsep.join(map(os.fspath, paths)))
        # Bytes, because the shell needs the exact name whatever the terminal's encoding.
        sys.stdout.buffer.write(os.fsencode(f"{line}\n"))
    return 0


def add_env_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--shell", choices=SHELLS, default=system.usual_shell(), help="default: %(default)s")


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("program", choices=PROGRAMS)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, metavar="ARGS", help="passed on unchanged")
