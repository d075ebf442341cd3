"""Runs that are killed or stopped, and carried on."""
import json
import os
import random
import shlex
import shutil
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import HANG, read_table, run
from plates import (ENDLESS, PULLED, SHEARED, assert_whole, contents, kill_all, ranks_of, rows_in,
                    series_times, start, wait_for_rows, wait_for_the_end, wait_for_words,
                    with_time_for_a_step, write_plate)

# It cracks, is unloaded and cracks further, so that a lost history would show. Then the load is held, so
# that a run with more steps cannot end before a test has stopped it.
CYCLE = SHEARED.replace("0.001*t", "0.0005*(t<60?t:t<90?120-t:t<140?t-60:80)") + "-load_steps 140 "


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    steps = run(write_plate(tmp_path_factory.mktemp("whole")), CYCLE).steps
    assert steps["top_fx"][109] < 0.95 * steps["top_fx"][49]  # the same displacement, after damage
    return steps


@pytest.fixture(scope="module")
def short_run(tmp_path_factory):
    return run(write_plate(tmp_path_factory.mktemp("short")), PULLED + "-load_steps 4").output.parent


@pytest.fixture
def folder(short_run, tmp_path):
    return shutil.copytree(short_run, tmp_path / "copy")


def assert_same(steps, whole):
    assert list(steps["t"]) == list(whole["t"])
    for name in ["top_fx", "fracture_energy", "external_work"]:
        np.testing.assert_allclose(steps[name], whole[name], atol=2e-4 * whole[name].max())


@pytest.mark.parametrize("seed", range(4))
def test_runs_killed_at_random_moments_end_as_the_whole_one(tmp_path, whole, seed):
    chance = random.Random(seed)
    output = write_plate(tmp_path) / "out"
    ranks = 1 + seed % 2
    for turn, rows in enumerate(sorted(chance.sample(range(110), 3))):
        with start(tmp_path, CYCLE + "-load_steps 1000000" + " -restart" * (turn > 0), ranks) as process:
            wait_for_rows(process, output, max(rows, rows_in(output) + 1))
            time.sleep(chance.uniform(0, 0.004))
            if chance.random() < 0.7:
                kill_all(process)
            else:
                os.kill(ranks_of(process)[-1], signal.SIGTERM)
                assert process.wait(HANG) == 1
        if (output / "solution.xdmf").exists():
            assert set(series_times(output)) <= set(range(1, rows_in(output) + 1))
        ranks = 3 - ranks
    steps = run(tmp_path, CYCLE + f"-load_steps {max(140, rows_in(output) + 1)} -restart", ranks).steps
    assert_same({name: column[:140] for name, column in steps.items()}, whole)
    assert_whole(output)


def start_an_endless_step(folder, ranks, **variables):
    # Plain relaxation at this factor takes millions of sweeps.
    return start(folder, PULLED + "-load_steps 6 -restart -staggered_scheme relaxation -staggered_omega 1e-6 "
                 "-staggered_snes_max_it 10000000 -staggered_snes_monitor", ranks, **variables)


@pytest.mark.parametrize("ranks, number", [(1, signal.SIGINT), (1, signal.SIGTERM), (2, signal.SIGTERM),
                                           (2, signal.SIGUSR1)])
def test_a_signal_stops_a_step_that_would_never_end(folder, ranks, number):
    with start_an_endless_step(folder, ranks) as process:
        wait_for_words(process, "20 SNES Function norm")
        # mpiexec passes SIGUSR1 on. After SIGTERM it would give the ranks only a second to finish.
        os.kill(process.pid if number == signal.SIGUSR1 else ranks_of(process)[0], number)
        assert process.wait(HANG) == 1
        assert "-output out -restart" in process.log()
    status = json.loads((folder / "out" / "run.json").read_text())
    assert (status["state"], status["steps"]) == ("stopped", 4) and number.name in status["message"]
    assert_whole(folder / "out")


def test_a_run_whose_mpiexec_is_terminated_can_be_carried_on(folder):
    with start_an_endless_step(folder, 2, OMPI_MCA_odls_base_sigkill_timeout="1") as process:
        wait_for_words(process, "20 SNES Function norm")
        process.terminate()
        wait_for_the_end(process)
    assert list(run(folder, PULLED + "-load_steps 6 -restart").steps["step"]) == [1, 2, 3, 4, 5, 6]
    assert_whole(folder / "out")


def test_the_wall_time_limit_stops_a_run_and_its_hint_carries_it_on(tmp_path):
    def attempt(seconds):
        shutil.rmtree(tmp_path / "my results", ignore_errors=True)
        return run(tmp_path, ENDLESS + f"-output_every 0 -max_wall_time {seconds}", output="my results",
                   status=1)

    stopped = with_time_for_a_step(write_plate(tmp_path) / "my results", attempt)
    count = rows_in(stopped.output)
    assert "-max_wall_time" in stopped.stderr and series_times(stopped.output) == [count]
    hint = shlex.split(stopped.stderr.splitlines()[-1])[1:]
    resumed = run(tmp_path, [*hint, "-load_steps", count + 2, "-max_wall_time", HANG], output="my results")
    assert list(resumed.steps["step"]) == list(range(1, count + 3))


def test_a_run_whose_time_is_up_before_its_first_step_can_be_carried_on(tmp_path):
    stopped = run(write_plate(tmp_path), PULLED + "-load_steps 2 -max_wall_time 1e-6", status=1)
    assert "-max_wall_time" in stopped.stderr and rows_in(stopped.output) == 0
    assert list(run(tmp_path, PULLED + "-load_steps 2 -restart").steps["step"]) == [1, 2]


def test_a_restart_may_extend_the_load_with_other_steps_and_another_scheme(folder):
    before = (folder / "out" / "steps.csv").read_text()
    assert "-load_steps" in run(folder, PULLED + "-load_steps 4 -restart").stderr
    longer = run(folder, PULLED + "-load_steps 3 -load_dt 2.5 -restart -staggered_scheme plain")
    assert list(longer.steps["t"]) == [1, 2, 3, 4, 5, 7.5]
    assert (longer.output / "steps.csv").read_text().startswith(before)
    assert_whole(longer.output)


def flip_a_bit(path):
    with h5py.File(path) as file:
        place = file["history"].id.get_offset()
    data = bytearray(path.read_bytes())
    data[place] ^= 1
    path.write_bytes(data)


def change_the_step(path):
    data = path.read_bytes()
    place = data.index(b"step\0")
    path.write_bytes(data[:place] + data[place:].replace(b"\4" + bytes(7), b"\3" + bytes(7), 1))


def raise_the_version(path):
    with h5py.File(path, "r+") as file:
        file.attrs.modify("format_version", 2)


@pytest.mark.parametrize("harm, ranks, words", [
    (flip_a_bit, 2, "checksum"),
    (change_the_step, 1, "damaged"),
    (raise_the_version, 1, "format version 2"),
    (lambda path: path.write_bytes(path.read_bytes()[:6000]), 2, "cut short"),
    (lambda path: path.write_bytes(b""), 1, "damaged"),
    (lambda path: shutil.copy(path.with_name("mesh.h5"), path), 1, "other HDF5 file"),
    (lambda path: path.unlink(), 1, "missing"),
    (lambda path: path.with_name("steps.csv").unlink(), 1, "steps.csv"),
    (lambda path: write_plate(path.parents[1], notch=0.25), 2, "different mesh"),
    (lambda path: shutil.rmtree(path.parent), 1, "no checkpoint"),
])
def test_a_restart_that_cannot_be_trusted_is_refused_and_changes_nothing(folder, harm, ranks, words):
    harm(folder / "out" / "checkpoint.h5")
    before = contents(folder)
    assert run(folder, PULLED + "-load_steps 6 -restart", ranks, status=2).stderr.count(words) == 1
    assert contents(folder) == before


@pytest.mark.parametrize("change, words", [
    ("-material_gc 0.02", "gc 0.01"), ("-split none", "split spectral"),
    ("-probes p -probe_p_at 0.7,0.7", "columns")])
def test_a_restart_of_another_problem_is_refused(folder, change, words):
    assert words in run(folder, f"{PULLED} -load_steps 6 -restart {change}", status=2).stderr


def forget_the_layout(path):
    with h5py.File(path, "r+") as file:
        for name in ("regions", "cracks", "warnings"):
            del file.attrs[name]


@pytest.mark.parametrize("more, change",
                         [("", None), ("", forget_the_layout), ("-refine -refine_h 0.05", None)])
def test_a_restart_with_moved_regions_or_cracks_is_refused(tmp_path, more, change):
    options = (f"{PULLED} {more} -regions a -region_a_gc 0.02 -region_a_where y>0.75 -cracks b "
               "-crack_b_where 'y == 0.25 && x > 0.7' -load_steps 2 ")
    output = run(write_plate(tmp_path), options).output
    if change:
        change(output / "checkpoint.h5")
    before = contents(tmp_path)
    options += "-load_steps 3 -restart "
    assert "regions" in run(tmp_path, options + "-region_a_where y>0.6", 2, status=2).stderr
    assert "initial cracks" in run(tmp_path, options + "-crack_b_where 'y == 0.25 && x < 0.3'",
                                   status=2).stderr
    assert contents(tmp_path) == before
    assert len(run(tmp_path, options + "-region_a_where '2*y > 1.5'", 2).steps["t"]) == 3


def test_an_earlier_checkpoint_replaces_the_steps_after_it(folder):
    output = folder / "out"
    early = (output / "checkpoint.h5").read_bytes()
    run(folder, PULLED + "-load_steps 9 -restart")
    (output / "checkpoint.h5").write_bytes(early)
    assert len(run(folder, PULLED + "-load_steps 6 -restart").steps["t"]) == 6
    assert_whole(output)


# These files were written by the first release. Never regenerate them: add a folder for each new version.
@pytest.mark.parametrize("ranks", [1, 2])
def test_a_checkpoint_of_format_version_1_still_opens(tmp_path, ranks):
    folder = shutil.copytree(Path(__file__).parent / "format_1", tmp_path / "old")
    old = read_table(folder / "results" / "steps.csv")
    resumed = run(folder, "-options_file plate.petscrc -load_steps 6 -restart", ranks, output="results").steps
    fresh = run(folder, "-options_file plate.petscrc -load_steps 6").steps
    assert list(resumed["top_fx"][:3]) == list(old["top_fx"])
    assert_same(resumed, fresh)
    assert series_times(folder / "results") == [3, 6]
