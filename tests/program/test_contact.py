"""Contact on slender beams and far from the origin, and the warnings on obstacles and rollers."""
import pytest
from harness import run
from specimens import UNDAMAGED, launch, solve, write_box

ELASTIC = UNDAMAGED + "-model at1 -material_poisson 0 -load_steps 1 "
CLAMPED = ELASTIC + "-bcs left,top -bc_left_ux 0 -bc_left_uy 0 "


def roller(x, top, radius, travel="t"):
    return f"'sqrt((x - {x})^2 + (y - {top + radius} + {travel})^2) - {radius}' "


def beam(folder, kind, length):
    """Writes a beam of depth 1, and returns the options that hold it out of its plane."""
    solid = kind == "hexahedron"
    write_box(folder, kind, (4 * length, 4, 1)[:2 + solid], (length, 1, 1))
    return "-bc_left_uz 0 " * solid


def test_an_obstacle_that_leaps_through_the_surface_gets_a_warning(tmp_path):
    options = CLAMPED + beam(tmp_path, "quadrilateral", 5)
    said = launch(tmp_path, f"{options} -bc_top_obstacle {roller(4, 1, 0.5, '3 * t')}").stderr
    assert "has passed through the surface" in said and "lower -load_dt" in said


@pytest.mark.parametrize("kind, steps, ranks", [("quadrilateral", 1, 2), ("quadrilateral", 20, 1),
                                                ("hexahedron", 1, 1)])
def test_an_obstacle_that_slips_between_the_nodes_gets_a_warning(tmp_path, kind, steps, ranks):
    options = CLAMPED + beam(tmp_path, kind, 5) + f"-load_steps {steps} -load_dt {0.5 / steps} "
    said = launch(tmp_path, f"{options} -bc_top_obstacle {roller(4.1, 1, 0.05)}", ranks=ranks).stderr
    assert said.count("-bc_top_obstacle has passed through the surface near (4.125, 1") == 1


@pytest.mark.parametrize("kind, span, more, ranks", [
    ("triangle", 20, "", 1), ("quadrilateral", 100, "-staggered_scheme plain", 2),
    ("hexahedron", 40, "-u_pc_type multigrid -bc_origin_uz 0 -bcs top,bottom,origin,back -bc_back_uz 0", 1)])
def test_a_slender_beam_on_rollers_bends_as_one_on_nodes(tmp_path, kind, span, more, ranks):
    beam(tmp_path, kind, span + 4)
    middle = span / 2 + 2
    options = f"{ELASTIC} -bcs top,bottom,origin -bc_origin_ux 0 -load_steps 3 -load_dt 0.001 {more} "
    on_nodes = solve(tmp_path, f"{options} -bc_bottom_where 'abs(x - {middle}) == {span / 2}' "
                     f"-bc_bottom_uy 0 -bc_top_where 'x == {middle}' -bc_top_uy -t")["top_fy"]
    steps = solve(tmp_path, f"{options} -staggered_snes_max_it 20 -bc_top_obstacle {roller(middle, 1, 1)} "
                  f"-bc_bottom_obstacle 'sqrt((abs(x - {middle}) - {span / 2})^2 + (y + 1)^2) - 1'",
                  ranks=ranks)
    assert steps["top_fy"] == pytest.approx(on_nodes, rel=2e-3)


@pytest.mark.parametrize("obstacle", ["1 - 1e-3 * t - (y - {1}) + (x - {0} - 0.5)^2 / 50",
                                      "({1} + 0.01 * {0} + 1 - 1e-3 * t) - y - 0.01 * x"])
def test_contact_far_from_the_origin_is_as_at_the_origin(tmp_path, obstacle):
    forces = []
    for shift in [(0, 0), (5e5, 4e6)]:
        write_box(tmp_path, "triangle", 16, warp=lambda p, shift=shift: p + shift)
        forces.append(solve(tmp_path, f"{ELASTIC} -bcs bottom,top -bc_bottom_ux 0 -bc_bottom_uy 0 "
                            "-load_steps 3 -staggered_snes_max_it 20 -staggered_residual_rtol 1e-7 "
                            f"-bc_top_obstacle '{obstacle.format(*shift)}'")["top_fy"])
    assert forces[0][0] < 0 and forces[1] == pytest.approx(forces[0], rel=1e-4)


LEVER = """SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 3;
Rectangle(1) = {-10, -10, 0, 40, 20}; Disk(2) = {0, 0, 0, 5};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
"""


@pytest.mark.parametrize("solid, ranks", [(False, 2), (True, 1)])
def test_a_roller_on_a_coarse_hole_says_that_it_is_locked(tmp_path, solid, ranks):
    (tmp_path / "lever.geo").write_text(LEVER + "Extrude {0, 0, 4} { Surface{3}; Layers{2}; }" * solid)
    options = (f"-mesh lever.geo {ELASTIC} -overwrite -bcs pin,grip -bc_pin_where 'x^2 + y^2 < 25.01' "
               "-bc_pin_un 0 -bc_grip_where x>29.99 -bc_grip_rigid -bc_grip_uy 0.1 "
               + "-bc_grip_uz 0 " * solid)
    assert run(tmp_path, options + "-dry_run", ranks).stderr.count("-bc_pin_un holds") == 1
    if not solid:
        turned = run(tmp_path, options + "-refine")
        assert "-bc_pin_un" not in turned.stderr and abs(turned.steps["grip_fy"][0]) < 1e-6


def test_a_roller_on_a_true_corner_gets_no_warning(tmp_path):
    write_box(tmp_path, "triangle", 8, warp=lambda p: [p[0], p[1] + 0.4 * abs(p[0] - 0.5)])
    assert "_un" not in launch(tmp_path, f"{ELASTIC} -bcs bottom -bc_bottom_un 0 -dry_run").stderr
