"""Runs one options file over a grid of values, as cleave-post study does."""
import hashlib
import itertools
import re
from pathlib import Path
from typing import NamedTuple, Sequence

from .. import tables
from ..errors import InputError
from ..figures import style
from ..figures.study_figure import study_figure
from ..results.folder import optional_summary, warning_kinds
from ..results.series import load_series
from .batch import run_cases
from .solver import DONE, NOT_CONVERGED, Case, Machine, option_names, outcome, overall_status, refuse_reserved

MOST_CASES = 10_000


class Axis(NamedTuple):
    option: str  # without its dash
    values: list[str]


def parse_axis(text: str) -> Axis:
    """Parses NAME=A,B,C. A comma inside parentheses or double quotes belongs to its value."""
    name, _, listed = text.partition("=")
    values, depth, quoted = [""], 0, False
    for character in listed:
        depth += {"(": 1, ")": -1}.get(character, 0)
        if character == '"':
            quoted = not quoted
        elif character == "," and depth == 0 and not quoted:
            values.append("")
        else:
            values[-1] += character
    values = [value.strip() for value in values]
    if not name.strip("- ") or not all(values):
        raise InputError(f"--vary {text}: give an option and its values, as in --vary material_gc=1e-3,2e-3.")
    if len(set(values)) < len(values):
        raise InputError(f"--vary {text}: a value is listed twice. Decimals take a point, as in 0.5,0.75.")
    return Axis(name.strip("- ").lower(), values)


def _folder_name(point: dict[str, str]) -> str:
    name = ",".join(f"{option}={value}" for option, value in point.items())
    safe = re.sub(r"[^A-Za-z0-9=,.+_-]", "_", name)[:120]
    return name if safe == name else f"{safe}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def _grid(axes: Sequence[Axis], fixed: Sequence[str]) -> list[dict[str, str]]:
    names = [axis.option for axis in axes]
    given = option_names(fixed)
    refuse_reserved(names + given, "study")
    for name in names:
        if (names + given).count(name) > 1:
            raise InputError(f"-{name} is given twice. List all its values in one --vary.")
    points = list(itertools.islice(itertools.product(*(axis.values for axis in axes)), MOST_CASES + 1))
    if len(points) > MOST_CASES:
        raise InputError(f"the grid has more than {MOST_CASES} points. Vary fewer values.")
    return [dict(zip(names, values)) for values in points]


def study(options_file: Path, axes: Sequence[Axis], fixed: Sequence[str], folder: Path, machine: Machine, *,
          overwrite: bool, force: str | None, displacement: str | None, quantity: str | None,
          look: style.Look) -> tuple[list[Path], int]:
    """Prints the table. Returns the files that were written, and an exit status like the solver's."""
    if not options_file.is_file():
        raise InputError(f"there is no options file {options_file}.")
    points = _grid(axes, fixed)
    cases = [Case(_folder_name(point), options_file,
                  [*fixed, *(word for name, value in point.items() for word in (f"-{name}", value))])
             for point in points]
    statuses = run_cases(cases, folder, machine, overwrite)

    rows, series = [], []
    for point, case in zip(points, cases):
        row: dict[str, object] = {**point, "status": outcome(statuses[case.name])}
        results = folder / case.name
        if statuses[case.name] in (DONE, NOT_CONVERGED) and (results / "steps.csv").exists():
            series.append(load_series(", ".join(point.values()), results, force, displacement))
            summary = optional_summary(results)
            row |= {**series[-1].figures(), "wall_time": summary.get("wall_time", ""),
                    "first_failure": (summary.get("first_failure") or {}).get("force", ""),
                    "warnings": warning_kinds(summary)}
            if not series[-1].curve.is_load:
                del row["first_failure"]
        rows.append(row)
    print(f"\n{tables.markdown(rows)}\n")
    written = [tables.write_csv(folder / "study.csv",
                                [{"folder": case.name, **row} for row, case in zip(rows, cases)])]
    if series:
        quantity = quantity or ("peak_force" if series[0].curve.is_load else "fracture_energy")
        converged = [row for row in rows if row["status"] == outcome(DONE)]
        written += style.save(study_figure(dict(axes), converged, series, quantity), folder / "study", look)
    return written, overall_status(statuses.values())
