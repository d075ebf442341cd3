"""The picture of the temperature, with the cracks on it."""
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from .crack import draw_outline, flat_figure, name_axes
from ..results.fields import Fields, Mesh
from .section import CRACK_LEVEL, Plane, outline_of, section


def temperature_figure(mesh: Mesh, fields: Fields, plane: Plane | None) -> Any:
    assert fields.temperature is not None
    flat = section(mesh, fields.phase_field, plane)
    heat = section(mesh, fields.temperature, plane).phase_field
    figure, axes = flat_figure(np.ptp(flat.points, axis=0))
    low, high = heat.min(), heat.max()
    if high - low <= 1e-9 * max(abs(low), abs(high)):  # round-off is no pattern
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
