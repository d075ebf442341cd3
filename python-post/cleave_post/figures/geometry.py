"""Turns cells into shapes that can be drawn: triangles, outlines, slices and level surfaces."""
from itertools import combinations
from typing import Mapping, Sequence

import numpy as np

from ..results.arrays import Array, Indices

Cells = Mapping[str, Indices]
Corners = Sequence[Sequence[int]]

SIMPLICES: dict[str, Corners] = {
    "triangle": [(0, 1, 2)],
    "quadrilateral": [(0, 1, 2), (0, 2, 3)],
    "tetrahedron": [(0, 1, 2, 3)],
    "hexahedron": [(0, 1, 2, 6), (0, 2, 3, 6), (0, 3, 7, 6), (0, 7, 4, 6), (0, 4, 5, 6), (0, 5, 1, 6)],
    "prism": [(0, 1, 2, 5), (0, 1, 5, 4), (0, 4, 5, 3)],
    "pyramid": [(0, 1, 2, 4), (0, 2, 3, 4)],
}
FACETS: dict[str, Corners] = {
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "quadrilateral": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "tetrahedron": [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)],
    "hexahedron": [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
    "prism": [(0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    "pyramid": [(0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)],
}
# This lists the pieces of a cut through a simplex whose corners are sorted by level. Each piece is given by
# the edges on which its corners lie. The first key is the number of corners of the simplex, and the second
# key is the number of corners below the cut.
CUTS = {
    3: {1: [[(0, 1), (0, 2)]],
        2: [[(0, 2), (1, 2)]]},
    4: {1: [[(0, 1), (0, 2), (0, 3)]],
        2: [[(0, 2), (0, 3), (1, 3)], [(0, 2), (1, 3), (1, 2)]],
        3: [[(0, 3), (1, 3), (2, 3)]]},
}


def _parts(cells: Indices, corners: Corners) -> Indices:
    return cells[:, np.array(corners)].reshape(-1, len(corners[0]))


def _sorted_twins(rows: Indices) -> tuple[Indices, Indices]:
    """Returns an order that brings rows with the same nodes together, and where its pairs start."""
    keys = np.sort(rows, axis=1)
    order = np.lexsort(keys.T)
    keys = keys[order]
    return order, np.flatnonzero((keys[1:] == keys[:-1]).all(axis=1))


def _unshared(facets: Indices) -> Indices:
    order, pairs = _sorted_twins(facets)
    return facets[np.delete(order, np.concatenate([pairs, pairs + 1]))]


def simplices(cells: Cells) -> Indices:
    """Returns triangles or tetrahedra that fill the cells."""
    return np.concatenate([_parts(nodes, SIMPLICES[kind]) for kind, nodes in cells.items()])


def outer_facets(cells: Cells) -> list[Indices]:
    """Returns the edges or faces that belong to only one cell, in one array for each number of corners."""
    by_size: dict[int, list[Indices]] = {}
    for kind, nodes in cells.items():
        for corners in FACETS[kind]:
            by_size.setdefault(len(corners), []).append(nodes[:, list(corners)])
    return [_unshared(np.concatenate(facets)) for facets in by_size.values()]


def outline(points: Array, cells: Cells) -> Array:
    """Returns the end points of the boundary's edges in 2D, and of its sharp edges in 3D."""
    faces = outer_facets(cells)
    if "triangle" in cells or "quadrilateral" in cells:
        return points[faces[0]]
    edges = np.concatenate([np.stack([face, np.roll(face, -1, axis=1)], axis=2).reshape(-1, 2)
                            for face in faces])
    normals = np.concatenate([
        np.cross(points[face[:, 2]] - points[face[:, 0]], points[face[:, -1]] - points[face[:, 1]])
        .repeat(face.shape[1], axis=0) for face in faces])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    order, pairs = _sorted_twins(edges)
    cosines = (normals[order[pairs]] * normals[order[pairs + 1]]).sum(axis=1)
    ends: Array = points[edges[order[pairs[cosines < np.cos(np.radians(40))]]]]
    return ends


def _simplex_facets(cells: Indices) -> Indices:
    return _parts(cells, FACETS["triangle" if cells.shape[1] == 3 else "tetrahedron"])


def boundary(cells: Indices) -> Indices:
    """Returns the edges of triangles, or the faces of tetrahedra, that lie on the boundary."""
    return _unshared(_simplex_facets(cells))


def sides(cells: Indices) -> Indices:
    """Returns each edge of the triangles, or each face of the tetrahedra, once."""
    facets = _simplex_facets(cells)
    order, pairs = _sorted_twins(facets)
    return facets[np.delete(order, pairs)]


def grid_cells(shape: Sequence[int]) -> Indices:
    """Returns the hexahedra whose corners are the entries of a 3D array."""
    numbers, ends = np.arange(np.prod(shape)).reshape(shape), (slice(None, -1), slice(1, None))
    return np.column_stack([numbers[ends[i], ends[j], ends[k]].ravel()
                            for k in (0, 1) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))])


def sizes(points: Array, cells: Indices) -> Array:
    """Returns the mean edge length of each triangle or tetrahedron. That is the size that -refine_h sets."""
    lengths = [np.linalg.norm(points[one] - points[other], axis=1) for one, other in combinations(cells.T, 2)]
    mean: Array = np.mean(lengths, axis=0)
    return mean


def cut_with_cells(cells: Indices, level: Array, values: Array) -> tuple[Array, Indices]:
    """Returns the pieces that `cut` gives, and for each piece the row of the cell in which it lies."""
    below = (level < 0)[cells].sum(axis=1)
    pieces, owners = [], []
    for count, patterns in CUTS[cells.shape[1]].items():
        rows = np.flatnonzero(below == count)
        nodes = np.take_along_axis(cells[rows], np.argsort(level[cells[rows]], axis=1), axis=1)
        for pattern in patterns:
            low, high = (nodes[:, list(ends)] for ends in zip(*pattern))
            share = (level[low] / (level[low] - level[high]))[..., np.newaxis]
            pieces.append((1 - share) * values[low] + share * values[high])
            owners.append(rows)
    return np.concatenate(pieces), np.concatenate(owners)


def cut(cells: Indices, level: Array, values: Array) -> Array:
    """Cuts the cells where the nodal `level` is zero, and returns the nodal `values` at the pieces' corners.

    The pieces are triangles in tetrahedra, and lines in triangles.
    """
    return cut_with_cells(cells, level, values)[0]
