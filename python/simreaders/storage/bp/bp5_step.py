"""BP5 folders, through the adios2 package."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from simreaders.dependencies import require
from simreaders.errors import ReadError, blame
from simreaders.indexing import Array
from simreaders.storage.bp.folders import bp5_variable_names, check_folder
from simreaders.storage.bp.step import Block, BPFile, Run

_DTYPES = {"float": "f4", "double": "f8", "char": "i1"} | {
    f"{sign}int{8 * size}_t": f"{sign or 'i'}{size}" for sign in ("", "u") for size in (1, 2, 4, 8)
}


@contextmanager
def open_folder(folder: Path) -> Iterator[BPFile]:
    check_folder(folder)
    # The package's high-level calls stumble over byte variables and empty blocks.
    bindings = require("adios2", folder).bindings
    with blame(folder):
        adios = bindings.ADIOS()
        io = adios.DeclareIO("simreaders")
        engine = io.Open(os.fspath(folder), bindings.Mode.ReadRandomAccess)
    try:
        with blame(folder):
            file = _Folder(folder, io, engine)
        yield file
    finally:
        with blame(folder):
            engine.Close()


class _Folder(BPFile):
    def __init__(self, path: Path, io: Any, engine: Any) -> None:
        self.path = path
        self.io, self.engine = io, engine
        self.lock = threading.Lock()
        # AvailableVariables would look up the range of every block, and crash where one is missing.
        self.variables = dict.fromkeys(filter(io.InquireVariable, bp5_variable_names(path))).keys()
        self.attributes = {}
        for name in io.AvailableAttributes():
            attribute = io.InquireAttribute(name)
            if attribute.Type() == "string":
                self.attributes[name] = list(attribute.DataString())
            elif attribute.Type() in _DTYPES:  # The package cannot hand over a long double.
                self.attributes[name] = np.array(attribute.Data()).ravel()

    def block(self, name: str, rank: int) -> Block:
        if name not in self.variables:
            raise ReadError(self.path, f"it has no variable {name}")
        with self.lock, blame(self.path, f"the block of {name} from rank {rank}"):
            return _FolderBlock(self, self.io.InquireVariable(name), rank)


class _FolderBlock(Block):
    suits_threads = False

    def __init__(self, folder: _Folder, variable: Any, rank: int) -> None:
        variable.SetBlockSelection(rank)
        super().__init__(folder.path, tuple(variable.Count()), np.dtype(_DTYPES[variable.Type()]))
        self._folder, self._variable, self._rank = folder, variable, rank
        # For each part of a block with several axes, the BP5 engine reads the whole block.
        self.worth_skipping = math.inf if len(self.shape) > 1 else 4096

    def read_runs(self, out: Array, runs: Iterable[Run]) -> None:
        row = list(self.shape[1:])
        with self._folder.lock, blame(self.path, self._variable.Name()):
            self._variable.SetBlockSelection(self._rank)
            for first, place, count in runs:
                self._variable.SetSelection(([first, *[0] * len(row)], [count, *row]))
                self._folder.engine.Get(self._variable, out[place : place + count])
            self._folder.engine.PerformGets()
