"""The folders that earlier releases wrote still open, and give the same load curves."""
import shutil

import numpy as np
import pytest
from harness import ROOT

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
