"""The load curve of a run."""
import re
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from .model import Model, optional_model
from .folder import Array, PathLike, Table, load_steps, optional_summary

# The columns that are 0 in a body at rest.
AT_REST = re.compile(r"t|.*_([ufrm][xyz]|j)|elastic_energy|external_work|crack_(pressure|volume)")


@dataclass(frozen=True)
class Curve:
    """Force against displacement, with the names of the columns that they came from."""

    displacement: Array
    force: Array
    displacement_name: str
    force_name: str
    followed: bool = False  # t falls, as only -load_control lets it
    from_origin: bool = False  # both were 0 at t = 0, before the first step
    is_load: bool = True  # False if `force` is no resistance that could peak, as in a quench

    @property
    def peak(self) -> int:
        """The index of the force of largest magnitude."""
        return int(np.argmax(np.nan_to_num(np.abs(self.force))))

    @property
    def title(self) -> str:
        titles = {"fracture_energy": "Growth of the cracks", "crack_pressure": "Pressure in the cracks"}
        return titles.get(self.force_name.lstrip("-"), "Load curve")

    def drawn(self) -> tuple[Array, Array]:
        """The points of its line."""
        if self.from_origin:
            return np.append(0, self.displacement), np.append(0, self.force)
        return self.displacement, self.force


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


def _heads_for_zero(t: Array, values: Array) -> bool:
    """Whether the line through the first two steps is near 0 at t = 0."""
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


def _restraint(steps: Table, size: float) -> str | None:
    """The largest reaction that another balances, unless it is round-off, as in a free body.

    The elastic energy over a real force and the body's size is about the strain: small, but not that small.
    """
    strain_times_force = _largest(steps["elastic_energy"]) / size
    forces = [name for name in _forces(steps) if name[-2] == "f"
              and strain_times_force < _largest(steps[name]) < 1e8 * strain_times_force]
    balanced = [name for name in forces for other in forces if name[-3:] == other[-3:]
                and _largest(np.add(steps[name], steps[other])) < 1e-3 * _largest(steps[name])]
    balanced.sort(key=lambda name: -_largest(steps[name]))
    return balanced[0] if balanced else None


def _undriven_columns(steps: Table, model: Model | None) -> tuple[str, str] | None:
    """What stands for force and displacement in a run that only a fluid or heat drives."""
    if model is None or any(load.varies for load in model.loads()):
        return None
    if "crack_pressure" in steps and "crack_volume" in steps:
        return "crack_pressure", "crack_volume"
    if "temperature" in model.formulas:
        return not model.loads() and _restraint(steps, model.size) or "fracture_energy", "t"
    return None


def curve_of(folder: PathLike, steps: Table, force: str | None, displacement: str | None) -> Curve:
    model = optional_model(folder)
    if columns := _undriven_columns(steps, model):
        force, displacement = force or columns[0], displacement or (
            columns[1] if force in (None, columns[0]) else "t")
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
    is_given = force == "crack_pressure" and model is not None and force in model.formulas
    return Curve(x, y, x_name, y_name, _is_followed(steps),
                 _starts_at_origin(steps, model, {displacement: x, force: y}),
                 force != "fracture_energy" and not is_given)


def load_curve(folder: PathLike, *, force: str | None = None, displacement: str | None = None) -> Curve:
    """A run's load curve, from two columns of steps.csv, or differences such as "right_ux-left_ux".

    By default they are those of the condition that drives the load. If none does, they are the pressure and
    the volume of a fluid, or under heat a restraint's force, or else the fracture energy, and t.
    A column that is mostly negative has its sign turned, and its name then starts with a minus.
    """
    return curve_of(folder, load_steps(folder), force, displacement)
