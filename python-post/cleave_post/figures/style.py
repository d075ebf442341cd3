"""The look that all figures share. They are drawn without pyplot, so no display is needed."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..units import Units

# These are the colours of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY, GREY = (
    "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#555555")
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, GREY)
DASHES = ("-", "--", "-.", ":")
DOTS_PER_INCH = 130


@dataclass(frozen=True)
class Look:
    """The user's choices that apply to all figures."""

    formats: Sequence[str] = ()  # those to write in addition to PNG
    units: Units = Units()


def plain(text: str) -> str:
    """Escapes a user's text.

    matplotlib would typeset what is between dollars, and would hide a label like _a.
    """
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def line_style(index: int) -> dict[str, str]:
    """Returns a colour and a dash pattern. Both vary, so that two curves that coincide both show."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def new_figure(width: float = 6.4, height: float = 4.2) -> Any:
    return Figure(figsize=(width, height), dpi=DOTS_PER_INCH, layout="constrained")


def chart(figure: Any, x: str, y: str, title: str = "", place: tuple[int, int, int] = (1, 1, 1)) -> Any:
    axes = figure.add_subplot(*place)
    axes.set(xlabel=plain(x), ylabel=plain(y))
    axes.set_title(plain(title), loc="left", fontsize=11)
    axes.grid(color="#e6e6e6")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.ticklabel_format(scilimits=(-2, 5), useMathText=True)
    return axes


def count_along_x(axes: Any) -> None:
    axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))


def legend(axes: Any, **placement: Any) -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=9, edgecolor="none", **placement)


def add_units(figure: Any, units: Units) -> None:
    for axes in figure.axes:
        for label in (getattr(axes, f"{name}axis").label for name in "xyz" if hasattr(axes, f"{name}axis")):
            name = label.get_text()
            label.set_text(name + plain(units.label(name).removeprefix(name)))


def save(figure: Any, stem: Path, look: Look = Look()) -> list[Path]:
    """Writes a PNG file, and one for each further format."""
    add_units(figure, look.units)
    paths = [stem.with_name(f"{stem.name}.{suffix}") for suffix in dict.fromkeys(["png", *look.formats])]
    for path in paths:
        figure.savefig(path)
    return paths
