"""Each trap gives its warning, its cure gives the right answer and none, and sound models give none."""
import json
import re

import numpy as np
import pytest
from harness import run
from specimens import launch, write_box, write_grid

CONCRETE = "-material_young 30000 -material_poisson 0.2 -material_gc 0.1 "


def warnings(done):
    """By kind. They are on the terminal too, once each."""
    listed = json.loads((done.output / "run.json").read_text())["warnings"]
    assert done.stderr.count("cleave: warning:") == len(listed)
    assert all(each["message"] in done.stderr for each in listed)
    return {each["kind"]: each["message"] for each in listed}


def share(message):
    return float(re.search(r"([\d.]+) %", message)[1]) / 100


def dry(folder, options, **more):
    return run(folder, options + " -dry_run", **more).stderr


BEAM = (CONCRETE + "-material_ell 8 -model czm -material_strength 3 -load_steps 1 -bcs pin,roller,load "
        "-bc_pin_where 'x == 0 && y == 0' -bc_pin_ux 0 -bc_pin_uy 0 -bc_roller_where 'x == 200 && y == 0' "
        "-bc_roller_uy 0 -bc_load_where 'x == 100 && y == 80' -bc_load_uy -0.002 ")
PADS = ("-regions pads -region_pads_young 3e6 -region_pads_unbreakable -region_pads_where "
        "'(y < 16 && abs(x - 100) > 84) || (y > 64 && abs(x - 100) < 12)' ")


@pytest.mark.parametrize("kind, ranks", [("triangle", 1), ("quadrilateral", 2)])
def test_point_supports_and_their_pads(tmp_path, kind, ranks):
    forces, found = {}, {}
    for n in (50, 100):
        write_box(tmp_path, kind, (n, n * 2 // 5), (200, 80))
        for pads in ("", PADS):
            done = launch(tmp_path, BEAM + "-plane stress " + pads, ranks=ranks)
            forces[n, pads], found[n, pads] = done.steps["load_fy"][0], warnings(done)
    assert share(found[50, ""]["point_support"]) == pytest.approx(1 - forces[100, ""] / forces[50, ""],
                                                                  rel=0.5)
    assert forces[100, PADS] == pytest.approx(forces[50, PADS], rel=0.02)
    assert found[50, PADS] == found[100, PADS] == {}


def test_line_supports_in_3d_and_on_a_refined_mesh(tmp_path):
    write_box(tmp_path, "tetrahedron", (10, 4, 2), (200, 80, 40))
    held = BEAM + "-bc_pin_uz 0 -bc_roller_uz 0 -refine -refine_tolerance 0.2"
    assert list(warnings(launch(tmp_path, held))) == ["point_support"]


BAR = (CONCRETE + "-material_ell 5 -model czm -material_strength 3 -load_steps 50 -bcs left,right,origin "
       "-bc_left_ux 0 -bc_right_ux 0.002*t -bc_origin_uy 0 ")
WEAK = "-regions weak -region_weak_strength 2.9 -region_weak_where "


@pytest.mark.parametrize("kind, more, ranks", [("quadrilateral", "-plane stress", 1),
                                               ("hexahedron", "-bc_left_uz 0 -bc_left_uy 0", 2)])
def test_a_crack_along_a_grip_costs_half(tmp_path, kind, more, ranks):
    write_box(tmp_path, kind, (100, 2, 1)[:2 + (kind == "hexahedron")], (50, 2, 1))
    bar = f"{BAR} {more} -material_poisson 0 -bc_right_uy 0 {WEAK} 'x > 40' "
    gripped = launch(tmp_path, bar + "-bc_left_phi 0", ranks=ranks)
    assert "-bc_right_phi 0" in warnings(gripped)["crack_at_support"]
    assert gripped.steps["fracture_energy"][-1] == pytest.approx(0.1, rel=0.1)
    cured = launch(tmp_path, bar + "-bc_left_phi 0 -bc_right_phi 0", ranks=ranks)
    assert warnings(cured) == {}
    assert cured.steps["fracture_energy"][-1] == pytest.approx(0.2, rel=0.05)


def test_half_a_crack_is_right_on_a_plane_of_symmetry(tmp_path):
    write_box(tmp_path, "quadrilateral", (100, 2), (50, 2))
    half = launch(tmp_path, f"{BAR} -plane stress -bc_right_phi 0 {WEAK} 'x < 2'")
    assert half.steps["fracture_energy"][-1] == pytest.approx(0.1, rel=0.1)
    assert warnings(half) == {}


GLUED = ("-material_young 3000 -material_poisson 0 -material_gc 0.05 -material_strength 6 -model czm "
         "-regions steel -region_steel_where 'abs(y - 1) > 0.1' -region_steel_young 210000 "
         "-region_steel_unbreakable -bcs bottom,top -bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_ux 0 "
         "-bc_top_uy 0.00005*t -load_steps 14 ")


def test_a_thin_layer_and_the_length_that_is_advised(tmp_path):
    write_box(tmp_path, "quadrilateral", (4, 20), (1, 2))
    thin = launch(tmp_path, GLUED + "-material_ell 0.5")
    message = warnings(thin)["thin_region"]
    assert "y = 0.9 to 1.1" in message and "about 0.2 thick" in message
    assert thin.steps["top_fy"].max() > 1.3 * 6
    ell = re.search(r"-material_ell (\S+)", message)[1]
    write_grid(tmp_path, "quadrilateral", [0, 0.01], [0, *np.linspace(0.9, 1.1, 41), 2])
    cured = launch(tmp_path, GLUED + f"-material_ell {ell} -load_dt 0.2 -load_steps 70")
    assert cured.steps["top_fy"].max() == pytest.approx(6 * 0.01, rel=0.02)
    assert warnings(cured) == {}


@pytest.mark.parametrize("kind, ranks", [("triangle", 1), ("tetrahedron", 2)])
@pytest.mark.parametrize("layer, words", [
    ("'abs(y - 1) < 0.1' -region_a_gc 0.05", "too thin for ell"),
    ("'abs(y - 1) < 0.1' -region_a_gc 0.05 -material_ell 0.05", "two cells thick"),
    ("'abs(y - 1) < 0.1' -region_a_gc 0.098", None),
    ("'abs(y - 1) < 0.1' -region_a_young 3e10", None),
    ("'abs(y - 1) < 0.5' -region_a_gc 0.05", None)])
def test_which_regions_are_too_thin(tmp_path, kind, ranks, layer, words):
    write_box(tmp_path, kind, (3, 20, 3)[:2 + (kind == "tetrahedron")], (0.6, 2, 0.6))
    held = "-bc_bottom_uz 0" if kind == "tetrahedron" else ""
    said = dry(tmp_path, f"-mesh grid.msh {CONCRETE} -material_ell 0.2 -load_steps 1 -bcs bottom "
               "-bc_bottom_ux 0 "
               f"-bc_bottom_uy 0 {held} -regions a -region_a_where {layer}", ranks=ranks)
    assert said.count(words) == 1 if words else "warning" not in said


STRIP = ("-material_young 3000 -material_poisson 0 -material_gc 0.1 -material_ell 0.4 -model at1 -split none "
         "-bcs bottom,top -bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_ux 0 -bc_top_uy 0.016+0.0005*t "
         "-load_steps 24 "
         "-load_stop_force top_fy -load_stop_fraction 0.9 ")


@pytest.mark.parametrize("kind, more, ranks", [
    ("triangle", "-refine -refine_h 0.2", 2), ("quadrilateral", "", 1),
    ("hexahedron", "-bc_bottom_uz 0", 1)])
def test_a_meshed_notch_holds_past_griffiths_load(tmp_path, kind, more, ranks):
    h = 1 if "refine" in more else 0.2
    cells = (round(20 / h), round(6 / h), 1)[:2 + (kind == "hexahedron")]
    write_box(tmp_path, kind, cells, (20, 6, 0.2), slit=round(8 / h))
    held = launch(tmp_path, STRIP + more, ranks=ranks)
    message = warnings(held)["sharp_notch"]
    # A long strip releases E ε² H / 2, and its cells are as tough as G_c (1 + 3h / 8ℓ).
    opening = np.sqrt(2 * 6 * 0.1 * (1 + 3 * 0.2 / 3.2) / 3000)
    griffith = opening * held.steps["top_fy"][0] / held.steps["top_uy"][0]
    assert float(re.search(r"top_fy = ([\d.]+)", message)[1]) == pytest.approx(griffith, rel=0.04)
    assert held.steps["top_fy"].max() > 1.05 * griffith
    if kind == "hexahedron":
        assert "Put an initial crack on its front" in message
        seed = "-cracks tip -crack_tip_where 'y == 3 && x == 8'"
    else:
        seed, = re.findall('-cracks tip.*"', message)
    cured = launch(tmp_path, f"{STRIP} {more} {seed}", ranks=ranks)
    assert warnings(cured) == {}
    assert cured.steps["top_uy"][cured.steps["top_fy"].argmax()] == pytest.approx(opening, rel=0.06)


def test_locking_and_the_ratio_that_is_advised(tmp_path):
    def tube(point):
        return point[0] * np.array([np.cos(point[1]), np.sin(point[1])])
    write_grid(tmp_path, "quadrilateral", np.linspace(10, 20, 13), np.linspace(0, np.pi / 2, 25), warp=tube)
    options = ("-material_young 1000 -material_gc 1000 -material_ell 2 -model at1 -load_steps 1 "
               "-bcs bottom,top,left "
               "-bc_bottom_uy 0 -bc_top_ux 0 -bc_left_pressure 1 -probes in -probe_in_at 10,0 "
               "-material_poisson ")
    locked = launch(tmp_path, options + "0.499")
    lame = 1.5 * 10 * 400 / (1000 * 300)
    assert share(warnings(locked)["locking"]) == pytest.approx(lame / locked.steps["in_ux"][0] - 1, rel=0.5)
    assert "lock" in dry(tmp_path, f"-mesh grid.msh {options} 0.499", ranks=2)
    cured = launch(tmp_path, options + "0.45")
    assert cured.steps["in_ux"][0] == pytest.approx(lame, rel=0.02)
    assert warnings(cured) == warnings(launch(tmp_path, options + "0.499 -plane stress")) == {}


TWO = """SetFactory("OpenCASCADE"); DefineConstant[ shift = 10, solid = 0, fuse = 0 ]; Mesh.MeshSizeMax = 1.5;
If (solid) Box(1) = {0, 0, 0, 10, 10, 3}; Box(2) = {shift, 0, 0, 10, 10, 3};
Else Rectangle(1) = {0, 0, 0, 10, 10}; Rectangle(2) = {shift, 0, 0, 10, 10}; EndIf
If (fuse && solid) BooleanFragments{ Volume{:}; Delete; }{} EndIf
If (fuse && !solid) BooleanFragments{ Surface{:}; Delete; }{} EndIf
"""


@pytest.mark.parametrize("solid, more, ranks", [(0, "", 1), (0, "-refine", 2), (1, "-bc_a_uz 0", 2)])
@pytest.mark.parametrize("parameters, expected", [
    ("shift=10", {"pieces": "touch at x = 10, y = 0 to 10"}), ("shift=5", {"overlap": "overlap"}),
    ("shift=11", {}), ("shift=5,fuse=1", {})])
def test_pieces_that_touch_or_overlap(tmp_path, solid, more, ranks, parameters, expected):
    (tmp_path / "two.geo").write_text(TWO)
    found = warnings(run(tmp_path, f"-mesh two.geo -mesh_parameters solid={solid},{parameters} {CONCRETE} "
                         f"{more} "
                         "-material_ell 4 -load_steps 1 -bcs a -bc_a_where y==0 -bc_a_ux 0 -bc_a_uy 1e-4",
                         ranks))
    assert list(found) == list(expected) and all(words in found[kind] for kind, words in expected.items())
    if "overlap" in found:
        assert share(found["overlap"]) == pytest.approx(1 / 3, rel=0.15)


BLOCK = CONCRETE + "-material_ell 1 -model at1 -bcs bottom,top,origin -bc_bottom_uy 0 -bc_origin_ux 0 "


def test_a_block_that_is_broken_throughout_has_its_peak_named(tmp_path):
    write_box(tmp_path, "quadrilateral", 20, (10, 10))
    done = launch(tmp_path, BLOCK + "-material_poisson 0.3 -bc_top_uy -0.002*t -load_steps 60")
    assert list(warnings(done)) == ["diffuse_damage"]
    # Only the lateral strain, ν / (1 - ν) of the axial one, drives damage: μ ε² = 3 G_c / 16 ℓ.
    strength = 30000 / (1 - 0.3 ** 2) * (0.7 / 0.3) * np.sqrt(3 * 0.1 / 16 / (30000 / 2.6))
    peak = float(re.search(r"Peak force: top_fy = (\S+) in step 14", done.stdout)[1])
    assert -peak == pytest.approx(10 * strength, rel=1 / 14)
    summary = json.loads((done.output / "run.json").read_text())
    assert summary["first_failure"]["step"] == 14 and summary["peak"]["step"] == 60
    sheared = launch(tmp_path, BLOCK
                     + "-bc_top_uy -0.002*t -load_steps 12 -split voldev -regions a -region_a_gc 0.09 "
                     "-region_a_where 'abs(x - y) < 1'").steps["top_fy"]
    assert sheared[-1] > 0.1 * sheared.min()


def test_unloading_is_no_failure(tmp_path):
    write_box(tmp_path, "triangle", 4, (10, 10))
    done = launch(tmp_path, BLOCK + "-model at2 -bc_top_uy '1e-3 * (t < 3 ? t : abs(t - 4))' -load_steps 8")
    assert json.loads((done.output / "run.json").read_text())["first_failure"] is None


CUT = (CONCRETE + "-material_ell 1 -model at1 -cracks middle -load_steps 1 -bcs bottom,top -bc_bottom_ux 0 "
       "-bc_bottom_uy 0 ")
PRESSED = CUT + "-bc_top_ux 0 -bc_top_uy -0.001 "
SHEARED = CUT + "-bc_top_ux 0.001 -bc_top_uy 0 "


@pytest.mark.parametrize("kind, more, ranks", [
    ("quadrilateral", "-plane stress", 1), ("triangle", "-plane stress -refine -refine_h 0.5", 2),
    ("hexahedron", "-bc_bottom_uz 0 -bc_top_uz 0", 1)])
@pytest.mark.parametrize("load, force, bad, words", [(PRESSED, "top_fy", "none", "pass through"),
                                                     (SHEARED, "top_fx", "spectral", "lock")],
                         ids=["pressed", "sheared"])
def test_closed_cracks_and_the_splits_that_are_advised(tmp_path, kind, more, ranks, load, force, bad, words):
    write_box(tmp_path, kind, (20, 20, 2)[:2 + (kind == "hexahedron")], (10, 10, 1),
              jitter=0.2 * (kind == "triangle"))
    load += more + (" -crack_middle_where 'abs(y - 5) < 0.3' "
                    "-crack_middle_group west,east" * (kind == "triangle"))
    intact = abs(launch(tmp_path, re.sub(r"-crack\S+ ('.*?'|\S+)", "", load)).steps[force][0])
    right = intact if words == "pass through" else 0
    wrong = launch(tmp_path, f"{load} -split {bad}", ranks=ranks)
    message = warnings(wrong)["closed_crack"]
    assert words in message and abs(abs(wrong.steps[force][0]) - right) > 0.5 * intact
    advised = re.findall(r"-split (\w+)", message.partition("Use")[2])
    assert advised
    for split in advised:
        cured = launch(tmp_path, f"{load} -split {split}", ranks=ranks)
        assert abs(cured.steps[force][0]) == pytest.approx(right, abs=0.1 * intact)
        assert warnings(cured) == {}


def test_an_open_crack_gives_no_warning(tmp_path):
    write_box(tmp_path, "triangle", 20, (10, 10))
    for split in ("none", "spectral", "voldev"):
        assert warnings(launch(tmp_path, CUT + f"-bc_top_ux 0.001 -bc_top_uy 0.003 -split {split}")) == {}


def test_warnings_survive_a_restart_once(tmp_path):
    write_box(tmp_path, "triangle", (20, 8), (200, 80))
    options = f"-mesh grid.msh {BEAM} -material_poisson 0.49 -u_no_such_option "
    first = run(tmp_path, options)
    before = json.loads((first.output / "run.json").read_text())["warnings"]
    assert [(each["kind"], each["step"]) for each in before] == [
        ("locking", 0), ("unused_option", 1), ("point_support", 1)]
    assert "locking, unused_option, point_support" in first.stdout
    again = run(tmp_path, options + "-load_steps 3 -restart", ranks=2)
    assert len(warnings(again)) == 3
    assert json.loads((again.output / "run.json").read_text())["warnings"] == before
