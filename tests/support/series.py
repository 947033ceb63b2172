"""Series whose files are old enough for their scans to be kept, and a record of which files are looked at."""

import os
import time

from support.h5part import beam, write_steps


def age(*paths):
    then = time.time() - 60
    for path in paths:
        for part in (*path.rglob("*"), path):
            os.utime(part, (then, then))


def write_step(folder, number, time=None):
    """File n has n + 1 particles."""
    return write_steps(folder / f"a{number}.h5", {0: beam(number + 1)}, [number / 4 if time is None else time])


def old_series(folder, count):
    files = [write_step(folder, number) for number in range(count)]
    age(folder)
    return files


def watch(monkeypatch, file_format):
    """Return a function that gives the names of the files described since its last call."""
    names, describe = set(), file_format.describe
    monkeypatch.setattr(file_format, "describe", lambda self, path: names.add(path.name) or describe(self, path))

    def described():
        found = sorted(names)
        names.clear()
        return found

    return described
