"""A few short runs through every layer of the program. They are what the sanitizer build runs."""
import numpy as np
import pytest
from harness import run
from plates import PULLED, write_plate
from refined import assert_same_curve
from specimens import UNDAMAGED, YOUNG, write_box

SQUARE = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1:4} = 9; Transfinite Surface{1};
"""
SHAPES = {
    "triangles": SQUARE,
    "quadrilaterals": SQUARE + "Recombine Surface{1};\n",
    "tetrahedra": SQUARE + "Extrude {0, 0, 1} {Surface{1}; Layers{1};}\n",
    "hexahedra": SQUARE + "Recombine Surface{1}; Extrude {0, 0, 1} {Surface{1}; Layers{1}; Recombine;}\n",
}
PULL = """-mesh shape.geo -material_young 1 -material_poisson 0.2 -material_gc 1 -material_ell 0.2
    -bcs fixed,pulled -bc_fixed_where x<1e-9 -bc_fixed_ux 0 -bc_fixed_uy 0
    -bc_pulled_where x>0.999 -bc_pulled_ux 0.6*t -cracks c -crack_c_where "abs(x-0.5)<0.01 && y<0.3" """


@pytest.mark.parametrize("shape, options", [
    ("triangles", "-probes p -probe_p_at 0.3,0.4"),
    ("quadrilaterals", "-model at1 -split voldev -staggered_scheme combined"),
    ("tetrahedra", "-bc_fixed_uz 0 -u_ksp_type cg -u_pc_type gamg"),
    ("hexahedra", "-bc_fixed_uz 0 -model czm -material_strength 0.8 -split none"),
    ("hexahedra", "-bc_fixed_uz 0 -u_pc_type multigrid -phi_pc_type multigrid"),
])
def test_a_run_restarted_on_two_ranks_matches_a_whole_one(tmp_path, shape, options):
    (tmp_path / "shape.geo").write_text(SHAPES[shape])
    whole = run(tmp_path, f"{PULL} {options} -load_steps 4", output="whole").steps
    run(tmp_path, f"{PULL} {options} -load_steps 2")
    pieced = run(tmp_path, f"{PULL} {options} -load_steps 4 -restart", ranks=2).steps
    force = whole["pulled_fx"]
    assert force[-1] < force.max()
    np.testing.assert_allclose(pieced["pulled_fx"], force, atol=1e-3 * force.max())


def in_two_parts(folder, options, first, last, ranks):
    """The steps of a run that is restarted after the step `first`. `ranks` has a count for each part."""
    run(folder, f"{options} -load_steps {first}", ranks[0])
    steps = run(folder, f"{options} -load_steps {last} -restart", ranks[1]).steps
    assert list(steps["step"]) == list(range(1, last + 1))
    return steps


# Without Poisson's effect, a bar that is loaded along x has a uniform stress.
BAR = f"-mesh grid.msh {UNDAMAGED} -material_poisson 0 -bcs left,right -bc_left_ux 0 -bc_left_uy 0 "


def test_a_held_bar_pushes_on_its_ends_by_the_heat_that_has_entered(tmp_path):
    write_box(tmp_path, "mixed", (6, 2), (3, 1))
    flux, capacity, expansion = 60, 4, 1e-5
    steps = in_two_parts(tmp_path, f"{BAR} -bc_right_ux 0 -heat -bc_left_flux {flux} "
                         f"-material_conductivity 6 -material_capacity {capacity} "
                         f"-material_expansion {expansion}", 2, 4, ranks=(1, 2))
    mean_temperature = flux * steps["t"] / (capacity * 3)
    assert steps["right_fx"] == pytest.approx(-YOUNG * expansion * mean_temperature, rel=1e-4)


def test_a_rigid_platen_stretches_and_twists_a_bar(tmp_path):
    write_box(tmp_path, "hexahedron", (3, 2, 2), (3, 1, 1))
    options = BAR + "-bc_left_uz 0 -bc_right_rigid -bc_right_fx 2*t -bc_right_mx 0.1*t"
    steps = in_two_parts(tmp_path, options, 1, 2, ranks=(2, 1))
    assert steps["right_ux"] == pytest.approx(2 * steps["t"] * 3 / YOUNG, rel=1e-4)
    work = 2 * steps["t"] * steps["right_ux"] + 0.1 * steps["t"] * steps["right_rx"]
    assert steps["elastic_energy"] == pytest.approx(work / 2, rel=1e-4)


def test_an_obstacle_touches_a_bar_presses_it_and_lets_go(tmp_path):
    write_box(tmp_path, "triangle", 3, jitter=0.2)
    options = BAR + "-bc_right_obstacle '1.003 - 0.002 * (3 - abs(t - 3)) - x'"
    steps = in_two_parts(tmp_path, options, 2, 5, ranks=(1, 2))
    assert steps["right_fx"] == pytest.approx(-YOUNG * np.array([0, 0.001, 0.003, 0.001, 0]), abs=1e-4)


def test_the_path_of_a_short_bar_is_followed_past_its_peak(tmp_path):
    """The bar is shorter than ℓ, so its damage stays uniform and has a closed form."""
    write_box(tmp_path, "quadrilateral", 2)
    gc, ell, rise = 0.4, 4, 0.002
    steps = in_two_parts(tmp_path, f"{BAR} -material_gc {gc} -material_ell {ell} -bc_right_fx t "
                         f"-load_control dissipation -load_increment {rise}", 2, 5, ranks=(1, 2))
    damage = np.sqrt(2 * ell * rise * steps["step"] / gc)
    strain = np.sqrt(gc / (ell * YOUNG) * damage / (1 - damage))
    assert steps["right_ux"] == pytest.approx(strain, rel=1e-3)
    assert steps["right_fx"] == pytest.approx((1 - damage) ** 2 * YOUNG * strain, rel=1e-3)
    assert steps["right_fx"][-1] < 0.95 * steps["right_fx"].max()


def test_a_fluid_in_a_crack_across_a_bar_presses_on_its_ends(tmp_path):
    length, h, ell = 4, 0.05, 0.1
    write_box(tmp_path, "quadrilateral", (round(length / h), 1), (length, 1))
    steps = in_two_parts(tmp_path, f"{BAR} -bcs left,right,bottom,top -bc_right_ux 0 -bc_bottom_uy 0 "
                         f"-bc_top_uy 0 -model at1 -split none -material_gc 1 -material_ell {ell} -cracks c "
                         "-crack_c_where 'abs(x - 2) < 0.01' -crack_volume 1e-4*t", 1, 2, ranks=(2, 1))
    # The volume is p / E times the integral of g. Two cells are broken, and AT1's profile lies on each side.
    compressed = length - 2 * h - 2 * 14 / 15 * ell
    assert steps["crack_pressure"] == pytest.approx(YOUNG * 1e-4 * steps["t"] / compressed, rel=0.002)
    assert steps["right_fx"] == pytest.approx(-steps["crack_pressure"], rel=1e-4)


def test_a_refined_plate_cracks_as_a_fine_one(tmp_path):
    options = PULLED + "-material_ell 0.2 -load_dt 3 "
    fine = run(write_plate(tmp_path, 20, "triangles"), options + "-load_steps 7", output="fine").steps
    steps = in_two_parts(write_plate(tmp_path, 4, "triangles"), options + "-refine", 2, 7, ranks=(1, 2))
    assert steps["nodes"][-1] > steps["nodes"][1]
    assert fine["top_fy"][-1] < 0.8 * fine["top_fy"].max()
    assert_same_curve(steps["top_fy"], fine["top_fy"])


@pytest.mark.parametrize("ranks, options, status, words", [
    (1, "-material_elll 1", 2, "-material_ell"),
    (2, "-bc_pulled_group nothing", 2, "nothing"),
    (2, "-staggered_snes_max_it 1", 3, "step 1"),
])
def test_failures_unwind_in_order(tmp_path, ranks, options, status, words):
    (tmp_path / "shape.geo").write_text(SHAPES["triangles"])
    failed = run(tmp_path, f"{PULL} {options} -load_steps 2", ranks=ranks, status=status)
    assert words in failed.stderr.lower()
