"""The models for closed cracks, shear and concrete, in whole runs."""
import numpy as np
import pytest
from harness import ROOT, run
from pytest import approx
from specimens import (ELASTICITY, LAMBDA, MU, POISSON, ROLLERS, SIDES, YOUNG, by_step, dimension_of, launch,
                       linear, solve, vector, write_box)

GC, STRENGTH = 2e-3, 0.3
BRITTLE = ELASTICITY + f"-material_gc {GC} -material_ell 0.1 -model at1 "
COHESIVE = f"-model czm -material_gc {GC} -material_strength {STRENGTH} -material_ell 0.1 "
CONCRETE = "-split none -driving_force rankine -softening cornelissen "
SECTIONS = [("quadrilateral", "-plane stress"), ("triangle", "-plane strain"), ("hexahedron", "")]


def write_block(folder, kind):
    write_box(folder, kind, (20, 20, 1)[:dimension_of(kind)], size=(1, 1, 0.05))


@pytest.mark.parametrize("split", ["hybrid", "no_tension"])
@pytest.mark.parametrize("kind, plane", [*SECTIONS, ("tetrahedron", "-u_pc_type multigrid")])
def test_a_crack_with_free_sides_opens_shuts_and_opens_again(tmp_path, kind, plane, split):
    """Shut, it is as stiff as the intact block."""
    write_block(tmp_path, kind)
    options = f"{plane} -split {split} -cracks middle -load_steps 3 -bc_bottom_uy 0 -bc_pin_ux 0 "
    options += f"-bc_top_uy {by_step([1e-4, -1e-4, 1e-4])} -bc_pin_where 'x == 0 && (y == 0 || y == 1)' "
    solid = dimension_of(kind) == 3
    options += "-bcs bottom,top,pin" + (",back -bc_back_uz 0" if solid else "")
    opened, shut, reopened = solve(tmp_path, BRITTLE + options)["top_fy"]
    intact = 1e-4 * YOUNG * (0.05 if solid else 1 / (1 - POISSON ** 2) if "strain" in plane else 1)
    assert -shut == approx(intact, rel=1e-3)
    assert [opened, reopened] == approx([0, 0], abs=1e-5 * intact)


@pytest.mark.parametrize("kind, plane", [*SECTIONS, ("tetrahedron", "")])
def test_a_hybrid_crack_slides(tmp_path, kind, plane):
    write_block(tmp_path, kind)
    d = dimension_of(kind)
    options = BRITTLE + f"{plane} -split hybrid -load_steps 1 -bcs bottom,top "
    options += vector("-bc_bottom_u", [0] * d) + vector("-bc_top_u", [1e-4, 0, 0][:d])
    intact, cut = (solve(tmp_path, options + crack)["top_fx"][0] for crack in ("", "-cracks middle"))
    assert abs(cut) < 1e-5 * intact


def test_a_hybrid_crack_that_has_slid_shuts_alike_on_two_ranks_and_after_a_restart(tmp_path):
    write_box(tmp_path, "mixed", 20, jitter=0.1)
    options = BRITTLE + "-split hybrid -bcs bottom,top -bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_ux 1e-4 "
    options += f"-bc_top_uy {by_step([0, -2e-4, -3e-4])} -load_steps 3 "
    intact = solve(tmp_path, options)
    options += "-cracks middle "
    whole = solve(tmp_path, options)
    launch(tmp_path, options + "-load_steps 2", ranks=2)
    parted = run(tmp_path, f"-mesh grid.msh {options} -restart", ranks=2).steps
    assert whole["top_fy"][1:] == approx(intact["top_fy"][1:], rel=0.01)
    for name in ("top_fx", "top_fy", "external_work"):
        assert parted[name][1:] == approx(whole[name][1:], rel=1e-3)


@pytest.mark.parametrize("model", ["-split no_tension", "-split hybrid -driving_force rankine"])
def test_uniaxial_compression_does_no_damage(tmp_path, model):
    write_box(tmp_path, "tetrahedron", 1)
    options = f"{model} -load_steps 1 -bcs left,bottom,back,right -bc_right_ux -0.5 "
    steps = solve(tmp_path, BRITTLE + ROLLERS[3] + options)
    assert steps["right_fx"][0] == approx(-0.5 * YOUNG, rel=1e-5)
    assert steps["fracture_energy"][0] == 0


@pytest.mark.parametrize("across", [1, -2])
@pytest.mark.parametrize("kind, plane", SECTIONS)
def test_rankine_starts_to_damage_at_the_strength_whatever_acts_across(tmp_path, kind, plane, across):
    write_box(tmp_path, kind, 1, size=(0.01, 0.01, 0.01))
    d = dimension_of(kind)
    stress = STRENGTH * np.array([1, across, POISSON * (1 + across) if "strain" in plane else 0])
    strain = ((1 + POISSON) * stress - POISSON * stress.sum()) / YOUNG
    stroke = [f"({side})*{by_step([0.998, 1.002])}" for side in linear(np.diag(strain[:d]))]
    options = f"{plane} -load_steps 2 -bcs rim -bc_rim_group {','.join(SIDES[:2 * d])} "
    steps = solve(tmp_path, ELASTICITY + COHESIVE + CONCRETE + options + vector("-bc_rim_u", stroke))
    assert steps["fracture_energy"][0] == 0 < steps["fracture_energy"][1]


def cornelissen(opening):
    r = np.minimum(opening / 5.1361, 1)
    return (1 + 27 * r ** 3) * np.exp(-6.93 * r) - 28 * r * np.exp(-6.93)


def break_bar(folder, options, stroke):
    """Pulls a bar of unit length and section, with a flaw, by `stroke` times G_c / f_t."""
    write_box(folder, "quadrilateral", (401, 1), size=(1, 0.0025))
    options += f" -material_young {YOUNG} -regions flaw -region_flaw_where 'abs(x - 0.5) < 0.01' "
    options += f"-region_flaw_strength {0.99 * STRENGTH} -thickness 400 -load_steps 200 "
    options += f"-bc_right_ux {stroke * GC / STRENGTH}*(t/200)^2 "
    return solve(folder, COHESIVE + ROLLERS[2] + options)


# The second figure is how far Wu's law itself lies from the curve; the cells may add 2 % of the strength.
@pytest.mark.parametrize("softening, curve, misfit", [("exponential", lambda w: np.exp(-w), 0.003),
                                                      ("cornelissen", cornelissen, 0.05)])
def test_a_bar_follows_its_softening_curve_and_takes_gc_to_break(tmp_path, softening, curve, misfit):
    options = f"-material_poisson 0 -softening {softening} -driving_force rankine -bcs left,bottom,right"
    steps = break_bar(tmp_path, options, 7)
    stress = steps["right_fx"]
    opening = (steps["right_ux"] - stress / YOUNG) * STRENGTH / GC
    assert stress.max() == approx(STRENGTH, rel=0.02)
    after = slice(stress.argmax() + 1, None)
    assert stress[after] / STRENGTH == approx(curve(opening[after]), abs=misfit + 0.02)
    assert steps["fracture_energy"][-1] == approx(GC, rel=0.03)
    energy = steps["elastic_energy"] + steps["fracture_energy"]
    assert steps["external_work"] == approx(energy, abs=0.005 * GC)


def test_under_rankine_a_band_that_cannot_thin_takes_less_work(tmp_path):
    """It strains by σ / g (λ + 2μ), while its damage is that of a bar which strains by σ / g E."""
    options = f"-material_poisson {POISSON} -split none -driving_force rankine "
    steps = break_bar(tmp_path, options + "-bcs left,bottom,top,right -bc_top_uy 0", 2)
    assert steps["external_work"][-1] == approx(GC * YOUNG / (LAMBDA + 2 * MU), rel=0.03)


def notched(model):
    """A square, prised open, whose crack grows."""
    options = ELASTICITY + f"-material_gc {GC} -material_ell 0.13 {model} -load_steps 6 -bcs bottom,top "
    options += "-bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_ux 0 -bc_top_uy 2e-3*t*(1-x) "
    return options + "-cracks middle -crack_middle_where 'x < 0.15' "


@pytest.mark.parametrize("model", ["-split hybrid", "-split no_tension -plane stress",
                                   "-model czm -material_strength 0.4 -irreversibility history " + CONCRETE])
def test_schemes_solvers_ranks_and_a_restart_agree(tmp_path, model):
    write_box(tmp_path, "mixed", 16, jitter=0.1)
    options = notched(model)
    usual = solve(tmp_path, options)["top_fy"]
    assert usual[-1] < 0.9 * usual.max()
    others = [solve(tmp_path, options + f"-staggered_scheme {scheme}")
              for scheme in ("plain", "anderson", "relaxation", "combined -u_pc_type multigrid")]
    launch(tmp_path, options + "-load_steps 4", ranks=2)
    others.append(run(tmp_path, f"-mesh grid.msh {options} -restart").steps)
    for steps in others:
        assert steps["top_fy"] == approx(usual, abs=0.01 * usual.max())


def test_relaxation_does_not_cycle_as_a_rankine_crack_cuts_through(tmp_path):
    options = f"-options_file {ROOT}/options/shear.petscrc -mesh_parameters h=0.02 -material_ell 0.04 "
    options += "-model czm -material_strength 1.5 -softening exponential -split none -driving_force rankine "
    options += "-load_steps 12 -load_dt 8 -output_every 0 -staggered_scheme "
    plain, relaxed = (run(tmp_path, options + name, output=name).steps for name in ("plain", "relaxation"))
    assert relaxed["top_fx"][-1] < 0.1 * relaxed["top_fx"].max()
    assert relaxed["iterations"].sum() < plain["iterations"].sum()


@pytest.mark.parametrize("change", ["-driving_force rankine", "-softening exponential"])
def test_a_restart_may_not_change_the_model(tmp_path, change):
    write_box(tmp_path, "triangle", 1)
    options = ELASTICITY + COHESIVE + ROLLERS[2] + "-bcs left,bottom -load_steps 1 "
    words = change[1:].replace("_", " ")
    for before, after in [("", change), (change, "")]:
        assert (words in launch(tmp_path, options + before).stdout) == bool(before)
        refusal = run(tmp_path, f"-mesh grid.msh {options} {after} -load_steps 2 -restart", status=2).stderr
        assert "was computed with model czm" in refusal and words in refusal
