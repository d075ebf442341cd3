import fcntl
import json
import shutil

import h5py
import numpy as np
import pytest
from cases import BAR_ELL, bar_force
from harness import run
from specimens import ROLLERS, UNDAMAGED, write_box

import cleave_post as post
from cleave_post.figures import geometry


def test_steps_and_sweeps_agree(bar):
    steps, sweeps = post.load_steps(bar), post.load_iterations(str(bar))
    assert steps["step"].tolist() == list(range(1, 31))
    assert np.bincount(sweeps["step"])[1:].tolist() == steps["iterations"].tolist()
    assert set(sweeps["mode"]) <= {"plain", "anderson", "relaxation"}
    assert post.load_summary(bar)["state"] == "finished"


def test_the_curve_is_that_of_the_driven_end(bar):
    curve = post.load_curve(bar)
    assert (curve.displacement_name, curve.force_name) == ("pulled_ux", "pulled_fx")
    assert curve.displacement == pytest.approx(0.02 * np.arange(1, 31))
    assert curve.force == pytest.approx(bar_force(curve.displacement), rel=1e-5)
    assert curve.peak == np.argmax(bar_force(curve.displacement))


def test_a_reaction_is_drawn_upright_against_the_driven_end(bar):
    curve = post.load_curve(bar, force="fixed_fx")
    assert (curve.displacement_name, curve.force_name) == ("pulled_ux", "-fixed_fx")
    assert curve.force == pytest.approx(bar_force(curve.displacement), rel=1e-5)


def test_fields_lie_on_the_mesh(bar):
    mesh, fields = post.load_mesh(bar), post.load_fields(bar)
    assert (mesh.dimension, fields.step, fields.t) == (2, 30, 30)
    assert mesh.cells["quadrilateral"].shape == (2, 4)
    assert fields.displacement[:, 0] == pytest.approx(0.3 * mesh.nodes[:, 0], abs=1e-6)
    assert fields.phase_field == pytest.approx(0.09 / (1 / BAR_ELL + 0.09), rel=1e-5)
    assert fields.stress[mesh.cell_rows["quadrilateral"], 0] == pytest.approx(bar_force(0.6), rel=1e-5)
    with pytest.raises(post.InputError, match="nearest is step 30"):
        post.load_fields(bar, 31)


def test_a_box_of_all_four_solids_has_twelve_edges(tmp_path):
    write_box(tmp_path, "solids", 2, size=(1, 2, 3), jitter=0.2)
    options = "-mesh grid.msh -load_steps 1 -bcs left,bottom,back,top -bc_top_uy 1e-3 "
    mesh = post.load_mesh(run(tmp_path, UNDAMAGED + ROLLERS[3] + options).output)
    assert set(mesh.cells) == {"tetrahedron", "hexahedron", "prism", "pyramid"}
    corners = mesh.nodes[geometry.simplices(mesh.cells)]
    assert np.linalg.det(corners[:, 1:] - corners[:, :1]).min() > 0
    ends = geometry.outline(mesh.nodes, mesh.cells)
    assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == pytest.approx(4 * (1 + 2 + 3))


@pytest.fixture
def copy(bar, tmp_path):
    return shutil.copytree(bar, tmp_path / "moved")


def test_every_field_of_a_step_is_found_by_its_name(copy):
    with h5py.File(copy / "fields/step_000030.h5", "r+") as file:
        file["wear"] = np.array([1.5, 2.5], dtype=np.float32)
    fields = post.load_fields(copy)
    assert set(fields.values) == {"displacement", "phase_field", "stress", "history", "wear"}
    assert fields.values["wear"].tolist() == [1.5, 2.5] and fields.values["wear"].dtype == float
    assert fields.values["stress"] is fields.stress


def test_the_curve_is_the_one_that_the_solver_names(copy):
    named = {"load_curve": {"force": "crack_size", "displacement": "external_work"}}
    (copy / "run.json").write_text(json.dumps(post.load_summary(copy) | named))
    curve = post.load_curve(copy)
    assert (curve.force_name, curve.displacement_name) == ("crack_size", "external_work")


def test_a_half_written_row_and_file_are_ignored(copy):
    with open(copy / "steps.csv", "a") as file:
        file.write("31,31,2,1,0.0")
    (copy / "fields/step_000031.h5.part").touch()
    assert post.load_steps(copy)["step"][-1] == post.field_steps(copy)[-1] == 30


def test_a_live_run_is_told_from_a_killed_one(copy):
    (copy / "run.json").write_text(json.dumps({**post.load_summary(copy), "state": "running"}))
    assert post.load_summary(copy)["state"] == "killed"
    with open(copy / "run.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert post.load_summary(copy)["state"] == "running"


def test_damaged_and_newer_files_are_refused(copy):
    with open(copy / "steps.csv", "a") as file:
        file.write("31,31\n")
    with pytest.raises(post.InputError, match="steps.csv:32: 2 values"):
        post.load_steps(copy)
    (copy / "fields/step_000030.h5").write_bytes(b"junk")
    with pytest.raises(post.InputError, match="step_000030.h5 is damaged"):
        post.load_fields(copy)
    with h5py.File(copy / "mesh.h5", "r+") as file:
        file.attrs["format_version"] = 3
    with pytest.raises(post.InputError, match="format version 3"):
        post.load_mesh(copy)


def area(triangles):
    sides = triangles[:, 1:] - triangles[:, :1]
    return np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2


@pytest.mark.parametrize("as_tetrahedra", [False, True])
def test_cuts_and_edges_of_a_block(block, as_tetrahedra):
    mesh = post.load_mesh(block)
    nodes, tetrahedra = mesh.nodes, geometry.simplices(mesh.cells)
    x, y, z = nodes.T
    assert area(geometry.cut(tetrahedra, z - 0.1, nodes)) == pytest.approx(2)
    assert area(geometry.cut(tetrahedra, np.round(z - 0.25, 9), nodes)) == pytest.approx(2)
    slanted = geometry.cut(tetrahedra, x + y - 1.3, nodes)
    assert area(slanted) == pytest.approx(0.5 * np.sqrt(2))
    assert slanted[..., 0] + slanted[..., 1] == pytest.approx(1.3)
    edges = geometry.outline(nodes, {"tetrahedron": tetrahedra} if as_tetrahedra else mesh.cells)
    assert np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1).sum() == pytest.approx(4 * (2 + 1 + 0.5))


def test_the_outline_of_mixed_cells_leaves_out_their_common_edge():
    nodes = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [2, 0]], dtype=float)
    edges = geometry.outline(nodes, {"quadrilateral": np.array([[0, 1, 2, 3]]),
                                     "triangle": np.array([[1, 4, 2]])})
    assert np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1).sum() == pytest.approx(4 + np.sqrt(2))
