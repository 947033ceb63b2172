"""A slice, a volume, a surface or points, with axes, a colour bar and a time stamp."""

from __future__ import annotations

from typing import Any

import numpy as np
from paraview import simple

from simreaders.indexing import Array
from simreaders.pictures import colours, framing, labels
from simreaders.pictures.cutting import Cut
from simreaders.pictures.order import Order
from simreaders.pictures.subject import Range, Subject, bounds_of
from simreaders.tasks.protocol import CommandError

_FEWEST_POINTS_FOR_VOLUME = 24
_SCALING_SCRIPT = """\
image, scaled = self.GetInput(), self.GetOutput()
scaled.ShallowCopy(image)
scaled.SetOrigin([value * factor for value, factor in zip(image.GetOrigin(), {scale})])
scaled.SetSpacing([value * factor for value, factor in zip(image.GetSpacing(), {scale})])
"""


class Scene:
    def __init__(self, subject: Subject, limits: Range | None, order: Order) -> None:
        information = subject.look()
        bounds = bounds_of(information)
        count = information.GetNumberOfPoints()
        self._subject = subject
        self._style = _style(subject, limits, order.view)
        self._cut = Cut(subject, bounds) if self._style == "slice" else None
        self._along = self._cut.axis if self._cut else _flat_axis(bounds, self._style)
        self.view = view = simple.CreateView("RenderView")
        view.ViewSize = list(order.size)
        view.UseColorPaletteForBackground = view.OrientationAxesVisibility = 0
        view.Background = colours.PAPER
        self._font_size = labels.font_size(view)
        view.ViewTime = subject.time
        self._source = self._cut.filter if self._cut else subject.source
        if self._style == "volume":
            self._source = simple.ProgrammableFilter(registrationName="Scaled", Input=subject.source)
            self._scale_volume(framing.scale_for(bounds))
        self._shown = shown = simple.Show(self._source, view)
        shown.Representation = {"points": "Points", "volume": "Volume"}.get(self._style, "Surface")
        if self._style == "points":
            shown.PointSize = float(np.clip(30 * self._font_size / np.sqrt(count), 2, self._font_size / 2))
            shown.RenderPointsAsSpheres = shown.PointSize > 4
        if self._along is not None or self._style == "points":
            shown.Ambient, shown.Diffuse = 1, 0  # Unlit, the colours are exactly those of the bar.
        self._right_edge = 0.95
        self._colour(limits, order.limits is not None)
        self._heading = simple.Text(registrationName="Heading")
        self._write(self._heading, "Upper Left Corner")
        clock = simple.AnnotateTime(registrationName="Time", Format=labels.time_format(subject))
        self._write(clock, "Upper Right Corner")

    @property
    def caption(self) -> str:
        colouring = self._subject.colouring
        what = colouring.title if colouring else self._subject.port.name.lower()
        return f"{what}, {self._cut.caption if self._cut else self._style}"

    def frame(self, bounds: Array) -> None:
        heading = labels.series_name(self._subject)
        if self._cut:
            self._cut.follow(bounds)
            heading += f", {self._cut.caption}"
        self._heading.Text = heading
        seen = bounds.copy()
        if self._along is not None:
            seen[self._along] = seen[self._along].mean()
        scale = framing.scale_for(seen)
        if self._along is not None and np.ptp(bounds[self._along]):
            scale[self._along] = 1 / max(np.ptp(bounds[self._along]), 1 / scale[self._along])
        if self._style == "volume":
            self._scale_volume(scale)
        else:
            self._shown.Scale = scale.tolist()
        framing.aim(self.view, seen, scale, self._along, self._right_edge)
        framing.add_axes(self.view, self._subject, seen, scale, is_flat=self._along is not None)

    def _scale_volume(self, scale: Array) -> None:
        """ParaView clips a volume that is scaled as other things are, and its Transform filter gives no image."""
        self._source.Script = _SCALING_SCRIPT.format(scale=scale.tolist())

    def _colour(self, limits: Range | None, is_given: bool) -> None:
        colouring, shown = self._subject.colouring, self._shown
        if not colouring or not limits:
            shown.ColorArrayName = ["POINTS", ""]
            shown.AmbientColor = shown.DiffuseColor = (0.16, 0.38, 0.62)
            return
        table = colours.colour_map(self._subject, limits, is_given)
        shown.ColorArrayName = [colouring.association, colouring.item.name]
        shown.LookupTable = table
        self._right_edge = colours.add_bar(self.view, table, colouring.title, self._font_size)
        if self._style == "volume":
            low, high = table.RGBPoints[0], table.RGBPoints[-4]
            opacity = simple.GetOpacityTransferFunction(colouring.item.name)
            values = np.geomspace(low, high, 17) if table.UseLogScale else np.linspace(low, high, 17)
            strength = np.abs(np.linspace(-1, 1, 17)) if low == -high else np.linspace(0, 1, 17)
            opacity.Points = [each for pair in zip(values, strength**1.5, strict=True) for each in (*pair, 0.5, 0)]
            shown.ScalarOpacityFunction = opacity
            shown.ScalarOpacityUnitDistance = 0.05

    def _write(self, source: Any, corner: str) -> None:
        text = simple.Show(source, self.view)
        text.WindowLocation, text.Color, text.FontSize = corner, colours.INK, round(1.1 * self._font_size)


def _flat_axis(bounds: Array, style: str) -> int | None:
    """Return the axis to look along, if the data are flat or are a sheet or a needle of particles."""
    extents = np.ptp(bounds, axis=1)
    thinnest = 2 - int(extents[::-1].argmin())
    return thinnest if extents[thinnest] <= (0.3 * extents.max() if style == "points" else 0) else None


def _style(subject: Subject, limits: Range | None, asked: str | None) -> str:
    information = subject.look()
    if subject.is_particles:
        return "points"
    if not np.ptp(bounds_of(information), axis=1).all():
        return "surface"
    is_image = information.DataSetTypeIsA("vtkImageData") and not information.IsCompositeDataSet()
    if asked == "volume" and not (is_image and limits):
        raise CommandError("--view volume needs an array on one evenly spaced grid; try --view slice.")
    if asked:
        return asked
    if not is_image or not limits or limits[0] == limits[1]:
        return "slice"
    # A volume is worth it only where most of the box is empty enough to see through.
    is_deep = np.ptp(np.reshape(information.GetExtent(), (3, 2)), axis=1).min() + 1 >= _FEWEST_POINTS_FOR_VOLUME
    return "volume" if is_deep and limits[0] >= 0 and subject.histogram(limits, 10)[0] > 0.8 else "slice"
