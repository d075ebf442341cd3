"""The crack's surface, on phase fields that are made up around surfaces of known area.

The triangles are as rough as the mesh, which adds a few per cent to their area.
"""
import numpy as np
import pytest

from cleave_post.figures import geometry
from cleave_post.figures.ridge import crack_surface

CELLS, ELL = 24, 0.1
SLANT = np.array([0.3, 1, 0.2]) / np.linalg.norm([0.3, 1, 0.2])


def cube():
    """The unit cube in tetrahedra, with its inner nodes shaken."""
    ticks = np.linspace(0, 1, CELLS + 1)
    points = np.stack(np.meshgrid(ticks, ticks, ticks, indexing="ij"), axis=-1).reshape(-1, 3)
    points += np.random.default_rng(1).uniform(-0.15, 0.15, points.shape) / CELLS * (points % 1 > 0)
    return points, geometry.simplices({"hexahedron": geometry.grid_cells([CELLS + 1] * 3)})


def from_disc(points):
    height = (points - 0.5) @ SLANT
    radius = np.linalg.norm(points - 0.5 - height[:, np.newaxis] * SLANT, axis=1)
    return np.hypot(height, np.maximum(radius - 0.35, 0))


@pytest.mark.parametrize("distance, flat, area, error", [
    (lambda p: abs((p - 0.5) @ SLANT), 0.02, 1 / SLANT[1], 0.03),
    (lambda p: abs((p - 0.5) @ SLANT), 0.12, 1 / SLANT[1], 0.06),  # a band of broken cells
    (lambda p: abs(np.linalg.norm(p - 0.5, axis=1) - 0.33), 0.02, 4 * np.pi * 0.33**2, 0.06),
    (lambda p: abs(abs(p[:, 0] - 0.5) - 0.16), 0.02, 2, 0.06),  # two cracks, and no ridge between them
    (lambda p: p[:, 2], 0, 1, 1e-9),  # in a plane of symmetry
    (from_disc, 0.02, np.pi * 0.37**2, 0.15),  # its front is known to a cell
])
def test_a_crack_is_one_sheet_in_the_middle_of_its_damage(distance, flat, area, error):
    points, cells = cube()
    phase_field = np.exp(-np.maximum(distance(points) - flat, 0) / ELL)
    triangles = crack_surface(points, cells, phase_field, 0.8).triangles
    sides = triangles[:, 1:] - triangles[:, :1]
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / 2
    assert areas.sum() == pytest.approx(area, rel=error)
    assert np.average(distance(triangles.mean(axis=1)), weights=areas) < 0.25 / CELLS


@pytest.mark.parametrize("phase_field", [0, 0.5, 1])
def test_uniform_damage_is_no_crack(phase_field):
    points, cells = cube()
    assert len(crack_surface(points, cells, np.full(len(points), phase_field), 0.8).triangles) == 0
