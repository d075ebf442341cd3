"""One function for each table."""
from collections.abc import Callable
from dataclasses import replace
from statistics import fmean, geometric_mean, median

from .quench import quench
from .refinement import accuracy, refine, refine3d, torsion
from .rigs import rigs
from .runner import Case, Result, Runner
from .tables import head, row

PLAIN = "-staggered_scheme plain"
COMBINED = "-staggered_scheme combined"
TEXTBOOK = f"{PLAIN} -u_ksp_type preonly -u_pc_type cholesky -phi_ksp_type preonly -phi_pc_type cholesky"

TENSION = Case("tension", "top_fy")
SHEAR = Case("shear", "top_fx")
LSHAPE = Case("lshape", "bottom_fy")
BENDING = Case("bending", "top_fy")
PAPER = [TENSION, SHEAR, LSHAPE, BENDING]
COARSE_LSHAPE = replace(LSHAPE, h=125 / 16)
PLATE = Case("plate3d", "top_fy", 0.0165, "-load_steps 3 -load_dt 2.3e-3")
LARGE_PLATE_H = 0.0073
# The baseline takes hours at the paper's sizes.
COARSE = [replace(TENSION, h=0.002), replace(SHEAR, h=0.0075),
          replace(COARSE_LSHAPE, options="-load_steps 300"), replace(BENDING, h=0.07)]


def speed(runner: Runner) -> None:
    """the default against plain sweeps with a new factor for every solve"""
    head("case", "nodes", "baseline sweeps", "baseline s", "default sweeps", "default s", "times faster",
         "largest force gap")
    ratios = []
    for case in COARSE:
        baseline = runner.run(case, "textbook", TEXTBOOK)
        default = runner.run(case, "auto")
        ratios.append(baseline.seconds / default.seconds)
        row(case.name, default.nodes, baseline.sweeps, f"{baseline.seconds:.0f}", default.sweeps,
            f"{default.seconds:.2f}", f"{ratios[-1]:.0f}", f"{baseline.force_gap(default):.2%}")
    print(f"\nGeometric mean: {geometric_mean(ratios):.0f} times.")


def sweeps(runner: Runner) -> None:
    """auto against the paper's recommendation, at the paper's sizes"""
    head("case", "nodes", "combined", "auto", "ratio", "peak force", "in step", "largest force gap")
    ratios = []
    for case in PAPER:
        combined = runner.run(case, "combined", f"{COMBINED} -output_every 0")
        auto = runner.run(case, "auto", "-output_every 0")
        ratios.append(auto.sweeps / combined.sweeps)
        row(case.name, auto.nodes, combined.sweeps, auto.sweeps, f"{ratios[-1]:.2f}", f"{combined.peak:.4g}",
            combined.forces.index(combined.peak) + 1, f"{combined.force_gap(auto):.2%}")
    print(f"\nGeometric mean: {geometric_mean(ratios):.2f}.")


def savings(runner: Runner) -> None:
    """the paper's combined scheme against plain sweeps"""
    head("case", "nodes", "ω", "plain", "combined", "saved", "largest force gap")
    for case, omega in ((TENSION, 1.6), (SHEAR, 1.9), (COARSE_LSHAPE, 1.6), (BENDING, 1.6)):
        plain = runner.run(case, "plain", f"{PLAIN} -staggered_snes_max_it 50000 -output_every 0")
        combined = runner.run(case, f"omega_{omega}", f"{COMBINED} -staggered_omega {omega} -output_every 0")
        row(case.name, plain.nodes, omega, plain.sweeps, combined.sweeps,
            f"{1 - combined.sweeps / plain.sweeps:.0%}", f"{plain.force_gap(combined):.2%}")


def models(runner: Runner) -> None:
    """auto against plain on the examples, none of which it was tuned on"""
    head("example", "model", "plain sweeps", "plain s", "auto sweeps", "auto s", "times faster",
         "largest force gap", "fracture energy gap")
    quickstart = Case("quickstart", "upper_grip_fy", by_hand="quickstart")
    for model, case in (("at2", quickstart), ("at2", Case("regions", "top_fy", by_hand="inclusion")),
                        ("at2", Case("initial_crack", "top_fy", 1 / 64)),
                        ("at1", Case("at1_strip", "top_fy", by_hand="holed_strip")),
                        ("at1", replace(quickstart, options="-model at1")),
                        ("czm", Case("czm_beam", "punch_fy", by_hand="notched_beam"))):
        plain = runner.run(case, "plain", PLAIN)
        auto = runner.run(case, "auto")
        row(case.name, model, plain.sweeps, f"{plain.seconds:.1f}", auto.sweeps, f"{auto.seconds:.1f}",
            f"{plain.seconds / auto.seconds:.1f}", f"{plain.force_gap(auto):.2%}",
            f"{abs(auto.fracture_energy / plain.fracture_energy - 1):.2%}")


def ranks(runner: Runner) -> None:
    """whole default runs on one rank and on two, and what their output costs"""
    head("case", "nodes", "1 rank s", "2 ranks s", "times faster", "output's share on 1 rank", "peak MB")
    for case in [*PAPER, PLATE]:
        one = runner.run(case, "auto")
        two = runner.run(case, "two_ranks", ranks=2)
        row(case.name, one.nodes, f"{one.seconds:.1f}", f"{two.seconds:.1f}",
            f"{one.seconds / two.seconds:.2f}", f"{one.event_seconds('Output[A-Za-z]+') / one.seconds:.1%}",
            f"{one.peak_bytes / 1e6:.0f}")


SCALE_TITLES = ("case", "displacement unknowns", "sweeps", "whole run s", "ms a sweep", "kB an unknown",
                "times the unknowns", "times the time a sweep", "times the memory")


def scale(runner: Runner, label: str, case: Case, finer: float, rounds: int) -> float:
    """Prints a row, and returns the growth of the time a sweep."""
    # A shared host is fast and slow by spells, of which a short run meets just one. So each long run stands
    # between short ones, and all times are means.
    small = [runner.run(case, "scale") for _ in range(3)]
    large = []
    for _ in range(rounds):
        large.append(runner.run(replace(case, h=finer), "scale"))
        small += [runner.run(case, "scale") for _ in range(3)]

    def means(figure: Callable[[Result], float]) -> tuple[float, float]:
        return fmean(map(figure, small)), fmean(map(figure, large))

    def both(figure: Callable[[Result], float], digits: int) -> str:
        return " → ".join(f"{mean:.{digits}f}" for mean in means(figure))

    def growth(figure: Callable[[Result], float]) -> float:
        before, after = means(figure)
        return after / before

    row(label, both(lambda run: run.unknowns, 0), both(lambda run: run.sweeps, 0),
        both(lambda run: run.seconds, 1), both(lambda run: 1e3 * run.sweep_seconds, 1),
        both(lambda run: run.peak_bytes / run.unknowns / 1e3, 2), f"{growth(lambda run: run.nodes):.1f}",
        f"{growth(lambda run: run.sweep_seconds):.1f}", f"{growth(lambda run: run.peak_bytes):.1f}")
    return growth(lambda run: run.sweep_seconds)


def scale2d(runner: Runner) -> None:
    """the coarse cases of `speed` on ten times the nodes, tension up to a million, and a one-step L-shape"""
    head(*SCALE_TITLES)
    growths = [scale(runner, case.name, case, finer, rounds=2)
               for case, finer in zip(COARSE, (0.00055, 0.00204, 125 / 51, 0.0193), strict=True)]
    scale(runner, "tension, large", replace(TENSION, h=0.00084), 0.000247, rounds=1)
    one_step = replace(LSHAPE, options="-load_steps 1 -load_dt 280")
    scale(runner, "lshape, one step", one_step, 250 / 204, rounds=2)
    print(f"\nGeometric mean of the first four: {geometric_mean(growths):.1f} times the time a sweep.")


def scale3d(runner: Runner) -> None:
    """the 3D plate, broken through in three steps, on two meshes"""
    head(*SCALE_TITLES)
    scale(runner, "hexahedra", PLATE, LARGE_PLATE_H, rounds=1)
    scale(runner, "tetrahedra", replace(PLATE, parameters=("tetrahedra",)), LARGE_PLATE_H, rounds=1)


def ranks3d(runner: Runner) -> None:
    """the plate of a million unknowns on one rank and on two, three times in turn"""
    head("round", "1 rank sweeps", "1 rank s", "2 ranks sweeps", "2 ranks s", "times faster",
         "largest force gap")
    case = replace(PLATE, h=LARGE_PLATE_H)
    ratios = []
    for number in (1, 2, 3):
        one = runner.run(case, "auto")
        two = runner.run(case, "two_ranks", ranks=2)
        ratios.append(one.seconds / two.seconds)
        row(number, one.sweeps, f"{one.seconds:.0f}", two.sweeps, f"{two.seconds:.0f}", f"{ratios[-1]:.2f}",
            f"{one.force_gap(two):.2%}")
    print(f"\nMedian: {median(ratios):.2f} times.")


def solvers(runner: Runner) -> None:
    """the linear solvers on the 3D plate"""
    head("nodes", "solver", "sweeps", "whole run s", "ms a sweep", "peak MB", "largest force gap")
    for case in (replace(PLATE, h=0.03), PLATE):
        default = runner.run(case, "auto")
        for name, options in (("multigrid", ""), ("factor", "-u_pc_type shell -phi_pc_type shell"),
                              ("GAMG", "-u_pc_type gamg -phi_pc_type sor")):
            run = runner.run(case, name, options) if options else default
            row(run.nodes, name, run.sweeps, f"{run.seconds:.1f}", f"{1e3 * run.sweep_seconds:.0f}",
                f"{run.peak_bytes / 1e6:.0f}", f"{default.force_gap(run):.2%}")


PARTS: dict[str, Callable[[Runner], None]] = {
    part.__name__: part
    for part in (speed, sweeps, savings, models, ranks, ranks3d, solvers, scale2d, scale3d,
                 accuracy, refine, refine3d, torsion, rigs, quench)}
