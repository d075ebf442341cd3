"""The examples in options/ and geo/."""
import re

import pytest

from harness import ROOT, run


def example(name):
    return ["-options_file", ROOT / "options" / f"{name}.petscrc"]


COARSE = {"tension": ["-mesh_parameters", "h=0.0075"]}
PAPER_NODES = {"shear": 12660, "lshape": 12545}


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "options").glob("*.petscrc")))
def test_passes_a_dry_run(tmp_path, name):
    done = run(tmp_path, [*example(name), *COARSE.get(name, []), "-dry_run"])
    assert "warning" not in done.stderr and "Gmsh warns" not in done.stderr
    if name in PAPER_NODES:
        # No coarser than the paper's; how many more nodes Delaunay's method takes depends on Gmsh's version.
        assert 1 <= int(re.search(r"(\d+) nodes", done.stdout)[1]) / PAPER_NODES[name] < 1.25


def test_a_geo_gives_the_same_mesh_each_time(tmp_path):
    """A restart refuses a mesh with another fingerprint."""
    options = [*example("quickstart"), "-mesh_parameters", "h=1.5"]
    run(tmp_path, [*options, "-load_steps", 1])
    assert len(run(tmp_path, [*options, "-load_steps", 2, "-restart"], ranks=2).steps["step"]) == 2


def test_plate_is_as_stiff_in_tetrahedra(tmp_path):
    forces = [run(tmp_path, [*example("plate3d"), "-mesh_parameters", f"h=0.0625,tetrahedra={tetrahedra}",
                             "-refine", 0, "-load_steps", 1], output=tetrahedra).steps["top_fy"][0]
              for tetrahedra in "01"]
    assert forces[1] == pytest.approx(forces[0], rel=0.05)
    assert forces[1] != forces[0]


def test_pressure_widens_the_pipe_as_lame_says(tmp_path):
    steps = run(tmp_path, [*example("pressure"), "-region_lining_young", 30000, "-region_lining_poisson", 0.2,
                           "-load_steps", 1]).steps
    pressure, a, b, young, nu = steps["t"][0], 90, 200, 30000, 0.2
    widening = (1 + nu) / young * pressure * a**2 / (b**2 - a**2) * ((1 - 2 * nu) * a + b**2 / a)
    assert steps["wall_ux"][0] == pytest.approx(widening, rel=0.01)
