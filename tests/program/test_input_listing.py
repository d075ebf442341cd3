"""What cleave tells other programs of its input and of its load curve."""
import json

import pytest
from harness import run
from plates import ENDLESS, PULLED, contents, start, wait_for_rows, write_plate


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_listing_has_every_option_and_file_and_neither_checks_nor_meshes(tmp_path, ranks):
    (tmp_path / "case.petscrc").write_text("-mesh old.step\n# A remark\n-Material-Gc -1\n-refine\n")
    (tmp_path / "part.geo").write_text('Include "sizes.inc"; This is no script.\n')
    for name in ("old.step", "sizes.inc"):
        (tmp_path / name).touch()
    before = contents(tmp_path)
    options = "-mesh part.geo -options_file case.petscrc -table_a_file absent -dry_run_input"
    listing = json.loads(run(tmp_path, options, ranks).stdout)
    assert (listing["format"], listing["format_version"]) == ("cleave input", 1)
    assert [tuple(option.values()) for option in listing["options"]] == [
        ("-mesh", "part.geo", "command line", True),
        ("-options_file", "case.petscrc", "command line", True),
        ("-mesh", "old.step", "case.petscrc:1", True),
        ("-material_gc", "-1", "case.petscrc:3", False),
        ("-refine", None, "case.petscrc:4", False),
        ("-table_a_file", "absent", "command line", True),
        ("-dry_run_input", None, "command line", False),
        ("-output", "out", "command line", False)]
    assert listing["input_files"] == [
        {"option": "-mesh", "path": f"{tmp_path}/part.geo", "format": "geo",
         "includes": [f"{tmp_path}/sizes.inc"]},
        {"option": "-options_file", "path": f"{tmp_path}/case.petscrc", "format": None, "includes": []},
        {"option": "-mesh", "path": f"{tmp_path}/old.step", "format": "step", "includes": []}]
    assert contents(tmp_path) == before


def test_a_run_records_only_the_files_that_it_used(tmp_path):
    (tmp_path / "case.petscrc").write_text("-mesh old.step\n-tables a,b -table_a_file a -table_b_file b\n")
    for name in ("old.step", "a", "b"):
        (tmp_path / name).write_text("0,0\n9,1\n")
    options = f"-options_file case.petscrc {PULLED} -tables a -load_steps 1"
    output = run(write_plate(tmp_path), options, 2).output
    files = json.loads((output / "run.json").read_text())["input_files"]
    assert [(file["option"], file["path"]) for file in files] == [
        ("-options_file", f"{tmp_path}/case.petscrc"), ("-mesh", f"{tmp_path}/plate.msh"),
        ("-table_a_file", f"{tmp_path}/a")]


def test_the_load_curve_is_named_while_the_run_goes_on(tmp_path):
    with start(write_plate(tmp_path), ENDLESS + "-output_every 0") as process:
        wait_for_rows(process, tmp_path / "out", 2)
        summary = json.loads((tmp_path / "out/run.json").read_text())
    assert summary["state"] == "running"
    assert summary["load_curve"] == {"force": "top_fy", "displacement": "top_uy"}
    assert summary["working_loads"] == [summary["load_curve"]]
