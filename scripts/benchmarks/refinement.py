"""The tables on -refine. Each refined run starts from uniform cells of about a twentieth of the part."""
from dataclasses import dataclass, replace
from statistics import geometric_mean

from .runner import Case, Result, Runner
from .tables import head, row

UNIFORM = ("uniform",)
TETRAHEDRA = ("tetrahedra",)


@dataclass(frozen=True)
class Pair:
    fixed: Case
    start: Case

    def at(self, h: float, options: str = "", parameters: tuple[str, ...] = ()) -> "Pair":
        return Pair(replace(self.fixed, h=h, options=options, parameters=self.fixed.parameters + parameters),
                    replace(self.start, options=options))

    def refined(self, runner: Runner, ranks: int = 1) -> Result:
        return runner.run(self.start, "refined", f"-refine -refine_h {self.fixed.h}", ranks)


TENSION = Pair(Case("tension", "top_fy", 0.001), Case("tension", "top_fy", 0.05, parameters=UNIFORM))
SHEAR = Pair(Case("shear", "top_fx", 0.00375), Case("shear", "top_fx", 0.05, parameters=UNIFORM))
LSHAPE = Pair(Case("lshape", "bottom_fy", 2.5, by_hand="lshape"), Case("lshape", "bottom_fy", 25))
QUICKSTART = Pair(Case("quickstart", "upper_grip_fy", 0.25, by_hand="quickstart"),
                  Case("quickstart", "upper_grip_fy"))
STRIP = Pair(Case("at1_strip", "top_fy", 0.2, by_hand="holed_strip"), Case("at1_strip", "top_fy"))
BEAM = Pair(Case("czm_beam", "punch_fy", 1, by_hand="notched_beam"), Case("czm_beam", "punch_fy"))
PLATE = Pair(Case("plate3d", "top_fy", parameters=TETRAHEDRA),
             Case("plate3d", "top_fy", parameters=TETRAHEDRA))


def accuracy(runner: Runner) -> None:
    """-refine against meshes of the same h along the crack, with small steps where a part snaps"""
    head("case", "h", "peak", "first stiffness", "mean force gap", "peak on 2 ranks", "on 4 ranks")
    for pair in (TENSION.at(0.001875, "-load_steps 320 -load_dt 0.1"), SHEAR, LSHAPE,
                 QUICKSTART.at(0.125, "-cracks ,", ("delaunay",)), QUICKSTART.at(0.125, "", ("delaunay",)),
                 STRIP.at(0.2, "-load_steps 400 -load_dt 0.0006"), BEAM,
                 PLATE.at(1 / 64, "-load_steps 70 -load_dt 1e-4")):
        fixed = runner.run(pair.fixed, "fixed", "-output_every 0")
        one, *more = [pair.refined(runner, ranks) for ranks in (1, 2, 4)]
        row(pair.fixed.name, f"{pair.fixed.h:.4g}", f"{one.peak / fixed.peak - 1:+.2%}",
            f"{one.forces[0] / fixed.forces[0] - 1:+.2%}", f"{fixed.mean_force_gap(one):.2%}",
            *(f"{run.peak / one.peak - 1:+.2%}" for run in more))


def race(runner: Runner, rival: str, pairs: list[Pair]) -> None:
    head("case", "h", f"{rival} nodes", f"{rival} s", "nodes at the end", "s", "times faster", "rebuilding",
         "peak")
    ratios = []
    for pair in pairs:
        fixed, refined = runner.run(pair.fixed, "fixed"), pair.refined(runner)
        ratios.append(fixed.seconds / refined.seconds)
        row(pair.fixed.name, f"{pair.fixed.h:.4g}", fixed.nodes, f"{fixed.seconds:.1f}", refined.nodes,
            f"{refined.seconds:.1f}", f"{ratios[-1]:.1f}",
            f"{refined.event_seconds('Rebuild') / refined.seconds:.0%}",
            f"{refined.peak / fixed.peak - 1:+.1%}")
    print(f"\nGeometric mean: {geometric_mean(ratios):.1f} times.\n")


def refine(runner: Runner) -> None:
    """-refine against meshes that are refined by hand, and against uniform ones at h = ℓ/4"""
    race(runner, "by hand", [TENSION, SHEAR, LSHAPE, QUICKSTART, STRIP, BEAM])
    race(runner, "uniform", [SHEAR.at(0.001875, parameters=UNIFORM), LSHAPE.at(2.5, parameters=UNIFORM),
                             QUICKSTART.at(0.25, parameters=UNIFORM)])


def refine3d(runner: Runner) -> None:
    """-refine against uniform tetrahedra, on the plate with ℓ = 0.02"""
    race(runner, "uniform", [PLATE.at(0.01, "-material_ell 0.02")])


def torsion(runner: Runner) -> None:
    """the prism with a skew notch, on two ranks"""
    head("nodes at the end", "sweeps", "minutes", "rebuilding", "larger rank's GB", "peak N", "last force N")
    all_concrete = Case("torsion", "lever_fy", options="-region_ends_young 35000 -load_dt 0.02")
    run = runner.run(all_concrete, "refined", "-refine", ranks=2)
    row(run.nodes, run.sweeps, f"{run.seconds / 60:.0f}", f"{run.event_seconds('Rebuild') / run.seconds:.0%}",
        f"{run.peak_bytes / 1e9:.2f}", f"{run.peak:.0f}", f"{run.forces[-1]:.0f}")
