"""The runs of the numerical study in Storvik et al., CMAME 381 (2021) 113822, with `auto` added."""
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from ..errors import InputError
from ..results.paper import ANDERSON, AUTO, PLAIN, Setting
from .solver import Case, Machine

SCHEMES = ("plain", "anderson", "relaxation", "combined", "auto")
MOST_SWEEPS = 1000  # the limit in one step, as in the paper


@dataclass(frozen=True)
class Benchmark:
    force: str
    coarse: Sequence[str]  # the options of the quick mode


BENCHMARKS = {
    "tension": Benchmark("top_fy", ["-mesh_parameters", "h=0.005"]),
    "shear": Benchmark("top_fx", ["-mesh_parameters", "h=0.012"]),
    "lshape": Benchmark("bottom_fy", ["-mesh_parameters", "h=15.625", "-load_steps", "400"]),
    "bending": Benchmark("top_fy", ["-mesh_parameters", "h=0.1"]),
}


def settings(benchmark: str, quick: bool, depths: Sequence[int] | None = None,
             omegas: Sequence[float] | None = None) -> list[Setting]:
    """Returns the settings to run for a benchmark.

    Plain Anderson and plain relaxation take the values of the grid. With the default grid, each takes one
    value more.
    """
    anderson, relaxation = {2} if depths is None else set(), {1.3} if omegas is None else set()
    depths = depths or ((0, 1, 5) if quick else (0, 1, 2, 5, 10))
    omegas = omegas or ((1.0, 1.6, 1.9) if quick else (1.0, 1.2, 1.4, 1.6, 1.8, 1.9))
    chosen = [PLAIN, ANDERSON, AUTO]
    chosen += [Setting("combined", depth, omega) for depth in depths for omega in omegas]
    if benchmark == "lshape":
        chosen += [Setting("relaxation", omega=omega) for omega in sorted({*relaxation, *omegas} - {1})]
    if benchmark == "bending":
        chosen += [Setting("anderson", depth) for depth in sorted({*anderson, *depths} - {0, 1})]
    return chosen


def find_examples(machine: Machine) -> Path:
    """Returns the folder of the benchmarks' options files, in a checkout or in an installation."""
    prefix = Path(machine.command()[-1]).resolve().parents[1]
    for folder in (prefix / "share/cleave", prefix, Path(__file__).resolve().parents[3], Path()):
        if all((folder / "options" / f"{name}.petscrc").is_file() for name in BENCHMARKS):
            return folder / "options"
    raise InputError("cannot find the benchmarks' options files. Name their folder with --examples.")


def case(examples: Path, benchmark: str, setting: Setting, quick: bool, fixed: Sequence[str]) -> Case:
    options_file = examples / f"{benchmark}.petscrc"
    if not options_file.is_file():
        raise InputError(f"there is no options file {options_file}.")
    arguments = [*setting.arguments(), "-staggered_snes_max_it", str(MOST_SWEEPS),
                 "-staggered_retry", "false", "-staggered_on_failure", "continue", "-output_every", "0",
                 *(BENCHMARKS[benchmark].coarse if quick else [])]
    own = {name: value for name, value in zip(arguments[::2], arguments[1::2]) if name not in fixed}
    return Case(f"{benchmark}/{setting.name}", options_file, [*sum(own.items(), ()), *fixed])
