import base64
import re
import shutil
import subprocess
import time

import numpy as np
import pytest
from cases import bar_force, write_bar, write_plate
from harness import ROOT, command, run
from PIL import Image

import cleave_post as post
from cleave_post.cli import main
from cleave_post.figures import charts
from cleave_post.figures.crack import CrackPainter
from cleave_post.units import parse_units

FIGURES = ["model", "crack", "load", "energies", "sweeps", "residuals"]


def report(folder, *options):
    assert main(["report", str(folder), *map(str, options)]) == 0
    return (folder / "report.html").read_text()


def test_the_page_holds_every_figure_and_needs_no_file(plate, tmp_path):
    folder = shutil.copytree(plate, tmp_path / "<b> & $x^$")
    page = report(folder, "--format", "pdf,svg", "--animate")
    embedded = [base64.b64decode(data) for data in re.findall(r'src="data:image/\w+;base64,(.*?)"', page)]
    files = [folder / f"{name}.png" for name in FIGURES] + [folder / "crack.gif"]
    assert embedded == [file.read_bytes() for file in files]
    assert page.count("src=") == len(files) and "href=" not in page
    assert "Finished. 6 steps converged" in page and "231 nodes" in page
    assert "<h1>&lt;b&gt; &amp; $x^$</h1>" in page and "x&lt;1e-9" in page
    assert Image.open(folder / "crack.gif").n_frames == len(post.field_steps(folder))
    for name in FIGURES:
        assert (folder / f"{name}.pdf").read_bytes().startswith(b"%PDF")
        assert "<svg" in (folder / f"{name}.svg").read_text()


def darkness(figure, axes, points, path):
    figure.savefig(path)
    pixels = np.asarray(Image.open(path).convert("L"))[::-1]
    return [1 - pixels[int(y), int(x)] / 255 for x, y in axes.transData.transform(points)]


def test_the_crack_is_drawn_where_it_is(plate, tmp_path):
    fields = post.load_fields(plate, 1 if 1 in post.field_steps(plate) else None)
    figure = CrackPainter(post.load_mesh(plate), fields, None).figure(fields)
    crack, intact = darkness(figure, figure.axes[0], [(1, 0.15), (0.2, 0.15)], tmp_path / "crack.png")
    assert crack > 0.8 and intact < 0.2


def test_a_3d_body_is_cut_across_its_crack(block, tmp_path, capsys):
    fields = post.load_fields(block)
    painter = CrackPainter(post.load_mesh(block), fields, None)
    assert painter.plane == (2, pytest.approx(0.25))
    figure = painter.figure(fields)
    crack, intact = darkness(figure, figure.axes[1], [(1, 0.2), (0.2, 0.8)], tmp_path / "crack.png")
    assert crack > 0.8 and intact < 0.2
    assert "crack_size at the end" in report(block, "--slice", "z=0")
    assert main(["report", str(block), "--slice", "y=7"]) == 2
    assert "y runs from 0 to 1" in capsys.readouterr().err


def test_a_curve_that_snaps_back_is_drawn_in_order_against_a_difference(tmp_path):
    (tmp_path / "steps.csv").write_text(
        "step,t,iterations,converged,elastic_energy,fracture_energy,top_fy,top_uy,a-1_ux,b_ux\n"
        "1,3,1,1,9,0,6,3,-1,0\n2,2,1,1,3,1,3,2,-2,1\n3,2.5,1,1,1,2,1,2.5,-3,2\n")
    steps, curve = post.load_steps(tmp_path), post.load_curve(tmp_path)
    assert charts.load_figure(curve, steps).axes[0].lines[0].get_xydata().tolist() == [
        [0, 0], [3, 6], [2, 3], [2.5, 1]]
    assert list(charts.energy_figure(steps).axes[0].lines[0].get_xdata()) == [1, 2, 3]
    assert list(post.load_curve(tmp_path, displacement="b_ux-a-1_ux").displacement) == [1, 3, 5]
    assert "at b_ux-a-1_ux = 1" in report(tmp_path, "--displacement", "b_ux-a-1_ux")


@pytest.mark.parametrize("options, columns, starts", [
    ("-bc_pulled_ux 0.5*t", {}, True),  # a first step that goes past the peak
    ("-bc_pulled_ux 0.1+0.01*t", {"displacement": "t"}, False),
    ("-bcs fixed,pulled,lid -bc_lid_where y>0.999 -bc_lid_pressure 0.01 -material_poisson 0.3", {}, False),
    ("", {"force": "crack_size"}, False),
])
def test_a_curve_starts_at_the_origin_if_the_run_did(tmp_path, options, columns, starts):
    folder = run(tmp_path, f"-options_file {write_bar(tmp_path)} -load_steps 3 {options}").output
    curve = post.load_curve(folder, **columns)
    line = charts.load_figure(curve, post.load_steps(folder)).axes[0].lines[0].get_xydata().tolist()
    assert line == [[0, 0]] * starts + np.column_stack([curve.displacement, curve.force]).tolist()
    assert len(curve.force) == 3


def test_a_folder_without_a_sound_model_has_all_the_rest(bar, tmp_path, capsys):
    folder = shutil.copytree(bar, tmp_path / "old", ignore=shutil.ignore_patterns("model.*", "*.png"))
    assert post.load_curve(folder).from_origin
    (folder / "model.h5").write_text("junk")
    assert report(folder).count("<img") == len(FIGURES) - 1
    assert "model.h5 is damaged" in capsys.readouterr().err
    earlier = shutil.copytree(ROOT / "tests/program/format_1/results", tmp_path / "earlier")
    assert report(earlier).count("<img") == len(FIGURES) - 1 and not capsys.readouterr().err


def test_units_go_on_the_axes_and_the_facts(bar, tmp_path):
    folder = shutil.copytree(bar, tmp_path / "units")
    page = report(folder, "--units", "mm,kN,time=day", "--format", "svg")
    assert re.search(r"\d kN at pulled_ux = 0.36 mm<", page)
    for name, labels in {"load": ["pulled_ux (mm)", "pulled_fx (kN)"], "crack": ["x (mm)"],
                         "model": ["y (mm)"], "energies": ["energy (kN mm)", "t (day)"]}.items():
        assert all(label in (folder / f"{name}.svg").read_text() for label in labels)
    units = parse_units("N,m")
    assert [units.label(name) for name in ("-(a_ux-b_ux)", "a_mz", "a_j", "t", "a_fx, a_mz")] == [
        "-(a_ux-b_ux) (m)", "a_mz (N m)", "a_j (N/m)", "t", "a_fx, a_mz"]
    for text in ("N,furlong", "mm,m", "mass=kg", "length="):
        with pytest.raises(ValueError):
            parse_units(text)


def test_each_sweep_is_marked_by_its_mode(plate):
    sweeps = post.load_iterations(plate)
    lines = {line.get_label(): line for line in charts.residual_figure(sweeps, None).axes[0].lines}
    for label in ("Anderson", "relaxation"):
        assert list(lines[label].get_ydata()) == list(sweeps["residual"][sweeps["mode"] == label.lower()])


@pytest.mark.parametrize("on_failure, words", [("stop", "Failed."), ("continue", "did not converge")])
def test_a_run_that_does_not_converge(tmp_path, on_failure, words):
    failed = run(tmp_path, ["-options_file", write_plate(tmp_path), "-staggered_snes_max_it", 2,
                            "-staggered_on_failure", on_failure], status=3)
    page = report(failed.output)
    assert words in page and "status alert" in page and (failed.output / "residuals.png").exists()


def test_a_search_that_has_found_the_breaking_force_has_not_failed(tmp_path):
    bar = write_bar(tmp_path)
    bar.write_text(re.sub(r"-bc_pulled_ux \S+", "-bc_pulled_fx 0.1*t", bar.read_text()))
    page = report(run(tmp_path, f"-options_file {bar} -load_steps 100 -load_adaptive", status=3).output)
    assert "The part broke after it had carried pulled_fx" in page and "Failed" not in page


def test_a_run_in_progress_and_then_killed(tmp_path):
    folder = tmp_path / "out"
    arguments = ["-options_file", write_plate(tmp_path), "-load_steps", 1_000_000, "-load_dt", 1e-6,
                 "-output_every", 100, "-output", folder]
    with subprocess.Popen(command(arguments), stdout=subprocess.DEVNULL) as process:
        try:
            while process.poll() is None and not post.field_steps(folder):
                time.sleep(0.05)
            assert "Still running" in report(folder)
            assert process.poll() is None
        finally:
            process.kill()
    assert "Killed" in report(folder)


def test_compare_lays_a_measurement_over_runs(bar, plate, tmp_path, capsys):
    (tmp_path / "test.csv").write_bytes("Versuch 1\nWeg;Kraft\n0;0\n100,5;80\n300;20\n".encode("utf-16"))
    assert main(["compare", str(bar), str(plate), "--experiment", str(tmp_path / "test.csv"), "--scale",
                 "0.001,0.001", "--labels", "_bar,$plate^$", "-o", str(tmp_path), "--format", "svg"]) == 0
    rows = {row[1]: row[2:4] for row in (re.split(r" *\| *", line)
                                         for line in capsys.readouterr().out.splitlines() if "|" in line)}
    assert rows["test.csv"] == ["0.08", "0.1005"]
    assert [float(cell) for cell in rows["_bar"]] == pytest.approx([bar_force(0.36), 0.36], rel=1e-4)
    drawing = (tmp_path / "compare.svg").read_text()
    assert all(label in drawing for label in ("_bar", "plate^", "test.csv"))


@pytest.mark.parametrize("words, message", [
    ("report nowhere", "there is no nowhere/steps.csv"),
    ("report BAR --force top_fy", "no column 'top_fy'. It has step, t,"),
    ("report BAR --slice z=0", "is 2D"),
    ("compare BAR --labels a,b", "2 names for 1 curves"),
    ("compare BAR --experiment none.csv", "cannot read none.csv"),
    ("compare BAR --scale 1,2", "--experiment"),
])
def test_bad_input_gets_one_line(bar, capsys, words, message):
    assert main(words.replace("BAR", str(bar)).split()) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
