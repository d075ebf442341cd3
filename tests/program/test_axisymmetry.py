"""Bodies of revolution, against Lamé's solutions and the same problem in 3D."""
import math

import numpy as np
import pytest
from refined import last_state
from specimens import (ELASTICITY, MU, BULK, POISSON, UNDAMAGED, YOUNG, graded, launch, probes, readings,
                       solve,
                       write_box, write_grid)

RING = UNDAMAGED + "-model at1 -plane axisymmetric -load_steps 1 "


@pytest.mark.parametrize("kind, more, ranks", [
    ("quadrilateral", "", 1), ("triangle", "-u_pc_type multigrid", 2), ("mixed", "-u_pc_type cholesky", 1)])
def test_lames_tube(tmp_path, kind, more, ranks):
    write_grid(tmp_path, kind, np.linspace(1, 2, 25), np.linspace(0, 0.5, 9), jitter=0.2)
    done = launch(tmp_path, f"{RING} {more} -bcs left,bottom,top -bc_left_pressure 3 -bc_bottom_uy 0 "
                  "-bc_top_uy 0",
                  ranks=ranks)
    state = last_state(done.output)
    r = state["nodes"][:, 0]
    widening = ((1 - 2 * POISSON) * r + 4 / r) / (2 * MU)  # as p a² / (b² - a²) = 1
    assert state["displacement"][:, 0] == pytest.approx(widening, rel=0.005)
    assert done.steps["top_fy"] == pytest.approx(2 * POISSON * 3 * math.pi, rel=0.005)
    assert done.steps["elastic_energy"] == pytest.approx(3 * math.pi * widening.max() / 2, rel=0.005)


@pytest.mark.parametrize("cells, more", [((20, 40), ""), ((3, 6), "-refine -refine_h 0.01 "
                                                          "-refine_tolerance 0.001")])
def test_lames_sphere(tmp_path, cells, more):
    write_grid(tmp_path, "quadrilateral", np.linspace(1, 2, cells[0] + 1), np.linspace(0, np.pi / 2,
                                                                                       cells[1] + 1),
               warp=lambda point: point[0] * np.array([np.cos(point[1]), np.sin(point[1])]))
    steps = solve(tmp_path, f"{RING} {more} -bcs left,bottom -bc_left_pressure 7 -bc_bottom_uy 0 "
                  + probes([(1, 0), (0, 1), (0, 2)]), ranks=2)
    inner, outer = (r / (3 * BULK) + 8 / (4 * MU * r * r) for r in (1, 2))
    assert readings(steps, 3, "ux", "uy") == pytest.approx(np.array([[inner, 0], [0, inner], [0, outer]]),
                                                           rel=0.01)
    assert steps["bottom_fy"] == pytest.approx(-7 * math.pi, rel=1e-4)


@pytest.mark.parametrize("split", ["spectral", "voldev", "none", "star_convex -split_gamma 1", "hybrid",
                                   "no_tension", "spectral -driving_force rankine"])
def test_the_hoop_strain_counts_in_every_split(tmp_path, split):
    """A cylinder that is widened and shortened has the strain of a cube that is widened along two axes."""
    common = f"{ELASTICITY} -material_gc 0.1 -material_ell 5 -split {split} -load_steps 2 -bc_bottom_uy 0 "
    common += "-bc_top_uy -0.005*t -bc_right_ux 0.004*t "
    write_box(tmp_path, "mixed", 2, jitter=0.2)
    ring = solve(tmp_path, f"{common} -plane axisymmetric -bcs bottom,top,right {probes([(0.5, 0.5)])}")
    write_box(tmp_path, "hexahedron", 1)
    cube = solve(tmp_path, f"{common} -bcs bottom,top,right,left,back,front -bc_left_ux 0 -bc_back_uz 0 "
                 f"-bc_front_uz 0.004*t {probes([(0.5, 0.5, 0.5)])}")
    assert ring["p0_phi"] == pytest.approx(cube["p0_phi"], rel=1e-4) and cube["p0_phi"][-1] > 0.1
    for column in ("top_fy", "elastic_energy", "fracture_energy"):
        assert ring[column] == pytest.approx(math.pi * cube[column], rel=1e-4)


def test_a_rigid_platen_and_a_body_force_on_a_rod(tmp_path):
    write_box(tmp_path, "triangle", 6, (1, 3), jitter=0.2)
    options = f"{RING} -bcs bottom,top -bc_bottom_uy 0 -bc_top_rigid -bc_top_fy 2 -material_poisson 0 "
    assert solve(tmp_path, options, ranks=2)["top_uy"] == pytest.approx(6 / (math.pi * YOUNG), rel=1e-4)
    assert solve(tmp_path, options + "-body_fy -1")["bottom_fy"] == pytest.approx(3 * math.pi - 2, rel=1e-4)


def test_j_of_a_penny_crack(tmp_path):
    side = graded(0.0125, 0.6, 20)
    radii = np.concatenate([np.linspace(0, 1, 81)[:-1], 1 + side])
    write_grid(tmp_path, "quadrilateral", radii, np.concatenate([-side[:0:-1], side]), slit=80)
    steps = solve(tmp_path, f"{RING} -bcs bottom,top -bc_bottom_uy 0 -bc_top_ty 2 -contours a,b "
                  "-contour_a_at 1,0 "
                  "-contour_a_radius 0.2 -contour_b_at 1,0 -contour_b_radius 0.55")
    release = 4 * 2 ** 2 / math.pi * (1 - POISSON ** 2) / YOUNG
    assert [steps["a_j"][0], steps["b_j"][0]] == pytest.approx([release] * 2, rel=0.02)


@pytest.mark.parametrize("start, options, words", [
    (-1, "-bc_bottom_uy 0", "x is the radius"), (0, "-bc_bottom_uy 0 -thickness 2", "no thickness"),
    (0, "-bc_bottom_uy 0 -bc_bottom_ux 1", "stay on the axis"), (1, "-bc_bottom_ux 0", "move along y"),
    (1, "-bc_bottom_rigid -bc_bottom_uy 0 -bc_bottom_rz t", "only move along y")])
def test_what_has_no_meaning_is_refused(tmp_path, start, options, words):
    write_grid(tmp_path, "triangle", np.linspace(start, 2, 4), np.linspace(0, 1, 3))
    assert words in launch(tmp_path, f"{RING} -bcs bottom {options} -dry_run", status=2).stderr
