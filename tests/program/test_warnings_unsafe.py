"""Answers that are unsafe get a warning, and the sound models that look like them get none."""
import re

import numpy as np
import pytest
from harness import ROOT, run
from specimens import dimension_of, graded, launch, write_box, write_grid
from test_warnings import dry, share, warnings

YOUNG = 1000


def bent(kind, curvature, length, depth):
    """The options that turn the right end of a beam, which is held at its left end. Its ends stay plane."""
    held = "-bc_left_uz 0" if dimension_of(kind) == 3 else "-plane stress"
    return (f"-material_young {YOUNG} -material_poisson 0 -split none -bcs left,right,origin -bc_left_ux 0 "
            f"-bc_origin_uy 0 {held} -bc_right_ux '{curvature * length}*t*(y - {depth / 2})' "
            + "-bc_left_uy 0 " * (dimension_of(kind) == 3))


def at1(strength, ell):
    return f"-model at1 -material_ell {ell} -material_gc {8 * ell * strength ** 2 / (3 * YOUNG)} "


def beam(folder, kind, along, through, length, depth, width=1):
    write_box(folder, kind, (along, through, 1)[:dimension_of(kind)], (length, depth, width))


@pytest.mark.parametrize("kind, ranks", [("quadrilateral", 1), ("hexahedron", 2)])
@pytest.mark.parametrize("model", ["", "-model czm -material_strength 1 -driving_force rankine"])
def test_a_stress_above_the_strength_in_large_cells(tmp_path, kind, ranks, model):
    """The outer cells lie at a border that cannot crack. Their centres carry t times the strength."""
    beam(tmp_path, kind, 8, 4, 1, 2, 0.25)
    options = (bent(kind, 1 / (0.75 * YOUNG), 1, 2) + at1(1, 0.01) + model + " -load_steps 1 "
               "-bcs left,right,origin,top,bottom -bc_top_phi 0 -bc_bottom_phi 0 ")
    assert warnings(launch(tmp_path, options + "-load_dt 0.98", ranks=ranks)) == {}
    done = launch(tmp_path, options + "-load_dt 1.2", ranks=ranks)
    assert done.steps["crack_size"][0] == 0
    root_mean_square = 1.2 * np.sqrt(1 + (0.25 / 0.75) ** 2 / 3)
    assert share(warnings(done)["overload"]) == pytest.approx(root_mean_square - 1, abs=0.01)


@pytest.mark.parametrize("model", ["at1", "at2", "czm -material_strength 1"])
def test_a_uniform_bar_is_never_overloaded(tmp_path, model):
    write_box(tmp_path, "quadrilateral", 1)
    done = launch(tmp_path, f"-material_young {YOUNG} -material_poisson 0.2 {at1(1, 0.01)} -model {model} "
                  "-bcs left,right,origin -bc_left_ux 0 -bc_origin_uy 0 -bc_right_ux 1e-4*t -load_steps 13")
    assert done.steps["right_fx"][-1] < done.steps["right_fx"].max()
    assert "overload" not in warnings(done)


@pytest.mark.parametrize("kind, more, ranks", [("quadrilateral", "", 1), ("triangle", "-plane strain", 2)])
def test_a_band_that_only_shrinks_is_not_closed(tmp_path, kind, more, ranks):
    write_box(tmp_path, kind, 20, (10, 10))
    cooled = (f"-material_young {YOUNG} -material_poisson 0.3 {at1(100, 1)} -load_steps 1 -cracks flaw "
              "-crack_flaw_where 'y == 5 && x < 6' -bcs bottom,top,origin -bc_bottom_uy 0 -bc_origin_ux 0 "
              f"-material_expansion 1e-5 -temperature -400 -plane stress {more} ")
    for split in ("none", "no_tension", "hybrid"):
        assert warnings(launch(tmp_path, f"{cooled} -bc_top_ty 0.001 -split {split}", ranks=ranks)) == {}
    assert "closed_crack" in warnings(launch(tmp_path, cooled + "-bc_top_ty -0.01 -split none", ranks=ranks))


HOLED = """SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 2; DefineConstant[r = 3];
Rectangle(1) = {-10, -10, 0, 20, 20}; Disk(2) = {0, 0, 0, r};
BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
"""


@pytest.mark.parametrize("radius, pull",
                         [(2.5, -5e-4), (2, -5e-4), (1.4, -5e-4), (2.5, 1.5e-4), (1.3, 1.5e-4)])
def test_a_round_hole_is_no_sharp_notch(tmp_path, radius, pull):
    (tmp_path / "holed.geo").write_text(HOLED)
    done = run(tmp_path, f"-mesh holed.geo -mesh_parameters r={radius} -material_young 30000 "
               "-material_poisson 0.2 -material_gc 0.01 -material_ell 1 -refine -load_steps 30 "
               "-bcs bottom,top -bc_bottom_where y==-10 -bc_bottom_ux 0 -bc_bottom_uy 0 "
               f"-bc_top_where y==10 -bc_top_uy {pull}*t")
    assert warnings(done) == {}


HALF_STRIP = ("-material_young 3000 -material_poisson 0 -material_gc 0.1 -material_ell 0.4 -model at1 "
              "-split none -bcs ligament,top -bc_ligament_where 'y == 0 && x >= 8' -bc_top_ux 0 "
              "-load_steps 24 -load_stop_force top_fy -load_stop_fraction 0.9 ")


@pytest.mark.parametrize("kind, more, ranks", [
    ("quadrilateral", "-bc_ligament_uy 0", 1), ("triangle", "-bc_ligament_un 0 -refine -refine_h 0.2", 2),
    ("hexahedron", "-bc_ligament_uy 0 -bc_top_uz 0", 2)])
def test_a_crack_on_a_plane_of_symmetry_holds_past_griffiths_load(tmp_path, kind, more, ranks):
    h = 1 if "refine" in more else 0.2
    beam(tmp_path, kind, round(20 / h), round(3 / h), 20, 3, 0.2)
    pulled = f"{HALF_STRIP} {more} -bc_top_uy 0.008+0.00025*t "
    held = launch(tmp_path, pulled, ranks=ranks)
    # The whole strip releases E ε² H / 2, and its cells are as tough as G_c (1 + 3h / 8ℓ).
    opening = np.sqrt(2 * 6 * 0.1 * (1 + 3 * 0.2 / 3.2) / 3000) / 2
    griffith = opening * held.steps["top_fy"][0] / held.steps["top_uy"][0]
    message = warnings(held)["sharp_notch"]
    assert float(re.search(r"top_fy = ([\d.]+)", message)[1]) == pytest.approx(griffith, rel=0.04)
    cured = launch(tmp_path, pulled + "-cracks tip -crack_tip_where 'y == 0 && x == 8'", ranks=ranks)
    assert warnings(cured) == {}


def test_the_edge_of_a_support_under_pressure_is_no_notch(tmp_path):
    beam(tmp_path, "quadrilateral", 100, 15, 20, 3)
    done = launch(tmp_path, HALF_STRIP + "-bc_ligament_uy 0 -bc_top_uy -0.008-0.00025*t")
    assert done.steps["crack_size"][-1] > 0 and "sharp_notch" not in warnings(done)


def greatest_stress(steps, curvature, volume):
    """Returns the elastic stress at a beam's surface under the largest moment. Its energy is M κ L / 2."""
    return (6 * steps["elastic_energy"] / (curvature * steps["t"]) / volume).max()


@pytest.mark.parametrize("kind, more, ranks", [("quadrilateral", "", 1), ("triangle", "-refine", 2),
                                               ("hexahedron", "", 2)])
def test_an_ell_that_is_large_against_a_bent_wall(tmp_path, kind, more, ranks):
    """The beam is 2 deep, so its surface reaches the strength at t = 1."""
    beam(tmp_path, kind, 10, 20, 1, 2, 0.1)
    options = f"{bent(kind, 1 / YOUNG, 1, 2)} {more} -load_dt 0.1 "
    done = launch(tmp_path, options + at1(1, 0.27) + "-load_steps 20", ranks=ranks)
    assert "about 2 thick" in warnings(done)["large_ell"]
    assert greatest_stress(done.steps, 1 / YOUNG, 2 * 0.1 ** (kind == "hexahedron")) > 1.15
    assert warnings(launch(tmp_path, options + at1(1, 0.27) + "-load_steps 10", ranks=ranks)) == {}


def test_the_ell_that_is_advised_for_a_bent_wall(tmp_path):
    beam(tmp_path, "triangle", 2, 8, 0.5, 2)
    options = bent("triangle", 1 / YOUNG, 0.5, 2) + "-refine -load_dt 0.05 "
    large = launch(tmp_path, options + at1(1, 0.5) + "-load_steps 30")
    ell = float(re.search(r"-material_ell (\S+)", warnings(large)["large_ell"])[1])
    cured = launch(tmp_path, options + at1(1, ell) + "-load_steps 25")
    assert "large_ell" not in warnings(cured) and cured.steps["crack_size"][-1] > 1
    assert greatest_stress(cured.steps, 1 / YOUNG, 1) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("kind, along, through, ranks", [
    ("triangle", 10, 1, 1), ("triangle", 30, 3, 2), ("triangle", 80, 8, 1), ("quadrilateral", 10, 1, 1),
    ("quadrilateral", 5, 4, 2), ("quadrilateral", 40, 4, 1), ("tetrahedron", 10, 1, 2),
    ("tetrahedron", 30, 3, 1), ("hexahedron", 10, 2, 1), ("hexahedron", 40, 4, 2), ("prism", 30, 3, 1)])
def test_too_few_cells_through_a_bent_wall(tmp_path, kind, along, through, ranks):
    width = 10 / along
    beam(tmp_path, kind, along, through, 10, 1, width)
    done = launch(tmp_path, bent(kind, 1e-3, 10, 1) + at1(1e3, 0.1) + "-load_steps 1", ranks=ranks)
    exact = YOUNG * 1e-6 / 24 * 10 * width ** (dimension_of(kind) - 2)
    excess = done.steps["elastic_energy"][0] / exact - 1
    assert list(warnings(done)) == ["thin_wall"] * int(excess > 0.18)
    if excess > 1.5:
        assert "far too stiff" in warnings(done)["thin_wall"]
    elif 0.18 < excess < 0.7:
        assert share(warnings(done)["thin_wall"]) == pytest.approx(excess, rel=0.4)


@pytest.mark.parametrize("load", ["-bc_right_ux 0.01", "-bc_left_ux 1 -bc_right_ux 1",
                                  "-material_expansion 1e-5 -temperature 100"])
def test_a_thin_wall_that_is_not_bent(tmp_path, load):
    beam(tmp_path, "triangle", 10, 1, 10, 1)
    done = launch(tmp_path, f"-material_young {YOUNG} -material_poisson 0.3 {at1(1e3, 0.1)} "
                  f"-bcs left,right,origin -bc_left_ux 0 -bc_origin_uy 0 -load_steps 1 {load}")
    assert warnings(done) == {}


@pytest.mark.parametrize("ranks", [1, 2])
def test_j_on_the_curved_front_of_a_penny_shaped_crack(tmp_path, ranks):
    """An eighth of a large body, on a polar grid. Sneddon has K = 2 σ √(a / π) all around the crack."""
    def polar(point):
        return point[0] * np.cos(point[2]), point[1], point[0] * np.sin(point[2])
    write_grid(tmp_path, "hexahedron", [*np.linspace(0.02, 0.4, 4)[:-1], *(0.4 + graded(0.06, 1.2, 8))],
               graded(0.06, 0.6, 8), np.linspace(0, np.pi / 2, 13), warp=polar)
    points = {"edge": "1,0,0", "middle": "0.8,0,0.6"}
    contours = "".join(f"-contour_{name}_at {at} -contour_{name}_direction {at} -contour_{name}_radius 0.5 "
                       for name, at in points.items())
    steps = launch(tmp_path, f"-material_young {YOUNG} -material_poisson 0.3 {at1(1e3, 0.1)} -load_steps 1 "
                   "-bcs ligament,top,back,front -bc_ligament_where 'y == 0 && x^2 + z^2 > 0.999' "
                   "-bc_ligament_uy 0 -bc_back_uz 0 -bc_front_ux 0 -bc_top_ty 1 -contours edge,middle "
                   + contours, ranks=ranks).steps
    for name in points:
        assert np.sqrt(2 * steps[f"{name}_j"][0] * YOUNG / (1 - 0.3 ** 2)) == pytest.approx(
            2 / np.sqrt(np.pi), rel=0.04)


def test_j_on_the_curved_front_of_an_initial_crack(tmp_path):
    """The same body as a ring gives the reference, since the band makes the crack blunt and longer."""
    radii, heights = [*np.linspace(0.02, 0.4, 4)[:-1], *(0.4 + graded(0.06, 1.2, 8))], graded(0.06, 0.6, 8)
    options = (f"-material_young {YOUNG} -material_poisson 0.3 {at1(1e3, 0.02)} -split none -load_steps 1 "
               "-cracks penny -crack_penny_where 'y == 0 && x^2 + z^2 < 0.9' -bc_bottom_uy 0 -bc_top_ty 1 "
               "-contours c -contour_c_radius 0.55 ")
    write_grid(tmp_path, "quadrilateral", radii, heights)
    ring = launch(tmp_path, options + "-plane axisymmetric -bcs bottom,top -contour_c_at 1,0").steps["c_j"][0]
    write_grid(tmp_path, "hexahedron", radii, heights, np.linspace(0, np.pi / 2, 19),
               warp=lambda point: (point[0] * np.cos(point[2]), point[1], point[0] * np.sin(point[2])))
    solid = launch(tmp_path, options + "-bcs bottom,top,back,front -bc_back_uz 0 -bc_front_ux 0 "
                   "-contour_c_at 0.8,0,0.6 -contour_c_direction 0.8,0,0.6", ranks=2)
    assert solid.steps["c_j"][0] == pytest.approx(ring, rel=0.06)


def test_the_note_on_rankines_driver_gives_the_work_of_a_crack(tmp_path):
    write_box(tmp_path, "quadrilateral", (200, 1), (10, 1))
    options = ("-model czm -split none -material_young 3500 -material_poisson 0.35 -material_gc 20 "
               "-material_ell 1 -material_strength 'abs(x - 5) < 0.1 ? 79 : 80' -bcs left,right,top,bottom "
               "-bc_left_ux 0 -bc_left_phi 0 -bc_right_ux t -bc_right_phi 0 -bc_top_uy 0 -bc_bottom_uy 0 "
               "-load_steps 200 -load_dt 0.005 -output_every 0 ")
    done = launch(tmp_path, options + "-driving_force rankine")
    noted = float(re.search(r"note: .* effective Gc of about ([\d.]+\d)", done.stderr)[1])
    assert done.steps["external_work"][-1] == pytest.approx(noted, rel=0.03)
    assert "effective" not in dry(tmp_path, "-mesh grid.msh " + options)


@pytest.mark.parametrize("kind, ranks", [("triangle", 1), ("hexahedron", 2)])
@pytest.mark.parametrize("values, is_thin", [
    ("-material_gc 'abs(y - 1) < 0.1 ? 0.01 : 0.1'", True),
    ("-material_gc 'abs(y - 1) < 0.1 ? 0.05 : (y > 1.3 ? 10 : 0.1)'", True),
    ("-material_gc 'abs(y - 1) < 0.1 ? 1 : 0.1'", True),
    ("-material_gc '0.1 - 0.09 * exp(-(y - 1)^2 / 0.01)'", True),
    ("-model czm -material_strength 'abs(y - 1) < 0.1 ? 1 : 3'", True),
    ("-material_gc 'abs(y - 1) < 0.1 ? 0.098 : 0.1'", False),
    ("-material_gc 'abs(y - 1) < 0.5 ? 0.05 : 0.1'", False),
    ("-material_gc '0.1 * (1 + 2 * y)'", False),
    ("-material_gc '0.1 * (1.2 + 0.2 * sin(9 * x) * cos(5 * y))'", False),
    ("-material_gc 'abs(y - 1) < 0.1 && x < 0.2 && z < 0.2 ? 0.01 : 0.1'", False)])
def test_which_layers_of_a_formula_are_too_thin(tmp_path, kind, ranks, values, is_thin):
    write_box(tmp_path, kind, (3, 40, 3)[:dimension_of(kind)], (0.6, 2, 0.6))
    said = dry(tmp_path, "-mesh grid.msh -material_young 30000 -material_poisson 0.2 -material_gc 0.1 "
               f"-material_ell 0.2 -load_steps 1 -bcs bottom -bc_bottom_ux 0 -bc_bottom_uy 0 {values} "
               + "-bc_bottom_uz 0" * (kind == "hexahedron"), ranks=ranks)
    assert said.count("too thin for ell") == said.count("warning") == is_thin


@pytest.mark.parametrize("shift, words, ranks", [(0.5, "overlap", 1), (1, "not joined", 2), (2, None, 1)])
def test_a_dry_run_of_the_mesh_alone_looks_at_its_pieces(tmp_path, shift, words, ranks):
    (tmp_path / "two.geo").write_text('SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.3;\n'
                                      "Rectangle(1) = {0, 0, 0, 1, 1};\n"
                                      f"Rectangle(2) = {{{shift}, 0, 0, 1, 1}};\n")
    done = run(tmp_path, "-mesh two.geo -dry_run", ranks)
    assert ("it is in order" in done.stdout) == (words is None)
    assert done.stderr.count(words) == 1 if words else "warning" not in done.stderr


def test_a_lip_on_rollers_is_no_plane_of_symmetry(tmp_path):
    """The shear example holds one lip of its slit. Taken for a half model, it would have twice its J."""
    done = run(tmp_path, ["-options_file", ROOT / "options" / "shear.petscrc", "-load_steps", 4,
                          "-load_dt", 20])
    assert "sharp_notch" not in warnings(done)
