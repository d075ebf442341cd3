"""Draws the symbols of supports and loads into a flat view of a 2D or 3D body."""
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from ..results.arrays import Array, Indices
from ..results.model import Condition
from . import style
from .section import AXES
from .skin import Skin, unit

ARROW = ((-1, 0), (0, 0), (0, 0.4), (1, 0), (0, -0.4), (0, 0))
# Each symbol has its meaning, its marker in the legend, and whether that marker is filled.
CLAMPED = ("held along every axis", "^", True)
HELD = ("held along one axis", "^", False)
ROLLER = ("held along the normal", "o", False)
MOVED = ("displacement or rotation", ARROW, False)
FORCED = ("force, moment or pressure", ARROW, True)
HEAT = ("heat: held, flowing in or convected", r"$\sim$", True)
THERMAL = ("temperature", "flux", "film")
BEHIND, IN_FRONT = 0.5, 4  # the layers behind the body and in front of it


class Name(NamedTuple):
    text: str
    point: Array
    colour: str
    side: Array


@dataclass(frozen=True)
class View:
    axes: Any
    frame: Array  # its rows point to the right, up, and at the viewer
    size: float  # the size of the body, which sets the size of the symbols
    dimension: int
    signs: dict[tuple[str, Any, bool], None] = field(default_factory=dict)  # the symbols drawn so far
    names: list[Name] = field(default_factory=list)

    def flat(self, points: Array) -> Array:
        return points @ self.frame[:2].T

    def lines(self, lines: Array, colour: str, width: float = 1.2, **look: Any) -> None:
        self.axes.add_collection(LineCollection(self.flat(lines), colors=colour, linewidths=width,
                                                **{"zorder": IN_FRONT, **look}))

    def name(self, text: str, point: Array, colour: str, side: Array) -> None:
        """Adds a name, which `write_names` will write on this side of the point."""
        self.names.append(Name(text, self.flat(point), colour, unit(self.flat(side))))

    def write_names(self) -> None:
        """Writes the names. Two that would overlap move apart, either sideways or one above the other."""
        for index, (text, point, colour, (x, y)) in enumerate(self.names):
            lift = 0
            for other, neighbour in enumerate(self.names):
                gap = (point - neighbour.point) / self.size
                if other != index and abs(gap[0]) < 0.07 and abs(gap[1]) < 0.035:
                    if abs(gap[0]) > 1e-3:
                        x = np.sign(gap[0])
                    elif other < index:
                        lift += 12 if y > -0.5 else -12
            self.axes.annotate(style.plain(text), point, (5 * x, 5 * y + lift), textcoords="offset points",
                               ha="left" if x > 0.5 else "right" if x < -0.5 else "center",
                               va="bottom" if y > 0.5 else "top" if y < -0.5 else "center",
                               color=colour, fontsize=9, fontweight="bold", zorder=6, annotation_clip=False,
                               bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1})
            self.axes.update_datalim([point + self.size * np.array([0.016 * len(text) * x, 0.04 * y])])


def spaced(points: Array, spacing: float) -> Indices:
    """Returns the rows of some points that lie about this far apart and cover the whole set."""
    distances = np.linalg.norm(points - points.mean(axis=0), axis=1)
    if distances.max() < spacing / 2:
        return np.array([distances.argmin()])
    chosen = [int(distances.argmax())]
    distances = np.linalg.norm(points - points[chosen[0]], axis=1)
    while distances.max() > spacing:
        chosen.append(int(distances.argmax()))
        distances = np.minimum(distances, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return np.array(chosen)


def circle(centre: Array, radius: float, axis: Array, share: float = 1) -> Array:
    """Returns the points of an arc that turns about the axis by the right-hand rule."""
    first = unit(np.cross(axis, np.eye(3)[np.argmin(np.abs(axis))]))
    angles = np.linspace(0, 2 * np.pi * share, 49)[:, np.newaxis]
    points: Array = centre + radius * (np.cos(angles) * first + np.sin(angles) * np.cross(unit(axis), first))
    return points


class _Pen:
    """Draws a symbol at each of some points. Symbols that face away from the viewer go behind the body."""

    def __init__(self, view: View, points: Array, normals: Array, colour: str) -> None:
        self.view, self.points, self.normals, self.colour = view, points, normals, colour
        self.length = view.size * (0.075 if view.dimension == 2 else 0.13)  # the length of the longest arrow
        self.hidden = normals @ view.frame[2] < -0.05
        self.reach = 0.0  # how far the symbols extend from the points

    def _add(self, shapes: Array, shown: Any, filled: bool | None) -> None:
        """Adds flat polygons, or lines if `filled` is None."""
        for rows, order in ((shown & self.hidden, BEHIND), (shown & ~self.hidden, IN_FRONT)):
            look = {"edgecolors": self.colour, "linewidths": 1.1, "zorder": order}
            if rows.any():
                self.view.axes.add_collection(
                    LineCollection(shapes[rows], **look) if filled is None else
                    PolyCollection(shapes[rows], facecolors=self.colour if filled else "white", **look))

    def _heads(self, tips: Array, directions: Array, size: float, slimness: float, filled: bool,
               shown: Any = True) -> None:
        tips, along = self.view.flat(tips), size * unit(self.view.flat(directions))
        across = along[:, ::-1] * (1, -1) / slimness
        self._add(np.stack([tips, tips - along + across, tips - along - across], axis=1), shown, filled)
        self.reach = max(self.reach, size)

    def supports(self, direction: Array | None) -> None:
        """Draws supports along this direction. None stands for supports along every axis."""
        if direction is None:
            inwards = np.where(self.normals.any(axis=1, keepdims=True), -self.normals, self.view.frame[1])
        else:
            inwards = np.outer(np.where(self.normals @ direction > 0.3, -1, 1), direction)
        self._heads(self.points, inwards, 0.33 * self.length, 1.9, direction is None)
        self.view.signs[CLAMPED if direction is None else HELD] = None

    def rollers(self) -> None:
        radius = 0.14 * self.length
        ring = circle(np.zeros(3), radius, np.eye(3)[2])[:, :2]
        self._add(self.view.flat(self.points + radius * self.normals)[:, np.newaxis] + ring, True, False)
        self.reach = max(self.reach, 2 * radius)
        self.view.signs[ROLLER] = None

    def arrows(self, values: Array, directions: Array, is_force: bool) -> None:
        """Draws arrows outside the body. A push ends at its point, and a pull starts there."""
        values = np.nan_to_num(values)
        if not values.any():
            return
        shares = values / np.abs(values).max()
        vectors = self.length * shares[:, np.newaxis] * directions
        outwards = (unit(vectors) * self.normals).sum(axis=1, keepdims=True)
        starts = self.points - vectors * (outwards < -0.3)
        starts = starts + 0.2 * self.length * self.normals * (np.abs(outwards) <= 0.3)
        shown = np.abs(shares) > 0.02
        heads = 0.26 * self.length
        shafts = vectors - unit(vectors) * np.minimum(heads, self.length * np.abs(shares))[:, np.newaxis]
        self._add(self.view.flat(np.stack([starts, starts + shafts], axis=1)), shown, None)
        self._heads(starts + vectors, vectors, heads, 3, is_force, shown)
        self.reach = max(self.reach, self.length * (1 if np.abs(outwards).max() > 0.3 else 0.35),
                         self.length * (not self.normals.any()))
        self.view.signs[FORCED if is_force else MOVED] = None

    def turn(self, axis: Array, is_force: bool) -> None:
        """Draws a curved arrow around the first point."""
        arc = circle(self.points[0], 0.7 * self.length, axis, 0.7)
        self.view.lines(arc[np.newaxis, :-3], self.colour)
        self._heads(arc[-1:], arc[-1:] - arc[-4], 0.26 * self.length, 3, is_force)
        self.reach = max(self.reach, 0.8 * self.length)
        self.view.signs[FORCED if is_force else MOVED] = None

    def waves(self) -> None:
        along = 0.6 * self.length * self.view.flat(self.normals)[:, np.newaxis]
        shares = np.linspace(0, 1, 25)[:, np.newaxis]
        wave = shares * along + 0.12 * np.sin(4 * np.pi * shares) * along[..., ::-1] * (1, -1)
        self._add(self.view.flat(self.points)[:, np.newaxis] + wave, True, None)
        self.reach = max(self.reach, 0.6 * self.length)
        self.view.signs[HEAT] = None


def _draw_values(pen: _Pen, condition: Condition, rows: Indices) -> None:
    formulas, dimension = condition.formulas, pen.view.dimension
    held = [axis for axis in range(dimension)
            if (name := f"u{AXES[axis]}") in formulas and formulas[name].is_zero]
    for direction in [None] if len(held) == dimension else list(np.eye(3)[held]):
        pen.supports(direction)
    for name, formula in formulas.items():
        assert formula.acting is not None
        values = formula.acting[rows]
        if name == "un" and formula.is_zero:
            pen.rollers()
        elif name in ("un", "pressure"):
            pen.arrows(values, pen.normals if name == "un" else -pen.normals, name == "pressure")
        elif len(name) == 2 and not formula.is_zero:
            axis = np.eye(3)[AXES.index(name[1])]
            if name[0] in "utf":
                pen.arrows(values, axis, name[0] != "u")
            else:
                pen.turn(-axis if values[0] < 0 else axis, name[0] == "m")


def draw_condition(view: View, condition: Condition, points: Array, skin: Skin, colour: str) -> None:
    """Draws the symbols and the name of a condition. `points` and `skin` are those of the whole mesh."""
    own, at = skin.part(skin.within(condition.nodes)), points[condition.nodes]
    normals = own.normals_at(condition.nodes)
    alone = ~normals.any(axis=1)
    normals[alone] = skin.normals_at(condition.nodes)[alone]
    rows = spaced(at, view.size * (0.043 if view.dimension == 2 else 0.17))
    pen = _Pen(view, at[rows], normals[rows], colour)
    if any(name in condition.formulas for name in THERMAL):
        pen.waves()
    middle = int(np.linalg.norm(at - at.mean(axis=0), axis=1).argmin())
    place, side = at[middle], normals[middle]
    if condition.rigid:
        place = condition.about if condition.about is not None else (
            own.centroid(points) if len(own.facets) else at.mean(axis=0))
        spokes = at[spaced(at, np.ptp(at, axis=0).max() / 4)]
        view.lines(np.stack([spokes, np.broadcast_to(place, spokes.shape)], axis=1), colour, 0.6)
        view.axes.plot(*view.flat(place), "o", color=colour, markersize=4, zorder=5)
        side = own.normals.sum(axis=0) / max(np.linalg.norm(own.normals, axis=1).sum(), 1e-300)
        side = unit(side) * (np.linalg.norm(side) > 0.3)  # a pin in a hole has no outward side
        pen = _Pen(view, place[np.newaxis], side[np.newaxis], colour)
        pen.hidden[:], rows = False, rows[:1]
    _draw_values(pen, condition, rows)
    if side @ view.frame[2] > -0.05:
        side = side if np.linalg.norm(view.flat(side)) > 0.1 else view.frame[0]
        view.name(condition.name, place + pen.reach * side, colour, side)
