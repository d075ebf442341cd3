"""Selections, and the faults in a problem that only show on its mesh."""
import numpy as np
import pytest
from specimens import UNDAMAGED, launch, solve, write_box

HELD = "-bc_left_ux 0 -bc_left_uy 0 "
FAULTS = {
    "unknown group": (HELD + "-bcs left,lid -bc_lid_uy 0", ["lid", "bottom"]),
    "empty selection": (HELD + "-bcs left,top -bc_top_where 'x > 2' -bc_top_ux 0",
                        ['-bc_top_where: "x > 2" holds at no node of "top"', "x = 0 to 1, y = 1."]),
    "empty region": (HELD + "-bcs left -regions a -region_a_where 'x == 0' -region_a_gc 1",
                     ["-region_a_where", "no cell centre"]),
    "empty crack": (HELD + "-bcs left -cracks a -crack_a_where 'y == 0.6'", ["-crack_a_where", "no node"]),
    "conflict": (HELD + "-bcs left,top -bc_top_uy 'max(0, t - 6)'",
                 ["-bc_top_uy: the node (0, 1) is given 1 here and 0 by", "-bc_left_uy at t = 7"]),
    "crack on a held phase field": (HELD + "-bcs left -bc_left_phi 0 -cracks middle",
                                    ["initial crack middle", "(0, 0.5)", "-bc_left_phi"]),
    "crack in the unbreakable": (HELD + "-bcs left -cracks right -regions east -region_east_unbreakable",
                                 ["initial crack right", "-region_east_unbreakable"]),
    "overlapping regions": (HELD + "-bcs left -regions east,a -region_east_gc 1 -region_a_gc 2 "
                            "-region_a_where 'x > 0.75 && y > 0.75'", ['"east" and "a"', "(0.875, 0.875)"]),
    "region of curves": (HELD + "-bcs left -regions top -region_top_gc 1", ["holds curves", "needs cells"]),
    "infinite value": (HELD + "-bcs left,right -bc_right_ux '1 / (y + t - 9)'", ["-bc_right_ux", "t = 8"]),
    "undefined traction": (HELD + "-bcs left,right -bc_right_tx 'sqrt(y - 0.2)'", ["-bc_right_tx", "finite"]),
    "undefined body force": (HELD + "-bcs left -body_fy 'sqrt(5.9 - t + x)'", ["-body_fy", "t = 6"]),
    "phase field above 1": (HELD + "-bcs left,right -bc_right_phi y*t/8", ["1.125", "t = 9", "between 0"]),
    "traction on a point": (HELD + "-bcs left,origin -bc_origin_tx 1", ["-bc_origin_tx", "holds points"]),
    "traction on one node": (HELD + "-bcs left,top -bc_top_where 'x == 1' -bc_top_ty 1", ["no edge"]),
    "pressure on a clamp": (HELD + "-bcs left -bc_left_pressure 1", ["-bc_left_pressure", "do nothing"]),
    "pressure inside": (HELD + "-bcs left,middle -bc_middle_pressure 1", ["inside the body"]),
    "sliding": ("-bcs left,right -bc_left_ux 0 -bc_right_ux t", ["free to move along y."]),
    "turning": ("-bcs top,right -bc_top_ux 0 -bc_right_uy 0", ["free to turn about (1, 1)."]),
    "probe outside": (HELD + "-bcs left -probes p -probe_p_at 1.1,0.5", ["-probe_p_at", "outside the mesh"]),
}
ON_THREE_RANKS = ["conflict", "overlapping regions", "undefined traction", "empty selection", "turning"]


def assert_refused(folder, options, words, ranks=1):
    done = launch(folder, UNDAMAGED + "-load_steps 10 " + options, ranks=ranks, status=2)
    assert all(word in done.stderr for word in words), done.stderr
    assert done.stderr.count("error") == 1
    assert not (done.output / "steps.csv").exists()


@pytest.mark.parametrize("fault, ranks", [(f, 1) for f in FAULTS] + [(f, 3) for f in ON_THREE_RANKS])
def test_fault_is_named_before_solving(tmp_path, fault, ranks):
    write_box(tmp_path, "quadrilateral", 4)
    assert_refused(tmp_path, *FAULTS[fault], ranks)


@pytest.mark.parametrize("ranks", [1, 3])
def test_each_piece_of_the_mesh_needs_supports(tmp_path, ranks):
    write_box(tmp_path, "triangle", (30, 2), size=(15, 1), slit=31)
    words = ["2 separate pieces", "x = 0 to 15, y = 0.5 to 1 has no support"]
    assert_refused(tmp_path, "-bcs bottom -bc_bottom_ux 0 -bc_bottom_uy 0", words, ranks)
    ends = "-bcs ends -bc_ends_where 'x == 0 && y == 0 || x == 15 && y != 0.5 || x == 0 && y == 1' "
    launch(tmp_path, UNDAMAGED + ends + "-bc_ends_ux 0 -bc_ends_uy 0 -load_steps 1 -dry_run", ranks=ranks)


def test_probe_on_a_slit_is_ambiguous(tmp_path):
    write_box(tmp_path, "triangle", 4, slit=2)
    assert_refused(tmp_path, HELD + "-bcs left -probes p -probe_p_at 0.1,0.5", ["on a slit"], ranks=2)


def test_values_that_agree_to_round_off_do_not_conflict(tmp_path):
    write_box(tmp_path, "quadrilateral", 4)
    options = "-load_steps 1 -bcs right,top -bc_right_ux 0 -bc_right_uy 0 -bc_top_uy 1e-3*sin(pi*x)"
    assert solve(tmp_path, UNDAMAGED + options)["top_uy"] == pytest.approx([1e-3 * (1 + 2 ** 0.5) / 4])


@pytest.mark.parametrize("unit", [1e-6, 1, 1e3])
def test_where_ignores_round_off_in_the_coordinates(tmp_path, unit):
    noise = np.random.default_rng(3)
    write_box(tmp_path, "quadrilateral", 10, warp=lambda p: unit * (p + noise.uniform(-1e-11, 1e-11, 2)))
    limit = f"{0.7 * unit:.1e}"
    tests = {"a": f"x >= {limit}", "b": f"x > {limit}", "c": f"x == {limit}", "d": "y == 0", "e": "x <= y"}
    options = "-load_steps 1 -bcs a,b,c,d,e "
    options += "".join(f"-bc_{k}_where '{test}' -bc_{k}_ux 1e-3*x -bc_{k}_uy 0 " for k, test in tests.items())
    steps = solve(tmp_path, UNDAMAGED + options)
    mean_x = [steps[f"{name}_ux"][0] / (1e-3 * unit) for name in tests]
    assert mean_x == pytest.approx([0.85, 0.9, 0.7, 0.5, 1 / 3])
