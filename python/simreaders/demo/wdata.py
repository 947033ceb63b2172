"""Two vortex rings in a trapped superfluid, as W-data."""

from __future__ import annotations

from pathlib import Path

import numpy as np

_SHAPE = (72, 56, 48)
_SPACING = 0.25
_CYCLES = 6


def write(folder: Path) -> Path:
    origin = [-_SPACING * (size - 1) / 2 for size in _SHAPE]
    x, y, z = np.ix_(*(start + _SPACING * np.arange(size) for start, size in zip(origin, _SHAPE, strict=True)))
    cloud = np.sqrt(np.clip(1 - (x / 8.6) ** 2 - (y / 6.6) ** 2 - (z / 5.6) ** 2, 0, None))
    waves = []
    for cycle in range(_CYCLES):
        wave = cloud.astype(complex)
        for centre, radius in ((-4.5 + 0.7 * cycle, 2.0), (-0.5 + 0.6 * cycle, 3.4)):
            core = (x - centre) + 1j * (np.hypot(y, z) - radius)
            wave *= core / np.sqrt(np.abs(core) ** 2 + 0.4)
        waves.append(wave)
    psi = np.array(waves)
    current = np.stack([(psi.conj() * slope).imag for slope in np.gradient(psi, _SPACING, axis=(1, 2, 3))], axis=1)
    (np.abs(psi) ** 2).astype("<f4").tofile(folder / "rings_density.wdat")
    psi.astype("<c8").tofile(folder / "rings_psi.wdat")
    current.astype("<f4").tofile(folder / "rings_current.wdat")
    lines = [
        *(f"n{axis} {size}" for axis, size in zip("xyz", _SHAPE, strict=True)),
        *(f"d{axis} {_SPACING}" for axis in "xyz"),
        *(f"{axis}0 {start}" for axis, start in zip("xyz", origin, strict=True)),
        *("datadim 3", "prefix rings", f"cycles {_CYCLES}", "t0 0", "dt 2.5"),
        *("var density real4 1/um^3", "var psi complex8 none", "var current vector4 none", "const healing 0.45 um"),
    ]
    header = folder / "rings.wtxt"
    header.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return header
