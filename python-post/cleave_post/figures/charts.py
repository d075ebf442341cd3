"""The charts of one run."""
from typing import Any

import numpy as np

from ..results.arrays import Table
from ..results.curves import Curve
from . import style

MODES = {"plain": ("plain", style.GREY), "anderson": ("Anderson", style.BLUE),
         "relaxation": ("relaxation", style.RED)}


def step_markers(count: int) -> dict[str, Any]:
    """Returns the options of a line that marks each step, unless there are too many steps for that."""
    return {"marker": "o", "markersize": 3} if count <= 60 else {}


def _mark_unconverged(axes: Any, steps: Table, x: Any, y: Any) -> None:
    failed = steps["converged"] == 0
    if failed.any():
        axes.plot(x[failed], y[failed], "x", color=style.RED, label="not converged")


def load_figure(curve: Curve, steps: Table) -> Any:
    figure = style.new_figure()
    axes = style.chart(figure, curve.displacement_name, curve.force_name, curve.title)
    axes.plot(*curve.drawn(), color=style.BLUE, **step_markers(len(curve.force)))
    if curve.is_load:
        peak = curve.peak
        axes.plot(curve.displacement[peak], curve.force[peak], "o", color=style.ORANGE,
                  label=f"largest: {curve.force[peak]:.4g}, in step {steps['step'][peak]}")
    _mark_unconverged(axes, steps, curve.displacement, curve.force)
    axes.update_datalim([(0, 0)])
    style.legend(axes)
    return figure


def energy_figure(steps: Table) -> Any:
    figure = style.new_figure()
    along = "step" if (np.diff(steps["t"]) < 0).any() else "t"
    axes = style.chart(figure, along, "energy", "Energies")
    elastic, fracture = steps["elastic_energy"], steps["fracture_energy"]
    marker = step_markers(len(elastic))
    axes.plot(steps[along], elastic, color=style.BLUE, label="elastic", **marker)
    axes.plot(steps[along], fracture, color=style.RED, label="fracture", **marker)
    axes.plot(steps[along], elastic + fracture, color=style.GREEN, label="their sum")
    if "external_work" in steps:
        axes.plot(steps[along], steps["external_work"], "--", color="black", linewidth=1,
                  label="external work")
    style.legend(axes)
    return figure


def sweep_figure(steps: Table) -> Any:
    figure = style.new_figure()
    sweeps = steps["iterations"]
    axes = style.chart(figure, "step", "sweeps", f"Sweeps per step: {sweeps.sum():,} in all")
    axes.stairs(sweeps, np.append(steps["step"], steps["step"][-1] + 1) - 0.5, fill=True, color=style.BLUE)
    style.count_along_x(axes)
    _mark_unconverged(axes, steps, steps["step"], sweeps)
    if not steps["converged"].all():
        style.legend(axes)
    return figure


def node_figure(steps: Table) -> Any:
    figure = style.new_figure()
    nodes = steps["nodes"]
    axes = style.chart(figure, "step", "nodes",
                       f"Nodes: {nodes[0]:,} after the first step, {nodes[-1]:,} after the last")
    axes.plot(steps["step"], nodes, color=style.BLUE, **step_markers(len(nodes)))
    axes.set_ylim(0, 1.05 * nodes.max())
    style.count_along_x(axes)
    return figure


def _residuals(axes: Any, iterations: Table, rows: Any) -> None:
    residual, mode = iterations["residual"][rows], iterations["mode"][rows]
    residual = np.where(np.isfinite(residual) & (residual > 0), residual, np.nan)
    sweep = np.arange(1, len(residual) + 1)
    many = len(sweep) > 400
    if not many:
        axes.plot(sweep, residual, color="#bbbbbb", linewidth=0.7)
    for name in np.unique(mode):
        label, colour = MODES.get(name, (name, style.GREEN))
        axes.plot(sweep[mode == name], residual[mode == name], "o", color=colour, label=label,
                  markersize=1.6 if many else 3.5, markeredgewidth=0, rasterized=len(sweep) > 5000)
    style.count_along_x(axes)
    if np.isfinite(residual).any():
        axes.set_yscale("log")


def residual_figure(iterations: Table, step: int | None) -> Any:
    """Draws the residuals of the whole run and of one step. The default is the step with the most sweeps."""
    figure = style.new_figure(12.8, 4.2)
    whole = style.chart(figure, "sweep", "residual", "Residual: the whole run", (1, 2, 1))
    _residuals(whole, iterations, slice(None))
    style.legend(whole, loc="lower right", bbox_to_anchor=(1, 0.98), ncols=4, borderaxespad=0,
                 handletextpad=0, columnspacing=0.6, markerscale=3 if len(iterations["step"]) > 400 else 1.4)
    title = f"Step {step}"
    if step is None or step not in iterations["step"]:
        step = int(np.argmax(np.bincount(iterations["step"])))
        title = f"Step {step}, which took the most sweeps"
    _residuals(style.chart(figure, "sweep", "residual", title, (1, 2, 2)), iterations,
               iterations["step"] == step)
    return figure
