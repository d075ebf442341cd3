"""The folders that earlier releases wrote still open, and give the same load curves."""
import json
import shutil

import numpy as np
import pytest
from cases import write_bar, write_plate
from harness import ROOT, run

import cleave_post as post
from cleave_post.cli import main

RELEASED = ROOT / "tests/program"


@pytest.mark.parametrize("folder, force, displacement, nodes", [
    ("format_1/results", "top_fx", "top_ux", 27),
    ("format_2/heat", "top_fy", "top_uy", 144),
    ("format_2/fluid", "crack_pressure", "crack_volume", 104)])
def test_a_released_folder_opens(tmp_path, folder, force, displacement, nodes):
    results = shutil.copytree(RELEASED / folder, tmp_path / "results")
    curve, steps = post.load_curve(results), post.load_steps(results)
    assert (curve.force_name, curve.displacement_name) == (force, displacement)
    np.testing.assert_array_equal(curve.force, steps[force])
    assert post.load_summary(results)["state"] == "finished" and post.field_steps(results) == [3]
    fields, mesh = post.load_fields(results), post.load_mesh(results)
    assert fields.displacement.shape == mesh.nodes.shape == (nodes, 3)
    assert fields.stress.shape == (len(mesh.region), 6)
    if folder.endswith("heat"):
        assert set(fields.temperature[mesh.nodes[:, 1] == 0]) == {20}
    else:
        assert fields.temperature is None
    assert main(["report", str(results)]) == 0


COOLED = "-material_expansion 0.01 -temperature=-t"


@pytest.mark.parametrize("write, options, force, displacement", [
    (write_bar, "", "pulled_fx", "pulled_ux"),
    (write_bar, "-load_stop_force fixed_fx", "fixed_fx", "pulled_ux"),
    (write_bar, "-bc_pulled_ux 0.1 -bc_pulled_uy 0 -load_stop_force pulled_fx", "pulled_fx", "pulled_ux"),
    (write_bar, "-bc_pulled_ux 0", "fixed_fx", "t"),
    (write_bar, "-bc_pulled_ux 0 -body_fx 0.01*t -load_stop_force fixed_fx", "fixed_fx", "t"),
    (write_bar, "-bc_pulled_uy 0.01*t", "pulled_fx", "pulled_ux"),
    (write_bar, "-bc_pulled_rigid -bc_pulled_ux 0.001 -bc_pulled_rz 0.01*t", "pulled_mz", "pulled_rz"),
    (write_bar, COOLED, "pulled_fx", "pulled_ux"),
    (write_bar, f"{COOLED} -bc_pulled_ux 0.1", "fracture_energy", "t"),
    (write_plate, "-bc_pulled_ux 0.01 -crack_volume 0.001*t", "crack_pressure", "crack_volume"),
    (write_plate, "-bc_pulled_ux 0.02*t -crack_volume 0.01", "pulled_fx", "pulled_ux"),
])
def test_a_folder_without_the_solvers_choice_gets_the_same_curves(tmp_path, write, options, force,
                                                                  displacement):
    results = run(tmp_path, f"-options_file {write(tmp_path)} -load_steps 3 {options}").output
    summary = post.load_summary(results)
    assert summary["load_curve"] == {"force": force, "displacement": displacement}

    def names():
        curves = [post.load_curve(results, force=name) for name in [None, *post.load_steps(results)]]
        return [(curve.force_name, curve.displacement_name) for curve in curves]

    told = names()
    del summary["load_curve"], summary["working_loads"]
    (results / "run.json").write_text(json.dumps(summary))
    assert names() == told
