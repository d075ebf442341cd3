"""Runs one case at three cell sizes and extrapolates to a size of 0, as cleave-post converge does."""
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Sequence

import numpy as np

from .. import tables
from ..errors import InputError
from ..figures import geometry, style
from ..figures.converge_figure import converge_figure
from ..figures.section import Plane, choose_plane
from ..results.arrays import Table
from ..results.curves import column_of, curve_of
from ..results.extrapolation import Limit
from ..results.fields import Fields, Mesh, load_fields, load_mesh
from ..results.folder import load_steps, optional_summary, warning_kinds
from ..results.series import Series
from ..results.verdict import Runs, Verdict, has_peak, judge_energy, judge_peak, peak_range
from .batch import run_cases
from .levels import Level, choose_levels, own_level
from .solver import DONE, NOT_CONVERGED, Case, Machine, option_names, outcome, overall_status, refuse_reserved


def crack_cell_size(mesh: Mesh, fields: Fields) -> float:
    """Returns the typical size of the most damaged cells.

    It is a weighted median, so that many small cells do not outweigh a few large ones.
    """
    cells = geometry.simplices(mesh.cells)
    damage = fields.phase_field[cells].max(axis=1)
    sizes = np.sort(geometry.sizes(mesh.nodes, cells[~(damage < 0.9 * damage.max())]))
    extent = np.cumsum(sizes ** (mesh.dimension - 1))
    return float(sizes[np.searchsorted(extent, extent[-1] / 2)])


def _failure(level: Level, folder: Path, status: int) -> str:
    results = folder / level.name
    message = optional_summary(results).get("message", "")
    cause = f": {message.rstrip('.')}" if message else ""
    return f"No verdict: the run at h = {level.h:g} ended as '{outcome(status)}'{cause}. See {results}.log."


def _what_is_left_out(ell: float) -> str:
    return ("The error bars cover the cell size and the load steps. They leave out the effect of "
            f"ell = {ell:g}, which can be far larger if ell is not small against a wall or a notch. "
            "To see it, run again with half of ell and the same strength.")


def _limit_rows(verdicts: dict[str, Verdict]) -> list[tables.Row]:
    limits = {name: verdict.result for name, verdict in verdicts.items() if isinstance(verdict.result, Limit)}
    return [{"refine_h": 0, "status": label, **{name: getattr(limit, part) for name, limit in limits.items()}}
            for label, part in (("extrapolated", "value"), ("error", "error")) if limits]


@dataclass(frozen=True)
class _Run:
    series: Series
    steps: Table
    end: tuple[Mesh, Fields]
    size_found: float
    load: str


def _load(level: Level, folder: Path, force: str | None, displacement: str | None) -> _Run:
    steps, end = load_steps(folder), (load_mesh(folder), load_fields(folder))
    series = Series(f"h = {level.h:g}", curve_of(folder, steps, force, displacement), steps)
    # Under path following, the runs are compared by the quantity that is made to rise.
    load = optional_summary(folder).get("load_control", "t").replace("dissipation", "fracture_energy")
    rising = {**steps, "t": abs(column_of(folder, steps, load))}
    return _Run(series, rising, end, crack_cell_size(*end), load)


def _cells(run: _Run) -> dict[str, object]:
    """Returns the run's cells in the table."""
    figures, curve = run.series.figures(), run.series.curve
    cells = {"h_in_crack": float(f"{run.size_found:.3g}"), "nodes": figures["nodes"]}
    if curve.is_load:
        cells |= {"peak_force": figures["peak_force"],
                  "peak_at_most": peak_range(curve, run.steps["t"])[1] if has_peak(curve) else ""}
    return cells | {"fracture_energy": figures["fracture_energy"]}


def _paragraphs(lines: Iterable[object]) -> str:
    return "".join(textwrap.fill(" ".join(str(line).split()), 100, subsequent_indent="    ",
                                 break_long_words=False, break_on_hyphens=False) + "\n" for line in lines)


def converge(options_file: Path, fixed: Sequence[str], folder: Path, machine: Machine, *,
             sizes: Sequence[float] | None, ratio: float, overwrite: bool, force: str | None,
             displacement: str | None, plane: Plane | None, look: style.Look) -> tuple[list[Path], int]:
    """Prints the table and the verdicts. Returns the files written, and an exit status."""
    if not options_file.is_file():
        raise InputError(f"there is no options file {options_file}.")
    refuse_reserved(option_names(fixed), "converge")
    own, ell = own_level(options_file, fixed, machine)
    levels = choose_levels(own, ell, sizes, ratio)
    # The finest mesh takes longest, so it starts first.
    statuses = run_cases([Case(level.name, options_file, [*fixed, *level.arguments()])
                          for level in reversed(levels)], folder, machine, overwrite)

    rows: list[dict[str, object]] = []
    runs: list[_Run] = []
    for level in levels:
        results, status = folder / level.name, statuses[level.name]
        rows.append({"refine_h": level.h, "refine_tolerance": level.tolerance, "status": outcome(status)})
        if status == DONE or status == NOT_CONVERGED and optional_summary(results).get("steps"):
            runs.append(_load(level, results, force, displacement))
            # All runs use the same column.
            force = force or runs[-1].series.curve.force_name.removeprefix("-")
            rows[-1] |= _cells(runs[-1])
            if kinds := warning_kinds(optional_summary(results)):
                rows[-1]["warnings"] = kinds

    asked, status = [level.h for level in levels], overall_status(statuses.values())
    verdicts: dict[str, Verdict] = {}  # by the table's column
    if status == DONE:
        three = Runs(ell, asked, [run.size_found for run in runs], [run.series.curve for run in runs],
                     [run.steps for run in runs])
        if three.curves[0].is_load:
            verdicts["peak_force"] = judge_peak(three)
        if runs[0].load != "fracture_energy":
            verdicts["fracture_energy"] = judge_energy(three, runs[0].load)
            for row, energy in zip(rows, verdicts["fracture_energy"].values):
                row["fracture_energy"] = energy  # all are taken at the same load
        status = DONE if all(isinstance(each.result, Limit) for each in verdicts.values()) else NOT_CONVERGED
    table = [*rows, *_limit_rows(verdicts)]
    text = _paragraphs(verdicts.values() or (_failure(level, folder, statuses[level.name]) for level in levels
                                             if statuses[level.name] != DONE))
    if len(table) > len(rows):
        text += _paragraphs([_what_is_left_out(ell)])
    print(f"\n{tables.markdown(table)}\n\n{text}")
    written = [tables.write_csv(folder / "converge.csv", table), folder / "converge.txt"]
    written[-1].write_text(text, encoding="utf-8")
    if runs:
        mesh, fields = runs[-1].end
        figure = converge_figure(asked, [run.series for run in runs], [run.end for run in runs],
                                 choose_plane(mesh, fields.phase_field, plane), list(verdicts.values()))
        written += style.save(figure, folder / "converge", look)[::-1]
    return written, status
