"""What the command shows. All of it is escaped, since most of it quotes names from files."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from tqdm import tqdm

from simreaders.errors import printable
from simreaders.tasks.protocol import Listener

_SECONDS_BEFORE_BAR = 2


def say(*lines: str) -> None:
    print(*map(printable, lines), sep="\n", flush=True)


def complain(message: str) -> None:
    tqdm.write(printable(f"simreaders: {message}"), file=sys.stderr)


def table(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [(indent + "  ".join(map(str.ljust, row, widths))).rstrip() for row in cells]


@contextmanager
def listening(activity: str) -> Iterator[Listener]:
    """Show each warning once, and a progress bar on a terminal once the task has proved long."""
    shown: set[str] = set()

    def warn(message: str) -> None:
        if message not in shown:
            shown.add(message)
            complain(f"warning: {message}")

    def progress(fraction: float) -> None:
        bar.update(round(1000 * fraction) - bar.n)

    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(
        desc=activity, total=1000, bar_format=layout, delay=_SECONDS_BEFORE_BAR, disable=None, leave=False
    ) as bar:
        yield Listener(warn, progress)
