"""A fluid in the cracks, against Sneddon's solutions."""
import math

import numpy as np
import pytest
from harness import run
from refined import summary
from specimens import ELASTICITY, POISSON, ROLLERS, YOUNG, launch, solve, write_box, write_grid

GC = 1e-4
STIFFNESS = YOUNG / (1 - POISSON ** 2)
CRACK = f"{ELASTICITY} -material_gc {GC} -refine -cracks c -crack_c_where 'x^2 + z^2 <= 1 && y == 0' "
QUARTER = CRACK + f"-bcs left,bottom {ROLLERS[2]} "
# A crack that grows along a plane of symmetry breaks two rows of cells, so this one lies within the mesh.
HALF = CRACK + "-bcs left,origin -bc_left_ux 0 -bc_origin_uy 0 "
CRITICAL_VOLUME = math.sqrt(4 * math.pi * GC / STIFFNESS)


def write_half(folder):
    write_grid(folder, "triangle", np.linspace(0, 20, 11), np.linspace(-20, 20, 21))


def driven_pressure(steps, c_w, ell, h):
    toughness = GC * (1 + h / (c_w * ell))
    return (2 * STIFFNESS * toughness ** 2 / (math.pi * 2 * steps["crack_volume"])) ** (1 / 3)


@pytest.mark.parametrize("plane, volume", [("strain -thickness 3", 3 * 2 * math.pi / 4), ("axisymmetric",
                                                                                          16 / 3 / 2)])
def test_the_volume_converges_to_sneddons(tmp_path, plane, volume):
    write_box(tmp_path, "triangle", 10, (20, 20))
    errors = np.array([solve(tmp_path, f"{QUARTER} -model at1 -material_ell {ell} -plane {plane} "
                             "-load_steps 1 "
                             "-crack_pressure 0.001")["crack_volume"][0] for ell in (0.08, 0.04, 0.02)])
    errors = np.abs(errors / (0.001 * volume / STIFFNESS) - 1)
    assert (errors[1:] < 0.6 * errors[:-1]).all() and errors[-1] < 0.02


def test_a_penny_shaped_crack_in_3d_holds_sneddons_volume(tmp_path):
    """Within the error that the axisymmetric model has at this ℓ."""
    write_box(tmp_path, "tetrahedron", 5, (10, 10, 10))
    steps = solve(tmp_path, f"{CRACK} -bcs left,bottom,back {ROLLERS[3]} -model at1 -material_ell 0.08 "
                  "-load_steps 1 -crack_pressure 0.001")
    assert 8 * steps["crack_volume"] == pytest.approx(16 / 3 * 0.001 / STIFFNESS, rel=0.08)


def test_a_slab_in_3d_is_the_same_as_plane_strain(tmp_path):
    options = f"{CRACK} -refine false -model at1 -material_ell 0.2 -load_steps 3 -crack_volume 4e-5*t "
    options = options.replace(" + z^2", "")
    write_box(tmp_path, "quadrilateral", 30, (3, 3))
    flat = solve(tmp_path, f"{options} -bcs left,bottom {ROLLERS[2]} -thickness 0.1")
    write_box(tmp_path, "hexahedron", (30, 30, 1), (3, 3, 0.1))
    solid = solve(tmp_path, f"{options} -bcs left,bottom,back,front {ROLLERS[3]} -bc_front_uz 0 "
                  "-u_pc_type multigrid", ranks=2)
    assert solid["crack_pressure"] == pytest.approx(flat["crack_pressure"], rel=1e-3)
    assert flat["crack_size"][-1] > 1.1 * flat["crack_size"][0]


@pytest.mark.parametrize("model, c_w, ranks", [
    ("at1", 8 / 3, 2), ("at2 -split voldev -staggered_scheme combined", 2, 1),
    ("czm -material_strength 0.25 -split hybrid", math.pi, 1)])
def test_a_crack_driven_by_volume_follows_its_pressure_curve(tmp_path, model, c_w, ranks):
    write_half(tmp_path)
    options = f"-mesh grid.msh {HALF} -model {model} -material_ell 0.05 "
    options += f"-crack_volume {CRITICAL_VOLUME / 5}*t "
    run(tmp_path, options + "-load_steps 4")
    done = run(tmp_path, options + "-load_steps 6 -restart", ranks=ranks)
    steps = done.steps
    assert steps["crack_volume"] == pytest.approx(CRITICAL_VOLUME / 5 * steps["t"], rel=1e-4)
    assert steps["crack_pressure"][3:] == pytest.approx(driven_pressure(steps, c_w, 0.05, 0.0125)[3:],
                                                        rel=0.05)
    gained = steps["elastic_energy"] + steps["fracture_energy"] - steps["external_work"]
    assert np.ptp(gained) < 0.03 * steps["external_work"][-1]
    assert summary(done.output)["peak"]["column"] == "crack_pressure"
    assert summary(done.output)["warnings"] == []


def test_a_given_pressure_bursts_the_part_unless_the_path_is_followed(tmp_path):
    write_half(tmp_path)
    options = f"{HALF} -model at1 -material_ell 0.05 -crack_pressure t "
    steps = solve(tmp_path, options + f"-load_control dissipation -load_increment {GC / 5} -load_steps 5")
    assert steps["crack_pressure"] == pytest.approx(steps["t"])
    assert steps["t"][1:] == pytest.approx(driven_pressure(steps, 8 / 3, 0.05, 0.0125)[1:], rel=0.05)
    write_box(tmp_path, "quadrilateral", 30, (3, 3))
    burst = launch(tmp_path, f"{QUARTER} -model at1 -crack_pressure t -refine false -material_ell 0.2 "
                   "-load_steps 3 -load_dt 0.04", status=3)
    assert "give -crack_volume" in burst.stderr and "crack_pressure = 0.04" in burst.stderr


def test_j_of_a_crack_under_pressure(tmp_path):
    write_box(tmp_path, "triangle", 10, (20, 20))
    steps = solve(tmp_path, f"{QUARTER} -model at1 -material_ell 0.02 -load_steps 1 -crack_pressure 0.01 "
                  "-contours a -contour_a_at 1,0 -contour_a_radius 0.6")
    assert 2 * steps["a_j"] == pytest.approx(math.pi * 0.01 ** 2 / STIFFNESS, rel=0.03)


ON_THE_FACES = "-bc_top_pressure 0.1 -bc_right_pressure 0.15"
IN_SITU = "-initial_stress_yy -0.1 -initial_stress_xx -0.15 -bc_top_uy 0 -bc_right_ux 0"


@pytest.mark.parametrize("more, volume, ranks", [
    (ON_THE_FACES, 2 * math.pi / 4, 1), (f"{IN_SITU} -split hybrid", 2 * math.pi / 4, 2),
    (f"{IN_SITU} -initial_stress_zz -0.15 -plane axisymmetric", 16 / 3 / 2, 1)])
def test_only_the_net_pressure_opens_a_confined_crack(tmp_path, more, volume, ranks):
    write_box(tmp_path, "triangle", 10, (20, 20))
    steps = solve(tmp_path, f"{QUARTER} -bcs left,bottom,top,right -model at1 -material_ell 0.02 {more} "
                  f"-load_steps 1 -crack_volume {0.02 * volume / STIFFNESS}", ranks=ranks)
    assert steps["crack_pressure"] - 0.1 == pytest.approx([0.02], rel=0.05)


def test_a_confined_crack_follows_the_curve_of_the_net_pressure(tmp_path):
    write_half(tmp_path)
    options = (f"-mesh grid.msh {HALF} -bcs left,origin,top,bottom,right -bc_bottom_pressure 0.5 "
               "-bc_top_pressure 0.5 -bc_right_pressure 0.75 -model at1 -material_ell 0.1 "
               f"-crack_volume {CRITICAL_VOLUME / 5}*(t+2) ")
    run(tmp_path, options + "-load_steps 2")
    done = run(tmp_path, options + "-load_steps 3 -restart")
    assert done.steps["crack_pressure"][1:] - 0.5 == pytest.approx(
        driven_pressure(done.steps, 8 / 3, 0.1, 0.025)[1:], rel=0.05)
    assert summary(done.output)["warnings"] == []


EDGE_CRACK = CRACK + "-bcs right -bc_right_ux 0 -bc_right_uy 0 -model at1 -material_ell 0.02 -load_steps 1 "


@pytest.mark.parametrize("split, ranks", [("spectral", 1), ("hybrid", 2)])
def test_an_edge_crack_holds_the_volume_that_its_stress_intensity_gives(tmp_path, split, ranks):
    """K = 1.1215 p √(π a), and the volume is 2 / p times the integral of K² / E' over a."""
    write_half(tmp_path)
    volume = 1.1215 ** 2 * math.pi * 0.005 / STIFFNESS
    done = launch(tmp_path, f"{EDGE_CRACK} -split {split} -crack_volume {volume}", ranks=ranks)
    assert done.steps["crack_pressure"] == pytest.approx([0.005], rel=0.05)
    assert summary(done.output)["warnings"] == []


def test_an_edge_crack_under_other_loads_is_warned_of(tmp_path):
    write_half(tmp_path)
    done = launch(tmp_path, f"{EDGE_CRACK} -bcs right,top,bottom -bc_top_pressure 0.01 "
                  "-bc_bottom_pressure 0.01 -crack_pressure 0.015", ranks=2)
    assert [warning["kind"] for warning in summary(done.output)["warnings"]] == ["crack_mouth"]


@pytest.mark.parametrize("confinement, more", [
    (0, "-bc_right_ux 0"), (0.1, f"{IN_SITU} -initial_stress_zz -0.15 -bc_left_ux 0")])
def test_an_edge_or_confined_crack_in_a_slab_is_as_in_plane_strain(tmp_path, confinement, more):
    """Under confinement they differ by terms of the order of ℓ, as the slab is wet across the plane too."""
    options = (f"{CRACK.replace(' + z^2', '')} -refine false -model at1 -material_ell 0.2 -load_steps 1 "
               f"-crack_volume 4e-5 -bc_bottom_uy 0 -bc_top_uy 0 {more} -bcs right,bottom,top"
               + ",left" * (confinement > 0))
    write_box(tmp_path, "quadrilateral", 30, (3, 3))
    flat = solve(tmp_path, f"{options} -thickness 0.1")["crack_pressure"]
    write_box(tmp_path, "hexahedron", (30, 30, 1), (3, 3, 0.1))
    solid = solve(tmp_path, f"{options},back,front -bc_back_uz 0 -bc_front_uz 0", ranks=2)["crack_pressure"]
    assert solid - confinement == pytest.approx(flat - confinement, rel=0.05 if confinement else 1e-3)


def test_the_fluid_lifts_a_rigid_lid_off_a_cooled_layer(tmp_path):
    """The crack cuts the column in two: the lid's load fixes the pressure, and the volume its lift."""
    write_box(tmp_path, "quadrilateral", (2, 100), (1, 1))
    steps = solve(tmp_path, f"{ELASTICITY} -material_poisson 0 -model at1 -material_gc 1 -material_ell 0.02 "
                  "-cracks "
                  "middle -bcs left,right,bottom,top -bc_left_un 0 -bc_right_un 0 -bc_bottom_uy 0 "
                  "-bc_top_rigid "
                  "-bc_top_fy -0.01 -crack_volume 0.01*t -load_steps 2 -plane stress -temperature -1 "
                  "-material_expansion 1e-5", ranks=2)
    assert steps["crack_pressure"] == pytest.approx([0.01] * 2, rel=0.01)
    assert steps["top_uy"] == pytest.approx(0.01 * steps["t"] - (0.01 / YOUNG + 1e-5), rel=0.005)


@pytest.mark.parametrize("options, words", [
    ("-crack_volume t", "no crack to hold"), ("-crack_pressure x", "one pressure"),
    ("-crack_pressure 1 -crack_volume 1", "Give one of the two")])
def test_what_has_no_meaning_is_refused(tmp_path, options, words):
    write_box(tmp_path, "triangle", 2)
    options += f" {ELASTICITY} -material_gc 1 -material_ell 1 -bcs left,bottom {ROLLERS[2]} -load_steps 1"
    assert words in launch(tmp_path, options, status=2).stderr
