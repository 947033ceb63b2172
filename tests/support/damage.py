"""Damaged copies of a data set, read in a child process: a crash or a hang in a library would take pytest with it."""

import json
import random
import subprocess
from pathlib import Path
from typing import NamedTuple

from support.fuzzing import LONG_RUN
from support.paraview import python_and_environment

_READ_EACH = """
import faulthandler, json, pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
import simreaders

def outcome():
    window = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(window)
    try:
        reader = simreaders.open(sys.argv[1])
        for step in range(len(reader.describe().steps)):
            for port in reader.port_names:
                reader.read(step, port)
    except simreaders.ReadError as error:
        return str(error)
    return window.GetOutput()

said = [outcome()]
for name, at, data, is_end in json.load(sys.stdin):
    print("editing", name, at, data and data[:32], is_end, file=sys.stderr, flush=True)
    faulthandler.dump_traceback_later(60, exit=True)
    file = pathlib.Path(name)
    sound = file.read_bytes()
    if data is None:
        file.unlink()
    else:
        new = bytes.fromhex(data)
        file.write_bytes((sound[:at] + new + (b"" if is_end else sound[at + len(new) :]))[: len(sound)])
    said.append(outcome())
    file.write_bytes(sound)
print("\\n" + json.dumps(said))
"""


class Edit(NamedTuple):
    file: Path
    at: int
    data: bytes | None  # None removes the file.
    is_end: bool = False


def removal(file):
    return Edit(file, 0, None)


def cuts(file, count):
    return [Edit(file, file.stat().st_size * part // count, b"", True) for part in range(count)]


def zeroed_ends(file, count):
    return [Edit(file, cut.at, bytes(file.stat().st_size - cut.at)) for cut in cuts(file, count)]


def random_edits(files, count):
    """Return changed bytes, numbers and runs of zeros, spread evenly over the bytes of the files."""
    dice = random.Random(None if LONG_RUN else 0)
    numbers = [number.to_bytes(8, "little") for number in (1, 1000, 2**31 - 1, 2**40, 2**64 - 1)]
    return [
        Edit(file, dice.randrange(file.stat().st_size), dice.choice([dice.randbytes(1)] * 8 + [*numbers, bytes(64)]))
        for file in dice.choices(files, [file.stat().st_size for file in files], k=LONG_RUN or count)
    ]


def outcomes(path, edits, in_paraview=False):
    """Make each edit in turn and read everything. Return the error or the warnings that each one gave."""
    python, env = python_and_environment(in_paraview)
    orders = json.dumps([(str(file), at, data if data is None else data.hex(), end) for file, at, data, end in edits])
    command = [python, "-c", _READ_EACH, path]
    done = subprocess.run(command, input=orders, env=env, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stderr[-2000:]
    undamaged, *said = json.loads(done.stdout.splitlines()[-1])
    assert not undamaged
    return said
