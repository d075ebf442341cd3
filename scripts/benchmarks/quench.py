"""The table on thermal shock, where dozens of cracks compete."""
from .runner import ROOT, Case, Runner
from .tables import head, row

PLATE = Case("quench", "crack_size", options="-refine -output_every 0")
SMALL = (f"-mesh '{ROOT / 'geo' / 'quench.geo'}' -mesh_parameters length=4,height=4 -probe_core_at 4,2 "
         "-load_steps 40")


def quench(runner: Runner) -> None:
    """the quenched plate, and the sweeps of auto against plain on a small one"""
    head("plate", "scheme", "nodes at the end", "sweeps", "s", "crack_size at the end")
    for plate, scheme, options in (("25 by 10", "auto", ""), ("4 by 4", "auto", SMALL),
                                   ("4 by 4", "plain", SMALL)):
        run = runner.run(PLATE, f"{plate.split()[0]}_{scheme}", f"{options} -staggered_scheme {scheme}")
        row(plate, scheme, run.nodes, run.sweeps, f"{run.seconds:.0f}", f"{run.forces[-1]:.1f}")
