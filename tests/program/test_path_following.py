"""-load_control, against closed forms and ordinary load steps."""
import numpy as np
import pytest
from harness import ROOT, run
from plates import series_times
from refined import crack_of, last_state
from specimens import launch, write_box

LENGTH, YOUNG, STRENGTH, GC = 200, 30000, 3, 0.01  # it snaps back beyond a length of 67
BAR = (f"-mesh grid.msh -material_young {YOUNG} -material_poisson 0 -material_gc {GC} -material_strength "
       f"{1.02 * STRENGTH} "
       f"-material_ell 5 -model czm -regions weak -region_weak_strength {STRENGTH} "
       "-region_weak_where 'abs(x - 100) < 8' "
       "-bcs left,right -bc_left_ux 0 -bc_left_uy 0 -bc_right_uy 0 -load_steps 200 -probes a,b ")
FLAT = "-probe_a_at 90,0 -probe_b_at 110,0 "
SOLID = "-probe_a_at 90,0,0 -probe_b_at 110,0,0 -bc_left_uz 0 -bc_right_uz 0 "


def assert_snaps_back(steps):
    stress, stretch = steps["right_fx"], steps["right_ux"]
    peak = stress.argmax()
    assert stress[peak] == pytest.approx(STRENGTH, rel=0.02) and stress[-1] < 0.1 * STRENGTH
    # u = σ L / E + (2 G_c / f_t) (1 - σ / f_t), solved for σ
    opening = 2 * GC / STRENGTH
    closed_form = (stretch - opening) / (LENGTH / YOUNG - opening / STRENGTH)
    # Below σ / f_t = h / ℓ the whole opening lies in one cell.
    softening = (steps["step"] > peak) & (stress > 0.04 * STRENGTH)
    assert softening.sum() > 10
    assert stress[softening] == pytest.approx(closed_form[softening], abs=0.02 * STRENGTH)
    assert steps["external_work"] == pytest.approx(steps["elastic_energy"] + steps["fracture_energy"],
                                                   abs=0.02 * GC)


@pytest.mark.parametrize("kind, more", [
    ("quadrilateral", FLAT + "-bc_right_ux t"),
    ("quadrilateral", FLAT + "-bc_right_tx t -staggered_scheme combined"),
    ("hexahedron", SOLID + "-bc_right_rigid -bc_right_fx t -u_pc_type multigrid")])
def test_a_long_cohesive_bar_snaps_back(tmp_path, kind, more):
    write_box(tmp_path, kind, (1000, 1, 1)[:2 + (kind == "hexahedron")], (LENGTH, 1, 1))
    done = run(tmp_path, f"{BAR} {more} -load_control dissipation -load_stop_force right_fx")
    assert_snaps_back(done.steps)
    assert series_times(done.output) == list(done.steps["step"])


def test_given_increments_are_kept_across_a_restart(tmp_path):
    write_box(tmp_path, "quadrilateral", (1000, 1), (LENGTH, 1))
    for control, rise, count in (("dissipation", 1.8e-4, 52), ("B_ux-a_ux", 2e-4, 32)):
        options = f"{BAR} {FLAT} -bc_right_fx 7*t -load_control {control} -load_increment {rise} "
        run(tmp_path, options + "-load_steps 13 -overwrite")
        run(tmp_path, options + "-load_steps 14 -restart", ranks=2)
        steps = run(tmp_path, options + f"-load_steps {count} -restart").steps
        controlled = steps["fracture_energy"] if control == "dissipation" else steps["b_ux"] - steps["a_ux"]
        assert controlled == pytest.approx(rise * steps["step"], rel=1e-3)
        assert steps["right_fx"] == pytest.approx(7 * steps["t"])
        assert_snaps_back(steps)


def test_a_path_ends_when_the_part_is_broken(tmp_path):
    write_box(tmp_path, "quadrilateral", (400, 1), (LENGTH, 1))
    done = run(tmp_path, f"{BAR} {FLAT} -bc_right_ux t -load_control dissipation -load_increment 0.003")
    assert "nothing left to dissipate" in done.stdout
    assert done.steps["fracture_energy"][-1] == pytest.approx(GC, rel=0.05)


def test_a_compact_tension_specimen_dissipates_the_meshs_toughness(tmp_path):
    done = run(tmp_path, f"-options_file {ROOT}/options/compact_tension.petscrc -model at1 -refine_h 0.2 "
               "-load_control dissipation -load_increment 4 -load_steps 14", ranks=2)
    tips = [crack_of(last_state(done.output, step))[:, 0].max() for step in range(3, 15)]
    toughness = np.polyfit(tips, done.steps["fracture_energy"][2:], 1)[0] / 10
    assert toughness == pytest.approx(0.3 * (1 + 3 * 0.2 / (8 * 0.8)), rel=0.05)


def test_the_steps_that_cleave_chooses_find_a_brittle_peak(tmp_path):
    strip = (f"-options_file {ROOT}/options/at1_strip.petscrc -refine_h 0.4 -output_every 0 -overwrite "
             "-load_stop_force top_fy -load_stop_fraction 0.9 ")
    followed = run(tmp_path, strip + "-load_control dissipation -load_steps 50").steps["top_fy"]
    assert followed.max() == pytest.approx(run(tmp_path, strip + "-load_adaptive").steps["top_fy"].max(),
                                           rel=0.01)


CRACKED = ("-mesh plate.geo -refine -refine_h 0.5 -material_young 30000 -material_poisson 0.2 "
           "-material_gc 0.01 -material_ell 1 -cracks flaw -crack_flaw_where 'abs(y - 20) < 0.1 && x < 8' "
           "-bcs bottom,top -bc_bottom_where y==0 -bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_where y==40 "
           "-bc_top_rigid -bc_top_ux 0 -output_every 0 ")
FOLLOWED = "-load_control dissipation -load_stop_force top_fy -load_stop_fraction 0.97 -load_steps 60 "


def write_square(folder):
    (folder / "plate.geo").write_text('SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 40, 40}; '
                                      "Mesh.MeshSizeMax = 4;")
    return folder


@pytest.mark.parametrize("model, ranks", [("czm -material_strength 6", 2), ("at1", 1), ("at2", 1)])
def test_a_path_from_an_initial_crack_finds_the_peak_of_ordinary_steps(tmp_path, model, ranks):
    options = f"{CRACKED} -model {model} -overwrite "
    followed = run(write_square(tmp_path), options + FOLLOWED + "-bc_top_fy t", ranks)
    peak = followed.steps["top_fy"].max()
    assert "halving" not in followed.stdout
    pulled = run(tmp_path, options + "-bc_top_uy 1e-3*t -load_steps 10 -load_adaptive "
                 "-load_stop_force top_fy -load_stop_fraction 0.9").steps
    assert peak == pytest.approx(pulled["top_fy"].max(), rel=0.02)


@pytest.mark.parametrize("before", ["-bc_top_uy 1e-3*t", "-bc_top_uy 1e-3*t -load_control dissipation"])
def test_a_restart_with_other_loads_begins_a_new_path(tmp_path, before):
    options = f"{CRACKED} -model at1 "
    forced = options + "-bc_top_fy t -load_control dissipation "
    whole = run(write_square(tmp_path), forced + "-load_steps 16", output="whole").steps
    run(tmp_path, f"{options} {before} -load_steps 3")
    run(tmp_path, forced + "-load_steps 5 -restart")
    steps = run(tmp_path, forced + "-load_steps 12 -restart").steps
    assert len(steps["t"]) == 12 and steps["top_fy"].max() == pytest.approx(whole["top_fy"].max(), rel=0.02)


def test_a_first_step_stays_on_the_peak_of_a_part_that_softens_at_once(tmp_path):
    write_box(tmp_path, "quadrilateral", 2)
    steps = launch(tmp_path, "-model at1 -material_young 100 -material_poisson 0 -material_gc 0.01 "
                   "-material_ell 1 -bcs left,bottom,right -bc_left_ux 0 -bc_bottom_uy 0 -bc_right_ux t "
                   "-load_control dissipation -load_steps 3").steps
    assert steps["right_fx"].max() == pytest.approx(np.sqrt(3 * 100 * 0.01 / 8), rel=0.01)


def test_a_path_that_fails_is_not_told_to_use_its_own_control(tmp_path):
    write_box(tmp_path, "quadrilateral", (40, 1), (LENGTH, 1))
    failed = launch(tmp_path, f"{BAR} {FLAT} -bc_right_ux t -load_control dissipation -phi_pc_type none "
                    "-phi_ksp_max_it 0", status=3)
    assert "-load_increment" in failed.stderr and "-load_control dissipation" not in failed.stderr


BEAM = (f"-options_file {ROOT}/options/czm_beam.petscrc -refine_h 2 -refine_tolerance 0.02 -output_every 0 "
        "-overwrite ")


def test_a_beam_unloads_along_its_secant_and_rejoins_the_curve_that_its_opening_follows(tmp_path):
    steady = run(tmp_path, BEAM + "-load_steps 16").steps
    deflection, force = -steady["punch_uy"], -steady["punch_fy"]
    cycled = run(tmp_path, BEAM + "-load_steps 26 -bc_punch_uy '-(t < 0.2 ? t : 0.1 + abs(t - 0.3))'").steps
    assert cycled["punch_fy"][10:20] / cycled["punch_uy"][10:20] == pytest.approx(force[9] / deflection[9],
                                                                                  rel=0.005)
    assert -cycled["punch_fy"][20:] == pytest.approx(force[10:], abs=0.01 * force.max())
    followed = run(tmp_path, BEAM + "-load_steps 30 -load_control right_lip_ux-left_lip_ux").steps
    assert followed["t"][-1] > 0.2
    assert np.interp(deflection[3:10], followed["t"],
                     -followed["punch_fy"]) == pytest.approx(force[3:10], abs=0.01 * force.max())


@pytest.mark.parametrize("options, words", [
    ("-bc_right_ux t^2", "-bc_right_ux"), ("-bc_right_ux t -body_fy 1", "-body_fy"),
    ("-bc_right_ux 0", "no load"),
    ("-bc_right_obstacle 200-t-x", "contact"), ("-bc_right_ux t -load_adaptive", "-load_adaptive"),
    ("-bc_right_ux t -load_control right_fx", "nor a displacement")])
def test_what_cannot_be_followed_is_refused(tmp_path, options, words):
    write_box(tmp_path, "quadrilateral", (40, 1), (LENGTH, 1))
    assert words in launch(tmp_path, f"{BAR} {FLAT} -load_control dissipation {options}", status=2).stderr


def test_a_column_that_the_load_does_not_move_is_named(tmp_path):
    write_box(tmp_path, "quadrilateral", (40, 1), (LENGTH, 1))
    assert "-load_control" in launch(tmp_path, f"{BAR} {FLAT} -bc_right_ux t -load_control left_ux",
                                     status=3).stderr
