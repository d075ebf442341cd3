"""The figures of the paper's study."""
from typing import Any, Sequence

from ..results.paper import ANDERSON, AUTO, PLAIN, RECOMMENDED, Result, Results
from . import style
from .compare import overlay_figure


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


def paper_figures(name: str, results: Results) -> dict[str, Any]:
    """Returns the figures of one benchmark, by the end of their file names."""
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
