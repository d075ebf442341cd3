"""A residual or in-situ stress, against closed forms."""
import math

import numpy as np
import pytest
from harness import run
from refined import last_state, summary
from specimens import (ELASTICITY, POISSON, ROLLERS, UNDAMAGED, YOUNG, by_step, dimension_of, graded, launch,
                       solve, write_box, write_grid)

STIFFNESS = YOUNG / (1 - POISSON ** 2)


def on_rollers(kind, *more):
    solid = dimension_of(kind) == 3
    return f"-bcs {','.join(['left', 'bottom', *['back'] * solid, *more])} {ROLLERS[2 + solid]} "


@pytest.mark.parametrize("kind, more, stiffness, ranks", [
    ("triangle", "-plane stress", YOUNG, 1), ("quadrilateral", "-plane strain", STIFFNESS, 2),
    ("hexahedron", "-u_pc_type multigrid", YOUNG, 2), ("tetrahedron", "-refine", YOUNG, 1)])
def test_the_stress_adds_to_that_of_the_strain(tmp_path, kind, more, stiffness, ranks):
    write_box(tmp_path, kind, 4, (3, 1, 1), jitter=0.2)
    steps = solve(tmp_path, f"{UNDAMAGED} {on_rollers(kind, 'right')} {more} -initial_stress_xx 0.5 "
                  "-bc_right_ux '0.003*(t-1)' -load_steps 2", ranks=ranks)
    assert steps["right_fx"] == pytest.approx([0.5, 0.5 + 0.001 * stiffness], rel=1e-4)


def test_a_free_part_relaxes(tmp_path):
    write_box(tmp_path, "tetrahedron", 3)
    done = launch(tmp_path, f"{UNDAMAGED} {on_rollers('tetrahedron')} -initial_stress_xx 0.2 "
                  "-initial_stress_zz -0.1 -load_steps 1")
    state = last_state(done.output)
    stress = np.array([0.2, 0, -0.1])
    strain = ((1 + POISSON) * stress - POISSON * stress.sum()) / YOUNG
    assert state["displacement"] == pytest.approx(-strain * state["nodes"], abs=1e-7)
    assert np.abs(state["stress"]).max() < 1e-5


@pytest.mark.parametrize("kind, shear", [("triangle", "xy"), ("hexahedron", "yz"), ("hexahedron", "xz")])
def test_a_clamped_part_keeps_its_shear(tmp_path, kind, shear):
    write_box(tmp_path, kind, 2)
    held = "".join(f"-bc_all_u{axis} 0 " for axis in "xyz"[:dimension_of(kind)])
    done = launch(tmp_path, f"{UNDAMAGED} -bcs all {held} "
                  f"-bc_all_where 'x > -1' -initial_stress_{shear} 0.3 -load_steps 1")
    assert done.steps["elastic_energy"] == pytest.approx([0.3 ** 2 * (1 + POISSON) / YOUNG], rel=1e-6)
    stress = last_state(done.output)["stress"]
    assert np.abs(stress).max() == pytest.approx(0.3)


def test_a_tempered_skin_delays_the_crack(tmp_path):
    """The stress is in balance by itself. Its core is in tension, and cracks first."""
    write_box(tmp_path, "quadrilateral", (20, 40), (1, 1))
    gc, ell, core = 1e-4, 0.1, 0.1
    strength = math.sqrt(3 * gc * YOUNG / (8 * ell))
    strain = (strength - core) / YOUNG
    steps = solve(tmp_path, f"{ELASTICITY} {on_rollers('triangle', 'right')} -plane stress -model at1 "
                  f"-split none -material_gc {gc} -material_ell {ell} -load_steps 2 "
                  f"-initial_stress_xx '{core}*(1-3*y^2)' -bc_right_ux '{strain}*(0.97+0.02*t)'")
    assert steps["fracture_energy"][0] == 0 and steps["fracture_energy"][1] > 0
    assert steps["right_fx"][0] == pytest.approx(0.99 * (strength - core), rel=1e-3)


def test_a_crack_releases_the_stress(tmp_path):
    """A slit of half-length 1 has K = σ √π, and with σ = σ₀ (1 - x²) it has half of that."""
    write_grid(tmp_path, "quadrilateral", graded(0.02, 1.6, 20), graded(0.02, 0.6, 20))
    options = (f"-mesh grid.msh {UNDAMAGED} -bcs left,ligament,top -bc_left_ux 0 -bc_top_uy 0 "
               "-bc_ligament_where 'y == 0 && x > 0.999' "
               "-bc_ligament_uy 0 -contours a -contour_a_at 1,0 -contour_a_radius 0.6 "
               "-initial_stress_yy '0.01*(t < 1.5 ? 1 : 1 - min(x^2, 4))' ")
    run(tmp_path, options + "-load_steps 1")
    done = run(tmp_path, options + "-load_steps 2 -restart", ranks=2)
    released = math.pi * 0.01 ** 2 / STIFFNESS
    assert 2 * done.steps["a_j"] == pytest.approx([released, released / 4], rel=0.03)


def test_a_crack_runs_at_griffiths_stress(tmp_path):
    """With h = ℓ / 4, the mesh adds 3 / 32 to the toughness."""
    write_grid(tmp_path, "triangle", np.linspace(0, 20, 11), np.linspace(-20, 20, 21))
    griffith = math.sqrt(STIFFNESS * 1e-4 * (1 + 3 / 32) / math.pi)
    options = (f"-mesh grid.msh {ELASTICITY} -model at1 -material_gc 1e-4 -material_ell 0.05 -refine "
               "-cracks c -crack_c_where 'x <= 1 && y == 0' -bcs left,top,bottom -bc_left_ux 0 -bc_top_uy 0 "
               f"-bc_bottom_uy 0 -initial_stress_yy '{griffith}*{by_step([0.1, 0.9, 1.1])}*(x < 1.5)' ")
    run(tmp_path, options + "-load_steps 2")
    done = run(tmp_path, options + "-load_steps 3 -restart")
    unloaded, below, above = done.steps["crack_size"]
    assert below < unloaded + 0.05 and above > unloaded + 0.4
    assert summary(done.output)["warnings"] == []


@pytest.mark.parametrize("options, words", [
    ("-initial_stress_xz 1", "-initial_stress_xz"), ("-plane stress -initial_stress_zz 1", "plane stress"),
    ("-initial_stress_xx 'sqrt(x-0.5)'", "-initial_stress_xx")])
def test_what_has_no_meaning_is_refused(tmp_path, options, words):
    write_box(tmp_path, "triangle", 2)
    options += f" {UNDAMAGED} {on_rollers('triangle')} -load_steps 1"
    assert words in launch(tmp_path, options, status=2, ranks=2).stderr
