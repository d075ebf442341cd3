"""Steps that converge are in equilibrium, and those that have none say so soon."""
import json
import re

import pytest
from harness import read_table, run
from specimens import ELASTICITY, YOUNG, POISSON, dimension_of, launch, solve, write_box

CONFINED = YOUNG * (1 - POISSON) / ((1 + POISSON) * (1 - 2 * POISSON))


def platen(kind, contrast):
    walls = "-bc_left_ux 0 -bc_right_ux 0 " + "-bc_back_uz 0 -bc_front_uz 0 " * (dimension_of(kind) == 3)
    sides = "left,right" + ",back,front" * (dimension_of(kind) == 3)
    return (f"{ELASTICITY} -material_gc 1000 -material_ell 0.2 -model at1 -load_steps 2 "
            f"-bcs bottom,top,{sides} "
            f"{walls} -bc_bottom_uy 0 -regions platen -region_platen_where 'y > 1' "
            f"-region_platen_young {contrast * YOUNG} ")


@pytest.mark.parametrize("load", [f"-bc_top_uy 0.001*t/{CONFINED}", "-bc_top_ty 0.001*t"],
                         ids=["moved", "loaded"])
@pytest.mark.parametrize("kind, solver, ranks", [
    ("triangle", "", 1), ("quadrilateral", "-staggered_scheme combined", 2),
    ("hexahedron", "-u_pc_type multigrid", 1),
    ("tetrahedron", "-u_pc_type multigrid -staggered_scheme plain", 2)])
def test_a_stiff_platen_balances_a_soft_block(tmp_path, kind, solver, ranks, load):
    write_box(tmp_path, kind, 12 if dimension_of(kind) == 3 else 60, (1, 1.2, 1))
    done = launch(tmp_path, f"{platen(kind, 1e9)} {load} {solver}", ranks=ranks)
    assert done.steps["top_fy"] == pytest.approx([0.001, 0.002], rel=3e-4)
    assert done.steps["bottom_fy"] == pytest.approx([-0.001, -0.002], rel=3e-4)
    assert "warning" not in done.stderr


def test_a_stiff_platen_breaks_a_block_as_a_grip_does(tmp_path):
    notched = (f"{ELASTICITY} -material_gc 0.01 -material_ell 0.1 -load_steps 12 -bcs bottom,grip "
               "-bc_bottom_ux 0 "
               "-bc_bottom_uy 0 -bc_grip_ux 0 -bc_grip_uy 0.0015*t -regions platen "
               "-region_platen_unbreakable "
               "-region_platen_where 'y > 1' -u_pc_type multigrid ")
    write_box(tmp_path, "triangle", (20, 24), (1, 1.2), slit=8)
    gripped = solve(tmp_path, notched + "-bc_grip_where 'y >= 1'")["grip_fy"]
    stiff = solve(tmp_path, notched + f"-bc_grip_where 'y == 1.2' -region_platen_young {1e9 * YOUNG}")
    assert gripped[-1] < 0.05 * gripped.max()
    assert stiff["grip_fy"] == pytest.approx(gripped, abs=2e-3 * gripped.max())
    assert -stiff["bottom_fy"] == pytest.approx(gripped, abs=2e-3 * gripped.max())


def test_forces_that_round_off_keeps_from_balancing_are_warned_of(tmp_path):
    write_box(tmp_path, "triangle", 12, (1, 1.2))
    done = launch(tmp_path, platen("triangle", 1e15) + "-bc_top_uy 0.001*t")
    assert [each["kind"]
            for each in json.loads((done.output / "run.json").read_text())["warnings"]] == ["imbalance"]


CORNER_TO_CORNER = """SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.4;
DefineConstant[ solid = 0, lift = 0 ];
For i In {0:2}
  If (solid) Box(i + 1) = {i, i % 2, i * lift, 1, 1, 1}; Else Rectangle(i + 1) = {i, i % 2, 0, 1, 1}; EndIf
EndFor
If (solid) BooleanFragments{ Volume{:}; Delete; }{} Else BooleanFragments{ Surface{:}; Delete; }{} EndIf
"""


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("parameters, held, loose", [
    ("solid=0", "x == 0", "x = "),
    ("solid=0", "x == 0 || x == 3", None),
    ("solid=0", "x == 0 || (x == 3 && y == 0)", None),  # an arch of three hinges
    ("solid=0", "x == 0 || (x == 3 && y == 1)", "x = "),  # the same, with its hinges in one line
    ("solid=0", "x == 0 || y == 2",
     "x = 2 to 3, y = 0 to 1 shares no edge with the rest, but hangs on the node (2, 1)"),
    ("solid=1", "x == 0 || y == 2", "x = 2 to 3, y = 0 to 1, z = 0 to 1 shares no face"),
    ("solid=1", "x == 0 || x == 3", None),
    ("solid=1,lift=1", "x == 0 || x == 3", "x = 1 to 2, y = 1 to 2, z = 1 to 2")])
def test_a_piece_that_can_swing_is_refused(tmp_path, parameters, held, loose, ranks):
    (tmp_path / "three.geo").write_text(CORNER_TO_CORNER)
    said = run(tmp_path, f"-mesh three.geo -mesh_parameters {parameters} {ELASTICITY} -material_gc 1 "
               "-material_ell 1 "
               f"-load_steps 1 -bcs a -bc_a_where '{held}' -bc_a_ux 0 -bc_a_uy 0 -dry_run "
               + "-bc_a_uz 0" * ("solid=1" in parameters), ranks, status=2 if loose else 0).stderr
    assert said.count(f"the piece at {loose}" if loose else "share nodes but no") == 1


@pytest.mark.parametrize("kind, more, ranks", [("triangle", "", 1), ("triangle", "-refine -refine_h 0.03", 2),
                                               ("hexahedron", "-bc_bottom_uz 0 -u_pc_type multigrid", 1)])
def test_a_force_beyond_the_limit_gets_its_verdict_soon(tmp_path, kind, more, ranks):
    write_box(tmp_path, kind, (32, 32, 1)[:dimension_of(kind)], (1, 1, 0.03), slit=10)
    plate = (f"{ELASTICITY} -material_gc 0.01 -material_ell 0.06 -bcs bottom,top -bc_bottom_ux 0 "
             "-bc_bottom_uy 0 "
             f"-load_steps 40 {more} ")
    failed = launch(tmp_path, plate + "-bc_top_ty 0.05*t", ranks=ranks, status=3)
    carried = float(re.search(r"no equilibrium.*carried was top_fy = ([\d.]+\d)", failed.stderr)[1])
    assert carried == pytest.approx(failed.steps["top_fy"][-1], rel=1e-5)
    steps = read_table(failed.output / "iterations.csv")["step"]
    assert (steps == steps[-1]).sum() < 100


def test_a_closed_crack_takes_multigrid_no_more_sweeps_than_the_factor(tmp_path):
    write_box(tmp_path, "hexahedron", (6, 40, 6), (3, 20, 3))
    column = (f"{ELASTICITY} -material_gc 0.1 -material_ell 1 -model at1 -split voldev -cracks middle "
              "-load_steps 1 "
              "-bcs bottom,top -bc_bottom_ux 0 -bc_bottom_uy 0 -bc_bottom_uz 0 -bc_top_ux 0 -bc_top_uz 0 "
              "-bc_top_uy -0.001 -staggered_retry false -staggered_snes_max_it 60 -u_pc_type ")
    factor = solve(tmp_path, column + "cholesky")
    for ranks in (1, 2):
        multigrid = solve(tmp_path, column + "multigrid", ranks=ranks)
        assert multigrid["iterations"][0] <= 2 * factor["iterations"][0]
        assert multigrid["top_fy"] == pytest.approx([0], abs=1e-4 * YOUNG * 9 * 0.001 / 20)  # it escapes


def test_a_crack_that_runs_within_loose_tolerances_is_swept_to_its_end(tmp_path):
    write_box(tmp_path, "quadrilateral", 60, slit=20)
    options = (f"{ELASTICITY} -material_gc 0.01 -material_ell 0.05 -load_steps 1 -bcs bottom,top "
               "-bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_uy 0.0125 -staggered_scheme plain "
               "-staggered_retry 0 ")
    loose = solve(tmp_path, options + "-staggered_residual_rtol 0.5 -staggered_increment_rtol 1e9")
    assert loose["iterations"][0] > 50
    assert loose["crack_size"] == pytest.approx(solve(tmp_path, options)["crack_size"], rel=0.02)
