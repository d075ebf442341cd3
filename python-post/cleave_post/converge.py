"""cleave-post converge: one case at three cell sizes, and its results at a size of 0."""
import textwrap
from pathlib import Path
from typing import Sequence

import numpy as np

from . import geometry, style, tables
from .batch import (DONE, NOT_CONVERGED, Case, Machine, option_names, outcome, overall_status, refuse_reserved,
                    run_cases)
from .compare import Series
from .converge_figure import converge_figure
from .curves import curve_of
from .errors import InputError
from .extrapolation import Limit
from .fields import Fields, Mesh, field_steps, load_fields, load_mesh
from .levels import Level, choose_levels, own_level
from .results import Table, load_steps, optional_summary
from .section import Plane, choose_plane
from .verdict import Verdict, judge_energy, judge_peak


def crack_cell_size(mesh: Mesh, fields: Fields) -> float:
    """The typical size of the most damaged cells. Weights keep many small ones from outvoting a few large."""
    cells = geometry.simplices(mesh.cells)
    damage = fields.phase_field[cells].max(axis=1)
    sizes = np.sort(geometry.sizes(mesh.nodes, cells[~(damage < 0.9 * damage.max())]))
    extent = np.cumsum(sizes ** (mesh.dimension - 1))
    return float(sizes[np.searchsorted(extent, extent[-1] / 2)])


def _obstacle(asked: Sequence[float], found: Sequence[float]) -> str:
    """Meshes that are the same agree, and that proves nothing."""
    for i in (0, 1):
        if found[i] / found[i + 1] >= (asked[i] / asked[i + 1]) ** 0.4:
            continue
        cure = ("The mesh is finer there than was asked for: start from a coarser one, or give smaller --sizes"
                if found[i] < asked[i] else "Nothing there asks for smaller cells: load until a crack forms")
        return (f"the most damaged cells did not shrink from h = {asked[i]:g} to {asked[i + 1]:g} (they measure "
                f"{found[i]:.3g} and {found[i + 1]:.3g}). {cure}")
    return ""


def _failure(level: Level, folder: Path, status: int) -> str:
    results = folder / level.name
    message = optional_summary(results).get("message", "")
    return f"No verdict: the run at h = {level.h:g} ended as '{outcome(status)}'. {message} See {results}.log."


def _limit_rows(verdicts: Sequence[Verdict]) -> list[tables.Row]:
    limits = {name: verdict.result for name, verdict in zip(("peak_force", "fracture_energy"), verdicts)
              if isinstance(verdict.result, Limit)}
    return [{"refine_h": 0, "status": label, **{name: getattr(limit, part) for name, limit in limits.items()}}
            for label, part in (("extrapolated", "value"), ("error", "error")) if limits]


def converge(options_file: Path, fixed: Sequence[str], folder: Path, machine: Machine, *,
             sizes: Sequence[float] | None, ratio: float, overwrite: bool, force: str | None,
             displacement: str | None, plane: Plane | None, formats: Sequence[str]) -> tuple[list[Path], int]:
    """Prints the table and the verdicts. Returns the files written, and an exit status."""
    if not options_file.is_file():
        raise InputError(f"there is no options file {options_file}.")
    refuse_reserved(option_names(fixed), "converge")
    levels = choose_levels(*own_level(options_file, fixed, machine), sizes, ratio)
    # The finest takes longest, so it starts first.
    statuses = run_cases([Case(level.name, options_file, [*fixed, *level.arguments()])
                          for level in reversed(levels)], folder, machine, overwrite)

    rows: list[dict[str, object]] = []
    series: list[Series] = []
    steps: list[Table] = []
    ends: list[tuple[Mesh, Fields]] = []
    found: list[float] = []
    for level in levels:
        results, status = folder / level.name, statuses[level.name]
        rows.append({"refine_h": level.h, "refine_tolerance": level.tolerance, "status": outcome(status)})
        if status not in (DONE, NOT_CONVERGED) or not field_steps(results):
            continue
        steps.append(load_steps(results))
        curve = curve_of(results, steps[-1], force, displacement)
        force = force or curve.force_name.removeprefix("-")  # the same column for every run
        series.append(Series(f"h = {level.h:g}", curve, steps[-1]))
        ends.append((load_mesh(results), load_fields(results)))
        found.append(crack_cell_size(*ends[-1]))
        figures = series[-1].figures()
        rows[-1] |= {"h_in_crack": float(f"{found[-1]:.3g}"),
                     **{name: figures.get(name, "") for name in ("nodes", "peak_force", "fracture_energy")},
                     "wall_time": optional_summary(results).get("wall_time", "")}

    asked, status = [level.h for level in levels], overall_status(statuses.values())
    verdicts = []
    if status == DONE:
        if len(series) < len(levels):
            raise InputError(f"fields are missing from the runs in {folder}. Add --overwrite to run them again.")
        verdicts = [judge(asked, [each.curve for each in series], steps, _obstacle(asked, found))
                    for judge in (judge_peak, judge_energy)]
        for row, energy in zip(rows, verdicts[1].values):
            row["fracture_energy"] = energy  # at the same load
        status = DONE if all(isinstance(each.result, Limit) for each in verdicts) else NOT_CONVERGED
    table = [*rows, *_limit_rows(verdicts)]
    lines = [*map(str, verdicts), *(_failure(level, folder, statuses[level.name]) for level in levels
                                    if statuses[level.name] != DONE)]
    text = "\n".join(textwrap.fill(" ".join(line.split()), 100, subsequent_indent="    ", break_long_words=False,
                                   break_on_hyphens=False) for line in lines)
    print(f"\n{tables.markdown(table)}\n\n{text}\n")
    written = [tables.write_csv(folder / "converge.csv", table), folder / "converge.txt"]
    written[-1].write_text(f"{text}\n", encoding="utf-8")
    if series:
        plane = choose_plane(ends[-1][0], ends[-1][1].phase_field, plane)
        figure = converge_figure(asked, series, ends, plane, verdicts)
        written += style.save(figure, folder / "converge", formats)[::-1]
    return written, status
