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
    """Returns the size and tolerance that the case would use with -refine, and its smallest ℓ.

    They come from a dry run, which also checks the input.
    """
    arguments = ["-options_file", str(options_file), *fixed]
    done = dry_run(machine, [*arguments, "-refine", "true"], f"cleave cannot run {options_file} with -refine")
    number = r"(\d[\d.]*(?:e[+-]?\d+)?)"
    found = re.search(rf"(?m)^ *refine .*?\bh = {number}.*?{number} %", done.stdout)
    lengths = [float(ell) for ell in re.findall(rf", ell = {number}", done.stdout)]
    if not lengths:
        raise InputError(f"{options_file} has no material that can break, and so no crack to converge.")
    if not found:
        raise InputError("cleave's dry run gives no cell size. Use cleave and cleave-post of one version.")
    # Without -refine_h each material has a size of its own, so a common size must be the smallest of them.
    is_given = "-refine_h" in ask_for_input(machine, arguments).options
    return Level(float(found[1]) if is_given else min(lengths) / 4, float(found[2]) / 100), min(lengths)


def choose_levels(own: Level, ell: float, sizes: Sequence[float] | None, ratio: float) -> list[Level]:
    """Returns the levels, coarsest first. The case's own size is the middle one, unless the coarsest would
    then exceed ℓ/2.

    The tolerance is proportional to h, as the error of a crack is, so that the sum of both errors has one
    order.
    """
    if sizes is None:
        coarsest = own.h * ratio if own.h * ratio <= 0.505 * ell else own.h
        sizes = [coarsest / ratio**power for power in range(3)]
    per_size = min(own.tolerance / own.h, MOST_TOLERANCE / max(sizes))
    return [Level(float(f"{h:g}"), float(f"{per_size * h:g}")) for h in sorted(sizes, reverse=True)]
