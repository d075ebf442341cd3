import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from cases import BLOCK, write_plate
from harness import run
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb

from cleave_post.cli import main
from cleave_post.figures import model_figure, style
from cleave_post.results.fields import read_mesh
from cleave_post.results.model import load_model

EXTRAS = """-bcs fixed,pulled,lid,punch -bc_lid_where "y>0.999 && x>1.49" -bc_lid_pressure "max(0,t-2)*x"
    -bc_punch_where "y>0.999 && x>0.2 && x<0.8" -bc_punch_obstacle "sqrt((x-0.5)^2+(y-1.2)^2)-0.15"
    -regions soft -region_soft_where "x<0.5" -region_soft_young 0.5 -probes p -probe_p_at 1.5,0.5
    -contours tip -contour_tip_at 1,0.3 -contour_tip_radius 0.25"""


@pytest.fixture(autouse=True)
def in_a_folder_with_the_plate(tmp_path, monkeypatch):
    write_plate(tmp_path)
    monkeypatch.chdir(tmp_path)


def model_of(path):
    return load_model(Path(path)), read_mesh(Path(path))


def colours_at(figure, axes, points):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255
    return np.array([pixels[int(y), int(x)] for x, y in axes.transData.transform(points)])


def legend_of(figure):
    return [" ".join(text.get_text().split()) for text in figure.axes[-1].get_legend().get_texts()]


@pytest.mark.parametrize("ranks, refine", [(1, ""), (3, ""), (2, "-refine")])
def test_the_file_holds_what_the_selections_mean(ranks, refine):
    run(Path(), f"-options_file plate.petscrc {EXTRAS} {refine} -dry_run -dry_run_model m.h5", ranks)
    assert not Path("out").exists()
    model, mesh = model_of("m.h5")
    x, y, _ = mesh.nodes.T
    fixed, pulled, lid, punch = model.conditions
    assert list(fixed.nodes) == list(np.flatnonzero(x < 1e-9))
    assert list(lid.nodes) == list(np.flatnonzero((y > 0.999) & (x > 1.49)))
    assert list(model.cracks["c"]) == list(np.flatnonzero((abs(x - 1) < 0.01) & (y < 0.31)))
    assert list(mesh.region) == list(x[mesh.cells["triangle"]].mean(axis=1) < 0.5)
    assert fixed.formulas["ux"].is_zero and pulled.formulas["ux"].acting == pytest.approx(0.5)
    pressure = lid.formulas["pressure"].acting  # of a step after the second
    assert pressure.min() > 0 and pressure == pytest.approx(x[lid.nodes] * pressure[0] / x[lid.nodes[0]])
    across, up = np.meshgrid(*punch.obstacle.ticks, indexing="ij")
    assert punch.obstacle.distance == pytest.approx(np.hypot(across - 0.5, up - 1.2) - 0.15)


def test_each_thing_is_drawn_in_its_place_and_named(monkeypatch):
    figures, save = [], style.save
    monkeypatch.setattr(style, "save", lambda figure, *rest: figures.append(figure) or save(figure, *rest))
    assert main(["show", "plate.petscrc", "--", *shlex.split(EXTRAS)]) == 0
    assert sorted(path.name for path in Path().iterdir()) == ["plate-model.png", "plate.geo", "plate.petscrc"]
    places = {(0, 0.55): model_figure.CONDITIONS[0], (2, 0.75): model_figure.CONDITIONS[1],
              (1.75, 1): model_figure.CONDITIONS[2], (0.98, 0.25): model_figure.CRACK, (1.5, 0.5): "#111111",
              (0.22, 0.55): model_figure.REGIONS[0], (1.72, 0.25): model_figure.BODY, (1.2, 1.1): "white",
              (0.45, 1.25): 0.8 + 0.2 * np.array(to_rgb(model_figure.CONDITIONS[3]))}
    [figure] = figures
    assert colours_at(figure, figure.axes[0], list(places)) == pytest.approx(
        np.array([to_rgb(colour) for colour in places.values()]), abs=0.03)
    assert {"region soft", "fixed: ux = 0, uy = 0", "pulled: ux = 0.5*t", "initial crack c", "probe p",
            "contour tip", "lid: pressure = max(0,t-2)*x"} <= set(legend_of(figure))


@pytest.mark.parametrize("pull, tip", [("0.5*t", 2.15), ("-0.5*t", 2)])
def test_an_arrow_points_the_way_of_its_load_from_outside_the_body(pull, tip):
    run(Path(), f"-options_file plate.petscrc -bc_pulled_ux={pull} -dry_run -dry_run_model m.h5")
    shapes = model_figure.model_figure(*model_of("m.h5")).axes[0].collections[-1].get_paths()
    assert [head.vertices[0, 0] for head in shapes] == pytest.approx([tip] * 11)


def test_each_end_of_a_block_shows_in_one_of_two_views():
    Path("block.geo").write_text(BLOCK)
    run(Path(), "-options_file plate.petscrc -mesh block.geo -bc_fixed_uz 0 -bc_pulled_rigid -dry_run "
                "-dry_run_model m.h5", ranks=2)
    model, mesh = model_of("m.h5")
    figure = model_figure.model_figure(model, mesh)
    frames = model_figure._frames(np.ptp(mesh.nodes, axis=0))
    for axes, frame, x, condition in zip(figure.axes, frames, (2, 0), (1, 0)):
        face = [frame[:2] @ (x, y, z) for y in (0.1, 0.35, 0.6, 0.85) for z in (0.1, 0.4)]
        seen = np.median(colours_at(figure, axes, face), axis=0)
        tint = 0.5 + 0.5 * np.array(to_rgb(model_figure.CONDITIONS[condition]))
        assert seen / seen.max() == pytest.approx(tint / tint.max(), abs=0.03)
    assert "pulled: rigid, ux = 0.5*t" in legend_of(figure)


def test_a_restart_writes_its_own_conditions_on_the_first_mesh():
    case = "-options_file plate.petscrc -refine -refine_h 0.07 -refine_tolerance 0.2 -load_steps"
    first = run(Path(), f"{case} 1")
    nodes = read_mesh(Path("out/model.h5")).nodes
    assert first.steps["nodes"][-1] > len(nodes)
    run(Path(), f"{case} 2 -restart -bc_pulled_ux 0.5")
    model, mesh = model_of("out/model.h5")
    assert np.array_equal(mesh.nodes, nodes) and model.conditions[1].formulas["ux"].text == "0.5"


@pytest.mark.parametrize("words, message", [
    ("none.petscrc", "there is no options file"),
    (".", "cleave-post report draws a run"),
    ("plate.petscrc -- -bc_fixed_where x<-1", "holds at no node"),
    ("plate.petscrc -- -overwrite", "cannot pass -overwrite"),
])
def test_bad_input_gets_its_cause_and_leaves_nothing(capsys, words, message):
    assert main(["show", *words.split()]) == 2
    assert message in capsys.readouterr().err and len(list(Path().iterdir())) == 2


@pytest.mark.parametrize("more", ["", "-refine"])
def test_a_model_that_lacks_a_support_is_refused_and_drawn(capsys, more):
    lines = Path("plate.petscrc").read_text().splitlines(keepends=True)
    Path("free.petscrc").write_text("".join(line for line in lines if "_uy" not in line))
    assert main(["show", "free.petscrc", "--ranks", "2", "--", *more.split()]) == 2
    assert "is free to move" in capsys.readouterr().err and Path("free-model.png").exists()
    run(Path(), f"-options_file free.petscrc {more} -dry_run -dry_run_model model.h5", status=2)
    model, mesh = model_of("model.h5")
    assert np.array_equal(model.conditions[0].nodes, np.flatnonzero(mesh.nodes[:, 0] == 0))


@pytest.mark.parametrize("file", ["block.geo", "block.petscrc", "block.msh2"])
def test_a_mesh_alone_is_drawn(file):
    Path("block.geo").write_text('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 1, 1};\n')
    Path("block.petscrc").write_text("-mesh block.geo")
    Path("block.msh2").write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                                  "$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
                                  "$Elements\n1\n1 2 0 1 2 3\n$EndElements\n")
    assert main(["show", file]) == 0 and Path("block-model.png").exists()


def test_a_real_run_takes_no_other_place_for_its_model():
    assert "Add -dry_run" in run(Path(), "-options_file plate.petscrc -dry_run_model m.h5", status=2).stderr


def test_the_options_of_a_finished_run_can_be_shown(plate, capsys):
    assert main(["show", shutil.copy(plate / "options.petscrc", "again.petscrc"), "-o", "to/here"]) == 0
    assert Path("to/here/again-model.png").exists() and not capsys.readouterr().err
