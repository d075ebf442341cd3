"""tests/laws/ageing.cpp declares one parameter and one state variable, and all the rest must follow.

Its material ages by `rate` in each step, and the energy that drives damage is 1 + age times as large.
"""
from pathlib import Path

import harness
import numpy as np
import pytest
from harness import run
from refined import last_state
from specimens import ROLLERS, TIGHT, YOUNG, launch, write_box

ELASTIC = f"-material_young {YOUNG} -material_poisson 0 -model ageing "
# The notch tip is refined further in later steps. The two rates meet on a line of the start mesh.
NOTCHED = (ELASTIC + "-material_gc 1e-3 -material_ell 0.1 -refine -refine_tolerance 0.2 -refine_h 0.05 "
           "-material_rate 'y < 0.25 ? 0.01 : 0.02' -regions east -region_east_rate 0.03 "
           "-bcs bottom,top -bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_uy 4e-4*t ")


@pytest.fixture(autouse=True)
def program_with_the_law(monkeypatch):
    monkeypatch.setattr(harness, "PROGRAM", str(Path(harness.PROGRAM).parent / "tests/cleave_with_ageing"))


def assert_aged(state, steps):
    x, y, _ = state["nodes"][state["cells"]].mean(axis=1).T
    rates = np.where(x > 0.5, 0.03, np.where(y < 0.25, 0.01, 0.02))
    np.testing.assert_allclose(state["age"], steps * rates, rtol=1e-6)


@pytest.mark.parametrize("kind, options", [("triangle", ""), ("tetrahedron", "-bc_bottom_uz 0")])
def test_the_state_survives_refinement_a_restart_and_the_output(tmp_path, kind, options):
    write_box(tmp_path, kind, 4 if kind == "triangle" else (4, 4, 1), size=(1, 1, 0.1), slit=2)
    common = f"-mesh grid.msh {NOTCHED} {options}"
    whole = run(tmp_path, f"{common} -load_steps 6", output="whole")
    run(tmp_path, f"{common} -load_steps 4")
    pieced = run(tmp_path, f"{common} -load_steps 6 -restart", ranks=2)

    nodes = pieced.steps["nodes"]
    assert nodes[0] < nodes[3] < nodes[-1]
    for step in range(1, 7):
        assert_aged(last_state(pieced.output, step), step)
    np.testing.assert_allclose(pieced.steps["top_fy"], whole.steps["top_fy"], rtol=0.01)
    assert (pieced.output / "solution.xdmf").read_text().count('Name="age"') == 6
    assert "-region_east_rate 0.03" in (pieced.output / "options.petscrc").read_text()


@pytest.mark.parametrize("kind", ["quadrilateral", "solids"])
def test_the_state_acts_on_a_bar_as_its_closed_form_says(tmp_path, kind):
    """In a uniform bar of AT2, 1 - φ = 1 / (1 + 2 H ell / G_c). The age is that of the steps before."""
    write_box(tmp_path, kind, 2)
    rollers = ROLLERS[2] + "-bcs left,bottom,top" if kind == "quadrilateral" else (
        ROLLERS[3] + "-bcs left,bottom,back,top")
    common = (f"{ELASTIC} {TIGHT} {rollers} -material_gc 1 -material_ell 2 -material_rate 0.5 -kappa 0 "
              "-bc_top_uy 0.004*t")
    launch(tmp_path, f"{common} -load_steps 2")
    steps = run(tmp_path, f"-mesh grid.msh {common} -load_steps 4 -restart", ranks=2).steps
    strain = 0.004 * steps["t"]
    driving = (1 + 0.5 * (steps["t"] - 1)) * YOUNG * strain**2 / 2
    np.testing.assert_allclose(steps["top_fy"], YOUNG * strain / (1 + 4 * driving)**2, rtol=1e-7)


def test_the_parameter_has_options_and_checks(tmp_path):
    write_box(tmp_path, "triangle", 4, slit=2)
    common = f"-mesh grid.msh {NOTCHED} -load_steps 1"
    assert "ageing in one load step, for ageing" in run(tmp_path, "-help").stdout
    assert "must be above 0" in run(tmp_path, f"{common} -region_east_rate -1", status=2).stderr
    assert "must be above 0 everywhere" in run(tmp_path, f"{common} -material_rate x-0.2", status=2).stderr
    assert "Did you mean -material_rate" in run(tmp_path, f"{common} -material_rte 1", status=2).stderr
    bare = f"-mesh grid.msh {ELASTIC} -material_gc 1 -material_ell 1 -load_steps 1"
    assert "Add -material_rate" in run(tmp_path, bare, status=2).stderr
    assert "applies only to ageing" in run(tmp_path, f"{common} -model at2 -dry_run").stderr

    run(tmp_path, common)
    refusal = run(tmp_path, f"{common} -restart -region_east_rate 0.04", status=2).stderr
    assert "region east rate 0.03, but this run has region east rate 0.04" in refusal
