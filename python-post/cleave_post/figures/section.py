"""The flat view of a body. It is the mesh itself in 2D, and a slice through the mesh in 3D."""
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..results.arrays import Array, Indices
from ..results.fields import Mesh
from . import geometry

CRACK_LEVEL = 0.8
AXES = "xyz"


class Plane(NamedTuple):
    axis: int
    position: float

    def __str__(self) -> str:
        return f"{AXES[self.axis]} = {self.position:.4g}"


@dataclass(frozen=True)
class Section:
    axes: str  # the names of its two coordinates
    points: Array
    triangles: Indices
    phase_field: Array  # at the points
    cells: Indices  # for each triangle, its row of geometry.simplices

    def contour(self, level: float) -> Array:
        """Returns the end points of the lines along which φ has this value."""
        return geometry.cut(self.triangles, self.phase_field - level, self.points)


def is_upright(extent: Array) -> bool:
    """Returns whether a 3D body is drawn with y upwards, so that a plate faces the viewer."""
    return bool(extent[2] < min(extent[:2]))


def choose_plane(mesh: Mesh, phase_field: Array, wanted: Plane | None) -> Plane | None:
    """Returns the plane in which to slice a 3D body, or None in 2D.

    The default plane is normal to the axis along which the crack crosses the largest share of the body. If
    several axes are equal in that, the one along which the body is thinnest is taken.
    """
    if mesh.dimension == 2 and wanted is not None:
        raise InputError("--slice is for 3D runs, and this one is 2D.")
    if mesh.dimension == 2 or wanted is not None:
        return wanted
    size = np.ptp(mesh.nodes, axis=0)
    crack = mesh.nodes[~(phase_field < CRACK_LEVEL * max(phase_field.max(), 0))]
    crack = crack if len(crack) else mesh.nodes
    reach = np.round(np.ptp(crack, axis=0) / size, 1)
    axis = min(range(3), key=lambda axis: (-reach[axis], size[axis], -axis))
    return Plane(axis, float(crack[:, axis].min() + crack[:, axis].max()) / 2)


def _height(mesh: Mesh, plane: Plane) -> Array:
    """Returns the signed distance of each node from the plane.

    Nodes on the plane count as above it. For the lowest face that would leave no cut, so the sign is reversed
    there.
    """
    height = mesh.nodes[:, plane.axis] - plane.position
    return height if height.min() < 0 else -height


def section(mesh: Mesh, phase_field: Array, plane: Plane | None) -> Section:
    cells = geometry.simplices(mesh.cells)
    if plane is None:
        return Section(AXES[:2], mesh.nodes[:, :2], cells, phase_field, np.arange(len(cells)))
    values = np.column_stack([np.delete(mesh.nodes, plane.axis, axis=1), phase_field])
    pieces, owners = geometry.cut_with_cells(cells, _height(mesh, plane), values)
    if not len(pieces):
        along = mesh.nodes[:, plane.axis]
        raise InputError(f"the plane {plane} misses the body, whose {AXES[plane.axis]} runs from "
                         f"{along.min():.6g} to {along.max():.6g}.")
    corners = pieces.reshape(-1, 3)
    return Section(AXES.replace(AXES[plane.axis], ""), corners[:, :2], np.arange(len(corners)).reshape(-1, 3),
                   corners[:, 2], owners)


def lines_of(mesh: Mesh, sides: Indices, plane: Plane | None) -> Array:
    """Returns the end points of the lines that these sides make in the section.

    The sides are edges of a 2D mesh, or triangular faces of a 3D mesh.
    """
    if plane is None:
        return mesh.nodes[:, :2][sides]
    return geometry.cut(sides, _height(mesh, plane), np.delete(mesh.nodes, plane.axis, axis=1))


def outline_of(mesh: Mesh, plane: Plane | None) -> Array:
    """Returns the end points of the lines that bound the section."""
    outer = geometry.outer_facets(mesh.cells)
    if plane is not None:
        outer = [geometry.simplices({"triangle" if faces.shape[1] == 3 else "quadrilateral": faces})
                 for faces in outer]
    return lines_of(mesh, np.concatenate(outer), plane)
