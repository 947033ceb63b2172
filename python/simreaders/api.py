"""The two calls that most scripts need."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from simreaders.dependencies import require
from simreaders.formats import identify
from simreaders.series import FileNames, as_paths

if TYPE_CHECKING:
    from simreaders.pipeline.reader import Reader


def open(file_name: FileNames, **properties: Any) -> Reader:
    """Return the reader for a file, or for exactly the files in a list, with the given properties set.

    Raises ReadError if no format claims the file or if it has no readable step.
    """
    paths = as_paths(file_name)
    if not paths:
        raise ValueError("no file name was given")
    file_format = identify(paths[0])
    require("vtkmodules", paths[0])
    from simreaders import readers

    reader: Reader = getattr(readers, file_format.reader_name)()
    reader.SetFileName(file_name)
    for name, value in properties.items():
        if name not in reader.property_names:
            raise TypeError(
                f"{type(reader).__name__} has no property {name}; it has {', '.join(reader.property_names)}"
            )
        getattr(reader, f"Set{name}")(value)
    reader.describe()
    return reader


def read(file_name: FileNames, step: int = 0, port: str | int | None = None, **properties: Any) -> Any:
    """Return one step of a file as a VTK data object. Raises ReadError.

    `step` indexes the time steps. `port` is a name or an index; the default is the first port with data.
    """
    return open(file_name, **properties).read(step, port)
