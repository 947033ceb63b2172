import numpy as np
import pytest

import simreaders
from support.gdf import Domain
from support.geometry import (
    cell_sizes,
    contour,
    flow,
    flow_along,
    in_space,
    on_cells,
    on_points,
    open_ends,
    openpmd_step,
    pieces_of,
    put_mesh,
    sampled,
)
from support.openpmd import assert_follows, curved
from support.outputs import array_names, cell_centres, points, update, values

TURN = 2 * np.pi
RADII, HEIGHTS = ("r", 4, 0.5, 1.0), ("z", 5, 2.0, -2.0)
CIRCLE, POLE_TO_POLE = ("azimuth", 12, TURN / 12, 0.3), ("polar", 7, np.pi / 6, 0.0)


def write(path, geometry, axes, position=0.0, degrees=False, **attributes):
    """`axes` maps each label to its role, size, spacing and offset."""
    roles, shape, spacing, offset = zip(*axes.values(), strict=True)
    place = {"azimuth": 0.0} | ({"polar": np.pi / 2} if geometry == "spherical" else {"z": 0.0})
    place |= zip(roles, sampled(shape, spacing, offset, position), strict=True)
    stored = np.array([360 / TURN if degrees and role not in "rz" else 1 for role in roles])
    grid = {"labels": axes, "spacing": spacing * stored, "offset": offset * stored, "position": position}
    vector = {label: flow_along(role, **place) for label, role in zip(axes, roles, strict=True)}
    with openpmd_step(path) as step:
        put_mesh(step, "rho", curved(*in_space(**place)[0]), geometry=geometry, **grid, **attributes)
        put_mesh(step, "B", vector, geometry=geometry, **grid, **attributes)
        put_mesh(
            step, "E", {name: (1 + 2j) * each for name, each in vector.items()}, geometry=geometry, **grid, **attributes
        )
    return path


def assert_sound(grid):
    assert_follows(grid, "rho", curved)
    expected = np.transpose(flow(*points(grid).T))
    np.testing.assert_allclose(values(grid, "B"), expected, atol=1e-9)
    np.testing.assert_allclose(values(grid, "E_abs"), 5**0.5 * abs(expected), atol=1e-9)


@pytest.mark.parametrize(
    ("geometry", "axes", "told"),
    [
        ("cylindrical", {"r": RADII, "t": CIRCLE, "z": HEIGHTS}, ""),
        ("cylindrical", {"z": HEIGHTS, "rho": RADII, "phi": ("azimuth", 13, TURN / 12, -np.pi)}, ""),
        ("cylindrical", {"x3": HEIGHTS, "x2": CIRCLE, "x1": RADII}, "x2 is taken as the azimuth"),
        ("spherical", {"phi": CIRCLE, "theta": POLE_TO_POLE, "r": RADII}, ""),
        ("spherical", {"r": RADII, "theta": CIRCLE, "phi": POLE_TO_POLE}, "phi as the angle from +z"),
    ],
)
def test_full_circles_close_and_vectors_become_cartesian(tmp_path, messages, geometry, axes, told):
    grid = simreaders.read(write(tmp_path / "a.h5", geometry, axes))
    assert_sound(grid)
    assert told in messages() and bool(told) == bool(messages())
    around = np.moveaxis(
        points(grid).reshape(-1, *[7 if geometry == "spherical" else 13], 4, 3), int(geometry != "spherical"), 0
    )
    assert len(around) == 13 and (around[0] == around[-1]).all()
    # Twelve chords leave this share of a disc, and six more from pole to pole that of a ball.
    ring = 8 * 3 * (2.5**2 - 1)
    shell = 4 / 3 * 3 * (2.5**3 - 1) * np.cos(np.pi / 12) ** 2
    assert cell_sizes(grid).min() > 0
    assert cell_sizes(grid).sum() == pytest.approx(shell if geometry == "spherical" else ring)


def test_a_sector_in_degrees_says_what_was_assumed(tmp_path, messages):
    axes = {"r": RADII, "theta": ("polar", 3, 0.25, 0.5), "phi": ("azimuth", 4, 0.4, 0.2)}
    grid = simreaders.read(write(tmp_path / "a.h5", "spherical", axes, position=0.5, degrees=True))
    assert_sound(grid)
    assert grid.GetNumberOfPoints() == 48
    assert "taken to be in degrees" in messages() and "theta is taken as the angle from +z" in messages()


def test_one_unit_of_length_leaves_the_angles_alone(tmp_path, messages):
    path = write(tmp_path / "a.h5", "cylindrical", {"r": RADII, "t": CIRCLE, "z": HEIGHTS}, gridUnitSI=1e-6)
    assert_follows(simreaders.read(path), "rho", lambda *at: curved(*np.multiply(at, 1e6)))
    assert "taken to be in radians" in messages()


def test_an_absent_angle_gives_a_plane(tmp_path, messages):
    disc = simreaders.read(write(tmp_path / "a.h5", "spherical", {"r": RADII, "phi": CIRCLE}))
    assert_follows(disc, "rho", curved)
    assert not points(disc)[:, 2].any() and "90 degrees" in messages()


def test_axes_that_fit_no_convention_are_named_and_not_drawn(tmp_path, messages):
    with openpmd_step(tmp_path / "a.h5") as step:
        put_mesh(step, "earth", np.ones((2, 3, 4)), ["r", "lat", "lon"], [1] * 3, [0] * 3, geometry="spherical")
        put_mesh(step, "rho", np.ones(3), "x", [1], [0])
    assert array_names(simreaders.read(tmp_path / "a.h5")) == {"rho"}
    assert "r, lat, lon of earth" in messages()


@pytest.mark.parametrize("geometry", ["cylindrical", "spherical"])
def test_pieces_ghosts_and_previews_keep_the_values(tmp_path, geometry):
    third = {"z": HEIGHTS} if geometry == "cylindrical" else {"theta": POLE_TO_POLE}
    path = write(tmp_path / "a.h5", geometry, {"phi": CIRCLE, "r": ("r", 9, 0.25, 1.0)} | third)
    for settings in ({}, {"Stride": 2}, {"UseBoundingBox": 1, "BoundingBox": (1.6, 1.7, -0.2, 0.9, 0, 0.5)}):
        reader = simreaders.open(path, **settings)
        parts = pieces_of(reader, 3, ghost_levels=1)
        assert sum((on_cells(part, "vtkGhostType") == 0).sum() for part in parts) == update(reader).GetNumberOfCells()
        for part in parts:
            assert_sound(part)
    radii = np.linalg.norm(points(update(reader))[:, : 2 if geometry == "cylindrical" else 3], axis=1)
    assert (radii.min(), radii.max()) == pytest.approx((1.5, 2))


def refined_disc(path):
    """The finer level touches the seam from one side."""
    with openpmd_step(path) as step:
        for name, shape, spacing, offset in (
            ("", (8, 16), (0.25, TURN / 16), (0.5, 0.0)),
            ("_lvl1", (8, 8), (0.125, TURN / 32), (1.0, 0.0)),
        ):
            r, azimuth = sampled(shape, spacing, offset, 0.5)
            grid = {"labels": ["r", "phi"], "spacing": spacing, "offset": offset, "position": 0.5}
            parts = {
                "r": flow_along("r", r=r, azimuth=azimuth, z=0),
                "phi": flow_along("azimuth", r=r, azimuth=azimuth, z=0),
            }
            put_mesh(step, "v" + name, parts, geometry="cylindrical", **grid)
            put_mesh(
                step,
                "gap" + name,
                np.hypot(r * np.cos(azimuth) - 1.5, r * np.sin(azimuth)),
                geometry="cylindrical",
                **grid,
            )
    return path


def test_a_refined_disc_is_one_grid_without_a_seam_or_slivers(tmp_path):
    reader = simreaders.open(refined_disc(tmp_path / "a.h5"))
    disc = update(reader)
    assert disc.IsA("vtkUnstructuredGrid") and disc.GetNumberOfCells() == 8 * 16 - 16 + 64
    assert len(np.unique(points(disc).round(9), axis=0)) == disc.GetNumberOfPoints()
    for parts in ([disc], pieces_of(reader, 2)):
        assert sum(cell_sizes(part).sum() for part in parts) == pytest.approx(8 * np.sin(TURN / 16) * (2.5**2 - 0.5**2))
    np.testing.assert_allclose(on_cells(disc, "v")[:, :2], np.transpose(flow(*cell_centres(disc).T))[:, :2], atol=0.2)
    reader.SetCellToPoint(1)
    for count in (1, 2):
        assert open_ends(contour(pieces_of(reader, count), "gap", 0.62)) == 0


def test_a_stride_leaves_no_gap_in_a_disc(tmp_path):
    disc = simreaders.read(refined_disc(tmp_path / "a.h5"), MaxLevel=0, Stride=3)
    angles = np.sort(np.arctan2(*cell_centres(disc).T[1::-1]))
    assert disc.GetNumberOfCells() < 64 and np.diff(angles, append=angles[0] + TURN).max() == pytest.approx(TURN / 8)


@pytest.mark.parametrize(("code", "roles"), [(2, ("r", "z", "azimuth")), (3, ("r", "polar", "azimuth"))])
def test_refined_cylinders_and_shells_have_positive_cells_and_closed_contours(tmp_path, code, roles):
    boxes = ((0, (0, 0, 0), (8, 8, 24)), (1, (4, 4, 0), (8, 8, 6)), (1, (4, 4, 44), (8, 8, 4)))
    domain = Domain(boxes, cells=(8, 8, 24), left=(1.0, 0.5, 0.0), size=(2.0, 2.0, TURN))
    centre = in_space(**dict(zip(roles, (2.0, 1.5, 0.3), strict=True)))[0]

    def gap(*along):
        at = in_space(**dict(zip(roles, along, strict=True)))[0]
        return np.sqrt(sum((each - middle) ** 2 for each, middle in zip(at, centre, strict=True)))

    reader = simreaders.open(domain.write(tmp_path / "a.gdf", {"gap": gap}, geometry=code), CellToPoint=1)
    grid = update(reader)
    assert cell_sizes(grid).min() > 0
    assert abs(on_points(grid, "gap") - np.linalg.norm(points(grid) - centre, axis=1)).max() < 0.5
    for count in (1, 3):
        assert open_ends(contour(pieces_of(reader, count), "gap", 0.7)) == 0
