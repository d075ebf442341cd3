"""-refine finds contours and loads that the start cells hide, and leaves alone what is only error."""
import math
import resource

import numpy as np
import pytest
from harness import run
from refined import summary
from specimens import ELASTICITY, POISSON, ROLLERS, YOUNG, launch, solve, write_box, write_grid

ELASTIC = ELASTICITY + "-model at1 -material_gc 1e20 -material_ell 0.2 -refine -load_steps 1 "
HELD = ELASTIC + "-bcs top,bottom -bc_bottom_ux 0 -bc_bottom_uy 0 "
CRACKED = (ELASTIC + "-bcs bottom,left,top -bc_bottom_where x>9.999 -bc_bottom_uy 0 -bc_left_ux 0 "
           "-bc_top_ty 1 -contours tip ")
HALF_J = math.pi * 10 * (1 - POISSON**2) / (2 * YOUNG)


@pytest.mark.parametrize("more, ranks", [("-contour_tip_radius 5", 1), ("-contour_tip_radius 0.5", 2),
                                         ("-contour_tip_radius 5 -material_ell 8", 1)])
def test_a_small_crack_in_a_wide_plate_has_griffiths_j(tmp_path, more, ranks):
    write_box(tmp_path, "triangle", 20, (200, 200))
    steps = solve(tmp_path, f"{CRACKED} -contour_tip_at 10,0 {more}", ranks=ranks)
    assert steps["tip_j"][0] == pytest.approx(HALF_J, rel=0.02)


def test_a_contour_is_resolved_along_the_whole_front(tmp_path):
    ticks = [0, 10, 20, 40, 70, 110, 200]
    write_grid(tmp_path, "tetrahedron", ticks, ticks, [0, 12])
    steps = solve(tmp_path, f"{CRACKED} -bcs bottom,left,top,back,front -bc_back_uz 0 -bc_front_uz 0 "
                  "-contour_tip_at 10,0,0 -contour_tip_radius 5", ranks=2)
    assert steps["tip_j"][0] == pytest.approx(HALF_J, rel=0.04)


def test_a_contour_may_lie_between_the_nodes_of_the_start_mesh(tmp_path):
    write_box(tmp_path, "triangle", 4, (40, 40))
    steps = solve(tmp_path, f"{ELASTIC} -bcs left,bottom,top {ROLLERS[2]} -bc_top_ty 1 -contours c "
                  "-contour_c_at 13,16 -contour_c_radius 2")
    assert abs(steps["c_j"][0]) < 1e-4 / YOUNG


@pytest.mark.parametrize("load, force, ranks", [
    ("-bc_top_pressure '100 * sqrt(max(0, 1 - (x - 50)^2))'", 50 * math.pi, 1),
    ("-bc_top_ty 'abs(x - 52.4) < 0.15 ? -10 : 0'", 3, 2),
    ("-body_fy '(x - 51)^2 + (y - 62)^2 < 1 ? -t : 0'", math.pi, 2)])
def test_a_load_that_is_narrower_than_the_cells_has_its_whole_force(tmp_path, load, force, ranks):
    write_box(tmp_path, "triangle", 10, (100, 100))
    assert solve(tmp_path, HELD + load, ranks=ranks)["bottom_fy"][0] == pytest.approx(force, rel=0.01)


def test_a_narrow_pressure_on_a_solid_has_its_whole_force(tmp_path):
    write_box(tmp_path, "tetrahedron", 3, (30, 30, 30))
    steps = solve(tmp_path, HELD + "-bc_bottom_uz 0 -refine_tolerance 0.05 "
                  "-bc_top_pressure 'sqrt(max(0, 1 - (x - 10)^2 - (z - 20)^2))'")
    assert steps["bottom_fy"][0] == pytest.approx(2 * math.pi / 3, rel=0.02)


def test_a_moving_load_is_found_in_each_step_and_after_a_restart(tmp_path):
    write_box(tmp_path, "triangle", (10, 2), (100, 20))
    options = f"-mesh grid.msh {HELD} -bc_top_pressure 'max(0, 1 - abs(x - 20 * t))' "
    run(tmp_path, options + "-load_steps 2")
    steps = run(tmp_path, options + "-load_steps 4 -restart", ranks=2).steps
    assert steps["bottom_fy"] == pytest.approx(np.ones(4), rel=0.01)


def test_a_load_may_be_singular_at_a_node(tmp_path):
    write_box(tmp_path, "triangle", 4, (4, 4))
    steps = solve(tmp_path, HELD + "-bc_top_pressure 1/sqrt(x)")
    assert steps["bottom_fy"][0] == pytest.approx(4, rel=0.02)


def test_a_load_that_the_cells_can_carry_adds_no_nodes(tmp_path):
    write_box(tmp_path, "triangle", 2)
    steps = solve(tmp_path, HELD + "-bc_bottom_uy 1e-3*x*t -bc_top_uy 1e-3*x*t -bc_top_ux -1e-3*y*t")
    assert steps["nodes"][0] == 9


FREE = ELASTIC + ("-plane stress -material_expansion 1e-3 -bcs origin,far -bc_origin_ux 0 -bc_origin_uy 0 "
                  "-bc_far_where 'x == 100 && y == 0' -bc_far_uy 0 ")


def test_a_small_hot_spot_has_the_energy_of_an_inclusion(tmp_path):
    """In a wide sheet, an uneven expansion e stores E e² / 2 per volume, whatever its shape."""
    write_box(tmp_path, "triangle", 10, (100, 100))
    steps = solve(tmp_path, FREE + "-temperature '300 + max(0, 1 - (x - 53)^2 - (y - 56)^2)'")
    assert steps["elastic_energy"][0] == pytest.approx(YOUNG * 1e-6 / 2 * math.pi / 3, rel=0.05)


@pytest.mark.parametrize("kind, ranks", [("triangle", 1), ("triangle", 2), ("tetrahedron", 1)])
def test_a_body_that_bends_without_stress_is_not_cut_down_to_h(tmp_path, kind, ranks):
    solid = kind == "tetrahedron"
    write_box(tmp_path, kind, (20, 4, 1)[:2 + solid], (100, 20, 5), jitter=0.2)
    options = FREE if not solid else FREE.replace("-plane stress", "") + "-bcs origin,far,back -bc_back_uz 0 "
    steps = solve(tmp_path, options + "-temperature 'y * (t == 1 ? 1 : 0.5)' -load_steps 2 "
                  "-refine_max_nodes 8000", ranks=ranks)
    restrained = YOUNG * 1e-6 / 2 * 100 * 20**3 / 12 * (5 if solid else 1)
    assert steps["elastic_energy"][0] < (0.03 if solid else 0.01) * restrained


def test_a_small_real_stress_beside_free_bending_is_still_resolved(tmp_path):
    write_box(tmp_path, "triangle", (20, 4), (100, 20))
    options = FREE + "-refine_tolerance 0.02 -temperature '0.05 * (y - 10)^2"
    alone = solve(tmp_path, options + "'")["elastic_energy"][0]
    assert solve(tmp_path, options + " + y'")["elastic_energy"][0] == pytest.approx(alone, rel=0.03)


def test_the_margin_of_a_formula_that_picks_a_face_is_not_resolved(tmp_path):
    write_box(tmp_path, "tetrahedron", 4, (4, 4, 4))
    steps = solve(tmp_path, f"{ELASTIC} -material_ell 0.01 -bcs left,bottom,back,lid {ROLLERS[3]} "
                  "-bc_lid_where y>3.98 -bc_lid_ty 1 -refine_max_nodes 1000", ranks=2)
    assert steps["nodes"][0] == 125 and steps["bottom_fy"][0] == pytest.approx(-16, rel=1e-4)


def test_a_run_that_is_out_of_memory_does_not_stay_running(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (300 << 20, 300 << 20))

    write_box(tmp_path, "triangle", 4)
    options = HELD + "-bc_top_tx 1 -material_ell 1e-6 -refine_tolerance 1e-7 "
    stopped = launch(tmp_path, options, status=1, preexec_fn=limit)
    assert summary(stopped.output)["state"] == "stopped" and "what the memory allows" in stopped.stderr
    failed = launch(tmp_path, options + "-refine_max_nodes 10000000", status=1, preexec_fn=limit)
    assert summary(failed.output)["state"] == "failed" and "memory" in failed.stderr
