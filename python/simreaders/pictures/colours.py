"""The colour map and its bar."""

from __future__ import annotations

from typing import Any

from paraview import servermanager, simple

from simreaders.errors import printable
from simreaders.pictures.subject import Range, Subject

INK = (0.12, 0.13, 0.16)
PAPER = (1.0, 1.0, 1.0)


def widened(limits: Range) -> Range:
    """Give a constant a range around itself."""
    low, high = limits
    margin = 0 if high - low > 1e-12 * abs(high) else abs(high) / 10 or 1
    return low - margin, high + margin


def colour_map(subject: Subject, limits: Range, is_given: bool) -> Any:
    """Centre the map on zero for signed data, and make it logarithmic if nearly all values would share one colour."""
    assert subject.colouring
    low, high = widened(limits)
    is_signed = min(-low, high) > 0.15 * (high - low)
    if is_signed and not is_given:
        low, high = -max(-low, high), max(-low, high)
    table = simple.GetColorTransferFunction(subject.colouring.item.name)
    table.AutomaticRescaleRangeMode = "Never"
    presets = servermanager.vtkSMTransferFunctionPresets.GetInstance()
    names = ["Cool to Warm"] if is_signed else ["Viridis (matplotlib)", "Viridis"]  # Later versions renamed it.
    table.ApplyPreset(next(filter(presets.HasPreset, names)), True)
    table.RescaleTransferFunction(low, high)
    is_scalar = not subject.colouring.component_name
    if is_scalar and not is_given and 30 * low < high < 1e12 * low and subject.histogram((low, high), 20)[0] > 0.4:
        table.MapControlPointsToLogSpace()
        table.UseLogScale = 1
    if not is_scalar and subject.colouring.component >= 0:
        table.VectorMode = "Component"
        table.VectorComponent = subject.colouring.component
    table.NanColor = [0.6, 0.6, 0.6]
    return table


def add_bar(view: Any, table: Any, title: str, font_size: int) -> float:
    """Return where the bar starts, as a fraction of the width."""
    digits = _digits(table.RGBPoints[0], table.RGBPoints[-4])
    left: float = 1 - font_size * (7.2 + 0.6 * digits) / view.ViewSize[0]
    bar = simple.GetScalarBar(table, view)
    bar.Title, bar.ComponentTitle = printable(title), ""
    bar.TitleColor = bar.LabelColor = INK
    bar.TitleFontSize = bar.LabelFontSize = font_size
    bar.WindowLocation = "Any Location"
    bar.Position = [left, 0.2]
    bar.ScalarBarLength = 0.6
    bar.ScalarBarThickness = font_size
    bar.AutomaticLabelFormat = 0
    bar.LabelFormat = bar.RangeLabelFormat = f"%.{digits}g"
    bar.Visibility = 1
    return left


def _digits(low: float, high: float) -> int:
    """Return enough digits to tell the labels apart."""
    return next((count for count in range(3, 12) if high - low > 10 ** (2 - count) * max(-low, high)), 12)
