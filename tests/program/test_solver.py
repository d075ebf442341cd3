"""The schemes, and PETSc's options on the three SNES."""
import re
import subprocess

import numpy as np
import pytest
from harness import ENVIRONMENT, ROOT, command, read_table, run

SHEAR = (f"-options_file {ROOT / 'options' / 'shear.petscrc'} -mesh_parameters h=0.04 -material_ell 0.12 "
         "-load_steps 6 -load_dt 22 -output_every 0")
PLATE = (f"-options_file {ROOT / 'options' / 'plate3d.petscrc'} -mesh_parameters h=0.0625 -load_steps 9 "
         "-load_dt 1e-3 -output_every 0 -refine false")
MULTIGRID = "-u_pc_type multigrid -phi_pc_type multigrid"
TEXTBOOK = "-u_ksp_type preonly -u_pc_type cholesky -phi_ksp_type preonly -phi_pc_type cholesky"


def calls(log, event):
    return sum(map(int, re.findall(rf"^{event} +(\d+)", log, re.MULTILINE)))


def assert_same_forces(steps, expected, column, share=1e-4):
    assert steps[column] == pytest.approx(expected[column], abs=share * np.abs(expected[column]).max())


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    steps = run(tmp_path_factory.mktemp("plain"), f"{SHEAR} -staggered_scheme plain").steps
    assert steps["top_fx"][-1] < 0.9 * steps["top_fx"].max()
    return steps


@pytest.mark.parametrize("options, modes", [
    ("relaxation -staggered_omega 1.3", {"relaxation"}),
    ("combined -staggered_depth 0", {"plain", "relaxation"}),
    ("combined -staggered_omega 1", {"anderson", "relaxation"}),
    ("auto", {"anderson", "relaxation"}),
])
def test_schemes_that_relax_reach_the_plain_answer_sooner(tmp_path, plain, options, modes):
    done = run(tmp_path, f"{SHEAR} -staggered_scheme {options}")
    assert_same_forces(done.steps, plain, "top_fx")
    assert done.steps["iterations"].sum() < plain["iterations"].sum()
    assert set(read_table(done.output / "iterations.csv")["mode"]) == modes


def test_mixing_alone_reaches_the_plain_answer_sooner_before_and_after_the_crack_jumps(tmp_path, plain):
    """Plain sweeps make the jump, where round-off would decide how many sweeps unguarded mixing takes."""
    jump = 5
    assert plain["iterations"].argmax() + 1 == jump
    mixing = f"{SHEAR} -staggered_scheme anderson -staggered_depth 5 -staggered_retry false"
    run(tmp_path, f"{mixing} -load_steps {jump - 1}")
    run(tmp_path, f"{SHEAR} -staggered_scheme plain -load_steps {jump} -restart")
    done = run(tmp_path, f"{mixing} -restart")
    assert_same_forces(done.steps, plain, "top_fx")
    assert all((done.steps["iterations"] < plain["iterations"])[plain["step"] != jump])
    table = read_table(done.output / "iterations.csv")
    assert set(np.array(table["mode"])[table["step"] != jump]) == {"anderson"}


def test_combined_with_depth_0_and_omega_1_is_plain(tmp_path, plain):
    steps = run(tmp_path, f"{SHEAR} -staggered_scheme combined -staggered_depth 0 -staggered_omega 1").steps
    assert list(steps["iterations"]) == list(plain["iterations"])


@pytest.mark.parametrize("ranks, steps", [(1, 6), (2, 1)])
def test_the_textbook_solver_factors_for_each_solve(tmp_path, plain, ranks, steps):
    done = run(tmp_path, f"{SHEAR} {TEXTBOOK} -load_steps {steps} -log_view", ranks)
    assert done.steps["top_fx"] == pytest.approx(plain["top_fx"][:steps], rel=1e-4)
    assert calls(done.stdout, "MatCholFctrNum") == calls(done.stdout, "KSPSolve") > 0
    assert calls(done.stdout, "MatCholFctrSym") == 2
    assert calls(done.stdout, "FactorSolve") == 0


@pytest.mark.parametrize("gc", [2.7e-3, 2.7004e-3])
def test_lagging_matrices_leave_combined_as_it_is_where_a_crack_barely_jumps(tmp_path, gc):
    options = (f"-options_file {ROOT / 'options' / 'shear.petscrc'} -mesh_parameters h=0.012 -load_steps 122 "
               f"-material_gc {gc} -staggered_scheme combined -staggered_retry false -output_every 0")
    exact = run(tmp_path, f"{options} -u_ksp_type preonly -phi_ksp_type preonly", output="exact").steps
    steps = run(tmp_path, options).steps
    assert_same_forces(steps, exact, "top_fx")
    assert steps["iterations"].sum() == pytest.approx(exact["iterations"].sum(), rel=0.1)


def test_a_factor_under_cg_is_kept(tmp_path, plain):
    done = run(tmp_path, f"{SHEAR} -u_ksp_type cg -u_pc_type cholesky -log_view")
    assert_same_forces(done.steps, plain, "top_fx")
    assert 1 < calls(done.stdout, "MatCholFctrNum") < done.steps["iterations"].sum() / 3


@pytest.fixture(scope="module")
def factored_plate(tmp_path_factory):
    steps = run(tmp_path_factory.mktemp("plate"), PLATE).steps
    assert steps["top_fy"][-1] < 0.9 * steps["top_fy"].max()
    return steps


@pytest.mark.parametrize("options, ranks, set_up", [
    ("-u_pc_type gamg -phi_pc_type sor", 1, r"PCSetUp_GAMG\+"),
    (MULTIGRID, 1, "MultigridSetUp"),
    (MULTIGRID, 2, "MultigridSetUp"),
])
def test_multigrid_breaks_a_solid_as_the_factor_does(tmp_path, factored_plate, options, ranks, set_up):
    done = run(tmp_path, f"{PLATE} {options} -log_view", ranks)
    assert_same_forces(done.steps, factored_plate, "top_fy")
    assert done.steps["top_uy"] == pytest.approx(done.steps["t"], rel=1e-12)
    assert 0 < calls(done.stdout, set_up) < done.steps["iterations"].sum() / 5


@pytest.mark.parametrize("scheme", ["auto", "combined"])
def test_multigrid_follows_a_curved_crack(tmp_path, plain, scheme):
    result = run(tmp_path, f"{SHEAR} {MULTIGRID} -staggered_scheme {scheme}")
    assert_same_forces(result.steps, plain, "top_fx")


@pytest.mark.parametrize("options, solvers", [
    ("", "u: cg with multigrid; phi: cg with multigrid"),
    ("-model at1", "u: cg with multigrid; phi: cg with sor"),
    ("-u_mg_levels_ksp_max_it 1 -phi_pc_sor_its 2", "u: cg with gamg; phi: cg with sor"),
    ("-u_ksp_type preonly", "u: updating Cholesky factor; phi: updating Cholesky factor"),
    ("-u_ksp_type bicg", "u: bicg with multigrid; phi: cg with multigrid"),
    ("-u_pc_gamg_threshold 0.01", "u: cg with gamg; phi: cg with multigrid"),
])
def test_a_larger_solid_gets_multigrid_or_the_preconditioner_that_is_tuned(tmp_path, options, solvers):
    done = run(tmp_path, f"{PLATE} -mesh_parameters h=0.03 -load_steps 1 {options}")
    assert solvers in done.stdout
    assert "unused" not in done.stderr


def test_multigrid_holds_a_deep_grip_along_one_axis_across_ranks(tmp_path):
    options = (f"{PLATE} -mesh_parameters h=0.03 -load_steps 1 -bcs bottom,top,grip -bc_grip_group body "
               '-bc_grip_where "x > 0.25 && y > 0.55" -bc_grip_uy t -staggered_retry false')
    expected = run(tmp_path, f"{options} -u_pc_type shell", output="direct").steps
    done = run(tmp_path, f"{options} -u_ksp_max_it 20", ranks=2)
    assert_same_forces(done.steps, expected, "bottom_fy")


def test_a_scaled_matrix_is_assembled_whole(tmp_path, plain):
    done = run(tmp_path, f"{SHEAR} -u_pc_type multigrid -u_ksp_diagonal_scale")
    assert_same_forces(done.steps, plain, "top_fx")


@pytest.mark.parametrize("name", ["shell", "multigrid"])
def test_our_own_preconditioners_refuse_a_bounded_phase_field(tmp_path, name):
    result = run(tmp_path, f"{SHEAR} -model at1 -phi_pc_type {name}", status=2)
    assert f"-phi_pc_type {name}:" in result.stderr


def test_monitors_views_and_the_log(tmp_path):
    done = run(tmp_path, f"{SHEAR} -load_steps 1 -staggered_snes_monitor -staggered_snes_converged_reason "
                         "-staggered_snes_view -u_snes_converged_reason -phi_ksp_converged_reason -log_view")
    sweeps = read_table(done.output / "iterations.csv")
    monitored = [float(norm) for norm in re.findall(r"SNES Function norm (\S+)", done.stdout)]
    assert monitored[1:] == pytest.approx(sweeps["residual"], rel=1e-4)
    count = len(sweeps["sweep"])
    assert re.search(rf"staggered_ solve converged due to CONVERGED_\w+ iterations {count}\b", done.stdout)
    assert done.stdout.count("Nonlinear u_ solve converged") == count
    assert done.stdout.count("Linear phi_ solve converged") == count
    assert "type: shell" in done.stdout
    assert calls(done.stdout, "DisplacementSolve") == calls(done.stdout, "PhaseSolve") == count


def test_the_users_inner_tolerance_wins(tmp_path):
    done = run(tmp_path, f"{SHEAR} -load_steps 1 -load_dt 90 -u_snes_rtol 1e-5 -u_snes_converged_reason")
    assert re.search(r"u_ solve converged due to CONVERGED_FNORM_RELATIVE iterations [2-9]", done.stdout)


def test_a_phase_field_left_unsolved_is_not_converged(tmp_path):
    options = f"{SHEAR} -phi_snes_type newtonls -phi_snes_max_it 0 -staggered_snes_max_it 20"
    assert "phase field" in run(tmp_path, options, status=3).stderr


@pytest.mark.parametrize("scheme", ["auto", "combined"])
def test_no_load_a_held_load_and_unloading_all_end(tmp_path, scheme):
    geo = ROOT / "geo" / "shear.geo"
    steps = run(tmp_path, f"""-mesh {geo} -mesh_parameters h=0.04 -material_young 200 -material_poisson 0.3
        -material_gc 2.7e-3 -material_ell 0.06 -load_steps 9 -staggered_scheme {scheme} -bcs bottom,top
        -bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_uy "t > 2 && t < 7 ? 4e-3 : 0" """).steps
    force = steps["top_fy"]
    assert force[3:6] == pytest.approx(force[2], rel=1e-4)
    assert np.abs(force[[0, 1, 6, 7, 8]]).max() < 1e-5 * force[2]
    assert steps["iterations"].max() < 30


def test_a_swinging_support_under_gravity_is_predicted_sanely(tmp_path):
    options = f"{SHEAR} -load_dt 1 -load_steps 4 -bc_top_ux 1e-3*sin(pi*t/2) -body_fy -0.1"
    expected = run(tmp_path, f"{options} -staggered_scheme plain", output="plain").steps
    steps = run(tmp_path, f"{options} -staggered_retry false").steps
    assert_same_forces(steps, expected, "top_fx")
    assert steps["iterations"].max() < 15


def test_no_solve_is_ended_by_a_count_of_evaluations(tmp_path):
    """PETSc's default would be 10000."""
    views = "-model at1 -load_steps 1 -staggered_snes_view -u_snes_view -phi_snes_view"
    limits = re.findall(r"maximum function evaluations=(\S+)", run(tmp_path, f"{SHEAR} {views}").stdout)
    assert len(limits) >= 3 and set(limits) <= {"-1", "-3", "unlimited"}


def test_runs_may_start_side_by_side():
    environment = {name: value for name, value in ENVIRONMENT.items() if not name.startswith("OMPI_MCA")}
    for _ in range(4):
        runs = [subprocess.Popen(command("-version"), env=environment, stdout=subprocess.DEVNULL)
                for _ in range(5)]
        assert [process.wait() for process in runs] == [0] * 5
