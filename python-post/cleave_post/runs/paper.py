"""Runs the paper's study and writes its figures and tables, as cleave-post paper does."""
from pathlib import Path
from typing import Sequence

import numpy as np

from .. import tables
from ..errors import InputError
from ..figures import page, style
from ..figures.paper_figures import paper_figures
from ..results.paper import AGGRESSIVE, ANDERSON, AUTO, PLAIN, RECOMMENDED, Results, Setting, load_result
from . import paper_cases
from .batch import run_cases
from .paper_cases import BENCHMARKS
from .solver import DONE, NOT_CONVERGED, Machine


def _saving(results: Results, setting: Setting) -> str:
    if setting not in results or PLAIN not in results:
        return ""
    return f"{100 * (1 - results[setting].sweeps / results[PLAIN].sweeps):.0f} %"


def _force_gap(results: Results, setting: Setting) -> str:
    """Returns the largest distance from the plain scheme's load curve, as a share of that curve's peak."""
    if setting not in results or PLAIN not in results:
        return ""
    force, plain = results[setting].series.curve.force, results[PLAIN].series.curve.force
    if len(force) != len(plain) or not len(plain):
        return ""
    return f"{100 * np.abs(force - plain).max() / np.abs(plain).max():.2f} %"


def _markdown(study: dict[str, Results]) -> str:
    """Returns the tables, which have a column for each benchmark."""
    every = sorted({key for results in study.values() for key in results},
                   key=lambda key: (paper_cases.SCHEMES.index(key.scheme), key))
    first = {name: next(iter(results.values())) for name, results in study.items()}
    totals = [{"sweeps in all": "*nodes, steps*",
               **{name: f"*{result.nodes:,}, {result.steps}*" for name, result in first.items()}}]
    totals += [{"sweeps in all": key.label,
                **{name: results[key].total for name, results in study.items() if key in results}}
               for key in every]
    parts = [tables.markdown(totals), "(n×) marks n steps that did not converge."]
    for heading, cell in (("sweeps saved against plain", _saving),
                          ("largest gap to plain's force, over its peak", _force_gap)):
        parts.append(tables.markdown([
            {heading: key.label, **{name: cell(results, key) for name, results in study.items()}}
            for key in (ANDERSON, RECOMMENDED, AGGRESSIVE, AUTO)]))
    return "\n\n".join(parts) + "\n"


def paper(benchmarks: Sequence[str], examples: Path | None, fixed: Sequence[str], folder: Path,
          machine: Machine, *, quick: bool, schemes: Sequence[str], depths: Sequence[int] | None,
          omegas: Sequence[float] | None, overwrite: bool, look: style.Look) -> tuple[list[Path], int]:
    """Returns the files written and an exit status. Steps that do not converge are a result here."""
    examples = examples or paper_cases.find_examples(machine)
    cases = {(name, setting): paper_cases.case(examples, name, setting, quick, fixed)
             for name in benchmarks for setting in paper_cases.settings(name, quick, depths, omegas)
             if setting.scheme in schemes}
    if not cases:
        raise InputError("that leaves no run. Plain relaxation is for lshape alone, with ω other than 1.")
    statuses = run_cases(list(cases.values()), folder, machine, overwrite)
    study: dict[str, Results] = {}
    for (name, setting), case in cases.items():
        if statuses[case.name] in (DONE, NOT_CONVERGED):
            result = load_result(folder / case.name, setting, BENCHMARKS[name].force)
            study.setdefault(name, {})[setting] = result
    missing = len(cases) - sum(len(results) for results in study.values())
    if not study:
        return [], 1

    written, images = [], []
    for name, results in study.items():
        for kind, figure in paper_figures(name, results).items():
            paths = style.save(figure, folder / f"{name}_{kind}", look)
            written += paths
            images.append(page.image(paths[0], f"{name}: {kind}", wide=figure.get_figwidth() > 10))
    rows: list[tables.Row] = [
        {"benchmark": name, "scheme": key.scheme, "depth": key.depth, "omega": key.omega,
         "nodes": result.nodes, **result.series.figures(), "unconverged": result.unconverged,
         "sweeps": result.sweeps} for name, results in study.items() for key, result in results.items()]
    written += [tables.write_csv(folder / "totals.csv", rows), folder / "totals.md", folder / "paper.html"]
    totals = _markdown(study)
    print(f"\n{totals}")
    (folder / "totals.md").write_text(totals, encoding="utf-8")
    status = f"{len(cases)} runs on {'coarse meshes' if quick else 'meshes of the sizes in the paper'}."
    if missing:
        status += f" {missing} of them failed and are left out."
    text = page.page("The paper's study", status, missing > 0, {}, images, {"Totals": totals})
    (folder / "paper.html").write_text(text, encoding="utf-8")
    return written, int(missing > 0)
