"""-mesh_scale, for each kind of mesh file."""
import math

import numpy as np
import pytest
from harness import run
from refined import last_state

BAR = """-model at1 -material_young 1000 -material_poisson 0 -material_gc 1e6 -material_ell 0.02 -load_steps 1
    -mesh_scale 0.001 -bcs left,right -bc_left_where x==0 -bc_left_ux 0 -bc_left_uy 0
    -bc_right_where x==0.02 -bc_right_ux 2e-5*t """
HOLED = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 20, 10}; Disk(2) = {10, 5, 0, 2};
BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
Mesh.MeshSizeMax = 3;
"""


def make(folder, name, shapes, meshing):
    (folder / "part.geo").write_text(shapes)
    if name != "part.geo":
        (folder / "make.geo").write_text(f'{shapes}{meshing}\nSave "{name}";\n')
        run(folder, "-mesh make.geo -dry_run")


@pytest.mark.parametrize("name, more, ranks", [
    ("part.geo", "-mesh_size 0.005", 1), ("part.step", "-mesh_size 0.005", 2), ("part.msh", "", 1),
    ("part.inp", "", 2)])
def test_all_lengths_are_those_of_the_scaled_mesh(tmp_path, name, more, ranks):
    box = 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 20, 10, 5}; Mesh.MeshSizeMin = 5;\n'
    make(tmp_path, name, box, "Mesh 3;")
    options = f"-mesh {name} {BAR} -bc_left_uz 0 {more} "
    done = run(tmp_path, options, ranks)
    assert done.steps["right_fx"][0] == pytest.approx(0.01 * 0.005, rel=1e-5)
    assert name != "part.step" or "(-mesh_scale): the part measures 0.02 x 0.01 x 0.005" in done.stderr
    assert name != "part.step" or "Cells are of size 0.005 " in done.stderr
    changed = options + "-load_steps 2 -restart -mesh_scale 0.002 -bc_right_where x==0.04"
    assert "same mesh and -mesh_scale" in run(tmp_path, changed, status=2).stderr


@pytest.mark.parametrize("name, more, error", [
    ("part.geo", "", 1e-7), ("part.step", "-mesh_size 0.003", 1e-7), ("part.msh", "", 2e-3)])
def test_refinement_follows_the_scaled_shape(tmp_path, name, more, error):
    make(tmp_path, name, HOLED, "Mesh 2; SetOrder 2;")
    done = run(tmp_path, f"-mesh {name} {BAR} {more} -material_gc 2e-5 -material_ell 0.002 "
               "-bc_right_ux 9e-6*t -refine -refine_tolerance 0.008")
    radii = np.linalg.norm(last_state(done.output)["nodes"][:, :2] - [0.01, 0.005], axis=1) / 0.002
    assert radii.min() > 1 - error  # The middle of a chord would lie in the hole.
    assert np.sum(radii < 1 + error) > 20  # The start mesh has at most 16 nodes there.


def test_data_fields_move_with_the_mesh(tmp_path):
    nodes = [f"{k + 1} {k // 2 / 2} {10 * (k % 2)} 0" for k in range(82)]
    cells = [f"{k + 1} 3 0 {2 * k + 1} {2 * k + 3} {2 * k + 4} {2 * k + 2}" for k in range(40)]
    values = [f"{k + 1} {1000 * (1 + k // 2 / 40)}" for k in range(82)]
    (tmp_path / "part.msh").write_text("\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", "82", *nodes, "$EndNodes", "$Elements", "40",
        *cells, "$EndElements", "$NodeData", "1", '"E"', "1", "0", "3", "0", "1", "82", *values,
        "$EndNodeData", ""]))
    done = run(tmp_path, f"-mesh part.msh {BAR} -material_young E")
    assert done.steps["right_fx"][0] == pytest.approx(0.01 / math.log(2), rel=1e-3)


@pytest.mark.parametrize("value", ["0", "-1", "1e200"])
def test_a_factor_that_is_no_change_of_units_is_refused(tmp_path, value):
    (tmp_path / "part.geo").write_text(HOLED)
    assert "-mesh_scale" in run(tmp_path, f"-mesh part.geo -dry_run -mesh_scale {value}", status=2).stderr
