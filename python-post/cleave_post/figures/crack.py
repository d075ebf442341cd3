"""Pictures of the phase field on the mesh."""
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection
from PIL import Image

from ..progress import ProgressBar
from ..results.arrays import Array, Indices
from ..results.fields import Fields, Mesh, field_steps, load_fields, load_mesh, mesh_file
from ..units import Units
from . import geometry, style
from .ridge import crack_surface
from .section import AXES, CRACK_LEVEL, Plane, choose_plane, is_upright, section

DAMAGE = LinearSegmentedColormap.from_list("damage", ["#e9eef3", "#f9d67a", "#ec7a3c", "#b11f35", "#2b0a24"])
MOST_FRAMES = 100


def draw_damage(axes: Any, points: Array, triangles: Indices, phase_field: Array) -> None:
    """Draws φ as filled contours.

    Blending the colours of the nodes would show colours that are not on the scale.
    """
    axes.set_aspect("equal")
    axes.tricontourf(points[:, 0], points[:, 1], triangles, np.clip(np.nan_to_num(phase_field), 0, 1),
                     levels=np.linspace(-1e-9, 1 + 1e-9, 33), cmap=DAMAGE, zorder=0)
    axes.set_rasterization_zorder(0.25)  # in a PDF, hairlines would show between the bands
    axes.use_sticky_edges = False
    axes.margins(0.015)


def draw_outline(axes: Any, edges: Array) -> None:
    axes.add_collection(LineCollection(edges[..., :2], colors="#333333", linewidths=0.7))


def name_axes(axes: Any, names: str) -> None:
    axes.set(xlabel=names[0], ylabel=names[1])
    axes.spines[:].set_visible(False)
    axes.ticklabel_format(scilimits=(-2, 5), useMathText=True)


def flat_figure(extent: Array) -> tuple[Any, Any]:
    """Returns a figure and its axes, shaped for a body of this width and height."""
    figure = style.new_figure(6.4, float(np.clip(1 + 4.8 * extent[1] / extent[0], 2.6, 5.6)))
    figure.set_layout_engine("compressed")
    return figure, figure.add_subplot()


class CrackPainter:
    """Draws any step of one run, with the same view. A 3D body is cut where `reference` has its crack."""

    def __init__(self, mesh: Mesh, reference: Fields, plane: Plane | None) -> None:
        self.low, self.high = mesh.nodes.min(axis=0), mesh.nodes.max(axis=0)
        self.plane = choose_plane(mesh, reference.phase_field, plane)
        self.use(mesh)

    def use(self, mesh: Mesh) -> None:
        """Sets the mesh on which the fields that are drawn next lie."""
        self.mesh = mesh
        self.simplices = geometry.simplices(mesh.cells)
        self.edges = geometry.outline(mesh.nodes, mesh.cells)

    def _surface(self, figure: Any, phase_field: Array) -> None:
        axes = figure.add_subplot(1, 2, 1, projection="3d")
        size = self.high - self.low
        upright = is_upright(size)
        order = [2, 0, 1] if upright else [0, 1, 2]
        triangles, normals = (part[..., order] for part in
                              crack_surface(self.mesh.nodes, self.simplices, phase_field, CRACK_LEVEL))
        axes.add_collection(Line3DCollection(self.edges[..., order], colors="#333333", linewidths=0.7),
                            autolim=False)
        if len(triangles):
            light = np.abs(normals @ (0.5, 0.3, 0.81))
            colours = np.outer(0.5 + 0.5 * light, (0.85, 0.2, 0.25))
            axes.add_collection(Poly3DCollection(triangles, facecolors=colours, edgecolors=colours,
                                                 linewidths=0.2, rasterized=True), autolim=False)
        for name, axis in zip(AXES, order):
            ends = [self.low[axis], self.high[axis]]
            axes.set(**{f"{name}lim": ends, f"{name}label": AXES[axis],
                        f"{name}ticks": ends if size[axis] > size.max() / 4 else []})
            getattr(axes, f"{name}axis").pane.set_visible(False)
        axes.grid(False)
        axes.set_box_aspect(size[order], zoom=0.9)
        axes.view_init(elev=25, azim=30 if upright else -60)
        axes.set_title(f"The ridge of φ, where it passes {CRACK_LEVEL}" if len(triangles)
                       else f"No ridge of φ above {CRACK_LEVEL}", fontsize=10)

    def figure(self, fields: Fields) -> Any:
        flat = section(self.mesh, fields.phase_field, self.plane)
        if self.plane is None:
            figure, axes = flat_figure(self.high - self.low)
            draw_outline(axes, self.edges)
            # A coarse mesh does not reach the curved sides.
            axes.update_datalim([self.low[:2], self.high[:2]])
        else:
            figure = style.new_figure(12.8, 5.4)
            self._surface(figure, fields.phase_field)
            axes = figure.add_subplot(1, 2, 2)
            axes.set_title(f"The slice {self.plane}", fontsize=10)
        draw_damage(axes, flat.points, flat.triangles, flat.phase_field)
        name_axes(axes, flat.axes)
        figure.colorbar(ScalarMappable(Normalize(0, 1), DAMAGE), ax=axes, label="phase field φ", shrink=0.8)
        figure.suptitle(f"Crack at step {fields.step}, t = {fields.t:.6g}", fontsize=11)
        return figure


def animate(folder: Path, painter: CrackPainter, path: Path, units: Units) -> None:
    steps = field_steps(folder)
    chosen = np.linspace(len(steps) - 1, 0, min(len(steps), MOST_FRAMES)).round().astype(int)[::-1]
    frames, in_use = [], None
    with ProgressBar() as bar:
        for done, index in enumerate(chosen):
            bar.show(done / len(chosen), f"{done}/{len(chosen)} frames")
            if (needed := mesh_file(folder, steps[index])) != in_use:
                painter.use(load_mesh(folder, steps[index]))
                in_use = needed
            figure = painter.figure(load_fields(folder, steps[index]))
            style.add_units(figure, units)
            figure.set_dpi(90)
            canvas = FigureCanvasAgg(figure)
            canvas.draw()
            frames.append(Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").quantize(128))
            figure.clear()
    milliseconds = [min(400, 8000 // len(frames))] * (len(frames) - 1) + [2000]
    frames[0].save(path, save_all=True, append_images=frames[1:], loop=0,
                   duration=milliseconds if len(frames) > 1 else 0)
