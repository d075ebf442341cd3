"""Draws the figures of one run and makes a page of them, as cleave-post report does."""
import warnings
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..progress import clock
from ..results.arrays import Table
from ..results.curves import Curve, curve_of
from ..results.fields import field_steps, load_fields, load_mesh, read_mesh
from ..results.folder import load_iterations, load_steps, optional_summary, read_text
from ..results.model import MODEL_FILE, load_model
from ..units import Units
from . import charts, couplings, page, style
from .crack import CrackPainter, animate
from .mesh_figure import mesh_figure
from .model_figure import model_figure
from .section import Plane

STATES = {
    "finished": "Finished",
    "running": "Still running",
    "stopped": "Stopped early",
    "killed": "Killed; -restart carries on from its checkpoint",
    "failed": "Failed",
}
DESCRIPTIONS = {
    "model": "The mesh, supports, loads, initial cracks and probes, before any solve",
    "crack": "The phase field on the mesh",
    "load": "The load curve; with no load, the fracture energy against time",
    "energies": "Energies against load time",
    "sweeps": "Sweeps in each load step",
    "nodes": "Nodes after each load step",
    "mesh": "The refined mesh, whole and close up",
    "residuals": "The residual after each sweep, by kind of acceleration",
    **couplings.DESCRIPTIONS,
}


def _status(summary: dict[str, Any], steps: Table) -> tuple[str, bool]:
    """Returns a few sentences on the state of the run, and whether they need the user's attention."""
    count, failed = len(steps["step"]), int((steps["converged"] == 0).sum())
    if count == 0:
        progress = "No step is complete."
    elif failed:
        progress = f"{failed} of {count} steps did not converge, so the results may be wrong."
    else:
        progress = f"{count} step{'s' if count > 1 else ''} converged, up to t = {steps['t'][-1]:.6g}."
    state = summary.get("state", "")
    heading = STATES.get(state, "State unknown")
    if summary.get("collapse_t") is not None:
        peak = summary["peak"]
        heading = f"The part broke after it had carried {peak['column']} = {peak['force']:.6g}"
    text = f"{heading}. {progress}\n{summary.get('message', '')}".strip()
    return text, state != "finished" or failed > 0


def _warnings(summary: dict[str, Any]) -> list[tuple[str, str]]:
    return [(f"Warning, {each['kind']}" + (f" in step {each['step']}:" if each["step"] else ":"),
             each["message"])
            for each in summary.get("warnings", [])]


def _facts(summary: dict[str, Any], steps: Table, curve: Curve, units: Units) -> dict[str, str]:
    facts = {}
    if len(steps["step"]):
        if curve.is_load:
            facts[f"Largest {curve.force_name}"] = (
                f"{units.value(curve.force_name, curve.force[curve.peak])} at {curve.displacement_name} = "
                f"{units.value(curve.displacement_name, curve.displacement[curve.peak])}")
            first = summary.get("first_failure")
            if first and first["step"] != summary["peak"]["step"]:
                value = units.value(first["column"], first["force"])
                facts["First failure"] = f"{first['column']} = {value} in step {first['step']}"
            elif not first and "first_failure" in summary and summary["state"] not in ("running", "killed"):
                facts["First failure"] = "none: the load has not fallen by 5 %, so the part may carry more"
        facts["Fracture energy at the end"] = units.value("energy", steps["fracture_energy"][-1])
        if "crack_size" in steps:
            facts["crack_size at the end"] = f"{steps['crack_size'][-1]:.5g}, with diffuse damage"
        facts["Sweeps"] = f"{steps['iterations'].sum():,}; at most {steps['iterations'].max():,} in a step"
    if summary:
        size = f"{summary['nodes']:,} nodes, {summary['cells']:,} cells"
        if len(steps.get("nodes", ())) and summary["state"] in ("running", "killed"):
            size = f"{steps['nodes'][-1]:,} nodes"  # run.json may be from an earlier step
        facts["Mesh"] = f"{Path(summary['mesh']).name}: {summary['dimension']}D, {size}"
        if "refine_h" in summary:
            facts["Refinement"] = (f"to h = {summary['refine_h']:.4g} in the crack, and "
                                   f"{100 * summary['refine_tolerance']:.3g} % error in the elastic energy")
        facts["Model and split"] = f"{summary['model']}, {summary['split']}"
        facts["Solver"] = f"cleave {summary['cleave_version']}, scheme {summary['scheme']}"
        if summary["state"] not in ("running", "killed"):
            ranks = summary["ranks"]
            facts["Wall time"] = f"{clock(summary['wall_time'])} on {ranks} rank{'s' if ranks > 1 else ''}"
    return facts


def _model_figures(path: Path, units: Units) -> dict[str, Any]:
    """Returns the picture of the model, if it can be drawn.

    Earlier releases did not write the model's file.
    """
    if not path.exists():
        return {}
    try:
        return {"model": model_figure(load_model(path), read_mesh(path), units.length)}
    except InputError as error:
        warnings.warn(f"the model's picture is left out: {error}")
        return {}


def _step_figures(folder: Path, steps: Table, curve: Curve) -> dict[str, Any]:
    figures = {"load": charts.load_figure(curve, steps), **couplings.step_figures(folder, steps, curve)}
    figures |= {"energies": charts.energy_figure(steps), "sweeps": charts.sweep_figure(steps)}
    if "nodes" in steps:
        figures["nodes"] = charts.node_figure(steps)
    return figures


def report(folder: Path, output: Path, *, force: str | None, displacement: str | None, step: int | None,
           plane: Plane | None, look: style.Look, animation: bool) -> list[Path]:
    """Returns the files that were written, with the page last."""
    summary, steps = optional_summary(folder), load_steps(folder)
    curve = curve_of(folder, steps, force, displacement)
    figures = _model_figures(folder / MODEL_FILE, look.units)
    painter, cells = None, None
    if field_steps(folder) or step is not None or animation:
        fields = load_fields(folder, step)
        painter = CrackPainter(load_mesh(folder, fields.step), fields, plane)
        figures["crack"] = painter.figure(fields)
        figures |= couplings.field_figures(painter.mesh, fields, painter.plane)
        if "nodes" in steps:
            cells = mesh_figure(painter.mesh, fields, painter.plane)
    if len(steps["step"]):
        figures |= _step_figures(folder, steps, curve)
    if cells is not None:
        figures["mesh"] = cells
    if (folder / "iterations.csv").exists() and len((iterations := load_iterations(folder))["step"]):
        # If a step has ended the run, the user will want to see its residuals.
        failed = iterations["step"][-1] if summary.get("state") == "failed" else None
        figures["residuals"] = charts.residual_figure(iterations, step or failed)

    output.mkdir(parents=True, exist_ok=True)
    written, images = [], []
    for name, figure in figures.items():
        paths = style.save(figure, output / name, look)
        written += paths
        images.append(page.image(paths[0], DESCRIPTIONS[name], wide=figure.get_figwidth() > 10))
    if painter and animation:
        written.append(output / "crack.gif")
        animate(folder, painter, written[-1], look.units)
        images.append(page.image(written[-1], "The crack as it grows", wide=painter.plane is not None))
    options = read_text(folder, "options.petscrc") if (folder / "options.petscrc").exists() else ""
    text = page.page(folder.resolve().name, *_status(summary, steps),
                     _facts(summary, steps, curve, look.units), images,
                     {"Options": options}, _warnings(summary))
    (output / "report.html").write_text(text, encoding="utf-8", errors="replace")
    return [*written, output / "report.html"]
