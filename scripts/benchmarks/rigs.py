"""The table on pins and contact."""
from .runner import Case, Runner
from .tables import head, row

SPECIMEN = Case("compact_tension", "up_fy", 0.5, "-load_steps 20 -load_dt 0.025 -bcs up,low "
                "-bc_up_group upper_pin -bc_low_group lower_pin")
HELD = "-bc_up_ux 0 -bc_up_uy t -bc_low_ux 0 -bc_low_uy 0"
TOUCHING = ("-bc_up_obstacle 'sqrt(x^2 + (y - 13.75 - t)^2) - 6.25' "
            "-bc_low_obstacle 'sqrt(x^2 + (y + 13.75)^2) - 6.25'")
PLATE = Case("plate3d", "up_fy", 0.025, "-bcs bottom,up -bc_up_group top -bc_up_ux 0 -bc_up_uy t -bc_up_uz 0")


def rigs(runner: Runner) -> None:
    """the cost of a sweep with pins and contact, against fixed nodes on the same mesh"""
    head("case", "nodes", "loaded by", "sweeps", "ms a sweep", "times that with fixed nodes")
    for case, fixed, others in (
            (SPECIMEN, HELD, {"pins": f"{HELD} -bc_up_rigid -bc_low_rigid", "contact": TOUCHING}),
            (PLATE, "", {"platen": "-bc_up_rigid"})):
        runs = {name: runner.run(case, name, options) for name, options in {"fixed": fixed, **others}.items()}
        for name, run in runs.items():
            row(case.name, run.nodes, name, run.sweeps, f"{1e3 * run.sweep_seconds:.1f}",
                f"{run.sweep_seconds / runs['fixed'].sweep_seconds:.2f}")
