"""`simreaders run` and `simreaders env`."""

from __future__ import annotations

import argparse
import os
import shlex
import signal
import sys
from argparse import Namespace

from simreaders.launching.environment import find_setup
from simreaders.launching.programs import PROGRAMS, program


def run(options: Namespace) -> int:
    """Become the program, so that its signals, exit code and MPI rank are those of this process."""
    setup = find_setup(options)
    path = program(setup.programs, options.program)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would inherit that.
    os.execve(path, [path, *options.arguments], setup.environment)


def env(options: Namespace) -> int:
    for variable, paths in find_setup(options).search_paths.items():
        front = shlex.quote(os.pathsep.join(map(os.fspath, paths)))
        # Bytes, because the shell needs the exact name whatever the terminal's encoding.
        sys.stdout.buffer.write(os.fsencode(f'export {variable}={front}"${{{variable}:+{os.pathsep}${variable}}}"\n'))
    return 0


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("program", choices=PROGRAMS)
    parser.add_argument("arguments", nargs=argparse.REMAINDER, metavar="ARGS", help="passed on unchanged")
