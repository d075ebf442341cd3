"""The boundary of a mesh, as edges in 2D and as faces in 3D."""
from dataclasses import dataclass
from typing import Any, Iterable

import numpy as np

from ..results.arrays import Array, Indices
from . import geometry


def as_quadrilaterals(polygons: Iterable[Indices]) -> Indices:
    """Returns all polygons in one array. A triangle has its last corner twice."""
    return np.concatenate([rows[:, [0, 1, 2, -1]] for rows in polygons])


def unit(vectors: Array) -> Array:
    """Returns the vectors scaled to length 1. A zero vector stays zero."""
    units: Array = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
    return units


def _keys(rows: Indices) -> Any:
    return np.ascontiguousarray(rows).view(np.dtype((np.void, rows.itemsize * rows.shape[1]))).ravel()


@dataclass(frozen=True)
class Skin:
    facets: Indices
    normals: Array  # they point outwards, and their length is the size of the facet

    @staticmethod
    def of(points: Array, cells: geometry.Cells) -> "Skin":
        outer = geometry.outer_facets(cells)
        if outer[0].shape[1] == 2:
            return Skin(outer[0], np.cross(points[outer[0][:, 1]] - points[outer[0][:, 0]], (0, 0, 1)))
        faces = as_quadrilaterals(outer)
        a, b, c, d = points[faces.T]
        return Skin(faces, np.cross(c - a, d - b) / 2)

    def part(self, chosen: Any) -> "Skin":
        return Skin(self.facets[chosen], self.normals[chosen])

    def within(self, nodes: Indices) -> Any:
        """Returns for each facet whether all its corners are among these nodes."""
        return np.isin(self.facets, nodes).all(axis=1)

    def shared_with(self, other: "Skin") -> Any:
        """Returns for each facet whether the other skin has it too, as a facet of the same cell."""
        return np.isin(_keys(self.facets), _keys(other.facets))

    def normals_at(self, nodes: Indices) -> Array:
        """Returns the unit normal at each node. It is zero at a node that is not on the boundary."""
        sums = np.zeros((max(nodes.max(), self.facets.max(initial=0)) + 1, 3))
        np.add.at(sums, self.facets, self.normals[:, np.newaxis])
        return unit(sums[nodes])

    def centroid(self, points: Array) -> Array:
        corners = points[self.facets]
        middles = corners.mean(axis=1)
        if corners.shape[1] == 4:
            is_triangle = self.facets[:, 2] == self.facets[:, 3]
            middles[is_triangle] = corners[is_triangle, :3].mean(axis=1)
        return np.asarray(np.average(middles, axis=0, weights=np.linalg.norm(self.normals, axis=1)))
