"""The picture of a refined mesh. Its cells differ too much in size for one view, so there are two."""
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, NullLocator

from ..results.arrays import Array
from ..results.fields import Fields, Mesh
from . import geometry, style
from .crack import draw_damage, draw_outline, name_axes
from .section import CRACK_LEVEL, Plane, Section, lines_of, outline_of, section

SIZES = LinearSegmentedColormap.from_list("sizes", ["#1f6fb0", "#7fc0e0", "#d5ecf2", "#fbfbf5"])
CELLS_ACROSS = 60  # the width of the close-up, counted in cells of the crack


def _close_up(flat: Section, sizes: Array) -> tuple[Array, float]:
    """Returns the lower corner and the width of a square around the middle of the crack.

    If there is no crack, the square lies around the finest cells.
    """
    damage = flat.phase_field[flat.triangles].max(axis=1)
    chosen = damage >= CRACK_LEVEL
    if not chosen.any():
        chosen = sizes <= 1.5 * sizes.min()
    centres = flat.points[flat.triangles[chosen]].mean(axis=1)
    middle = (centres.min(axis=0) + centres.max(axis=0)) / 2
    centre = centres[np.argmin(np.linalg.norm(centres - middle, axis=1))]
    low, high = flat.points.min(axis=0), flat.points.max(axis=0)
    width = float(min(CELLS_ACROSS * np.median(sizes[chosen]), (high - low).max() / 2))
    slack = np.minimum(high - low - width, 0) / 2  # this centres a body that is narrower than the square
    return np.clip(centre - width / 2, low + slack, high - width - slack), width


def _draw_edges(axes: Any, lines: Array, across: float) -> None:
    """Draws short edges with thin lines, so that fine cells do not merge into a black area."""
    lengths = np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)
    axes.add_collection(LineCollection(lines, colors="#22303c", rasterized=True,
                                       linewidths=np.clip(22 * lengths / across, 0.02, 0.4)), autolim=False)


def mesh_figure(mesh: Mesh, fields: Fields, plane: Plane | None) -> Any:
    cells, flat = geometry.simplices(mesh.cells), section(mesh, fields.phase_field, plane)
    sizes = geometry.sizes(mesh.nodes, cells[flat.cells])
    lines = lines_of(mesh, geometry.sides(cells[np.unique(flat.cells)]), plane)
    outline = outline_of(mesh, plane)
    extent = np.ptp(flat.points, axis=0)
    stretch = float(np.clip(extent[0] / extent[1], 0.7, 2.2))
    figure = style.new_figure(12.8, 1 + 10 / (1 + max(stretch, 1)))
    whole, close = figure.subplots(1, 2, width_ratios=[stretch, 1])

    colours = whole.tripcolor(*flat.points.T, flat.triangles, facecolors=sizes, cmap=SIZES, rasterized=True,
                              norm=LogNorm(sizes.min(), max(sizes.max(), 3 * sizes.min())))
    _draw_edges(whole, lines, extent.max())
    whole.margins(0.015)
    bar = figure.colorbar(colours, ax=whole, label="cell size h", shrink=0.8, format="{x:g}",
                          ticks=LogLocator(subs=(1, 2, 5)))
    bar.ax.yaxis.set_minor_locator(NullLocator())
    whole.set_title("The whole body" if plane is None else f"The slice {plane}", fontsize=10)

    corner, width = _close_up(flat, sizes)
    whole.add_patch(Rectangle(corner, width, width, fill=False, edgecolor=style.RED, linewidth=1.4, zorder=3))
    draw_damage(close, flat.points, flat.triangles, flat.phase_field)
    # A translucent white layer lets the cells show against the dark crack.
    close.add_patch(Rectangle(corner, width, width, facecolor="white", alpha=0.5, zorder=0.5))
    in_view = ((lines.max(axis=1) >= corner) & (lines.min(axis=1) <= corner + width)).all(axis=1)
    _draw_edges(close, lines[in_view], width)
    close.set(xlim=(corner[0], corner[0] + width), ylim=(corner[1], corner[1] + width))
    close.set_title("The marked square, over the phase field", fontsize=10)

    for axes in (whole, close):
        draw_outline(axes, outline)
        axes.set_aspect("equal")
        name_axes(axes, flat.axes)
    figure.suptitle(f"Mesh at step {fields.step}: {len(mesh.nodes):,} nodes, {len(cells):,} cells",
                    fontsize=11)
    return figure
