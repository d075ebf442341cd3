"""What a run with -refine stores, and how it stops and carries on."""
import random
import time

import h5py
import numpy as np
import pytest
from harness import run
from plates import (HELD, PULLED, SHEARED, assert_whole, contents, kill_all, rows_in, series_times, start,
                    wait_for_rows, write_plate)
from refined import assert_same_curve, last_state, summary, volumes
from specimens import write_box

REFINE = "-refine -refine_h 0.04 "
# It cracks, is unloaded and cracks further, so that a lost history would show. Then the load is held, so
# that a run with more steps cannot end before a test has killed it.
CYCLE = SHEARED.replace("0.001*t", "0.001*(t<30?t:t<45?60-t:t<70?t-30:40)") + REFINE + "-load_steps 70 "


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    done = run(write_plate(tmp_path_factory.mktemp("whole"), n=6), CYCLE)
    assert done.steps["top_fx"][49] < 0.95 * done.steps["top_fx"][19]  # the same displacement, after damage
    return done


def test_a_mesh_is_stored_only_when_it_has_changed(whole):
    nodes = whole.steps["nodes"]
    changes = [1, *(np.flatnonzero(np.diff(nodes)) + 2)]
    assert 2 < len(changes) < 40 and (np.diff(nodes) >= 0).all()
    assert sorted(path.name for path in (whole.output / "meshes").iterdir()) == [
        f"mesh_{step:06}.h5" for step in changes]
    assert [len(last_state(whole.output, step)["phase_field"]) for step in range(1, 71)] == list(nodes)
    assert_whole(whole.output)
    assert (summary(whole.output)["format_version"], summary(whole.output)["nodes"]) == (2, nodes[-1])
    for path in whole.output.rglob("*.h5"):
        with h5py.File(path) as file:
            assert file.attrs["format_version"] == 2


def test_boxes_are_cut_with_a_notice_and_a_slit_stays_open(whole):
    assert "triangles" in whole.stderr
    state = last_state(whole.output)
    assert volumes(state).sum() == pytest.approx(1, abs=1e-12)
    on_slit = state["nodes"][(state["nodes"][:, 1] == 0.5) & (state["nodes"][:, 0] < 0.5), 0]
    assert len(on_slit) > 6 and {np.sum(on_slit == x) for x in (0, 1 / 6, 1 / 3)} == {2}


@pytest.mark.parametrize("ranks", [1, 2])
def test_no_crack_heals_on_a_new_mesh(tmp_path, ranks):
    output = run(write_plate(tmp_path, n=6), CYCLE + "-irreversibility bounds -load_steps 36", ranks).output
    states = [last_state(output, step) for step in range(1, 37)]
    assert states[-1]["phase_field"].max() > 0.99
    for before, after in zip(states, states[1:]):
        old = len(before["nodes"])
        np.testing.assert_array_equal(after["nodes"][:old], before["nodes"])
        assert (after["phase_field"][:old] >= before["phase_field"] - 1e-12).all()


@pytest.mark.parametrize("seed", range(2))
def test_runs_killed_at_random_moments_end_as_the_whole_one(tmp_path, whole, seed):
    chance = random.Random(seed)
    output = write_plate(tmp_path, n=6) / "out"
    for turn, rows in enumerate(sorted(chance.sample(range(40), 3))):
        options = CYCLE + "-load_steps 1000000" + " -restart" * (turn > 0)
        with start(tmp_path, options, 1 + (seed + turn) % 2) as process:
            wait_for_rows(process, output, max(rows, rows_in(output) + 1))
            time.sleep(chance.uniform(0, 0.004))
            kill_all(process)
        if (output / "solution.xdmf").exists():
            series_times(output)
    steps = run(tmp_path, CYCLE + f"-load_steps {max(70, rows_in(output) + 1)} -restart", 3).steps
    assert_same_curve(steps["top_fx"][:70], whole.steps["top_fx"], peak=0.005, mean=0.005)
    assert_whole(output)


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_limit_on_nodes_stops_a_run_that_can_be_carried_on(tmp_path, whole, ranks):
    limit = int(whole.steps["nodes"][[0, -1]].mean())
    stopped = run(write_plate(tmp_path, n=6), CYCLE + f"-refine_max_nodes {limit}", ranks, status=1)
    assert stopped.stderr.count("Raise -refine_max_nodes") == 1
    assert summary(stopped.output)["state"] == "stopped" and stopped.steps["nodes"].max() <= limit
    assert_whole(stopped.output)
    steps = run(tmp_path, CYCLE + "-restart", 3 - ranks).steps
    assert_same_curve(steps["top_fx"], whole.steps["top_fx"], peak=0.005, mean=0.005)


def test_a_solid_with_regions_a_crack_and_a_probe_restarts_on_other_ranks(tmp_path):
    write_box(tmp_path, "hexahedron", (4, 4, 1), size=(1, 1, 0.2))
    options = (PULLED.replace("plate.msh", "grid.msh")
               + "-bc_bottom_uz 0 -refine -refine_h 0.07 -material_ell 0.14 "
               "-regions east -region_east_young 200 -cracks middle -crack_middle_where x<0.3 "
               "-probes lip -probe_lip_at 0.1,0.7,0.1 -load_dt 3 -load_steps ")
    whole = run(tmp_path, options + "7", output="whole").steps
    run(tmp_path, options + "3", ranks=2)
    done = run(tmp_path, options + "7 -restart", ranks=3)
    assert whole["top_fy"][-1] < 0.5 * whole["top_fy"].max()
    for column in ("top_fy", "lip_uy", "external_work"):
        assert_same_curve(done.steps[column], whole[column], peak=0.005, mean=0.005)
    state = last_state(done.output)
    assert volumes(state)[state["region"] == 1].sum() == pytest.approx(0.1, abs=1e-12)


@pytest.mark.parametrize("first, second", [(REFINE, ""), ("", REFINE)])
def test_a_restart_may_not_turn_refinement_on_or_off(tmp_path, first, second):
    output = run(write_plate(tmp_path), PULLED + first + "-load_steps 1").output
    assert summary(output)["format_version"] == (2 if first else 1)
    before = contents(output)
    assert "-refine" in run(tmp_path, PULLED + second + "-load_steps 2 -restart", 2, status=2).stderr
    assert contents(output) == before


@pytest.mark.parametrize("scheme", ["plain", "anderson", "relaxation", "combined"])
def test_every_scheme_finds_the_same_curve(tmp_path, whole, scheme):
    steps = run(write_plate(tmp_path, n=6), CYCLE + f"-staggered_scheme {scheme} -load_steps 30").steps
    assert_same_curve(steps["top_fx"], whole.steps["top_fx"][:30])


def test_adaptive_steps_find_the_peak_of_small_ones(tmp_path):
    options = PULLED + REFINE + "-load_steps 200 -load_dt 0.1 -output_every 0 "
    small = run(write_plate(tmp_path, n=6), options, output="small").steps["top_fy"]
    forces = run(tmp_path, options + "-load_adaptive").steps["top_fy"]
    assert small[-1] < 0.5 * small.max() and len(forces) < 50
    assert forces.max() == pytest.approx(small.max(), rel=0.01)


def test_a_force_beyond_the_strength_gets_its_verdict(tmp_path):
    done = run(write_plate(tmp_path, n=6), HELD + REFINE + "-bc_top_ty 0.1*t -load_steps 20", status=3)
    assert "no equilibrium" in done.stderr and summary(done.output)["nodes"] < 2000


def test_coarse_cells_get_a_warning_that_names_the_cure(tmp_path):
    broken = PULLED + "-load_steps 4 -load_dt 8 -overwrite "
    write_plate(tmp_path, cells="quadrilaterals")
    assert "-refine" in run(tmp_path, broken + "-material_ell 0.111").stderr  # h = 0.75 ℓ
    assert "warning" not in run(tmp_path, broken + "-material_ell 0.17").stderr
