"""The picture of a model before any solve. A 3D body is seen from two opposite corners."""
import itertools
import textwrap
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..results.arrays import Array, Indices
from ..results.fields import Mesh
from ..results.model import Condition, Model
from . import geometry, style
from .crack import name_axes
from .section import AXES, is_upright
from .skin import Skin, as_quadrilaterals, unit
from .symbols import ARROW, IN_FRONT, View, circle, draw_condition, spaced

BODY, CRACK, GAUGE = "#e9eef3", "#b11f35", "#111111"
REGIONS = ("#f3dfb0", "#c5e3c5", "#d9cdea", "#b9c2cb", "#f4cdc4", "#bfe3e8")
CONDITIONS = (style.BLUE, style.RED, style.GREEN, style.PURPLE, "#b07d00", "#5b3fa8", "#2a9dc9", "#7a4b2a",
              "#6b8e23", style.GREY)
MOST_LEGEND_LINES = 48


def _region_colour(number: int) -> str:
    return REGIONS[(number - 1) % len(REGIONS)] if number else BODY


def _condition_colour(index: int) -> str:
    return CONDITIONS[index % len(CONDITIONS)]


def _dots(view: View, points: Array, colour: str) -> None:
    """Marks the selected nodes that form no edge or face."""
    if len(points):
        view.axes.plot(*view.flat(points).T, "o", color=colour, markersize=5 if len(points) < 30 else 2,
                       markeredgewidth=0, zorder=IN_FRONT, rasterized=len(points) > 1000)


def _polygons(view: View, corners: Array, colours: Any, **look: Any) -> None:
    view.axes.add_collection(PolyCollection(view.flat(corners), facecolors=colours, rasterized=True,
                                            **{"linewidths": 0, "zorder": 2, **look}))


def _meshed(view: View, corners: Array, colours: Array) -> None:
    """Draws cells with their edges.

    Small cells get thin lines, so that they do not merge into a black area.
    """
    lengths = np.linalg.norm(corners[:, 2] - corners[:, 0], axis=1)
    _polygons(view, corners, colours, edgecolors=0.6 * colours, zorder=1,
              linewidths=np.clip(20 * lengths / view.size, 0.1, 0.4))


def _obstacle(view: View, condition: Condition, near: Array, colour: str) -> None:
    """Draws the part of the obstacle that is near the condition's nodes."""
    assert condition.obstacle
    kept = [(ticks >= low - view.size / 7) & (ticks <= high + view.size / 7)
            for ticks, low, high in zip(condition.obstacle.ticks, near.min(axis=0), near.max(axis=0))]
    grid = np.meshgrid(*(ticks[rows] for ticks, rows in zip(condition.obstacle.ticks, kept)), indexing="ij")
    distance = np.nan_to_num(condition.obstacle.distance[np.ix_(*kept)], nan=view.size)
    if not distance.min() < 0 < distance.max():
        return
    if view.dimension == 2:
        view.axes.contourf(*grid, distance, [distance.min(), 0], colors=[colour], alpha=0.2, zorder=2)
        view.axes.contour(*grid, distance, [0], colors=[colour], linewidths=1, zorder=2)
        return
    cells = geometry.simplices({"hexahedron": geometry.grid_cells(distance.shape)})
    _polygons(view, geometry.cut(cells, distance.ravel(), np.column_stack([each.ravel() for each in grid])),
              colour, alpha=0.25, antialiased=False)


class _Painter:
    def __init__(self, model: Model, mesh: Mesh) -> None:
        self.model, self.mesh, self.points = model, mesh, mesh.nodes
        self.skin, self.edges = Skin.of(mesh.nodes, mesh.cells), geometry.outline(mesh.nodes, mesh.cells)
        self.selected = [self.skin.within(condition.nodes) for condition in model.conditions]

    def _flat_body(self, view: View) -> None:
        cells = as_quadrilaterals(self.mesh.cells.values())
        regions = self.mesh.region[np.concatenate(list(self.mesh.cell_rows.values()))]
        palette = np.array([to_rgb(_region_colour(number)) for number in range(regions.max() + 1)])
        _meshed(view, self.points[cells], palette[regions])
        view.lines(self.edges, "#333333", 0.8, zorder=2)
        for index, chosen in enumerate(self.selected):
            # A condition gets a wider line if later conditions share its edges, so that it still shows.
            later = sum(self.selected[index + 1:], np.zeros(len(chosen)))
            view.lines(self.points[self.skin.facets[chosen]], _condition_colour(index),
                       2.6 + 3 * np.minimum(later[chosen], 3), zorder=3, capstyle="round")
        for nodes in self.model.cracks.values():  # every cell that touches such a node starts broken
            _polygons(view, self.points[cells[np.isin(cells, nodes).any(axis=1)]], CRACK, edgecolors=CRACK,
                      linewidths=0.8, zorder=3)
        if self.model.axisymmetric:
            low, high = self.points[:, 1].min() - view.size / 12, self.points[:, 1].max() + view.size / 12
            view.lines(np.array([[[0, low, 0], [0, high, 0]]]), GAUGE, 0.8, linestyles="dashdot")

    def _cells_where(self, chosen: dict[str, Any]) -> dict[str, Indices]:
        return {kind: nodes[chosen[kind]] for kind, nodes in self.mesh.cells.items() if chosen[kind].any()}

    def _solid_body(self, view: View) -> None:
        """Draws a 3D body. Regions and cracks inside it show through its surface."""
        eye, colours = view.frame[2], np.tile(to_rgb(BODY), (len(self.skin.facets), 1))
        for number in np.setdiff1d(self.mesh.region, 0):
            region = Skin.of(self.points, self._cells_where(
                {kind: self.mesh.region[rows] == number for kind, rows in self.mesh.cell_rows.items()}))
            colours[self.skin.shared_with(region)] = to_rgb(_region_colour(number))
            inner = region.facets[~region.shared_with(self.skin) & (region.normals @ eye > 0)]
            _polygons(view, self.points[inner], 0.8 * np.array(to_rgb(_region_colour(number))), alpha=0.45,
                      antialiased=False)
        sharers = np.zeros(len(colours), dtype=int)
        for index, chosen in enumerate(self.selected):
            sharers += chosen  # conditions that share faces colour them in turn
            turn = np.arange(len(colours)) % np.maximum(sharers, 1) == 0
            colours[chosen & turn] = 0.5 + 0.5 * np.array(to_rgb(_condition_colour(index)))
        light = unit(self.skin.normals) @ unit(np.array([-0.3, 0.5, 0.8]) @ view.frame)
        colours *= (0.84 + 0.16 * light.clip(0, 1))[:, np.newaxis]
        front = np.flatnonzero(self.skin.normals @ eye > 0)
        front = front[np.argsort((self.points @ eye)[self.skin.facets[front]].mean(axis=1))]
        _meshed(view, self.points[self.skin.facets[front]], colours[front])
        view.lines(self.edges, "#333333", 0.6, zorder=2, alpha=0.4)
        for nodes in self.model.cracks.values():
            faces = as_quadrilaterals(cells[:, list(corners)][np.isin(cells[:, list(corners)], nodes).all(1)]
                                      for kind, cells in self.mesh.cells.items()
                                      for corners in geometry.FACETS[kind])
            _polygons(view, self.points[faces], CRACK, alpha=0.4, antialiased=False, zorder=3)
            _dots(view, self.points[np.setdiff1d(nodes, faces)], CRACK)

    def _gauges(self, view: View) -> None:
        up_right = view.frame[0] + view.frame[1]
        for name, at in self.model.probes.items():
            view.axes.plot(*view.flat(at), "D", color=GAUGE, markeredgecolor="white", markersize=7, zorder=5)
            view.name(name, at, GAUGE, up_right)
        for name, at, radius, direction in self.model.contours:
            # In 3D the rings lie around the crack front, which the solver finds. A ball of this size holds
            # them.
            rings = np.array([circle(at, size, view.frame[2]) for size in (radius / 2, radius)])
            view.lines(rings, GAUGE, 0.9, linestyles="dashed")
            view.lines(np.array([[at, at + radius * unit(direction)]]), GAUGE, 0.9)
            view.name(name, at + radius * unit(up_right), GAUGE, up_right)

    def draw(self, view: View) -> None:
        (self._flat_body if view.dimension == 2 else self._solid_body)(view)
        for index, condition in enumerate(self.model.conditions):
            colour = _condition_colour(index)
            _dots(view, self.points[np.setdiff1d(condition.nodes, self.skin.facets[self.selected[index]])],
                  colour)
            if condition.obstacle:
                _obstacle(view, condition, self.points[condition.nodes], colour)
            draw_condition(view, condition, self.points, self.skin, colour)
        for name, nodes in self.model.cracks.items():
            at = self.points[nodes]
            view.name(name, at[spaced(at, np.inf)[0]] - view.size / 80 * view.frame[1], CRACK, -view.frame[1])
        self._gauges(view)
        view.write_names()
        view.axes.use_sticky_edges = False
        view.axes.margins(0.03)
        view.axes.set_aspect("equal")


def _entries(model: Model, mesh: Mesh) -> list[tuple[Any, str]]:
    def patch(colour: str) -> Any:
        return Patch(facecolor=colour, edgecolor="#888888", linewidth=0.5)

    entries = [(patch(BODY), "main material")] if model.regions and not mesh.region.all() else []
    entries += [(patch(_region_colour(number)), f"region {name}" + ", unbreakable" * unbreakable)
                for number, (name, unbreakable) in enumerate(model.regions, 1)]
    for index, condition in enumerate(model.conditions):
        values = ["rigid"] * condition.rigid + [f"{name}\xa0=\xa0{formula.text}"
                                                for name, formula in condition.formulas.items()]
        entries.append((Line2D([], [], color=_condition_colour(index), linewidth=3),
                        f"{condition.name}: {', '.join(values) or 'only measured'}"))
    entries += [(patch(CRACK), f"initial crack {name}") for name in model.cracks]
    if model.probes:
        entries.append((Line2D([], [], color=GAUGE, marker="D", markersize=5, linestyle="none"),
                        f"probe{'s' * (len(model.probes) > 1)} {', '.join(model.probes)}"))
    entries += [(Line2D([], [], color=GAUGE, linestyle="--", linewidth=1), f"contour {contour.name}")
                for contour in model.contours]
    if model.axisymmetric:
        entries.append((Line2D([], [], color=GAUGE, linestyle="-.", linewidth=1), "axis of symmetry"))
    for name, formula in model.formulas.items():
        when = " at the start" if name in model.initial_values else ""
        entries.append((Patch(visible=False), f"{name}\xa0=\xa0{formula.text}{when}"))
    return entries


def _legend(axes: Any, entries: list[tuple[Any, str]]) -> int:
    """Draws the legend, and returns its number of lines."""
    texts = [textwrap.wrap(text, 40, max_lines=4, placeholder=" ...", break_on_hyphens=False)
             for _, text in entries]
    count = sum(total <= MOST_LEGEND_LINES for total in itertools.accumulate(map(len, texts)))
    handles = [handle for handle, _ in entries[:count]]
    if count < len(entries):
        handles.append(Patch(visible=False))
        texts[count:] = [[f"and {len(texts) - count} more"]]
    axes.legend(handles, [style.plain("\n".join(lines)) for lines in texts], loc="center left", fontsize=9,
                frameon=False, borderaxespad=0).set_in_layout(False)
    axes.set_axis_off()
    return sum(map(len, texts))


def _frames(extent: Array) -> list[Array]:
    up, eye = ((0, 1, 0), (0.5, 0.4, 1)) if is_upright(extent) else ((0, 0, 1), (0.55, -1, 0.55))
    frames = []
    for towards in (unit(np.array(eye)), -unit(np.array(eye))):
        right = unit(np.cross(up, towards))
        frames.append(np.array([right, np.cross(towards, right), towards]))
    return frames


def _compass(view: View) -> None:
    box, length = view.axes.dataLim, view.size / 10
    corner = np.array([box.x0 + length / 2, box.y0 - length])
    for name, tip in zip(AXES, length * view.flat(np.eye(3))):
        view.axes.plot(*np.transpose([corner, corner + tip]), color=style.GREY, linewidth=1)
        view.axes.text(*(corner + tip + 0.25 * length * unit(tip)), name, ha="center", va="center",
                       color=style.GREY, fontsize=9)
    view.axes.set_axis_off()


def model_figure(model: Model, mesh: Mesh, length_unit: str = "") -> Any:
    low, high = mesh.nodes.min(axis=0), mesh.nodes.max(axis=0)
    frames = [np.eye(3)] if mesh.dimension == 2 else _frames(high - low)
    figure = style.new_figure(12.8, 6)
    figure.get_layout_engine().set(h_pad=0.12)
    widths = [9.4 / len(frames)] * len(frames) + [3.4]
    *panels, side = figure.subplots(1, len(widths), width_ratios=widths)
    painter, size = _Painter(model, mesh), float((high - low).max())
    views = [View(axes, frame, size, mesh.dimension) for axes, frame in zip(panels, frames)]
    for view in views:
        painter.draw(view)
        if mesh.dimension == 3:
            _compass(view)
    if mesh.dimension == 2:
        name_axes(panels[0], AXES)
    signs = [(Line2D([], [], linestyle="none", color=style.GREY, marker=marker,
                     markersize=16 if marker == ARROW else 8,
                     markerfacecolor=style.GREY if filled else "white"), text)
             for text, marker, filled in views[0].signs]
    lines = _legend(side, _entries(model, mesh) + signs)
    box = panels[0].dataLim
    figure.set_figheight(max(float(np.clip(1.3 + 8.6 / len(frames) * box.height / box.width, 3, 7)),
                             0.8 + 0.2 * lines))
    title = f"The model: {len(mesh.nodes):,} nodes, {len(mesh.region):,} cells"
    title += " at the start" * model.refine
    if mesh.dimension == 3:
        ends = np.where(np.abs([low, high]) < 1e-9 * size, 0, [low, high]).T
        title += "; " + ", ".join(f"{name} = {first:.4g} to {last:.4g} {length_unit}".strip()
                                  for name, (first, last) in zip(AXES, ends))
    figure.suptitle(style.plain(title), fontsize=11)
    return figure
