"""When damage starts, what a bar can carry, and that damage stays."""
from math import sqrt

import numpy as np
import pytest
from pytest import approx
from specimens import (BULK, ELASTICITY, LAMBDA, MU, POISSON, ROLLERS, SIDES, TIGHT, YOUNG, by_step, linear,
                       probes, solve, vector, write_box)

GC, ELL, STRENGTH = 2e-3, 0.5, 0.3
PEAKS = {"at2": sqrt(27 * YOUNG * GC / (256 * ELL)), "at1": sqrt(3 * YOUNG * GC / (8 * ELL)), "czm": STRENGTH}


def material(model, ell=ELL):
    strength = f"-material_strength {STRENGTH} " if model == "czm" else ""
    return ELASTICITY + f"-model {model} -material_gc {GC} -material_ell {ell} " + strength


def pull(folder, options, strain, steps):
    """A bar that is short enough against ℓ to stay uniform."""
    write_box(folder, "mixed", (4, 1), size=(0.1, 0.02))
    options += f" -plane stress -thickness 50 -bcs left,bottom,right -bc_right_ux '0.1*{strain}' "
    return solve(folder, options + f"-load_steps {steps} " + ROLLERS[2] + probes([(0.04, 0.01)]))


@pytest.mark.parametrize("irreversibility", ["history", "bounds"])
@pytest.mark.parametrize("model, ell", [("at2", ELL), ("at1", ELL), ("czm", ELL), ("czm", ELL / 2)])
def test_peak_of_a_uniform_bar(tmp_path, model, ell, irreversibility):
    # The steps straddle the elastic limit.
    options = material(model, ell) + f"-split none -irreversibility {irreversibility}"
    strain = PEAKS[model] / YOUNG * (0.04 if model == "at2" else 0.0104)
    steps = pull(tmp_path, options, f"{strain}*t", 60 if model == "at2" else 110)
    stress = steps["right_fx"]
    assert stress.max() == approx(PEAKS[model], rel=0.002)
    assert stress[-1] < 0.999 * stress.max()
    if model != "at2":
        elastic = YOUNG * strain * steps["t"] < PEAKS[model]
        assert np.abs(steps["p0_phi"][elastic]).max() < 1e-10
        assert steps["p0_phi"][~elastic].min() > 1e-5


@pytest.mark.parametrize("split", ["spectral", "voldev", "star_convex -split_gamma 1", "hybrid", "no_tension",
                                   "none -driving_force rankine", "spectral -driving_force rankine"])
@pytest.mark.parametrize("plane, stiffness", [("stress", YOUNG), ("strain", YOUNG / (1 - POISSON ** 2))])
def test_czm_starts_to_damage_at_its_strength_with_any_split(tmp_path, split, plane, stiffness):
    write_box(tmp_path, "triangle", 1, size=(0.1, 0.1))
    stroke = by_step(0.1 * STRENGTH / stiffness * np.array([0.998, 1.002]))
    options = f"-split {split} -plane {plane} -load_steps 2 -bcs left,bottom,right -bc_right_ux {stroke} "
    steps = solve(tmp_path, material("czm") + ROLLERS[2] + options)
    assert steps["right_fx"] == approx([0.1 * STRENGTH] * 2, rel=0.003)
    assert steps["fracture_energy"][0] == 0 < steps["fracture_energy"][1]


# Ψ⁺ of the intact material under a unit stress.
SHEAR_PART, VOLUME_PART = 1 / (6 * MU), 1 / (18 * BULK)
DRIVING_ENERGY = {
    "none": {"tension": 1 / (2 * YOUNG), "shear": 1 / (2 * MU), "compression": 1 / (2 * YOUNG)},
    "spectral": {"tension": LAMBDA / (18 * BULK ** 2) + MU / YOUNG ** 2, "shear": 1 / (4 * MU),
                 "compression": 2 * MU * (POISSON / YOUNG) ** 2},
    "voldev": {"tension": 1 / (2 * YOUNG), "shear": 1 / (2 * MU), "compression": SHEAR_PART},
    "star_convex -split_gamma 4": {"tension": 1 / (2 * YOUNG), "shear": 1 / (2 * MU),
                                   "compression": SHEAR_PART - 4 * VOLUME_PART},
    "no_tension": {"tension": 1 / (2 * LAMBDA + 4 * MU), "shear": 1 / (2 * LAMBDA + 4 * MU)},
    "none -driving_force rankine": {"tension": 1 / (2 * YOUNG), "shear": 1 / (2 * YOUNG)},
}
DRIVING_ENERGY["hybrid"] = DRIVING_ENERGY["spectral"]


@pytest.mark.parametrize("split, loading", [(split, loading) for split, loadings in DRIVING_ENERGY.items()
                                            for loading in loadings])
def test_at1_elastic_limit_of_each_split(tmp_path, split, loading):
    """Damage starts when Ψ⁺ reaches 3 G_c / 16 ℓ: between two steps that are 0.2 % to either side."""
    write_box(tmp_path, "hexahedron", 1)
    limit = sqrt(3 * GC / (16 * ELL) / DRIVING_ENERGY[split][loading])
    stresses = (-limit if loading == "compression" else limit) * np.array([0.998, 1.002])
    options = material("at1") + f"-split {split} -load_steps 2 "
    if loading == "shear":
        shear = by_step(stresses / MU)
        options += f"-bcs rim,right -bc_rim_group {','.join(SIDES)} -bc_right_uz 0 "
        options += vector("-bc_rim_u", linear([[0, 0, 0], [shear, 0, 0], [0, 0, 0]]))
    else:
        options += ROLLERS[3] + f"-bcs left,bottom,back,right -bc_right_ux {by_step(stresses / YOUNG)}"
    steps = solve(tmp_path, options)
    assert steps["right_fy" if loading == "shear" else "right_fx"][0] == approx(stresses[0], rel=1e-5)
    assert steps["fracture_energy"][0] == 0 < steps["fracture_energy"][1]


@pytest.mark.parametrize("irreversibility", ["history", "bounds"])
@pytest.mark.parametrize("model", PEAKS)
def test_no_healing_on_unloading_and_reloading(tmp_path, model, irreversibility):
    factors = np.array([1, 2, 1, 0, 1, 1.9, 3])
    options = material(model) + TIGHT + f"-split none -irreversibility {irreversibility}"
    steps = pull(tmp_path, options, by_step(factors * PEAKS[model] / YOUNG), len(factors))
    phi, stress = steps["p0_phi"], steps["right_fx"]
    assert phi[1] > 0.05
    assert phi[2:6] == approx([phi[1]] * 4, rel=1e-7)
    assert stress[2:6] == approx(stress[1] * factors[2:6] / 2, abs=1e-7)
    assert phi[6] > phi[1] + 0.03


def test_czm_bar_softens_linearly_and_takes_gc_to_break(tmp_path):
    """The stress falls along a straight line to zero at an opening of 2 G_c / f_t."""
    write_box(tmp_path, "quadrilateral", (201, 1), size=(1, 0.005))
    opening = 2 * GC / STRENGTH
    options = f"-material_young {YOUNG} -material_poisson 0 -material_gc {GC} -material_ell 0.1 -model czm "
    options += f"-material_strength {STRENGTH} -regions flaw -region_flaw_where 'abs(x - 0.5) < 0.01' "
    options += f"-region_flaw_strength {0.99 * STRENGTH} -thickness 200 -load_steps 120 "
    steps = solve(tmp_path, options + ROLLERS[2] + f"-bcs left,bottom,right -bc_right_ux {opening / 100}*t")
    stress = steps["right_fx"]
    gap = steps["right_ux"] - stress / YOUNG
    softening = (gap > 0.05 * opening) & (gap < 0.8 * opening)
    assert stress[softening] == approx(STRENGTH * (1 - gap[softening] / opening), abs=0.03 * STRENGTH)
    assert steps["fracture_energy"][-1] == approx(GC, rel=0.05)
    energy = steps["elastic_energy"] + steps["fracture_energy"]
    assert steps["external_work"] == approx(energy, abs=0.005 * GC)


@pytest.mark.parametrize("west, weaker", [("-region_west_gc 1e-3", 0), ("-region_west_unbreakable", 1)])
def test_bar_of_two_materials_breaks_in_the_weaker(tmp_path, west, weaker):
    write_box(tmp_path, "quadrilateral", (200, 1), size=(2, 0.01))
    strength = sqrt(3 * YOUNG * (GC if weaker else 1e-3) / (8 * 0.05))
    stroke = by_step(2 * strength / YOUNG * np.array([0.998, 1.02, 1.2]))
    options = f"-material_young {YOUNG} -material_poisson 0 -material_gc {GC} -material_ell 0.05 -model at1 "
    options += f"-regions west {west} -thickness 100 -load_steps 3 -bcs left,bottom,right "
    points = [(0.8, 0), (1.2, 0)]
    steps = solve(tmp_path, options + f"-bc_right_ux {stroke} " + ROLLERS[2] + probes(points))
    assert steps["right_fx"][0] == approx(0.998 * strength, rel=1e-5)
    assert steps["fracture_energy"][0] == 0
    assert steps["right_fx"][-1] < 0.01 * strength
    assert steps[f"p{1 - weaker}_phi"][-1] == 0
