"""A curve, for data along one axis."""

from __future__ import annotations

from collections.abc import Sequence

from paraview import simple

from simreaders.indexing import Array
from simreaders.pictures import labels
from simreaders.pictures.colours import widened
from simreaders.pictures.subject import Range, Subject


class Chart:
    def __init__(self, subject: Subject, axis: int, limits: Range, is_given: bool, size: Sequence[int]) -> None:
        colouring = subject.colouring
        assert colouring
        self.caption = f"{colouring.title} along {'xyz'[axis]}"
        self._axis = axis
        points = subject.source
        if colouring.association == "CELLS":
            points = simple.CellCenters(Input=points)  # This leaves out the cells that finer ones cover.
        self.view = view = simple.CreateView("XYChartView")
        view.ViewSize = list(size)
        curve = simple.Show(simple.MergeBlocks(Input=points, MergePoints=0), view)
        series = "_".join(filter(None, [colouring.item.name, colouring.component_name]))
        curve.UseIndexForXAxis = 0
        curve.XArrayName = f"Points_{'XYZ'[axis]}"
        curve.SeriesVisibility = [series]
        curve.SeriesColor = [series, "0.16", "0.38", "0.62"]
        curve.SeriesLineThickness = [series, "3"]
        view.SortByXAxis = 1
        view.ShowLegend = 0
        view.ChartTitle = f"{labels.literal(labels.series_name(subject))},  {labels.time_format(subject)}"
        view.LeftAxisTitle = labels.literal(colouring.title)
        view.BottomAxisTitle = labels.literal(labels.axis_title(subject, axis))
        for text in ("ChartTitle", "LeftAxisTitle", "BottomAxisTitle", "LeftAxisLabel", "BottomAxisLabel"):
            setattr(view, f"{text}FontSize", labels.font_size(view))
            setattr(view, f"{text}Bold", 0)
        low, high = widened(limits)
        margin = 0 if is_given else (high - low) / 20
        self._span("LeftAxis", low - margin, high + margin)

    def frame(self, bounds: Array) -> None:
        self._span("BottomAxis", *bounds[self._axis].tolist())

    def _span(self, axis: str, low: float, high: float) -> None:
        marks = [text for tick in labels.ticks(low, high, most=9) for text in (repr(tick), f"{tick:.12g}")]
        settings = {
            "UseCustomRange": 1,
            "RangeMinimum": low,
            "RangeMaximum": high,
            "UseCustomLabels": 1,
            "Labels": marks,
        }
        for key, value in settings.items():
            setattr(self.view, axis + key, value)
