"""A VTK reader class for each format, under the format's `reader_name`."""

from __future__ import annotations

from simreaders.formats import FORMATS
from simreaders.model.format import Format
from simreaders.pipeline.reader import Reader


def _reader_class(file_format: type[Format]) -> type[Reader]:
    members = {"file_format": file_format, "__doc__": f"Reads {file_format.title} files.", "__module__": __name__}
    return type(file_format.reader_name, (Reader,), members)


def __getattr__(name: str) -> type[Reader]:
    """Tell type checkers what the names below are."""
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


globals().update({each.reader_name: _reader_class(each) for each in FORMATS})
