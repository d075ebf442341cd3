"""The load curve of a run."""
import re
from dataclasses import dataclass

import numpy as np

from .errors import InputError
from .results import Array, PathLike, Table, load_steps, optional_summary


@dataclass(frozen=True)
class Curve:
    """Force against displacement, with the names of the columns that they came from."""

    displacement: Array
    force: Array
    displacement_name: str
    force_name: str
    followed: bool = False  # t falls, as only -load_control lets it

    @property
    def peak(self) -> int:
        """The index of the force of largest magnitude."""
        return int(np.argmax(np.nan_to_num(np.abs(self.force))))


def _partner(force: str) -> str:
    """top_uy for top_fy, and pin_rz for pin_mz."""
    return f"{force[:-2]}{'r' if force[-2:-1] == 'm' else 'u'}{force[-1:]}"


def column_of(folder: PathLike, steps: Table, name: str) -> Array:
    """A column, or the difference of two as in right_ux-left_ux. Names may hold hyphens too."""
    if name in steps:
        return steps[name]
    for minus in re.finditer("-", name):
        first, second = name[:minus.start()].strip(), name[minus.end():].strip()
        if first in steps and second in steps:
            return np.asarray(steps[first] - steps[second])
    raise InputError(f"{folder}/steps.csv has no column '{name}'. It has {', '.join(steps)}.")


def _largest(values: Array) -> float:
    return float(np.max(np.abs(values[np.isfinite(values)]), initial=0))


def _forces(steps: Table) -> list[str]:
    return [name for name in steps if re.search("_[fm][xyz]$", name) and _partner(name) in steps]


def _upright(folder: PathLike, steps: Table, name: str) -> tuple[Array, str]:
    values = column_of(folder, steps, name)
    if _largest(values[values < 0]) > _largest(values[values > 0]):
        return -values, f"-{name}" if name in steps else f"-({name})"
    return values, name


def curve_of(folder: PathLike, steps: Table, force: str | None, displacement: str | None) -> Curve:
    forces = _forces(steps)
    work = {name: _largest(np.multiply(steps[name], steps[_partner(name)])) for name in forces}
    # Supports do no work, and a load that is in balance by itself, like a pressure, has no resultant.
    floor = 1e-6 * _largest(steps["elastic_energy"])
    driven = max((name for name in forces if work[name] > floor), key=work.__getitem__, default=None)
    if force is None:
        reported = (optional_summary(folder).get("peak") or {}).get("column")
        strongest = max(forces, key=lambda name: _largest(steps[name]), default="elastic_energy")
        force = str(reported) if reported in steps else driven or strongest
    if displacement is None:
        moving = force if work.get(force, 0) > floor else driven
        displacement = _partner(moving) if moving else "t"
    x, x_name = _upright(folder, steps, displacement)
    y, y_name = _upright(folder, steps, force)
    return Curve(x, y, x_name, y_name, bool((np.diff(steps["t"]) < 0).any()))


def load_curve(folder: PathLike, *, force: str | None = None, displacement: str | None = None) -> Curve:
    """A run's load curve, from two columns of steps.csv, or differences such as "right_ux-left_ux".

    By default they are those of the condition that drives the load. A column that is mostly negative has
    its sign turned, and its name then starts with a minus.
    """
    return curve_of(folder, load_steps(folder), force, displacement)
