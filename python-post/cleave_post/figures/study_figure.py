"""The figure of a parameter study: the load curves, and one quantity against the first varied option."""
from typing import Any, Mapping, Sequence

from ..results.series import Series
from ..tables import Row
from . import style
from .compare import draw_loads, title_of


def _positions(values: list[str]) -> list[float] | None:
    """Returns the values as numbers, or None unless they are distinct numbers. h=0.1 counts as 0.1."""
    try:
        numbers = [float(value.rpartition("=")[2]) for value in values]
    except ValueError:
        return None
    return numbers if len(set(numbers)) == len(numbers) else None


def study_figure(varied: Mapping[str, list[str]], converged: Sequence[Row], series: Sequence[Series],
                 quantity: str) -> Any:
    """`varied` has the values of each option, and `converged` the table's rows of the runs that converged."""
    figure = style.new_figure(12.8, 4.6)
    loads = draw_loads(figure, series, f"{title_of(series)} by {', '.join(varied)}")
    if len(series) <= 16:
        style.legend(loads, ncols=1 + len(series) // 9)
    first, *others = varied
    curve = next((each for each in series if len(each.curve.force)), series[0]).curve
    column = {"peak_force": curve.force_name, "displacement_at_peak": curve.displacement_name}
    chart = style.chart(figure, first, column.get(quantity, quantity),
                        f"{quantity} of the runs that converged", (1, 2, 2))
    numbers = _positions(varied[first])
    places = dict(zip(varied[first], numbers or range(len(varied[first]))))
    lines: dict[str, list[tuple[float, object]]] = {}
    for row in converged:
        if quantity in row:
            label = ", ".join(f"{option} {row[option]}" for option in others)
            lines.setdefault(label, []).append((places[str(row[first])], row[quantity]))
    for index, (label, points) in enumerate(lines.items()):
        line = style.line_style(index) | ({} if numbers else {"linestyle": "none"})
        chart.plot(*zip(*sorted(points)), marker="o", label=style.plain(label), **line)
    if numbers is None:
        chart.set_xticks(list(places.values()), [style.plain(value) for value in places])
        chart.set_xlim(-0.5, len(places) - 0.5)
    if others and 0 < len(lines) <= 16:
        style.legend(chart)
    return figure
