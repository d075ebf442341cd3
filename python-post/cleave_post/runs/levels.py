"""Chooses the three cell sizes of a mesh study, and the tolerance that goes with each."""
import re
from pathlib import Path
from typing import NamedTuple, Sequence

from ..errors import InputError
from .inputs import ask_for_input
from .solver import Machine, dry_run

MOST_TOLERANCE = 0.5


class Level(NamedTuple):
    h: float
    tolerance: float

    @property
    def name(self) -> str:
        return f"h={self.h:g}"

    def arguments(self) -> list[str]:
        return ["-refine", "true", "-refine_h", f"{self.h:g}", "-refine_tolerance", f"{self.tolerance:g}"]


def own_level(options_file: Path, fixed: Sequence[str], machine: Machine) -> tuple[Level, float]:
    """What the case would use with -refine, and its smallest ℓ. A dry run tells, and checks the input."""
    arguments = ["-options_file", str(options_file), *fixed]
    done = dry_run(machine, [*arguments, "-refine", "true"], f"cleave cannot run {options_file} with -refine")
    number = r"(\d[\d.]*(?:e[+-]?\d+)?)"
    found = re.search(rf"(?m)^ *refine .*?\bh = {number}.*?{number} %", done.stdout)
    lengths = [float(ell) for ell in re.findall(rf", ell = {number}", done.stdout)]
    if not lengths:
        raise InputError(f"{options_file} has no material that can break, and so no crack to converge.")
    if not found:
        raise InputError("cleave's dry run gives no cell size. Use cleave and cleave-post of one version.")
    # Without -refine_h each material has a size of its own, and one size for all must serve the finest.
    is_given = "-refine_h" in ask_for_input(machine, arguments).options
    return Level(float(found[1]) if is_given else min(lengths) / 4, float(found[2]) / 100), min(lengths)


def choose_levels(own: Level, ell: float, sizes: Sequence[float] | None, ratio: float) -> list[Level]:
    """Coarsest first. The case's own size is the middle one, unless the one above it would pass ℓ/2.

    The tolerance goes with h, as a crack's error does, so that their sum has one order.
    """
    if sizes is None:
        coarsest = own.h * ratio if own.h * ratio <= 0.505 * ell else own.h
        sizes = [coarsest / ratio**power for power in range(3)]
    per_size = min(own.tolerance / own.h, MOST_TOLERANCE / max(sizes))
    return [Level(float(f"{h:g}"), float(f"{per_size * h:g}")) for h in sorted(sizes, reverse=True)]
