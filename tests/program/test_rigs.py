"""Rigid bodies, total forces, rollers, contact and J, against closed forms."""
import numpy as np
import pytest
from harness import ROOT, run
from refined import last_state
from specimens import (MU, POISSON, UNDAMAGED, YOUNG, dimension_of, launch, probes, readings, solve,
                       write_box,
                       write_grid)

ELASTIC = UNDAMAGED + "-model at1 -load_steps 1 "
STRIP = ELASTIC + "-material_poisson 0 "
SOLVERS = [("triangle", "", 1), ("quadrilateral", "-u_pc_type cholesky -staggered_scheme plain", 2),
           ("hexahedron", "-u_pc_type multigrid", 2), ("tetrahedron", "", 1)]


def every_axis(kind, stem, value=0):
    return "".join(f"{stem}{axis} {value} " for axis in "xyz"[:dimension_of(kind)])


@pytest.mark.parametrize("kind, more, ranks", SOLVERS)
def test_a_force_on_a_free_platen_stretches_a_bar(tmp_path, kind, more, ranks):
    write_box(tmp_path, kind, 4, (3, 1, 1), jitter=0.2)
    bar = f"{STRIP} {more} -bcs left,right {every_axis(kind, '-bc_left_u')} -bc_right_fx 2 "
    for rigid in ("-bc_right_rigid", ""):
        steps = solve(tmp_path, bar + rigid, ranks=ranks)
        assert [steps[name][0] for name in ("right_fx", "left_fx",
                                            "right_ux")] == pytest.approx([2, -2, 6 / YOUNG], rel=1e-4)


@pytest.mark.parametrize("kind, more, ranks", SOLVERS)
def test_a_platen_is_rigid_and_passes_on_its_force_and_moment(tmp_path, kind, more, ranks):
    write_box(tmp_path, kind, 6, (3, 1, 1), jitter=0.2)
    solid = dimension_of(kind) == 3
    done = launch(tmp_path, f"{ELASTIC} {more} -bcs left,right -bc_left_rigid "
                  f"{every_axis(kind, '-bc_left_u')} -bc_left_rz 0 "
                  + "-bc_left_rx 0 -bc_left_ry 0 -bc_right_mx 0.3 " * solid
                  + f"-bc_right_rigid -bc_right_about 4,0.5{',0.5' * solid} -bc_right_fy 0.1 "
                  "-bc_right_mz 0.2", ranks=ranks)
    value = {name: column[0] for name, column in done.steps.items()}
    assert [value[name]
            for name in ("right_fy", "right_mz", "left_fy", "left_mz", "left_mx")] == pytest.approx(
        [0.1, 0.2, -0.1, -0.6, -0.3 * solid], abs=1e-4)
    state = last_state(done.output)
    tied = state["nodes"][:, 0] == 3
    shift, turn = ([value[f"right_{kind}{axis}"] for axis in "xyz"] for kind in "ur")
    rigid = shift + np.cross(turn, state["nodes"][tied] - [4, 0.5, 0.5 * solid])
    assert state["displacement"][tied] == pytest.approx(rigid, abs=1e-12)
    work = 0.1 * shift[1] + 0.2 * turn[2] + 0.3 * turn[0]
    assert value["elastic_energy"] == pytest.approx(work / 2, rel=1e-4)


def ring(point):
    return [point[0] * np.cos(point[1]), point[0] * np.sin(point[1]), *point[2:]]


RING = """SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.3; Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; }; Physical Surface("body") = {3};
Physical Curve("pin") = Curve In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1};"""


def test_a_pin_turns_in_a_ring_that_a_round_bearing_lets_turn(tmp_path):
    (tmp_path / "ring.geo").write_text(RING)
    turned = (f"-mesh ring.geo {ELASTIC} -material_ell 0.1 -overwrite -refine -bcs pin,rim -bc_pin_rigid "
              "-bc_pin_rz 1e-3*t "
              "-bc_rim_where 'x^2 + y^2 > 3.99' ")
    held = run(tmp_path, turned + "-bc_rim_ux 0 -bc_rim_uy 0", ranks=2)
    moment = 4 * np.pi * MU * 1e-3 / (1 - 1 / 4)
    assert held.steps["pin_mz"][0] == pytest.approx(moment, rel=0.01)
    assert "Peak force: pin_mz" in held.stdout
    assert abs(run(tmp_path, turned + "-bc_rim_un 0").steps["pin_mz"][0]) < 1e-6 * moment


@pytest.mark.parametrize("kind, ranks", [("quadrilateral", 1), ("hexahedron", 2)])
def test_rollers_on_a_curved_face_widen_a_tube(tmp_path, kind, ranks):
    solid = kind == "hexahedron"
    write_grid(tmp_path, kind, np.linspace(1, 2, 17), np.linspace(0, 1, 17), *[[0, 0.1]] * solid, warp=ring)
    steps = solve(tmp_path, f"{ELASTIC} -bcs left,bottom,top{',back,front' * solid} -bc_left_un -1e-3 "
                  "-bc_bottom_un 0 "
                  f"-bc_top_un 0 {'-bc_back_un 0 -bc_front_uz 0' * solid} "
                  + probes([ring([2, 0.5, 0.05][:2 + solid])]), ranks=ranks)
    lame = [(1 - 2 * POISSON) * r + 4 / r for r in (1, 2)]
    assert np.hypot(*readings(steps, 1, "ux", "uy")[0]) == pytest.approx(1e-3 * lame[1] / lame[0], rel=0.005)


@pytest.mark.parametrize("kind, more, ranks", [("triangle", "", 1), ("triangle", "-refine -refine_h 0.05", 2),
                                               ("hexahedron", "-bc_back_un 0 -u_pc_type multigrid", 1)])
def test_a_turned_model_on_inclined_rollers_breaks_as_the_upright_one(tmp_path, kind, more, ranks):
    cosine, sine = np.cos(np.pi / 6), np.sin(np.pi / 6)
    plate = (f"{UNDAMAGED} -material_gc 0.01 -material_ell 0.12 -load_steps 10 -load_dt 0.0015 {more} "
             f"-bcs bottom,right,top{',back' * (kind == 'hexahedron')} ")
    cells, size = (16, 16, 1)[:dimension_of(kind)], (1, 1, 0.06)
    write_box(tmp_path, kind, cells, size, slit=6)
    upright = solve(tmp_path, plate + "-bc_bottom_uy 0 -bc_right_ux 0 -bc_top_uy t")["top_fy"]
    write_box(tmp_path, kind, cells, size, slit=6,
              warp=lambda p: [cosine * p[0] - sine * p[1], sine * p[0] + cosine * p[1], *p[2:]])
    turned = solve(tmp_path, plate + "-bc_bottom_un 0 -bc_right_un 0 -bc_top_un t", ranks=ranks)
    assert upright[-1] < upright.max() / 2
    tolerance = (0.02 if "refine" in more else 1e-3) * upright.max()
    assert turned["top_fy"] == pytest.approx(cosine * upright, abs=tolerance)
    assert turned["top_fx"] == pytest.approx(-sine * upright, abs=tolerance)


@pytest.mark.parametrize("kind, more, ranks", SOLVERS)
def test_platens_touch_a_block_press_it_and_let_go(tmp_path, kind, more, ranks):
    write_box(tmp_path, kind, 5, jitter=0.2)
    solid = dimension_of(kind) == 3
    pressed = (f"-mesh grid.msh {ELASTIC} {more} "
               f"-bcs top,bottom,left{',back -bc_back_uz 0' if solid else ' -plane stress'} "
               "-bc_left_ux 0 -bc_bottom_obstacle '2 * (y + 0.001)' "
               "-bc_top_obstacle '1.001 - 0.0015 * (3 - abs(t - 3)) - y' ")
    run(tmp_path, pressed + "-load_steps 2", ranks)
    steps = run(tmp_path, pressed + "-load_steps 6 -restart").steps
    squeeze = np.maximum(0.0015 * (3 - abs(steps["t"] - 3)) - 0.002, 0)
    assert steps["top_fy"] == pytest.approx(-YOUNG * squeeze, abs=1e-4)
    assert steps["bottom_fy"] == pytest.approx(YOUNG * squeeze, abs=1e-4)


@pytest.mark.parametrize("load", ["-body_fy -0.5", "-bc_top_fy -0.5", "-bc_top_fy -0.5 -bc_top_rigid"])
def test_a_force_carries_a_block_onto_an_obstacle(tmp_path, load):
    write_box(tmp_path, "triangle", 8)
    steps = solve(tmp_path, f"{STRIP} -bcs bottom,top,origin -bc_origin_ux 0 -bc_bottom_obstacle 'y + 0.01' "
                  f"{load}")
    assert [steps["bottom_fy"][0], steps["bottom_uy"][0]] == pytest.approx([0.5, -0.01], rel=1e-4)


DISC = (f"-mesh {ROOT}/geo/disc.geo {ELASTIC} -refine -refine_h 0.05 -refine_tolerance 0.001 -plane stress "
        "-thickness 2 "
        "-bcs upper_jaw,lower_jaw,poles -bc_upper_jaw_obstacle '25 - 0.1 * t - y' "
        "-bc_lower_jaw_obstacle 'y + 25' ")


def test_the_brazilian_disc_has_its_central_stresses_and_hertzs_width(tmp_path):
    done = run(tmp_path, DISC + "-bc_poles_ux 0", ranks=2)
    assert "warning" not in done.stderr
    force, state = -done.steps["upper_jaw_fy"][0], last_state(done.output)
    central = np.linalg.norm(state["nodes"][state["cells"]].mean(axis=1), axis=1) < 1.5
    tension = 2 * force / (np.pi * 50 * 2)
    assert state["stress"][central, :2].mean(axis=0) == pytest.approx([tension, -3 * tension], rel=0.02)
    gaps = 24.9 - (state["nodes"] + state["displacement"])[:, 1]
    assert gaps.min() > -1e-7
    touching = np.sort(state["nodes"][gaps < 1e-7, 0])
    assert len(touching) > 8
    hertz = np.sqrt(4 * force / 2 * 25 / (np.pi * YOUNG))
    assert [-touching[0], touching[-1]] == pytest.approx([hertz, hertz], abs=np.diff(touching).max())


def test_rollers_between_the_nodes_of_a_coarse_beam_carry_it_from_the_start(tmp_path):
    write_box(tmp_path, "triangle", (7, 1), (21, 1))
    done = launch(tmp_path, f"{STRIP} -refine -refine_h 0.02 -bcs bottom,top,origin -bc_origin_ux 0 "
                  "-bc_bottom_obstacle 'sqrt((abs(x - 10.5) - 10)^2 + (y + 1)^2) - 1' -load_steps 2 "
                  "-bc_top_obstacle 'sqrt((x - 10.5)^2 + (y - 2.01 + 0.01 * t)^2) - 1'", ranks=2)
    timoshenko = 20**3 / (4 * YOUNG) + 1.2 * 20 / (2 * YOUNG)
    assert -done.steps["top_fy"] == pytest.approx([0, 0.01 / timoshenko], abs=0.02 * 0.01 / timoshenko)
    assert done.steps["nodes"][0] < 1000


def compact_tension_rate(force, a):
    x = a / 50
    shape = (2 + x) * (0.886 + 4.64 * x - 13.32 * x**2 + 14.72 * x**3 - 5.6 * x**4) / (1 - x) ** 1.5
    return (force * shape / (10 * np.sqrt(50))) ** 2 * (1 - 0.35**2) / 3000


COMPACT = f"-options_file {ROOT}/options/compact_tension.petscrc -output_every 0 "


def test_a_compact_tension_specimen_has_the_handbooks_j(tmp_path):
    steps = run(tmp_path, COMPACT + "-cracks '' -model at1 -refine_h 0.02 -load_steps 1 -load_dt 0.001",
                ranks=2).steps
    assert steps["front_j"][0] == pytest.approx(compact_tension_rate(steps["upper_pin_fy"][0], 25), rel=0.02)
    assert abs(steps["upper_pin_mz"][0]) < 1e-3 * steps["upper_pin_fy"][0]


@pytest.mark.parametrize("kind, crack, turn, ranks", [
    ("quadrilateral", False, False, 1), ("triangle", True, False, 2),
    ("hexahedron", False, True, 2), ("hexahedron", True, True, 1)])
def test_a_long_strip_releases_its_stored_energy(tmp_path, kind, crack, turn, ranks):
    """With `turn`, the strip lies along z and its front along x."""
    write_box(tmp_path, kind, (160, 40, 2)[:dimension_of(kind)], (8, 2, 0.1), slit=0 if crack else 80,
              warp=(lambda p: [-p[2], p[1], p[0]]) if turn else None)
    tip = "-contour_c_at -0.05,1,4 -contour_c_direction 0,0,2" if turn else "-contour_c_at 4,1 -thickness 3"
    cut = f"-material_ell 0.01 -split none -cracks middle -crack_middle_where {'xz'[turn]}<=4" * crack
    steps = solve(tmp_path, f"{STRIP} -bcs bottom,top {every_axis(kind, '-bc_bottom_u')} "
                  f"{every_axis(kind, '-bc_top_u')} "
                  f"-bc_top_uy 0.01 -contours c -contour_c_radius 0.9 {tip} {cut}", ranks=ranks)
    assert steps["c_j"][0] == pytest.approx(YOUNG * 0.01**2 / 4, rel=0.03)


def test_pressure_on_the_lips_releases_as_much_as_the_same_stress_far_away(tmp_path):
    write_box(tmp_path, "quadrilateral", (160, 40), (8, 2), slit=80)
    steps = solve(tmp_path, f"{STRIP} -bcs bottom,top,lips -bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_ux 0 "
                  "-bc_top_uy 0 -bc_lips_where 'y == 1 && x <= 4' -bc_lips_pressure 0.5 -thickness 3 "
                  "-contours c -contour_c_at 4,1 -contour_c_radius 0.9")
    assert steps["c_j"][0] == pytest.approx(0.5**2 / YOUNG, rel=0.03)


def test_pins_carry_on_after_a_restart(tmp_path):
    options = COMPACT + "-refine_h 0.4 -load_dt 0.07 "
    whole = run(tmp_path, options + "-load_steps 5", output="whole").steps
    run(tmp_path, options + "-load_steps 3")
    resumed = run(tmp_path, options + "-load_steps 5 -restart", ranks=2).steps
    assert whole["upper_pin_fy"][-1] < 0.9 * whole["upper_pin_fy"].max()
    for name in ("upper_pin_fy", "upper_pin_rz"):
        assert resumed[name] == pytest.approx(whole[name], rel=0.02)


@pytest.mark.parametrize("options, words", [
    ("-bc_top_rigid -bc_top_ux t -bc_top_rz 0", ["-bc_top_rigid", "-bc_left_ux"]),
    ("-bc_top_rigid -bc_right_rigid", ["-bc_top_rigid", "-bc_right_rigid"]),
    ("-bc_top_rigid -bc_right_obstacle 1-x", ["-bc_top_rigid", "-bc_right_obstacle"]),
    ("-bc_top_uy t -bc_top_fy 1", ["-bc_top_uy", "-bc_top_fy"]),
    ("-bc_top_rigid -bc_top_rz t -bc_top_mz 1", ["-bc_top_rz", "-bc_top_mz"]),
    ("-bc_top_rigid -bc_top_un 0", ["-bc_top_rigid", "-bc_top_un"]),
    ("-bc_top_un t", ["-bc_top_un", "-bc_left_uy"]),
    ("-bc_top_mz 1", ["-bc_top_mz", "Add -bc_top_rigid"]),
    ("-bc_top_rigid -bc_top_rx 0", ["-bc_top_rx", "2D"]),
    ("-bc_top_fy x", ["-bc_top_fy", "total force"]),
    ("-bc_top_obstacle y-2", ["-bc_top_obstacle", "negative inside"]),
    ("-bc_left_rigid", ["free to turn"]),
    ("-contours c -contour_c_at 5,5 -contour_c_radius 1", ["-contour_c_at", "no node"])])
def test_contradictions_are_named(tmp_path, options, words):
    write_box(tmp_path, "triangle", 4)
    said = launch(tmp_path, f"{ELASTIC} -bcs left,top,right -bc_left_ux 0 -bc_left_uy 0 {options}", status=2,
                  ranks=1 + ("obstacle" in options or "_ux t" in options)).stderr
    assert said.count("cleave: error") == 1 and all(word in said for word in words)


def test_the_check_of_the_supports_knows_rollers_and_contact(tmp_path):
    assert "free to move along x" in run(tmp_path, DISC, status=2, ranks=2).stderr
    write_box(tmp_path, "triangle", 4, warp=lambda p: [p[0], p[1] + p[0] / 2])
    assert "free to move along (1, 0.5, 0)" in launch(tmp_path, f"{ELASTIC} -bcs bottom -bc_bottom_un 0",
                                                      status=2).stderr
