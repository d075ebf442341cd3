"""cleave-post paper: runs the paper's study, and draws its figures and tables."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

import numpy as np

from ..figures import page, style
from . import paper_cases
from .. import tables
from .batch import DONE, NOT_CONVERGED, Machine, run_cases
from ..figures.compare import Series, load_series, overlay_figure
from ..errors import InputError
from .paper_cases import AGGRESSIVE, ANDERSON, AUTO, BENCHMARKS, PLAIN, RECOMMENDED, Setting
from ..results.folder import load_summary


@dataclass(frozen=True)
class Result:
    series: Series
    nodes: int
    steps: int
    sweeps: int
    unconverged: int

    @property
    def total(self) -> str:
        return f"{self.sweeps:,}" + (f" ({self.unconverged}×)" if self.unconverged else "")


Results = dict[Setting, Result]


def _result(folder: Path, setting: Setting, force: str) -> Result:
    summary = load_summary(folder)
    # A run that broke off has the step that failed in its summary alone.
    unconverged = summary["unconverged_steps"] + (summary["state"] == "failed")
    return Result(load_series(setting.label, folder, force, None), summary["nodes"], summary["steps"],
                  summary["sweeps"], unconverged)


def _totals_chart(figure: Any, x: str, title: str, results: Results) -> Any:
    axes = style.chart(figure, x, "sweeps in all", title)
    for setting, colour, dashes in ((PLAIN, "black", "--"), (AUTO, style.GREY, ":")):
        if setting in results:
            axes.axhline(results[setting].sweeps, color=colour, linestyle=dashes, linewidth=1.2,
                         label=f"{setting.label}: {results[setting].total}")
    return axes


def _bars(axes: Any, places: Sequence[float], results: Sequence[Result], **look: Any) -> None:
    bars = axes.bar(places, [result.sweeps for result in results], **look)
    axes.bar_label(bars, ["×" if result.unconverged else "" for result in results])


def _finish(axes: Any, ticks: Sequence[object], results: Sequence[Result]) -> None:
    axes.set_xticks(range(len(ticks)), [str(tick) for tick in ticks])
    axes.margins(y=0.08)
    if any(result.unconverged for result in results):
        axes.plot([], [], "x", color="black", markersize=5, label="has unconverged steps")
    style.legend(axes, loc="upper left", bbox_to_anchor=(1, 1))


def _grid_figure(name: str, results: Results) -> Any:
    figure = style.new_figure(12.8, 3.8)
    axes = _totals_chart(figure, "depth m", f"{name}: the combined scheme over depth and ω", results)
    grid = {(key.depth or 0, key.omega or 1): result for key, result in results.items()
            if key.scheme == "combined"}
    depths, omegas = (sorted({key[part] for key in grid}) for part in (0, 1))
    for index, omega in enumerate(omegas):
        present = [depth for depth in depths if (depth, omega) in grid]
        width = 0.8 / len(omegas)
        _bars(axes, [depths.index(depth) - 0.4 + (index + 0.5) * width for depth in present],
              [grid[int(depth), omega] for depth in present], width=width,
              color=style.COLOURS[index % len(style.COLOURS)], label=f"ω = {omega:g}")
    _finish(axes, depths, list(grid.values()))
    return figure


def _family_figure(title: str, x: str, family: dict[Any, Result], results: Results) -> Any:
    figure = style.new_figure(7.6, 4.2)
    axes = _totals_chart(figure, x, title, results)
    _bars(axes, range(len(family)), list(family.values()), width=0.6, color=style.BLUE)
    _finish(axes, list(family), list(family.values()))
    return figure


def _figures(name: str, results: Results) -> dict[str, Any]:
    shown = [results[key] for key in (PLAIN, ANDERSON, RECOMMENDED, AUTO) if key in results]
    title = f"{name}, {next(iter(results.values())).nodes:,} nodes"
    figures = {"curves": overlay_figure([result.series for result in shown or results.values()], title)}
    if any(key.scheme == "combined" for key in results):
        figures["totals"] = _grid_figure(name, results)
    relaxation = {key.omega: result for key, result in results.items() if key.scheme == "relaxation"}
    anderson = {key.depth: result for key, result in results.items() if key.scheme == "anderson"}
    if relaxation:
        figures["relaxation"] = _family_figure(f"{name}: plain relaxation", "ω", relaxation, results)
    if len(anderson) > 1:
        figures["anderson"] = _family_figure(f"{name}: plain Anderson", "depth m", anderson, results)
    return figures


def _saving(results: Results, setting: Setting) -> str:
    if setting not in results or PLAIN not in results:
        return ""
    return f"{100 * (1 - results[setting].sweeps / results[PLAIN].sweeps):.0f} %"


def _force_gap(results: Results, setting: Setting) -> str:
    """The largest distance from plain's load curve, over its peak."""
    if setting not in results or PLAIN not in results:
        return ""
    force, plain = results[setting].series.curve.force, results[PLAIN].series.curve.force
    if len(force) != len(plain) or not len(plain):
        return ""
    return f"{100 * np.abs(force - plain).max() / np.abs(plain).max():.2f} %"


def _markdown(study: dict[str, Results]) -> str:
    """A column for each benchmark."""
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
            study.setdefault(name, {})[setting] = _result(folder / case.name, setting, BENCHMARKS[name].force)
    missing = len(cases) - sum(len(results) for results in study.values())
    if not study:
        return [], 1

    written, images = [], []
    for name, results in study.items():
        for kind, figure in _figures(name, results).items():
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
