import csv
from pathlib import Path

import pytest
from cases import STRIP_ELL, STRIP_PEAK, STRIP_WIDTH, write_strip

import cleave_post as post
from cleave_post.cli import main
from cleave_post.figures import style
from cleave_post.runs.levels import choose_levels, own_level
from cleave_post.runs.solver import Machine


@pytest.fixture(autouse=True)
def in_a_folder_with_the_strip(tmp_path, monkeypatch):
    write_strip(tmp_path)
    monkeypatch.chdir(tmp_path)


def converge(words=""):
    return main(["converge", "strip.petscrc", *words.split()])


def table():
    with open("strip-converge/converge.csv", newline="") as file:
        return list(csv.DictReader(file))


def verdict():
    return " ".join(Path("strip-converge/converge.txt").read_text("utf-8").split())


def test_a_strip_breaks_at_its_strength_and_takes_its_toughness(monkeypatch, capsys):
    figures, save = [], style.save
    monkeypatch.setattr(style, "save", lambda figure, *rest: figures.append(figure) or save(figure, *rest))
    assert converge() == 0
    assert f"leave out the effect of ell = {STRIP_ELL:g}" in verdict()
    *runs, limit, error = table()
    for name, exact, widest in (("peak_force", STRIP_PEAK, 0.03), ("fracture_energy", STRIP_WIDTH, 0.15)):
        assert abs(float(limit[name]) - exact) <= float(error[name]) < widest * exact
    for row, h in zip(runs, (STRIP_ELL / 2, STRIP_ELL / 4, STRIP_ELL / 8), strict=True):
        summary = post.load_summary(f"strip-converge/h={h:g}")
        assert summary["refine_h"] == h == pytest.approx(float(row["h_in_crack"]), rel=0.4)
        assert summary["refine_tolerance"] / h == pytest.approx(float(runs[0]["refine_tolerance"]) / 0.1)
        assert float(row["peak_force"]) <= STRIP_PEAK <= float(row["peak_at_most"])

    loads, cracks = figures[0].axes[:2]
    assert loads.get_legend_handles_labels()[1] == cracks.get_legend_handles_labels()[1] == [
        "h = 0.1", "h = 0.05", "h = 0.025"]
    for lines in cracks.get_legend_handles_labels()[0]:  # each crack goes right across
        heights = [y for line in lines.get_segments() for _, y in line]
        assert (min(heights), max(heights)) == pytest.approx((0, STRIP_WIDTH))

    first = capsys.readouterr().out
    assert "Peak force: 0.34" in first and "Fracture energy at t = 12: 0.2" in first
    assert converge("--sizes 0.05,0.1,0.2") == 0
    assert "2 done already" in capsys.readouterr().out
    *_, limit, error = table()
    assert abs(float(limit["fracture_energy"]) - STRIP_WIDTH) <= float(error["fracture_energy"])


def test_a_strip_in_3d():
    converge("--sizes 0.2,0.14,0.07 --slice z=0.03 -- -mesh_parameters depth=0.1 -bc_fixed_uz 0")
    assert [row["status"] for row in table()[:3]] == ["done"] * 3
    for row in table()[:3]:
        assert float(row["peak_force"]) <= 0.1 * STRIP_PEAK <= float(row["peak_at_most"])
    assert Path("strip-converge/converge.png").exists()


def test_a_strip_that_is_still_elastic():
    assert converge("-- -load_steps 2") == 3
    assert "the force has not peaked" in verdict() and "no damage yet" in verdict() and len(table()) == 3


def test_a_mesh_that_is_fine_from_the_start():
    assert converge("--sizes 0.4,0.2,0.1 -- -mesh_parameters h=0.06") == 3
    assert verdict().count("start from a coarser mesh") == 2


def test_a_run_that_meets_the_limit_on_nodes_carries_on_with_a_higher_one(capsys):
    assert converge("--sizes 0.2,0.1,0.0125 -- -refine_max_nodes 400") == 1
    assert "No verdict: the run at h = 0.0125" in verdict() and "Raise -refine_max_nodes" in verdict()
    assert [row["status"] for row in table()] == ["done", "done", "failed"]
    assert "h=0.0125.log\n    cleave: stopped by -refine_max_nodes" in capsys.readouterr().out
    converge("--sizes 0.2,0.1,0.0125 -- -refine_max_nodes 50000")
    assert "2 done already" in capsys.readouterr().out
    assert [row["status"] for row in table()[:3]] == ["done"] * 3


def test_steps_that_fail_forbid_a_verdict():
    assert converge("--sizes 0.2,0.1,0.05 -- -staggered_snes_max_it 1") == 3
    assert verdict().count("ended as 'not converged'") == 3


@pytest.mark.parametrize("fixed, ratio, sizes", [
    ("-refine_h 0.02 -refine_tolerance 0.01", 2, [0.04, 0.02, 0.01]),
    ("-refine 0 -refine_h 0.09 -refine_tolerance 0.045", 3, [0.09, 0.03, 0.01]),
    ("-regions r -region_r_where x>1 -region_r_ell 0.08 -refine_tolerance 0.01", 2, [0.04, 0.02, 0.01]),
])
def test_the_sizes_go_by_the_case(fixed, ratio, sizes):
    levels = choose_levels(*own_level(Path("strip.petscrc"), fixed.split(), Machine(None, 1, 1)), None, ratio)
    assert [level.h for level in levels] == sizes
    assert [level.tolerance for level in levels] == [h / 2 for h in sizes]


@pytest.mark.parametrize("words, message", [
    ("-- -material_gc -1", "-material_gc"),
    ("-- -output a", "cannot pass -output"),
    ("--sizes 0.1,0.05", "three cell sizes"),
    ("--sizes 0.1,0.1,0.05", "1.3 to 10 times the next"),
    ("--ratio 1", "not from 1.3 to 10"),
])
def test_refusals_write_nothing(capsys, words, message):
    try:
        status = converge(words)
    except SystemExit as refusal:
        status = refusal.code
    assert status == 2 and message in capsys.readouterr().err and not Path("strip-converge").exists()
