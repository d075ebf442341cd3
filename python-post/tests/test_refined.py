"""Runs with -refine, whose mesh changes from step to step."""
import json
import shutil

import h5py
import numpy as np
import pytest
from cases import STRIP_PEAK, STRIP_WIDTH, write_strip
from harness import run
from PIL import Image

import cleave_post as post
from cleave_post.cli import main
from cleave_post.figures import geometry
from cleave_post.figures.crack import CrackPainter
from cleave_post.figures.mesh_figure import mesh_figure
from cleave_post.figures.section import Plane, outline_of, section

DEPTH = 0.1


@pytest.fixture(scope="module", params=[2, 3], ids=["2D", "3D"])
def strip(request, tmp_path_factory):
    """Elastic in steps 1 to 3, and broken in step 4."""
    folder = tmp_path_factory.mktemp("strip")
    solid = ["-mesh_parameters", f"depth={DEPTH}", "-bc_fixed_uz", 0] * (request.param == 3)
    return run(folder, ["-options_file", write_strip(folder), "-refine", "-refine_h", 0.06, "-load_steps", 4,
                        "-bc_pulled_ux", "0.9*t", *solid]).output


@pytest.fixture
def copy(strip, tmp_path):
    return shutil.copytree(strip, tmp_path / "moved")


def plane_of(mesh):
    return Plane(2, 0.037) if mesh.dimension == 3 else None


def length(lines):
    return np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1).sum()


def test_each_step_has_its_own_mesh(strip):
    nodes = post.load_steps(strip)["nodes"]
    assert nodes.dtype == int and nodes[-1] > nodes[0]
    assert [len(post.load_mesh(strip, step).nodes) for step in post.field_steps(strip)] == nodes.tolist()
    assert len(post.load_mesh(strip).nodes) == len(post.load_fields(strip).phase_field) == nodes[-1]
    for step in (1, 2, 3):
        pull = post.load_fields(strip, step).displacement[:, 0]
        assert pull == pytest.approx(0.45 * step * post.load_mesh(strip, step).nodes[:, 0], abs=1e-4)
    with pytest.raises(post.InputError, match="nearest is step 4"):
        post.load_mesh(strip, 5)


def test_format_1_has_one_mesh_for_all_steps(bar):
    assert (post.load_mesh(bar, 3).nodes == post.load_mesh(bar).nodes).all()


def test_the_nodes_are_no_force(strip, copy):
    (copy / "run.json").unlink()
    for folder in (strip, copy):
        curve = post.load_curve(folder)
        assert (curve.displacement_name, curve.force_name) == ("pulled_ux", "pulled_fx")


def test_sections_of_a_graded_mesh(strip):
    mesh = post.load_mesh(strip)
    flat = section(mesh, mesh.nodes[:, 0] + mesh.nodes[:, 1], plane_of(mesh))
    assert length(outline_of(mesh, plane_of(mesh))) == pytest.approx(2 * (2 + STRIP_WIDTH))
    assert length(flat.contour(1.01)) == pytest.approx(np.sqrt(2) * STRIP_WIDTH)
    assert flat.contour(1.01).sum(axis=2) == pytest.approx(1.01)
    corners = mesh.nodes[geometry.simplices(mesh.cells)[flat.cells], :2]
    centres = flat.points[flat.triangles].mean(axis=1)
    assert ((corners.min(axis=1) <= centres + 1e-12) & (centres <= corners.max(axis=1) + 1e-12)).all()


def test_the_close_up_shows_the_crack(strip):
    mesh, fields = post.load_mesh(strip), post.load_fields(strip)
    whole, close = mesh_figure(mesh, fields, plane_of(mesh)).axes[:2]
    left, right = close.get_xlim()
    assert left < mesh.nodes[np.argmax(fields.phase_field), 0] < right <= left + 1.001
    if mesh.dimension == 2:  # Euler's formula
        assert len(whole.collections[1].get_segments()) == len(mesh.nodes) + len(mesh.region) - 1


def test_the_report_draws_each_frame_on_its_own_mesh(copy, monkeypatch):
    drawn, figure = [], CrackPainter.figure
    monkeypatch.setattr(CrackPainter, "figure", lambda painter, fields: drawn.append(
        (fields.step, len(painter.mesh.nodes))) or figure(painter, fields))
    assert main(["report", str(copy), "--animate", "--step", "1"]) == 0
    nodes = post.load_steps(copy)["nodes"]
    assert drawn == [(1, nodes[0]), *enumerate(nodes, 1)] and Image.open(copy / "crack.gif").n_frames == 4
    page = (copy / "report.html").read_text()
    assert f"{nodes[-1]:,} nodes" in page and "h = 0.06 in the crack" in page
    assert 'alt="The refined mesh' in page and 'alt="Nodes after each' in page


def test_a_study_and_a_comparison_count_the_nodes(bar, tmp_path, capsys):
    assert main(["study", str(write_strip(tmp_path)), "--vary", "refine_h=0.1", "-o", str(tmp_path), "--",
                 "-refine"]) == 0
    capsys.readouterr()
    assert main(["compare", str(tmp_path / "refine_h=0.1"), str(bar), "-o", str(tmp_path)]) == 0
    header, _, refined, fixed = ([cell.strip() for cell in line.split("|")]
                                 for line in capsys.readouterr().out.splitlines()[:4])
    nodes = str(len(post.load_mesh(tmp_path / "refine_h=0.1").nodes))
    assert (refined[header.index("nodes")], fixed[header.index("nodes")]) == (nodes, "")
    assert float(refined[header.index("peak_force")]) == pytest.approx(STRIP_PEAK, rel=0.01)
    assert nodes in (tmp_path / "study.csv").read_text().splitlines()[1].split(",")


def test_a_missing_mesh_is_named(copy):
    shutil.rmtree(copy / "meshes")
    with pytest.raises(post.InputError, match=r"there is no .*meshes/mesh_\d+.h5"):
        post.load_mesh(copy)


@pytest.mark.parametrize("load", [post.load_steps, post.load_iterations, post.load_summary, post.load_curve,
                                  post.load_mesh, post.load_fields])
def test_a_later_format_is_refused(copy, load):
    (copy / "run.json").write_text(json.dumps({**post.load_summary(copy), "format_version": 3}))
    shutil.rmtree(copy / "fields")  # which a later format need not have
    with pytest.raises(post.InputError, match="format version 3, and this cleave-post reads up to 2"):
        load(copy)


def test_a_later_file_of_fields_is_refused(copy):
    with h5py.File(copy / "fields/step_000004.h5", "r+") as file:
        file.attrs["format_version"] = 3
        del file.attrs["mesh"]
    with pytest.raises(post.InputError, match="format version 3"):
        post.load_mesh(copy)
