"""The figures that heat and a fluid in the cracks add to a report."""
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..results.arrays import Table
from ..results.curves import Curve, curve_of
from ..results.fields import Fields, Mesh
from . import charts, style
from .crack import draw_outline, flat_figure, name_axes
from .section import CRACK_LEVEL, Plane, outline_of, section

DESCRIPTIONS = {
    "temperature": "The temperature, with the cracks in black",
    "pressure": "The fluid's pressure against its volume",
    "probes": "The temperature at the probes against time",
}


def _temperature_figure(mesh: Mesh, fields: Fields, plane: Plane | None) -> Any:
    flat = section(mesh, fields.phase_field, plane)
    heat = section(mesh, fields.values["temperature"], plane).phase_field
    figure, axes = flat_figure(np.ptp(flat.points, axis=0))
    low, high = heat.min(), heat.max()
    if high - low <= 1e-9 * max(abs(low), abs(high)):  # the differences are only round-off
        half = 0.01 * abs(high) or 1
        levels = np.array([low - half, high + half])
    else:
        levels = MaxNLocator(24).tick_values(low, high)
    bands = axes.tricontourf(*flat.points.T, flat.triangles, np.clip(heat, levels[0], levels[-1]),
                             levels=levels, cmap="coolwarm", zorder=0)
    if flat.phase_field.max() > CRACK_LEVEL:
        axes.tricontourf(*flat.points.T, flat.triangles, np.nan_to_num(flat.phase_field),
                         levels=[CRACK_LEVEL, np.inf], colors="black", zorder=0.1)
    axes.set_rasterization_zorder(0.25)
    axes.use_sticky_edges = False
    axes.margins(0.015)
    axes.set_aspect("equal")
    draw_outline(axes, outline_of(mesh, plane))
    name_axes(axes, flat.axes)
    figure.colorbar(bands, ax=axes, label="temperature", shrink=0.8,
                    ticks=[(low + high) / 2] if len(levels) == 2 else MaxNLocator(6))
    figure.suptitle(f"Temperature at step {fields.step}, t = {fields.t:.6g}"
                    + ("" if plane is None else f", in the slice {plane}"), fontsize=11)
    return figure


def _probe_figure(steps: Table, probes: list[str]) -> Any:
    figure = style.new_figure()
    axes = style.chart(figure, "t", "temperature", "Temperature at the probes")
    for index, probe in enumerate(probes):
        axes.plot(steps["t"], steps[f"{probe}_temperature"], label=style.plain(probe),
                  **style.line_style(index), **charts.step_markers(len(steps["t"])))
    axes.ticklabel_format(useOffset=False)
    style.legend(axes, ncols=1 + len(probes) // 12)
    return figure


def field_figures(mesh: Mesh, fields: Fields, plane: Plane | None) -> dict[str, Any]:
    """Returns the figures of one step's fields, by name."""
    return {"temperature": _temperature_figure(mesh, fields, plane)} if "temperature" in fields.values else {}


def step_figures(folder: Path, steps: Table, curve: Curve) -> dict[str, Any]:
    """Returns the charts over all steps, by name. `curve` is the load curve that the report shows already."""
    figures = {}
    if "crack_volume" in steps and curve.force_name.lstrip("-") != "crack_pressure":
        fluid = curve_of(folder, steps, "crack_pressure", "crack_volume")
        figures["pressure"] = charts.load_figure(fluid, steps)
    if probes := [name.removesuffix("_temperature") for name in steps if name.endswith("_temperature")]:
        figures["probes"] = _probe_figure(steps, probes)
    return figures
