"""Polar, cylindrical and spherical grids and their particles, held against the textbook mappings."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

import simreaders
from support.gdf import Domain, grid_name
from support.outputs import blocks, cell_centres, points, update, values

WIND = np.array([2.0, -3.0, 0.5])


def polar(r, phi, z):
    return r * np.cos(phi), r * np.sin(phi), z + 0 * r


def cylindrical(r, z, phi):
    return polar(r, phi, z)


def spherical(r, theta, phi):
    return polar(r * np.sin(theta), phi, r * np.cos(theta))


def wind_along(mapping, axis):
    """Return the formula of a uniform wind's component along one curved axis."""

    def formula(*at):
        at = np.array(np.broadcast_arrays(*at), complex)
        at[axis] += 1e-20j  # The imaginary part of the mapping is then its derivative.
        direction = np.imag(mapping(*at))
        return np.tensordot(WIND, direction / np.linalg.norm(direction, axis=0), 1)

    return formula


@pytest.mark.parametrize(
    ("geometry", "mapping", "size"),
    [([1], polar, (2, 2 * np.pi, 1)), (2, cylindrical, (2, 1, 2)), ("Spherical", spherical, (2, 1.5, 2 * np.pi))],
)
def test_cells_vectors_and_particles_are_in_their_true_places(tmp_path, messages, geometry, mapping, size):
    domain = Domain([(0, (0, 0, 0), (6, 40, 36))], (6, 40, 36), left=(1, 0.25, 0.5), size=size, ordering=1)
    fields = {f"velocity_{letter}": wind_along(mapping, axis) for axis, letter in enumerate("xyz")}
    for axis, letter in enumerate("xyz"):
        fields[f"{letter}true"] = lambda *at, axis=axis: mapping(*np.broadcast_arrays(*at))[axis]
    path = domain.write(tmp_path / "run.gdf", fields, geometry=geometry)
    mesh = simreaders.read(path)
    assert mesh.IsA("vtkUnstructuredGrid") and mesh.GetNumberOfCells() == 6 * 40 * 36
    assert_allclose(cell_centres(mesh).T, [values(mesh, f"{letter}true") for letter in "xyz"], atol=0.02)
    assert_allclose(values(mesh, "velocity") - WIND, 0, atol=1e-9)
    assert not messages()
    at = np.array([[1.5, 2.5, 2.0], [0.3, 1.2, 0.9], [0.6, 1.4, 0.7]])
    with h5py.File(path, "a") as file:
        stars = file.create_group(f"{grid_name(0)}/particles/star")
        for axis, letter in enumerate("xyz"):
            stars.update({f"position_{letter}": at[axis], f"velocity_{letter}": wind_along(mapping, axis)(*at)})
    stars = blocks(simreaders.read(path, port=1))["star"]
    assert_allclose(points(stars).T, mapping(*at))
    assert_allclose(values(stars, "position_y"), mapping(*at)[1])
    assert_allclose(values(stars, "velocity"), [WIND] * 3)
    assert "are taken to be along the grids' radius" in messages()


def test_a_refined_disc_is_closed_and_whole_on_any_number_of_pieces(tmp_path):
    boxes = [(0, (0, 0, 0), (6, 24, 1)), (1, (2, 0, 0), (4, 48, 1))]
    domain = Domain(boxes, (6, 24, 1), left=(0.5, 0, 0), size=(2, 2 * np.pi, 0.2), flat=(2,))
    fields = {"velocity_x": lambda r, phi, z: 0 * (r + phi), "velocity_y": lambda r, phi, z: r + 0 * phi}
    reader = simreaders.open(domain.write(tmp_path / "disc.h5", fields, geometry=[1]))
    disc = reader.read()
    assert disc.GetBounds() == (-2.5, 2.5, -2.5, 2.5, 0, 0)
    assert len(np.unique(points(disc).round(9), axis=0)) == disc.GetNumberOfPoints()
    assert_allclose(values(disc, "velocity"), np.cross([0, 0, 1], cell_centres(disc)), atol=0.03)
    assert sum(update(reader, piece=piece, pieces=3).GetNumberOfCells() for piece in range(3)) == 4 * 24 + 4 * 48
