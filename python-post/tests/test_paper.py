import csv
import itertools

import numpy as np
import pytest
from harness import ROOT, read_table, run

from cleave_post.cli import main
from cleave_post.figures import style
from cleave_post.results.paper import ANDERSON, Setting
from cleave_post.runs import paper_cases

PULLS = np.array([0.05, 0.1, 0.15])


def run_paper(folder):
    assert main(["paper", "--quick", "--benchmarks", "lshape", "-o", str(folder), "--",
                 "-mesh_parameters", "h=31.25", "-load_steps", "3", "-load_dt", "50"]) == 0


def intact_stiffness():
    """Of options/lshape.petscrc with no damage, on three squares of 8 × 8 bilinear cells in plane strain."""
    lame, mu = 6.16, 10.95
    moduli = np.array([[lame + 2 * mu, lame, 0], [lame, lame + 2 * mu, 0], [0, 0, mu]])
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    sx, sy = (2 * corners - 1).T
    cell = np.zeros((8, 8))  # a square's matrix does not depend on its size
    for xi, eta in itertools.product((-3**-0.5, 3**-0.5), repeat=2):
        dx, dy = sx * (1 + sy * eta) / 4, sy * (1 + sx * xi) / 4
        strain = np.array([np.kron(dx, [1, 0]), np.kron(dy, [0, 1]),
                           np.kron(dy, [1, 0]) + np.kron(dx, [0, 1])])
        cell += strain.T @ moduli @ strain
    unknowns = np.arange(17 * 17 * 2).reshape(17, 17, 2)  # by x, y and component
    matrix = np.zeros((unknowns.size, unknowns.size))
    for i, j in itertools.product(range(16), repeat=2):
        if i < 8 or j >= 8:
            own = unknowns[i + corners[:, 0], j + corners[:, 1]].ravel()
            matrix[np.ix_(own, own)] += cell
    lifted = unknowns[16, 8, 1]  # the only node of the underside with x ≥ 470
    free = np.setdiff1d(np.flatnonzero(matrix.diagonal()), unknowns[:, 0])
    return 1 / np.linalg.solve(matrix[np.ix_(free, free)], 1.0 * (free == lifted))[free == lifted][0]


def cells_after(label, folder):
    """What the tables of totals.md say of one setting."""
    rows = [line.split("|") for line in (folder / "totals.md").read_text().splitlines() if "|" in line]
    return [row[2].strip() for row in rows if row[1].strip() == label]


def test_the_study_runs_every_setting_and_its_tables_and_figures_hold_the_runs(tmp_path, monkeypatch):
    figures, save = {}, style.save
    monkeypatch.setattr(style, "save",
                        lambda figure, stem, *rest: save(figures.setdefault(stem.name, figure), stem, *rest))
    run_paper(tmp_path)
    with open(tmp_path / "totals.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 15
    sweeps, stiffness = {}, intact_stiffness()
    for row in rows:
        setting = Setting(row["scheme"], int(row["depth"]) if row["depth"] else None,
                          float(row["omega"]) if row["omega"] else None)
        folder = tmp_path / "lshape" / setting.name
        sweeps[setting.name] = len(read_table(folder / "iterations.csv")["sweep"])
        assert [int(row[name]) for name in ("nodes", "steps", "unconverged", "sweeps")] == [
            17 * 17 - 8 * 8, 3, 0, sweeps[setting.name]]
        assert cells_after(setting.label, tmp_path)[0] == f"{sweeps[setting.name]:,}"
        forces = -read_table(folder / "steps.csv")["bottom_fy"]
        # Slight damage makes the secant stiffness a series in u², which starts with the intact one.
        assert np.polyfit(PULLS**2, forces / PULLS, 2)[-1] == pytest.approx(stiffness, rel=1e-4)
        assert float(row["peak_force"]) == pytest.approx(forces[-1], rel=1e-12)
        assert float(row["displacement_at_peak"]) == pytest.approx(PULLS[-1])

    folder = tmp_path / "lshape/combined_m5_w1.9"
    options = dict(line.split()[:2] for line in (folder / "options.petscrc").read_text().splitlines()
                   if line.startswith("-staggered") and " " in line)
    used = [options[f"-staggered_{name}"] for name in ("scheme", "depth", "omega")]
    assert used == ["combined", "5", "1.9"]
    saved = 100 * (sweeps["plain"] - sweeps["combined_m1_w1.6"]) / sweeps["plain"]
    assert cells_after("combined, m = 1, ω = 1.6", tmp_path)[1:] == [f"{saved:.0f} %", "0.00 %"]

    assert (tmp_path / "paper.html").read_text().count("<img") == 3
    heights = {name: [bar.get_height() for bar in figures[f"lshape_{name}"].axes[0].patches]
               for name in ("totals", "relaxation")}
    assert heights["totals"] == [sweeps[f"combined_m{m}_w{w}"] for w in (1, 1.6, 1.9) for m in (0, 1, 5)]
    assert heights["relaxation"] == [sweeps[f"relaxation_w{w}"] for w in (1.3, 1.6, 1.9)]
    curves = {line.get_label(): line.get_xydata() for line in figures["lshape_curves"].axes[0].lines}
    for label in ("plain", "anderson, m = 1", "combined, m = 1, ω = 1.6", "auto"):
        assert curves[label] == pytest.approx(np.column_stack([[0, *PULLS], [0, *forces]]), rel=1e-6)

    # The schemes agree here, so a gap is put into one run's table, which the command then reads again.
    steps = read_table(tmp_path / "lshape/auto/steps.csv")
    steps["bottom_fy"][0] += 0.025 * forces[-1]
    np.savetxt(tmp_path / "lshape/auto/steps.csv", np.column_stack(list(steps.values())), "%.15g", ",",
               header=",".join(steps), comments="")
    run_paper(tmp_path)
    assert cells_after("auto", tmp_path)[2] == "2.50 %"


def test_both_modes_hold_the_settings_that_the_paper_compares():
    for quick in (True, False):
        names = {name: [each.name for each in paper_cases.settings(name, quick)]
                 for name in paper_cases.BENCHMARKS}
        for listed in names.values():
            assert len(set(listed)) == len(listed)
            assert {"plain", "anderson_m1", "combined_m0_w1", "combined_m1_w1.6", "auto"} <= set(listed)
        assert "relaxation_w1.9" in names["lshape"] and "anderson_m5" in names["bending"]


def test_a_smaller_grid_is_run_as_given(tmp_path):
    assert main(["paper", "--benchmarks", "lshape", "--depths", "3", "--omegas", "1.5", "-o", str(tmp_path),
                 "--schemes", "relaxation,combined", "--", "-mesh_parameters", "h=31.25",
                 "-load_steps", "1"]) == 0
    assert {path.stem for path in tmp_path.glob("lshape/*.log")} == {"combined_m3_w1.5", "relaxation_w1.5"}
    assert [each.name for each in paper_cases.settings("bending", False, [0, 5], [1])][3:] == [
        "combined_m0_w1", "combined_m5_w1", "anderson_m5"]


def test_a_scheme_that_stalls_is_not_rescued_by_the_plain_one(tmp_path):
    case = paper_cases.case(ROOT / "options", "tension", ANDERSON, True, [
        "-mesh_parameters", "h=0.05", "-load_steps", "2", "-load_dt", "30", "-staggered_snes_max_it", "3"])
    steps = run(tmp_path, ["-options_file", case.options_file, *case.arguments], status=3).steps
    assert steps["iterations"].tolist() == [3, 3] and not steps["converged"].any()
