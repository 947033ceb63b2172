"""`simreaders install`, `uninstall` and `doctor`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from simreaders.installing import installation
from simreaders.installing.diagnosis import examine
from simreaders.launching.environment import find_setup


def install(options: Namespace) -> int:
    all_works = installation.install(options.prefix, options.paraview, with_packages=not options.no_dependencies)
    return 0 if all_works or options.no_dependencies else 1


def add_install_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--no-dependencies", action="store_true", help="fetch nothing")


def uninstall(options: Namespace) -> int:
    installation.uninstall(options.prefix)
    return 0


def doctor(options: Namespace) -> int:
    return 0 if examine(find_setup(options)) else 1
