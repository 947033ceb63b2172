"""Random damage to the parts of a time file that this project parses."""

import copy
import struct

import numpy as np
from hypothesis import strategies as st

import simreaders
from simreaders.demo.bp_writer import write_bp3
from support.foam import Case, as_bytes
from support.foam_meshes import boxes_of, mixed
from support.outputs import blocks, update

TARGETS = ("index", "streams", "parcels", "labels")
_WORDS = [b"(", b")", b"{", b"}", b";", b'"', b"#{", b"-1", b"9" * 25, b"List<label> 3(", b"uniform", b"nan", b"value"]
_NUMBERS = [struct.pack("<q", n)[:size] for n in (0, 1, -1, 2**31 - 1, 2**40, 2**62) for size in (4, 8)]
# Where, how many bytes go, and what takes their place.
EDITS = st.lists(
    st.tuples(st.integers(0, 2**20), st.integers(0, 8), st.binary(max_size=2) | st.sampled_from(_WORDS + _NUMBERS)),
    min_size=1,
    max_size=3,
)


def _edited(data, edits, keeps_length):
    data = bytearray(data)
    size = len(data)
    for place, removed, inserted in edits:
        place = place * 7919 % max(1, size)
        data[place : place + (len(inserted) if keeps_length else removed)] = inserted
    return bytes(data[:size] if keeps_length else data)


class Victim:
    def __init__(self, folder, layout):
        mesh = mixed((3, 2, 2)).mesh
        case = Case(folder, layout, fields=("U", "phi", "shift"))
        self.path = case.write(0.0, mesh, boxes_of(mesh, (2, 1, 1)), parcels=[3, 2], edit=self._keep)
        self._whole = self.path.read_bytes()

    def _keep(self, attributes, variables):
        self._contents = attributes, variables

    def damage(self, target, choice, edits):
        if target == "index":
            start = struct.unpack("<Q", self._whole[-20:-12])[0]
            self.path.write_bytes(self._whole[:start] + _edited(self._whole[start:], edits, True))
            return
        attributes, variables = copy.deepcopy(self._contents)
        names = {
            "streams": [name for name, each in variables.items() if each[0].itemsize == 1 and "cloud" not in name],
            "parcels": [name for name in (*variables, *attributes) if "cloud/" in name],
            "labels": [name for name, each in variables.items() if each[0].dtype.kind == "i" and "polyMesh" in name],
        }[target]
        name, rank = names[choice // 2 % len(names)], choice % 2
        holder, key = (variables[name], rank) if name in variables else (attributes, name)
        old = holder[key]
        if isinstance(old, list):
            holder[key] = _edited("|".join(old).encode(), edits, False).decode("latin-1").split("|")
        elif old.itemsize == old.ndim == 1:
            holder[key] = as_bytes(_edited(old.tobytes(), edits, False))
        else:
            holder[key] = np.frombuffer(_edited(old.tobytes(), edits, True), old.dtype).reshape(old.shape)
        write_bp3(self.path, attributes, variables)

    def read(self):
        """Read in every way, hold what VTK is given to its bounds, and return the faults."""
        try:
            reader = simreaders.open(self.path, CellToPoint=1)
        except simreaders.ReadError as fault:
            return [fault]
        faults = []
        for port, piece in ((0, (0, 1, 0)), (0, (1, 2, 1)), (1, (0, 1, 0))):
            for block in filter(None, blocks(update(reader, port, None, *piece)).values()):
                assert not block.CheckAttributes()
                cells = block.GetCells() if block.IsA("vtkUnstructuredGrid") else block.GetPolys()
                if cells.GetNumberOfCells():
                    low, high = cells.GetConnectivityArray().GetRange()
                    assert cells.IsValid() and 0 <= low <= high < block.GetNumberOfPoints()
            faults += [reader.error] if reader.error else []
        return faults
