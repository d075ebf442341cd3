"""The results folder: what it holds, and who may write there."""
import fcntl
import json
import os
import resource
import signal
import subprocess

import h5py
import numpy as np
import pytest
from harness import ENVIRONMENT, HANG, command, read_table, run
from plates import (ENDLESS, MATERIAL, PULLED, assert_whole, contents, ranks_of, series_times, start,
                    wait_for_rows, wait_until, write_plate)


def datasets(path):
    with h5py.File(path) as file:
        return {name: file[name][()] for name in file}


def status_of(output):
    return json.loads((output / "run.json").read_text())


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_files_hold_a_known_solution_in_the_order_of_the_mesh(tmp_path, ranks):
    write_plate(tmp_path, n=6, notch=0)
    done = run(tmp_path, MATERIAL + "-split none -load_steps 2 -load_dt 0.5 -bcs rim -bc_rim_where "
               "x*(1-x)*y*(1-y)<1e-9 -bc_rim_ux 0.002*t*x+0.004*t*y -bc_rim_uy -0.001*t*y", ranks)
    assert_whole(done.output)
    mesh = datasets(done.output / "mesh.h5")
    fields = datasets(done.output / "fields" / "step_000002.h5")
    assert (fields["step"], fields["t"]) == (2, 1)
    x, y, z = mesh["nodes"].T
    np.testing.assert_allclose(fields["displacement"].T, [0.002 * x + 0.004 * y, -0.001 * y, z], atol=1e-7)

    lam, mu, trace = 250 / 9, 125 / 3, 0.001
    stress = lam * trace * np.array([1, 1, 1, 0, 0, 0]) + 2 * mu * np.array([0.002, -0.001, 0, 0.002, 0, 0])
    energy = stress @ [0.002, -0.001, 0, 0.004, 0, 0] / 2
    phi = 2 * energy / (0.01 / 0.1 + 2 * energy)
    np.testing.assert_allclose(fields["phase_field"], phi, rtol=1e-3)
    np.testing.assert_allclose(fields["history"], energy, rtol=1e-3)
    np.testing.assert_allclose(fields["stress"] - (1 - phi) ** 2 * stress, 0, atol=1e-4)

    cells = [row[row >= 0] for row in mesh["cells"]]
    assert [len(cell) for cell in cells] == [{5: 3, 9: 4}[code] for code in mesh["cell_types"]]
    areas = [(x[cell] @ np.roll(y[cell], -1) - y[cell] @ np.roll(x[cell], -1)) / 2 for cell in cells]
    np.testing.assert_allclose(areas, [(len(cell) - 2) / 72 for cell in cells])
    assert list(mesh["mixed_cells"]) == [entry for cell in cells for entry in [len(cell) + 1, *cell]]


def test_the_summary_agrees_with_the_table_and_the_last_fields_are_written(tmp_path):
    done = run(write_plate(tmp_path), PULLED + "-load_steps 25 -output_every 10")
    steps, status = done.steps, status_of(done.output)
    peak = steps["top_fy"].argmax()
    assert 0 < peak < 24
    assert status["peak"] == {"column": "top_fy", "force": steps["top_fy"][peak], "step": peak + 1,
                              "t": peak + 1}
    assert (status["state"], status["steps"], status["sweeps"]) == ("finished", 25, steps["iterations"].sum())
    assert f"top_fy = {steps['top_fy'][peak]:g} in step {peak + 1}" in done.stdout
    assert series_times(done.output.rename(tmp_path / "moved: é")) == [10, 20, 25]


def test_results_are_replaced_only_on_request_and_the_users_files_never(tmp_path):
    output = run(write_plate(tmp_path), PULLED + "-load_steps 3").output
    for name in ["notes.txt", "fields/step_2.h5", "picture.xdmf"]:
        (output / name).write_text("mine")
    before = contents(output)
    assert "-overwrite" in run(tmp_path, PULLED + "-load_steps 2", status=2).stderr
    run(tmp_path, PULLED + "-load_steps 2 -overwrite -bc_top_group nothing", status=2)
    run(tmp_path, PULLED + "-load_steps 2 -overwrite -dry_run")
    assert contents(output) == before
    assert len(run(tmp_path, PULLED + "-load_steps 2 -overwrite").steps["step"]) == 2
    assert {str(name) for name in set(before) - set(contents(output))} == {"fields/step_000003.h5"}


def test_a_foreign_file_with_one_of_our_names_is_not_replaced(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "mesh.h5").write_text("mine")
    refused = run(write_plate(tmp_path), PULLED + "-load_steps 1 -overwrite", status=2)
    assert "mesh.h5" in refused.stderr
    assert list(contents(refused.output).values()) == [b"mine"]


def test_a_run_in_progress_can_be_read_but_not_joined(tmp_path):
    output = write_plate(tmp_path) / "out"
    with start(tmp_path, ENDLESS) as process:
        wait_for_rows(process, output, 3)
        wait_until(process, (output / "checkpoint.h5").exists)
        with h5py.File(output / "mesh.h5"), h5py.File(output / "checkpoint.h5"):
            process.send_signal(signal.SIGSTOP)
            for option in ["-overwrite", "-restart"]:
                assert "another run" in run(tmp_path, ENDLESS + option, status=2).stderr
            assert status_of(output)["state"] == "running"
            with open(output / "run.lock") as lock, pytest.raises(BlockingIOError):
                fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
            process.send_signal(signal.SIGCONT)
            wait_for_rows(process, output, 50)
            process.terminate()
            assert process.wait(HANG) == 1
    assert_whole(output)


def test_a_folder_that_cannot_be_made_or_written_is_named(tmp_path):
    write_plate(tmp_path)
    assert "is a file" in run(tmp_path, PULLED + "-load_steps 1", output="plate.msh", status=2).stderr
    folders = ["plate.msh/out"]
    if os.geteuid() != 0:
        (tmp_path / "shut").mkdir(mode=0o555)
        folders.append("shut")
    for folder in folders:
        failed = run(tmp_path, PULLED + "-load_steps 1", ranks=2, output=folder, status=1)
        assert failed.stderr.count(f"cannot write {folder}") == 1


# A limit on the size of files, put on one rank of a live run, makes its writes fail as a full disk would.
@pytest.mark.parametrize("ranks, victim, limit, name", [
    (1, 0, 100, "step_"), (1, 0, 30000, ".csv"), (2, 0, 5000, "step_"), (2, 1, 5000, "step_")])
def test_a_full_disk_ends_the_run_and_loses_nothing(tmp_path, ranks, victim, limit, name):
    output = write_plate(tmp_path) / "out"
    every = "-output_every 0" if name == ".csv" else ""
    with start(tmp_path, ENDLESS + every, ranks) as process:
        wait_for_rows(process, output, 3)
        resource.prlimit(ranks_of(process)[victim], resource.RLIMIT_FSIZE, (limit, limit))
        assert process.wait(HANG) == 1
        message = process.log()
    assert message.count("cannot write") == 1 and "Free some space" in message
    kept = read_table(output / "steps.csv")["top_fy"]
    assert (output / "steps.csv").read_text().endswith("\n") and not list(output.rglob("*.part"))
    if (output / "solution.xdmf").exists():
        assert len(series_times(output)) <= len(kept)
    resumed = run(tmp_path, ENDLESS + f"{every} -load_steps {len(kept) + 2} -restart")
    np.testing.assert_allclose(resumed.steps["top_fy"][:-2], kept, rtol=1e-4)
    if not every:
        assert_whole(output)


def test_a_closed_pipe_does_not_end_the_run(tmp_path):
    write_plate(tmp_path)
    process = subprocess.Popen(command(PULLED + "-load_steps 3 -output out"), cwd=tmp_path, env=ENVIRONMENT,
                               stdout=subprocess.PIPE)
    process.stdout.close()
    assert process.wait(HANG) == 0
    assert_whole(tmp_path / "out")
