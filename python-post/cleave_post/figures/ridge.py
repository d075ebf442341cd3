"""Finds a 3D crack as one surface, which is the ridge of the phase field.

A level surface would not do, because it has a sheet on each side of the crack.
"""
from typing import Any, NamedTuple

import numpy as np

from ..results.arrays import Array, Indices
from . import geometry
from .skin import unit

FLANK = 0.3  # the slopes on both sides of the crack are used down to this φ
LEAST_ROUNDS, MOST_ROUNDS = 3, 60  # the limits on the rounds of smoothing


class Surface(NamedTuple):
    triangles: Array  # the coordinates of their corners
    normals: Array  # the normals of the crack, which are smoother than those of the triangles


def _slopes(points: Array, cells: Indices, phase_field: Array) -> tuple[Array, Array]:
    """Returns the gradient of φ in each cell, and the cell's volume."""
    a, b, c = (points[cells[:, corner]] - points[cells[:, 0]] for corner in (1, 2, 3))
    duals = np.stack([np.cross(b, c), np.cross(c, a), np.cross(a, b)], axis=1)
    volumes = (a * duals[:, 0]).sum(axis=1)
    rises = phase_field[cells[:, 1:]] - phase_field[cells[:, :1]]
    slopes = np.einsum("ck,cki->ci", rises, duals) / np.where(volumes == 0, 1, volumes)[:, np.newaxis]
    return slopes, np.abs(volumes)


def _across(points: Array, cells: Indices, phase_field: Array, level: float) -> tuple[Array, Array]:
    """Returns the smoothed gradient and the crack's normal at each node.

    The normal is the direction in which φ varies most.
    """
    slopes, volumes = _slopes(points, cells, phase_field)
    values = np.column_stack([slopes, (slopes[:, :, np.newaxis] * slopes[:, np.newaxis]).reshape(-1, 9)])
    corners, weights = cells.ravel(), volumes.repeat(4)
    totals = np.maximum(np.bincount(corners, weights), 1e-300)[:, np.newaxis]
    for done in range(1, MOST_ROUNDS + 1):
        nodal = np.column_stack([np.bincount(corners, weights * column.repeat(4))
                                 for column in values.T]) / totals
        # In an initial crack φ is flat, so the smoothing must carry the slopes of its sides to the middle.
        steepness = nodal[phase_field >= level][:, 3::4].sum(axis=1)
        if done >= LEAST_ROUNDS and steepness.min() >= 1e-4 * steepness.max():
            break
        values = sum(nodal[cells[:, corner]] for corner in range(4)) / 4
    return nodal[:, :3], np.linalg.eigh(nodal[:, 3:].reshape(-1, 3, 3))[1][..., -1]


def _on_the_boundary(points: Array, cells: Indices, broken: Any, slopes: Array, normals: Array) -> Surface:
    """Returns the boundary faces towards which φ keeps rising, as for a crack in a plane of symmetry."""
    faces = geometry.boundary(cells)
    faces = faces[broken[faces].all(axis=1)]
    a, b, c = points[faces.T]
    outwards = unit(np.cross(b - a, c - a))
    is_flush = np.abs(np.einsum("fki,fi->fk", normals[faces], outwards)).min(axis=1) > 0.9
    rises = np.einsum("fki,fi->fk", slopes[faces], outwards).min(axis=1) > 0
    return Surface(points[faces[is_flush & rises]], outwards[is_flush & rises])


def crack_surface(points: Array, tetrahedra: Indices, phase_field: Array, level: float) -> Surface:
    """Returns the ridge in the cells in which φ reaches this level."""
    phase_field = np.nan_to_num(phase_field)
    if not (phase_field >= level).any():
        return Surface(np.empty((0, 3, 3)), np.empty((0, 3)))
    nodes, cells = np.unique(tetrahedra[phase_field[tetrahedra].max(axis=1) >= FLANK], return_inverse=True)
    points, phase_field, cells = points[nodes], phase_field[nodes], cells.reshape(-1, 4)
    slopes, normals = _across(points, cells, phase_field, level)
    cells = cells[phase_field[cells].max(axis=1) >= level]

    # The sign of a normal is arbitrary, so each cell gives the normals at its corners the same orientation.
    turned = normals[cells]
    cosines = np.einsum("cki,ci->ck", turned, turned[:, 0])
    is_smooth = np.abs(cosines).min(axis=1) > 0.5  # ahead of a crack front the normals turn quickly
    cells, turned = cells[is_smooth], (turned * np.sign(cosines)[..., np.newaxis])[is_smooth]
    rise = np.einsum("cki,cki->ck", turned, slopes[cells])
    pieces, _ = geometry.cut_with_cells(np.arange(cells.size).reshape(-1, 4), rise.ravel(),
                                        np.concatenate([points[cells], turned], axis=2).reshape(-1, 6))
    outer = _on_the_boundary(points, cells, phase_field >= level, slopes, normals)
    return Surface(np.concatenate([pieces[..., :3], outer.triangles]),
                   np.concatenate([unit(pieces[..., 3:].sum(axis=1)), outer.normals]))
