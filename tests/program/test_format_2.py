"""Restarts of the folders in format_2/, which the first release with format version 2 wrote.

Never regenerate those files: add a folder for each new version.
"""
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import read_table, run
from plates import series_times

COLUMNS = {
    "heat": ["t", "top_fy", "middle_temperature", "fracture_energy", "external_work"],
    "fluid": ["t", "top_fy", "crack_pressure", "crack_volume", "fracture_energy", "external_work"],
}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).parent / "format_2", tmp_path / "old")


def warnings_of(results):
    return json.loads((results / "run.json").read_text())["warnings"]


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("case", COLUMNS)
def test_a_checkpoint_of_format_version_2_carries_on_like_a_straight_run(folder, case, ranks):
    old_steps, old_warnings = read_table(folder / case / "steps.csv"), warnings_of(folder / case)
    options = f"-options_file {case}.petscrc -load_steps 6"
    resumed = run(folder, f"{options} -restart", ranks, output=case).steps
    straight = run(folder, options).steps
    assert list(resumed["nodes"]) == list(straight["nodes"])
    for name in COLUMNS[case]:
        assert list(resumed[name][:3]) == list(old_steps[name])
        np.testing.assert_allclose(resumed[name], straight[name], atol=2e-4 * abs(straight[name]).max())
    assert series_times(folder / case) == list(resumed["t"][[2, 5]])
    assert old_warnings and all(warning in warnings_of(folder / case) for warning in old_warnings)


@pytest.mark.parametrize("change, words", [
    ("-material_gc 0.02", "gc 0.01"), ("-material_conductivity 1", "conductivity 0.02"),
    ("-temperature_reference 50", "reference temperature 100"), ("-refine false", "with -refine")])
def test_a_checkpoint_of_format_version_2_still_refuses_another_problem(folder, change, words):
    options = f"-options_file heat.petscrc -load_steps 6 -restart {change}"
    assert words in run(folder, options, output="heat", status=2).stderr


def test_a_restart_adds_the_heat_input_to_a_table_that_lacks_it(folder):
    old = read_table(folder / "heat" / "steps.csv")
    options = "-options_file heat.petscrc -load_steps 5"
    resumed = run(folder, f"{options} -restart", output="heat").steps
    assert all(list(resumed[name][:3]) == list(old[name]) for name in old)
    assert np.isnan(resumed["heat_input"][:3]).all()
    assert resumed["heat_input"][3:] == pytest.approx(run(folder, options).steps["heat_input"][3:], rel=1e-3)
    assert len(run(folder, f"{options} -load_steps 6 -restart", output="heat").steps["heat_input"]) == 6
