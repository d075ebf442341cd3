"""The mean displacement of a condition, the load that drives a run, and whether the part has failed."""
import json

import numpy as np
import pytest
from refined import crack_of, last_state
from specimens import UNDAMAGED, YOUNG, dimension_of, launch, solve, write_box, write_grid

GRADED = np.linspace(0, 1, 5) ** 3


def summary(done):
    return json.loads((done.output / "run.json").read_text())


@pytest.mark.parametrize("kind, ranks", [
    ("mixed", 1), ("triangle", 2), ("tetrahedron", 2), ("hexahedron", 1)])
def test_a_mean_displacement_does_not_depend_on_where_the_nodes_crowd(tmp_path, kind, ranks):
    axes = "xyz"[:dimension_of(kind)]
    write_grid(tmp_path, kind, *[GRADED] * len(axes))
    places = {"all": "x >= 0", "side": "y == 1", "inside": "y == 0.125", "line": "y == 1 && z == 0",
              "points": "y == 0 && z == 0 && (x == 0.125 || x == 1)"}
    options = "".join(f"-bc_{name}_where '{where}' " for name, where in places.items())
    options += "".join(f"-bc_all_u{axis} 1e-3*{axis} " for axis in axes)
    steps = solve(tmp_path, f"{UNDAMAGED} -load_steps 1 -bcs top,{','.join(places)} {options}", ranks=ranks)
    assert [1e3 * steps[f"{name}_ux"][0] for name in ("top", *places)] == pytest.approx([0.5] * 5 + [0.5625])


@pytest.mark.parametrize("plane", ["stress", "axisymmetric"])
def test_a_uniform_traction_does_its_work_on_the_mean_displacement(tmp_path, plane):
    write_grid(tmp_path, "triangle", 1 + 4 * GRADED, GRADED)
    steps = solve(tmp_path, f"{UNDAMAGED} -plane {plane} -load_steps 1 -bcs left,top -bc_left_ux 0 "
                  "-bc_left_uy 0 -bc_top_pressure 0.01*t -refine -refine_tolerance 0.05")
    assert steps["top_fy"] * steps["top_uy"] == pytest.approx(2 * steps["elastic_energy"], rel=1e-4)


def test_a_line_on_the_axis_of_a_ring_is_weighted_by_its_length(tmp_path):
    write_grid(tmp_path, "quadrilateral", GRADED, GRADED)
    steps = solve(tmp_path, f"{UNDAMAGED} -plane axisymmetric -load_steps 1 -bcs left,bottom,top "
                  "-bc_bottom_uy 0 -bc_top_uy 1e-3")
    assert steps["left_uy"] == pytest.approx(0.5e-3, rel=1e-4)


# With ν = 0 and no split, the square's damage is uniform. It breaks at 9/16 √(E Gc / 3ℓ) under any stress.
SQUARE = (f"-material_young {YOUNG} -material_poisson 0 -material_gc 0.01 -material_ell 4 "
          "-split none ")
STRENGTH = 9 / 16 * np.sqrt(YOUNG * 0.01 / 12)
HELD = "-bcs left,bottom,top,right -bc_left_ux 0 -bc_bottom_uy 0 "


def test_a_preload_is_not_the_load_that_breaks_the_part(tmp_path):
    write_box(tmp_path, "quadrilateral", 2)
    done = launch(tmp_path, f"{SQUARE} {HELD} -bc_top_ty '-0.22*min(t,1)' -bc_right_tx '0.02*max(t-1,0)' "
                  "-load_steps 10 -load_adaptive", status=3)
    status = summary(done)
    assert status["peak"]["column"] == "right_fx" and status["first_failure"] == status["peak"]
    assert np.hypot(status["peak"]["force"], 0.22) == pytest.approx(STRENGTH, rel=0.005)
    assert status["load_curve"] == {"force": "right_fx", "displacement": "right_ux"}
    assert status["state"] == "failed" and status["collapse_t"] == pytest.approx(status["t"], rel=0.005)
    assert "The part broke after" in done.stdout and "Failed" not in done.stdout
    assert "carried was right_fx" in done.stderr
    assert "-load_adaptive" not in done.stderr and "-load_control" not in done.stderr


def test_the_advice_after_a_collapse_can_be_followed(tmp_path):
    write_box(tmp_path, "quadrilateral", 2)
    options = f"{SQUARE} {HELD} -bc_right_tx 0.1*t -load_steps 3 -overwrite "
    advice = launch(tmp_path, options, ranks=2, status=3).stderr
    for option in ("-load_control dissipation", "-load_adaptive"):
        assert option in advice
        launch(tmp_path, f"{options} {option} -dry_run")


def test_a_crack_that_runs_under_a_force_is_not_refined_to_its_end(tmp_path):
    write_box(tmp_path, "triangle", (5, 20), (50, 200))
    done = launch(tmp_path, "-refine -refine_h 0.3 -refine_tolerance 0.02 -refine_max_nodes 6000 "
                  "-split none -model at1 -material_young 3000 -material_poisson 0.35 -material_gc 0.3 "
                  "-material_ell 0.6 -cracks c -crack_c_where 'y == 100 && x <= 15' -bcs bottom,top "
                  "-bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_ty t -load_steps 40 -load_dt 0.08 -load_adaptive "
                  "-plane stress -staggered_on_failure cut", status=3)
    # The handbook's K = 1.66 σ √(π a), with the toughness G_c (1 + 3 h / 8 ℓ) of the mesh.
    griffith = np.sqrt(3000 * 0.3 * (1 + 3 / 16) / (np.pi * 15)) / 1.66
    assert summary(done)["first_failure"]["t"] == pytest.approx(griffith, rel=0.1)


def test_a_crack_that_runs_under_a_force_into_a_tough_layer_is_no_collapse(tmp_path):
    write_box(tmp_path, "triangle", (20, 6), (40, 10))
    done = launch(tmp_path, "-refine -refine_h 0.2 -refine_tolerance 0.02 -model at1 -split none "
                  "-material_young 3000 -material_poisson 0.3 -material_ell 0.4 "
                  "-material_gc 'x < 18 && abs(y - 5) < 1.2 ? 0.05 : 20' -cracks c "
                  "-crack_c_where 'y == 5 && x < 6' -bcs a,b,right -bc_a_where 'x == 0 && y > 6.5' "
                  "-bc_a_fy t -bc_b_where 'x == 0 && y < 3.5' -bc_b_fy -t -bc_right_ux 0 -bc_right_uy 0 "
                  "-load_steps 2 -load_dt 2.5")
    assert done.steps["a_uy"][1] > 10 * done.steps["a_uy"][0]
    assert crack_of(last_state(done.output, 2))[:, 0].max() == pytest.approx(18, abs=1)


def test_t_stands_for_a_load_with_no_net_force(tmp_path):
    write_box(tmp_path, "quadrilateral", 2)
    done = launch(tmp_path, f"{SQUARE} -bcs rim,origin,pin -bc_rim_where 'x * (1 - x) * y * (1 - y) == 0' "
                  "-bc_rim_pressure -t -bc_origin_ux 0 -bc_origin_uy 0 -bc_pin_where 'x == 1 && y == 0' "
                  "-bc_pin_uy 0 -load_control dissipation -load_steps 50")
    status = summary(done)
    assert status["peak"]["column"] == status["load_curve"]["force"] == "t"
    assert status["peak"]["force"] == pytest.approx(STRENGTH / np.sqrt(2), rel=0.005)
    assert status["first_failure"] == status["peak"]


def test_the_last_load_of_a_sound_part_is_not_called_its_strength(tmp_path):
    write_box(tmp_path, "quadrilateral", 2)
    done = launch(tmp_path, f"{SQUARE} {HELD} -bc_right_tx 0.01*t -load_steps 2")
    assert "not its strength" in done.stdout
    assert summary(done)["first_failure"] is None and summary(done)["collapse_t"] is None


def test_an_obstacles_force_is_drawn_against_its_travel(tmp_path):
    write_box(tmp_path, "quadrilateral", 4)
    done = launch(tmp_path, f"{UNDAMAGED} {HELD} -bc_top_obstacle 'sqrt(x^2 + (y - 2 + t)^2) - 1' "
                  "-load_steps 2 -load_dt 0.001")
    assert summary(done)["load_curve"] == {"force": "top_fy", "displacement": "t"}


def test_a_varying_material_has_a_range_of_strengths(tmp_path):
    write_box(tmp_path, "quadrilateral", (10, 1))
    done = launch(tmp_path, f"{SQUARE} {HELD} -model at1 -material_gc 'x < 0.1 ? 0.01 : 1' -load_steps 1 "
                  "-dry_run", ranks=2)
    weakest = np.sqrt(3 * YOUNG * 0.01 / (8 * 4))
    assert f"implied tensile strength {weakest:.4g} to {10 * weakest:.4g}\n" in done.stdout
