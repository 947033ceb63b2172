"""Finding the slice that shows the most."""

from __future__ import annotations

import math

import numpy as np
from paraview import simple

from simreaders.indexing import Array
from simreaders.pictures.subject import Range, Subject

_FRACTIONS = (0.5, 0.3, 0.7, 0.4, 0.6, 0.2, 0.8, 0.1, 0.9)
# A plane exactly between two layers of cells would show both of them, or neither.
_NUDGE = 1e-4


class Cut:
    """A plane across one axis, at a fraction of the data's extent so that it follows a moving window."""

    def __init__(self, subject: Subject, bounds: Array) -> None:
        self.filter = simple.Slice(Input=subject.source, Triangulatetheslice=0)
        best = (-1.0, 2, 0.5)
        whole = subject.range_in(subject.look())
        extents = np.ptp(bounds, axis=1)
        for fraction in _FRACTIONS:
            shares = []
            for axis in (2, 1, 0):
                self.axis, self._fraction = axis, fraction
                self.follow(bounds)
                shares.append(self._share_of_range(subject, whole))
                # Between like slices, the first and the widest win.
                score = (shares[-1] + 1e-3) * math.sqrt(extents.min() / extents[axis])
                if score > 1.1 * best[0]:
                    best = (score, axis, fraction)
            if max(shares) > 0.3:
                break
        _, self.axis, self._fraction = best
        self.follow(bounds)

    def follow(self, bounds: Array) -> None:
        origin = bounds.mean(axis=1)
        low, high = bounds[self.axis]
        origin[self.axis] = low + (self._fraction + _NUDGE) * (high - low)
        self.filter.SliceType.Origin = origin.tolist()
        self.filter.SliceType.Normal = np.eye(3)[self.axis].tolist()
        # The nudge is below the last digit shown.
        place = round(float(low + self._fraction * (high - low)), 2 - math.floor(math.log10(high - low or 1))) + 0.0
        self.caption = f"slice at {'xyz'[self.axis]} = {place:.7g}"

    def _share_of_range(self, subject: Subject, whole: Range | None) -> float:
        self.filter.UpdatePipeline(subject.time)
        information = self.filter.GetDataInformation().DataInformation
        if not whole or whole[0] == whole[1]:
            return float(information.GetNumberOfCells() > 0)
        low, high = subject.range_in(information) or (0, 0)
        return float((high - low) / (whole[1] - whole[0]))
