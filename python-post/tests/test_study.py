import csv
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from cases import BAR_ELL, bar_force, bar_peak, write_bar
from harness import ROOT, read_table

import cleave_post as post
from cleave_post import tables
from cleave_post.cli import main
from cleave_post.figures import style
from cleave_post.runs.study import parse_axis

COMMAND = [sys.executable, "-m", "cleave_post", "study", "bar.petscrc"]


@pytest.fixture(autouse=True)
def in_a_folder_with_the_bar(tmp_path, monkeypatch):
    write_bar(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python-post"))


def study(words):
    return main(["study", "bar.petscrc", *words.split()])


def stamps():
    return {path: path.stat().st_mtime_ns for path in Path("bar-study").glob("*/steps.csv")}


def test_a_grid_gives_the_closed_forms_in_its_table_and_its_figure(monkeypatch):
    figures, save = [], style.save
    monkeypatch.setattr(style, "save", lambda figure, *rest: figures.append(figure) or save(figure, *rest))
    assert study("--vary material_gc=0.5,1 --vary -material_young=1,2 -j 2") == 0
    table = read_table("bar-study/study.csv")
    points = list(zip(table["material_gc"], table["material_young"]))
    assert points == [(0.5, 1), (0.5, 2), (1, 1), (1, 2)]
    assert table["peak_force"] == pytest.approx([bar_peak(*point) for point in points], rel=2e-3)
    pulls = 0.02 * np.arange(1, 31)
    forces = np.array([bar_force(pulls, *point) for point in points])
    assert table["displacement_at_peak"] == pytest.approx(pulls[forces.argmax(axis=1)])
    gc, twice_energy = table["material_gc"], table["material_young"] * (pulls[-1] / 2) ** 2
    phi = twice_energy / (gc / BAR_ELL + twice_energy)
    assert table["fracture_energy"] == pytest.approx(gc * phi**2 / BAR_ELL, rel=1e-4)  # G_c φ² / 2ℓ × area
    assert table["steps"].tolist() == [30] * 4 and not table["unconverged"].any()

    assert Path("bar-study/study.png").exists()
    loads, peaks = ({line.get_label(): line.get_xydata() for line in axes.lines} for axes in figures[0].axes)
    for (gc, young), force in zip(points, forces):
        line = np.column_stack([[0, *pulls], [0, *force]])
        assert loads[f"{gc:g}, {young:g}"] == pytest.approx(line, rel=1e-4)
    for young in (1, 2):
        expected = np.array([[gc, bar_peak(gc, young)] for gc in (0.5, 1)])
        assert peaks[f"material_young {young}"] == pytest.approx(expected, rel=2e-3)


def test_warnings_reach_the_table_and_the_top_of_the_report():
    assert study("--vary material_poisson=0,0.49 -- -plane strain -load_steps 2") == 0
    assert read_table("bar-study/study.csv")["warnings"] == ["", "locking"]
    assert main(["report", "bar-study/material_poisson=0.49"]) == 0
    page = Path("bar-study/material_poisson=0.49/report.html").read_text()
    assert page.index("Warning, locking") < page.index("nu = 0.49") < page.index("Finished")


def test_a_failing_run_spares_the_others(capsys):
    assert study("--vary material_gc=-1,1") == 2
    assert "-material_gc" in capsys.readouterr().out
    table = read_table("bar-study/study.csv")
    assert table["status"] == ["bad input", "done"]
    assert float(table["peak_force"][1]) == pytest.approx(bar_peak(), rel=2e-3)


def test_only_new_points_are_run_and_changed_input_is_noticed(capsys):
    assert study("--vary material_gc=1") == 0
    before = stamps()
    assert study("--vary material_gc=1,2") == 0
    assert before.items() < stamps().items()
    peaks = read_table("bar-study/study.csv")["peak_force"]
    assert peaks == pytest.approx([bar_peak(1), bar_peak(2)], rel=2e-3)
    assert study("--vary material_gc=1 -- -kappa 1e-6") == 2
    Path("bar.geo").write_text(Path("bar.geo").read_text().replace("n = 1", "n = 2"))
    assert study("--vary material_gc=1") == 2
    assert capsys.readouterr().err.count("Add --overwrite") == 2
    assert before.items() < stamps().items()
    assert study("--vary material_gc=1 --overwrite --ranks 2") == 0
    summary = post.load_summary("bar-study/material_gc=1")
    assert (summary["nodes"], summary["ranks"]) == (15, 2)


def test_an_interrupted_study_carries_on_from_the_checkpoint(capsys):
    words = "--vary load_steps=2,4000 -j 1 -- -load_dt 0.005 -output_every 100"
    long = Path("bar-study/load_steps=4000")
    with subprocess.Popen([*COMMAND, *words.split()], stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not post.field_steps(long):
            time.sleep(0.005)
        process.send_signal(signal.SIGTERM)
        assert "the same command carries on" in process.communicate()[1]
    first = long / f"fields/step_{post.field_steps(long)[0]:06d}.h5"
    state, written = post.load_summary(long)["state"], first.stat().st_mtime_ns
    assert state in ("stopped", "finished")  # on a busy machine the signal can come late
    assert study(words) == 0
    assert "1 done already" in capsys.readouterr().out and first.stat().st_mtime_ns == written
    curve = post.load_curve(long)
    assert len(curve.force) == 4000
    assert curve.force == pytest.approx(bar_force(curve.displacement), rel=1e-4)


def test_a_resumed_run_that_fails_is_given_its_own_cause(capsys):
    for cause in ("the disk is full", "the node went down"):
        Path("failing").write_text(f'#!/bin/sh\n"$CLEAVE" "$@" || exit\n'
                                   f'case "$*" in *-dry_run*) exit ;; esac\necho "error: {cause}"\nexit 1\n')
        Path("failing").chmod(0o755)
        assert study("--vary load_steps=2 --cleave ./failing") == 1
        assert re.findall("error: (.*)", capsys.readouterr().out) == [cause]
    assert "the disk is full" in Path("bar-study/load_steps=2.log").read_text()


def test_a_terminal_gets_a_progress_bar():
    screen, terminal = pty.openpty()
    subprocess.run([*COMMAND, "--vary", "model=at2"], stderr=terminal, check=True)
    assert b"] 100 %  1/1 runs" in os.read(screen, 65536)


def test_commas_inside_a_value():
    assert parse_axis('-bc_a_ux=min(t,2), -t') == ("bc_a_ux", ["min(t,2)", "-t"])
    assert parse_axis('mesh_parameters="h=1,w=2",h=3').values == ["h=1,w=2", "h=3"]


@pytest.mark.parametrize("words, message", [
    ("--vary material_gc", "give an option and its values"),
    ("--vary material_gc=0,5,0,7", "Decimals take a point"),
    ("--vary kappa=1,2 -- -kappa 3", "given twice"),
    ("--vary output=a,b", "cannot pass -output"),
    ("--vary kappa=0 --cleave nothing", "cannot find the program nothing"),
])
def test_refusals_write_nothing(capsys, words, message):
    assert study(words) == 2
    assert message in capsys.readouterr().err and not Path("bar-study").exists()


def test_a_spreadsheet_finds_no_formula_in_the_table():
    assert study("--vary bc_pulled_ux=-0.02,-0.02*t,+t/50 -- -load_steps 1") == 0
    assert read_table("bar-study/study.csv")["bc_pulled_ux"] == ["-0.02", "'-0.02*t", "'+t/50"]
    cells = {"=1+1": "'=1+1", "@A1": "'@A1", " =A1": "' =A1", "a;=A1": "a;'=A1", "-1e-3": "-1e-3",
             -2.5: "-2.5", "a-b=c": "a-b=c", "-inf": "'-inf"}
    with open(tables.write_csv(Path("table.csv"), [{"=x": cell} for cell in cells])) as file:
        assert [cell for [cell] in csv.reader(file)] == ["'=x", *cells.values()]


@pytest.mark.parametrize("code", ["ENOSYS", "ENOLCK"])
def test_a_file_system_without_locks(code):
    compiler = shutil.which(os.environ.get("CXX", "c++"))
    if not compiler or sys.platform != "linux":
        pytest.skip("taking flock away needs Linux and a compiler")
    source = f'#include <errno.h>\nextern "C" int flock(int, int) {{ errno = {code}; return -1; }}'
    subprocess.run([compiler, "-shared", "-fPIC", "-xc++", "-", "-o", "no_locks.so"], input=source, text=True,
                   check=True)
    script = ("import cleave_post as post; from cleave_post.cli import main;"
              "assert main('study bar.petscrc --vary load_steps=2'.split()) == 0;"
              "assert post.load_fields('bar-study/load_steps=2').step == 2")
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True,
                          env={**os.environ, "LD_PRELOAD": str(Path("no_locks.so").resolve())})
    assert done.returncode == 0 and "nothing keeps a second study out" in done.stderr, done.stderr
    assert read_table("bar-study/study.csv")["warnings"] == ["no_locks"]
