"""The load curve of a run."""
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from .arrays import Array, PathLike, Table, largest
from .folder import load_steps, optional_summary
from .model import Model, optional_model
from .older_folders import guess_load_curve

# These columns are 0 in a body at rest.
AT_REST = re.compile(r"t|.*_([ufrm][xyz]|j)|elastic_energy|external_work|crack_(pressure|volume)")


@dataclass(frozen=True)
class Curve:
    """Force against displacement, with the names of the columns that they came from."""

    displacement: Array
    force: Array
    displacement_name: str
    force_name: str
    followed: bool = False  # whether t falls somewhere, which only path following allows
    from_origin: bool = False  # whether both were 0 at t = 0, before the first step
    is_load: bool = True  # False if `force` is not a resistance that could peak, as in a quench

    @property
    def peak(self) -> int:
        """The index of the force of largest magnitude."""
        return int(np.argmax(np.nan_to_num(np.abs(self.force))))

    @property
    def title(self) -> str:
        titles = {"fracture_energy": "Growth of the cracks", "crack_pressure": "Pressure in the cracks"}
        return titles.get(self.force_name.lstrip("-"), "Load curve")

    @property
    def load_noun(self) -> str:
        """What a sentence calls the load."""
        return "pressure" if self.force_name == "crack_pressure" else "force"

    def drawn(self) -> tuple[Array, Array]:
        """Returns the points of the curve's line, which starts at the origin if the run did."""
        if self.from_origin:
            return np.append(0, self.displacement), np.append(0, self.force)
        return self.displacement, self.force


def column_of(folder: PathLike, steps: Table, name: str) -> Array:
    """Returns a column, or the difference of two as in right_ux-left_ux. A name may hold hyphens too."""
    if name in steps:
        return steps[name]
    for minus in re.finditer("-", name):
        first, second = name[:minus.start()].strip(), name[minus.end():].strip()
        if first in steps and second in steps:
            return np.asarray(steps[first] - steps[second])
    raise InputError(f"{folder}/steps.csv has no column '{name}'. It has {', '.join(steps)}.")


def _upright(folder: PathLike, steps: Table, name: str) -> tuple[Array, str]:
    values = column_of(folder, steps, name)
    if largest(values[values < 0]) > largest(values[values > 0]):
        return -values, f"-{name}" if name in steps else f"-({name})"
    return values, name


def _heads_for_zero(t: Array, values: Array) -> bool:
    """Returns whether the line through the first two steps is near 0 at t = 0."""
    if len(t) < 2:
        return False
    return bool(abs(values[0] * t[1] - values[1] * t[0]) <= 0.05 * abs(values[0] * (t[1] - t[0])))


def _starts_at_origin(steps: Table, model: Model | None, columns: dict[str, Array]) -> bool:
    if list(steps["step"][:1]) != [1] or not all(AT_REST.fullmatch(name) for name in columns):
        return False
    at_rest = model.starts_at_rest() if model else None
    if model and not model.loads() and set(model.formulas) in ({"crack_pressure"}, {"crack_volume"}):
        return all(_heads_for_zero(steps["t"], steps[name]) for name in model.formulas)
    if at_rest is None:
        return _is_followed(steps) or all(_heads_for_zero(steps["t"], each) for each in columns.values())
    return at_rest


def _is_followed(steps: Table) -> bool:
    return bool((np.diff(steps["t"]) < 0).any())


def _summary_if_needed(folder: PathLike, force: str | None) -> dict[str, Any]:
    """Returns the summary. A damaged run.json is no obstacle if the user has named the force."""
    try:
        return optional_summary(folder)
    except InputError:
        if force is None:
            raise
        return {}


def _default_columns(named: dict[str, Any], force: str | None) -> tuple[str, str]:
    """Returns the force and its displacement. `named` has the keys `load_curve` and `working_loads`.

    A force that does no work, such as a reaction, is drawn against the displacement of the load that does the
    most work.
    """
    curve, working = named["load_curve"], named["working_loads"]
    force = force or curve["force"]
    own = [pair for pair in (curve, *working) if pair["force"] == force]
    return force, next((pair["displacement"] for pair in (*own, *working)), "t")


def curve_of(folder: PathLike, steps: Table, force: str | None, displacement: str | None) -> Curve:
    """This is `load_curve` for a table of steps that has been loaded already."""
    model, summary = optional_model(folder), _summary_if_needed(folder, force)
    is_named = "load_curve" in summary and set(summary["load_curve"].values()) <= set(steps)
    force, default = _default_columns(summary if is_named else guess_load_curve(steps, summary, model), force)
    displacement = displacement or default
    x, x_name = _upright(folder, steps, displacement)
    y, y_name = _upright(folder, steps, force)
    is_given = force == "crack_pressure" and model is not None and force in model.formulas
    return Curve(x, y, x_name, y_name, _is_followed(steps),
                 _starts_at_origin(steps, model, {displacement: x, force: y}),
                 force != "fracture_energy" and not is_given)


def load_curve(folder: PathLike, *, force: str | None = None, displacement: str | None = None) -> Curve:
    """Returns the load curve of a run, from two columns of steps.csv or differences like "right_ux-left_ux".

    The default columns are those that the solver names in run.json. They belong to the condition that drives
    the load, if there is one. A column that is mostly negative has its sign reversed, and its name then
    starts with a minus.
    """
    return curve_of(folder, load_steps(folder), force, displacement)
