"""The manual: its tutorial does what it says, and its links and gallery are whole."""
import os
import re
import shlex
import subprocess
import sys

import pytest

from harness import ENVIRONMENT, HANG, PROGRAM, ROOT, read_table

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
PROGRAMS = {"cleave": [PROGRAM], "cleave-post": [sys.executable, "-m", "cleave_post"]}
MESH_SCATTER = 0.015  # between versions of Gmsh


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The folder of a reader who has followed the tutorial, and all that the commands printed."""
    folder = tmp_path_factory.mktemp("tutorial")
    for name, text in re.findall(r"Save this as `(.+)`:\n\n```\n((?s:.*?))```", TUTORIAL):
        (folder / name).write_text(text, "utf-8")
    environment = {**ENVIRONMENT, "CLEAVE": PROGRAM, "PYTHONIOENCODING": "utf-8",
                   "PYTHONPATH": os.pathsep.join([str(ROOT / "python-post"), *sys.path])}
    prose = re.sub(r"```.*?```", "", TUTORIAL, flags=re.DOTALL)
    printed = ""
    for line in re.findall(r"^    (?!export PATH=)(\S.*)", prose, re.MULTILINE):
        program, *arguments = shlex.split(line)
        done = subprocess.run([*PROGRAMS[program], *arguments], cwd=folder, env=environment,
                              capture_output=True, encoding="utf-8", timeout=HANG)
        assert done.returncode == 0 and not done.stderr.count("warning"), (line, done.stdout, done.stderr)
        printed += done.stdout
    return folder, printed


def test_the_tutorial_leaves_the_files_that_it_names(followed):
    names = re.findall(r"`(plate[-/.][\w.]*)`", TUTORIAL)
    assert "plate/report.html" in names
    assert [name for name in names if not (followed[0] / name).exists()] == []


@pytest.mark.parametrize("pattern, tolerance", [
    (r"2D, (\d+) nodes", 0.15), (r"y = 0 to (\d+)", 0), (r"implied tensile strength ([\d.]+)", 0),
    (r"Peak force: (\d+) ±", MESH_SCATTER), (r"Peak force: \d+ ± (\d+)", 0.5)])
def test_the_tutorial_prints_its_figures(followed, pattern, tolerance):
    shown, printed = (float(re.search(pattern, text)[1]) for text in (TUTORIAL, followed[1]))
    assert printed == pytest.approx(shown, rel=tolerance)


def test_the_tutorials_plate_follows_its_curve_and_lets_go(followed):
    steps = read_table(followed[0] / "plate" / "steps.csv")
    rows = re.findall(r"^ +(\d+) +\d+% +(\S+) +\S+ +(\S+) +(\S+)$", TUTORIAL, re.MULTILINE)
    assert int(rows[-1][0]) == len(steps["step"])
    peak = steps["top_fy"].max()
    for step, t, force, crack in rows:
        row = int(step) - 1
        assert steps["t"][row] == pytest.approx(float(t))
        assert steps["top_fy"][row] == pytest.approx(float(force), rel=MESH_SCATTER, abs=0.002 * peak)
        assert steps["crack_size"][row] == pytest.approx(float(crack), rel=0.1)
    assert steps["top_fy"][-1] < 0.01 * peak


def anchors(page):
    titles = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_somewhere():
    for page in [*PAGES, *ROOT.glob("tests/**/README.md")]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page.name, path, anchor)


def test_the_gallery_has_every_example():
    gallery = (ROOT / "docs" / "gallery.md").read_text("utf-8")
    examples = {path.name for path in ROOT.glob("options/*.petscrc")}
    assert set(re.findall(r"scripts/run options/(\w+\.petscrc)", gallery)) == examples


def test_the_readme_shows_the_quickstarts_options():
    def options(text):
        return sorted(re.findall(r"(?<!\S)(-[a-z_]+)(?: +([^-\s]\S*))?", re.sub("#.*", "", text)))

    shown = re.search(r"```\n(.*?)```", PAGES[0].read_text("utf-8"), re.DOTALL)[1]
    assert options(shown) == options((ROOT / "options" / "quickstart.petscrc").read_text("utf-8"))
