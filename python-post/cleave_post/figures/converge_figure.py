"""The figure of a mesh study: the load curves, the cracks, and two quantities against the cell size."""
import textwrap
from typing import Any, Sequence

import numpy as np
from matplotlib.collections import LineCollection

from ..results.extrapolation import Limit
from ..results.fields import Fields, Mesh
from ..results.series import Series
from ..results.verdict import Verdict, with_error
from . import style
from .compare import draw_loads, title_of
from .crack import draw_outline
from .section import CRACK_LEVEL, Plane, outline_of, section


def _draw_cracks(figure: Any, series: Sequence[Series], ends: Sequence[tuple[Mesh, Fields]],
                 plane: Plane | None, rows: int) -> None:
    flats = [section(mesh, fields.phase_field, plane) for mesh, fields in ends]
    title = f"Cracks at the end (φ = {CRACK_LEVEL})" + ("" if plane is None else f", in the slice {plane}")
    axes = style.chart(figure, flats[0].axes[0], flats[0].axes[1], title, (rows, 2, 2))
    axes.grid(False)
    draw_outline(axes, outline_of(ends[-1][0], plane))
    contours = [flat.contour(CRACK_LEVEL) for flat in flats]
    for index, (each, lines) in enumerate(zip(series, contours)):
        axes.add_collection(LineCollection(lines, colors=style.COLOURS[index], linewidths=2 - 0.5 * index,
                                           capstyle="round", label=each.label + ": none" * (not len(lines))))
    low, high = flats[-1].points.min(axis=0), flats[-1].points.max(axis=0)
    if len(cracked := np.concatenate(contours).reshape(-1, 2)):
        margin = 0.1 * np.ptp(cracked, axis=0).max() + 0.02 * (high - low).max()
        low = np.maximum(low, cracked.min(axis=0) - margin)
        high = np.minimum(high, cracked.max(axis=0) + margin)
    axes.ignore_existing_data_limits = True
    axes.update_datalim([low, high])
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()
    style.legend(axes, loc="upper right")


def _draw_limit(figure: Any, sizes: Sequence[float], verdict: Verdict, quantity: str, place: int) -> None:
    axes = style.chart(figure, "cell size h", quantity, verdict.name, (2, 2, place))
    axes.set_xlim(-0.06 * sizes[0], 1.06 * sizes[0])
    axes.ticklabel_format(useOffset=False)
    for size, value, noise, colour in zip(sizes, verdict.values, verdict.noise, style.COLOURS):
        axes.errorbar(size, value, noise, fmt="o", color=colour, capsize=3)
    limit = verdict.result
    if not isinstance(limit, Limit):
        words = textwrap.fill(str(limit), 70)
        axes.text(0.03, 0.97, words, transform=axes.transAxes, va="top", color=style.RED, fontsize=10)
        axes.margins(y=0.35)
        if not verdict.values:
            axes.set_yticks([])
        return
    h = np.linspace(0, sizes[0], 100)
    axes.plot(h, limit.value + (verdict.values[2] - limit.value) * (h / sizes[2]) ** (limit.order or 1), "--",
              color=style.GREY, linewidth=1, zorder=1, label=limit.note)
    axes.errorbar(0, limit.value, limit.error, fmt="D", color="black", capsize=5,
                  label=f"at h = 0: {with_error(limit.value, limit.error)}")
    style.legend(axes)


def converge_figure(sizes: Sequence[float], series: Sequence[Series], ends: Sequence[tuple[Mesh, Fields]],
                    plane: Plane | None, verdicts: Sequence[Verdict]) -> Any:
    """`ends` has the last mesh and fields of each run. Without verdicts, only the upper half is drawn."""
    rows = 2 if verdicts else 1
    figure = style.new_figure(12.8, 4.3 * rows)
    style.legend(draw_loads(figure, series, title_of(series), (rows, 2, 1)))
    _draw_cracks(figure, series, ends, plane, rows)
    for place, verdict in enumerate(verdicts, 3):
        is_peak = place == 3 and series[0].curve.is_load
        quantity = series[0].curve.force_name if is_peak else "fracture_energy"
        _draw_limit(figure, sizes, verdict, quantity, place)
    return figure
