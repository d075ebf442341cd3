"""An Abaqus mesh through the whole program. tests/mesh has the forms of the file, and its faults."""
import itertools

import numpy as np
import pytest
from harness import run
from refined import last_state

OPTIONS = """-mesh job.inp -material_young 1000 -material_poisson 0 -material_gc 1e6 -material_ell 1
    -model at1 -bcs foot,head -bc_foot_ux 0 -bc_foot_uy 0 -bc_foot_uz 0 -load_steps 1 """


@pytest.fixture(autouse=True)
def deck(tmp_path):
    """A 4 x 1 x 1 bar of bricks, which its instance stands up along y. As Abaqus/CAE does, it gives the set
    Head both the nodes of the end and the brick there."""
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    nodes = [f"{4 * x + k + 1}, {x}., {y}., {z}." for x, (k, (y, z)) in
             itertools.product(range(5), enumerate(corners))]
    bricks = [", ".join(map(str, [x + 1, *range(4 * x + 1, 4 * x + 9)])) for x in range(4)]
    (tmp_path / "mesh.inc").write_text("\n".join(["*Node", *nodes, "*Element, type=C3D8R", *bricks]))
    (tmp_path / "job.inp").write_text("""*Part, name=Bar
*Include, input=mesh.inc
*Nset, nset=Foot, generate
1, 4, 1
*End Part
*Assembly, name=Assembly
*Instance, name=Bar-1, part=Bar
0., 0., 0.
0., 0., 0., 0., 0., 1., 90.
*End Instance
*Nset, nset=Head, instance=Bar-1
17, 18, 19, 20
*Elset, elset=Head, instance=Bar-1
4,
*Surface, type=ELEMENT, name=Lid
Head, S2
*End Assembly
*Material, name=Steel
""")


@pytest.mark.parametrize("ranks", [1, 2])
def test_one_name_gives_a_condition_its_nodes_and_a_region_its_cells(tmp_path, ranks):
    done = run(tmp_path, OPTIONS + "-bc_head_uy 0.01 -regions head -region_head_young 500", ranks)
    assert done.steps["head_fy"][0] == pytest.approx(0.01 / (3 / 1000 + 1 / 500), rel=1e-5)
    assert "Passed over: *Material" in done.stderr


@pytest.mark.parametrize("group", ["lid", "head"])
def test_surfaces_and_node_sets_take_pressure(tmp_path, group):
    done = run(tmp_path, OPTIONS + f"-bc_head_group {group} -bc_head_pressure 2")
    assert done.steps["head_uy"][0] == pytest.approx(-2 / 1000 * 4, rel=1e-5)


@pytest.mark.parametrize("ranks, refine", [(1, ""), (2, "-refine -refine_tolerance 0.3")])
def test_a_load_on_both_sides_of_a_thin_wall_is_warned_of_for_its_rim(tmp_path, ranks, refine):
    nodes = [f"{2 * x + y + 1}, {x}, {y}" for x in range(5) for y in range(2)]
    cells = [f"{x + 1}, {2 * x + 1}, {2 * x + 3}, {2 * x + 4}, {2 * x + 2}" for x in range(4)]
    (tmp_path / "job.inp").write_text("\n".join([
        "*Node", *nodes, "*Element, type=CPE4, elset=Strip", *cells, "*Nset, nset=Foot", "1, 2",
        "*Nset, nset=Head, generate", "1, 10", "*Surface, name=Sides", "Strip, S1", "Strip, S3"]))
    options = OPTIONS.replace("-bc_foot_uz 0", refine) + "-overwrite -bc_head_tx 1 "
    for group, length, warned in ("sides", 8, False), ("head", 10, True):
        done = run(tmp_path, options + f"-bc_head_group {group}", ranks)
        assert done.steps["head_fx"][0] == pytest.approx(length)
        assert ("'Head', which takes in 2 edges" in done.stderr) == warned
    one_side = run(tmp_path, options + "-bc_head_where y>0.999", ranks)
    assert one_side.steps["head_fx"][0] == pytest.approx(4) and "takes in" not in one_side.stderr
    assert "takes in" not in run(tmp_path, options.replace("_tx 1", "_ux 0")).stderr


def test_a_node_set_holds_the_nodes_that_refinement_adds(tmp_path):
    options = OPTIONS + "-bc_head_ux 0.01*t -refine -refine_tolerance 0.3 "
    run(tmp_path, options)
    state = last_state(run(tmp_path, options + "-load_steps 2 -restart", ranks=2).output)
    held = state["displacement"][state["nodes"][:, 1] == 0]
    assert len(held) > 4 and not np.any(held)
    mesh = tmp_path / "mesh.inc"
    mesh.write_text(mesh.read_text().replace(", 4., ", ", 5., "))
    assert "different mesh" in run(tmp_path, options + "-load_steps 3 -restart", status=2).stderr
