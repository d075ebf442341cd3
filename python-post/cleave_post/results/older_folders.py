"""Works out the columns of the load curve for a folder whose run.json does not name them.

Older releases of the solver did not write `load_curve`, and a user may have copied the tables alone. These
rules keep the curves of such folders as they were. A new kind of load needs no change here.
"""
import re
from typing import Any

import numpy as np

from .arrays import Table, largest
from .model import Model


def _partner(force: str) -> str:
    """Returns top_uy for top_fy, and pin_rz for pin_mz."""
    return f"{force[:-2]}{'r' if force[-2:-1] == 'm' else 'u'}{force[-1:]}"


def _restraint(steps: Table, forces: list[str], size: float) -> str | None:
    """Returns the largest reaction that another one balances, unless it is round-off, as in a free body.

    The elastic energy, divided by a real force and the body's size, is about the strain: small, but not tiny.
    """
    strain_times_force = largest(steps["elastic_energy"]) / size
    real = [name for name in forces
            if name[-2] == "f" and strain_times_force < largest(steps[name]) < 1e8 * strain_times_force]
    balanced = [name for name in real for other in real if name[-3:] == other[-3:]
                and largest(np.add(steps[name], steps[other])) < 1e-3 * largest(steps[name])]
    return max(balanced, key=lambda name: largest(steps[name])) if balanced else None


def _keys(force: str, displacement: str, working: list[str]) -> dict[str, Any]:
    return {"load_curve": {"force": force, "displacement": displacement},
            "working_loads": [{"force": name, "displacement": _partner(name)} for name in working]}


def guess_load_curve(steps: Table, summary: dict[str, Any], model: Model | None) -> dict[str, Any]:
    """Returns the keys `load_curve` and `working_loads`, as the solver would write them into run.json."""
    forces = [name for name in steps if re.search("_[fm][xyz]$", name) and _partner(name) in steps]
    if model is not None and not any(load.varies for load in model.loads()):
        if "crack_pressure" in steps and "crack_volume" in steps:
            return _keys("crack_pressure", "crack_volume", [])
        if "temperature" in model.formulas:
            restraint = None if model.loads() else _restraint(steps, forces, model.size)
            return _keys(restraint or "fracture_energy", "t", [])
    work = {name: largest(np.multiply(steps[name], steps[_partner(name)])) for name in forces}
    floor = 1e-6 * largest(steps["elastic_energy"])
    working = sorted((name for name in forces if work[name] > floor), key=lambda name: -work[name])
    force = str((summary.get("peak") or {}).get("column"))
    if force not in steps:
        strongest = max(forces, key=lambda name: largest(steps[name]), default="elastic_energy")
        force = working[0] if working else strongest
    return _keys(force, _partner(force if force in working else working[0]) if working else "t", working)
