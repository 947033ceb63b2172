"""Checks on BP4 and BP5 folders, made before a native library sees them: it can abort or wait for ever on damage."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

from simreaders.errors import ReadError
from simreaders.storage.bp import bp4_metadata, bp5_metadata
from simreaders.storage.bp.bp5_formats import record_formats
from simreaders.storage.bp.checks import HEADER_BYTES
from simreaders.storage.bp.index import IndexedFile
from simreaders.storage.files import stamp
from simreaders.storage.stored import RawFile, open_raw
from simreaders.storage.text import decode

INDEX_NAME = "md.idx"

_MAGIC = b"ADIOS-BP v"
_BYTE_ORDER_AT, _VERSION_AT, _BP4_ACTIVE_AT = 36, 37, 38
_BP4_DATA_END = b"PGI]"
_SEARCH_BYTES = 2**20


def folder_of(picked: Path) -> Path:
    """The index stands for its folder, since file dialogs enter folders. Any other path stands for itself."""
    return picked.parent if picked.name == INDEX_NAME else picked


def mentions(folder: Path, marker: bytes) -> bool:
    """Tell whether the metadata hold this text, such as the name of an attribute."""
    for path in (folder / "md.0", folder / "mmd.0"):
        if path.is_file():
            with open_raw(path) as file:
                for start in range(0, file.size, _SEARCH_BYTES):
                    if marker in file.read(start, min(_SEARCH_BYTES + len(marker), file.size - start)):
                        return True
    return False


def _version_and_order(index: RawFile) -> tuple[int, str]:
    header = index.read(0, HEADER_BYTES)
    if not header.startswith(_MAGIC) or header[_VERSION_AT] not in (4, 5) or header[_BYTE_ORDER_AT] > 1:
        raise ReadError(index.path, "it is not the index of a BP4 or BP5 folder")
    if index.size == HEADER_BYTES:
        raise ReadError(index.path, "it lists no step yet")
    return header[_VERSION_AT], ">" if header[_BYTE_ORDER_AT] else "<"


def open_bp4(folder: Path) -> IndexedFile | None:
    """Return the first step of a BP4 folder, or None for a BP5 folder.

    The adios2 package takes a variable for a single value if the first rank's block of it is empty.
    """
    with open_raw(folder / INDEX_NAME) as index:
        version, order = _version_and_order(index)
        if version != 4:
            return None
        places = bp4_metadata.step_places(index, 0, order)
    with open_raw(folder / "md.0") as metadata:
        variables, attributes = bp4_metadata.step_indices(metadata, places, order)
    return IndexedFile(folder, variables, attributes, lambda number: folder / f"data.{number}")


def bp5_variable_names(folder: Path) -> list[str]:
    """Return the names of all variables that any writer has declared."""
    with open_raw(folder / INDEX_NAME) as index:
        _, order = _version_and_order(index)
    forms = (form for _, form in record_formats(folder / "mmd.0", order) if form.name == b"MetaData")
    return sorted({decode(name) for form in forms for name in form.variable_names})


def check_folder(folder: Path) -> None:
    """Raise a ReadError unless the index, the metadata and the data files agree with one another."""
    with open_raw(folder / INDEX_NAME) as index:
        version, order = _version_and_order(index)
        is_closed_bp4 = version == 4 and not any(index.read(_BP4_ACTIVE_AT, 1))
    names = (INDEX_NAME, "md.0", "mmd.0") if version == 5 else (INDEX_NAME, "md.0")
    for number, end in _data_ends(folder, version, order, tuple(stamp(folder / name) for name in names)).items():
        with open_raw(folder / f"data.{number}") as data:
            data.check_holds(0, end)  # ADIOS would wait for ever for the missing bytes.
            if is_closed_bp4 and data.read(max(0, data.size - 4), 4) != _BP4_DATA_END:
                raise ReadError(data.path, "it is cut short or its end is damaged")


@lru_cache(maxsize=16)
def _data_ends(folder: Path, version: int, order: str, stamps: object) -> dict[int, int]:
    """A folder is opened again for each step and port, and may hold thousands of steps."""
    with open_raw(folder / INDEX_NAME) as index, open_raw(folder / "md.0") as metadata:
        data_ends = bp4_metadata.data_ends if version == 4 else bp5_metadata.data_ends
        return data_ends(index, metadata, order)
