"""Draws several runs and measured curves in one figure, as cleave-post compare does."""
from typing import Any, Iterable, Sequence

import numpy as np
from matplotlib.ticker import LogLocator, NullLocator

from ..results.series import Series
from . import style


def _joined(names: Iterable[str]) -> str:
    return ", ".join(dict.fromkeys(names))


def title_of(series: Sequence[Series]) -> str:
    return series[0].curve.title.replace("curve", "curves")


def draw_loads(figure: Any, series: Sequence[Series], title: str,
               place: tuple[int, int, int] = (1, 2, 1)) -> Any:
    """Draws the load curves, by default into the left half of the figure, and returns their axes."""
    runs = [each for each in series if each.steps is not None]
    # A run that has no step does not know its load yet.
    named = [run.curve for run in runs if len(run.curve.force)] or [run.curve for run in runs]
    axes = style.chart(figure, _joined(curve.displacement_name for curve in named),
                       _joined(curve.force_name for curve in named), title, place)
    for index, each in enumerate(series):
        x, y = each.curve.displacement, each.curve.force
        if each.steps is None:
            number = index - len(runs)
            axes.plot(x, y, "os^v"[number % 4], color=("black", "#888888")[number % 2], markersize=4,
                      fillstyle="none", markevery=0.012 if len(x) > 150 else 1, linestyle="-", linewidth=0.4,
                      label=style.plain(each.label))
        else:
            line = style.line_style(index)
            failed = each.steps["converged"] == 0
            note = " (× not converged)" if failed.any() else ""
            axes.plot(*each.curve.drawn(), label=style.plain(each.label) + note, **line)
            axes.plot(x[failed], y[failed], "x", color=line["color"], markersize=5)
    axes.update_datalim([(0, 0)])
    return axes


def overlay_figure(series: Sequence[Series], title: str = "") -> Any:
    figure = style.new_figure(12.8, 4.6)
    style.legend(draw_loads(figure, series, title or title_of(series)))
    axes = style.chart(figure, "step", "sweeps", "Sweeps per step", (1, 2, 2))
    for index, each in enumerate(series):
        if each.steps is not None and len(sweeps := each.steps["iterations"]):
            axes.plot(each.steps["step"], np.maximum(sweeps, 1), linewidth=1.2, **style.line_style(index),
                      label=f"{style.plain(each.label)}: {sweeps.sum():,}")
    if axes.lines:
        axes.set_yscale("log")
        axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}",
                       minor_locator=NullLocator())
        style.count_along_x(axes)
        style.legend(axes)
    return figure
