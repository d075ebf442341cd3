"""Thermal strain and heat conduction, against closed forms."""
import math

import numpy as np
import pytest
from harness import run
from refined import last_state, summary
from specimens import (ELASTICITY, POISSON, ROLLERS, UNDAMAGED, YOUNG, dimension_of, graded, launch, probes,
                       readings, solve, write_box, write_grid)

ALPHA = 1e-5
EXPANDS = f"-material_expansion {ALPHA} "
PINS = "-bcs origin,far -bc_origin_ux 0 -bc_origin_uy 0 -bc_far_where 'x == 1 && y == 0' -bc_far_uy 0 "
CONDUCTS = UNDAMAGED + "-model at1 -heat -material_conductivity 6 -material_capacity 3 "  # diffusivity 2
erf, erfc = np.vectorize(math.erf), np.vectorize(math.erfc)


def held_bar(kind):
    solid = dimension_of(kind) == 3
    return f"-bcs left,right,bottom{',back' * solid} {ROLLERS[2 + solid]} -bc_right_ux 0 "


@pytest.mark.parametrize("kind, more, stiffer, ranks", [
    ("triangle", "-plane stress", 1, 1), ("quadrilateral", "-plane strain", 1 / (1 - POISSON), 2),
    ("hexahedron", "-u_pc_type multigrid", 1, 2), ("tetrahedron", "-staggered_scheme combined", 1, 1)])
def test_a_cooled_bar_pulls_on_its_ends(tmp_path, kind, more, stiffer, ranks):
    write_box(tmp_path, kind, 4, (3, 1, 1), jitter=0.2)
    steps = solve(tmp_path, f"{UNDAMAGED} {EXPANDS} {held_bar(kind)} {more} -temperature 20-50*t "
                  "-temperature_reference 20 -load_steps 2", ranks=ranks)
    strain = ALPHA * 50 * steps["t"]
    assert steps["right_fx"] == pytest.approx(stiffer * YOUNG * strain, rel=1e-4)
    held_axes = 1 if stiffer == 1 else 2
    assert steps["elastic_energy"] == pytest.approx(3 * held_axes * stiffer * YOUNG * strain ** 2 / 2,
                                                    rel=1e-4)


@pytest.mark.parametrize("model, more", [
    ("czm", "-plane stress"), ("czm", "-plane stress -split no_tension -refine -refine_h 0.02"),
    ("czm", "-plane stress -split hybrid -driving_force rankine"), ("at1", "-plane stress -split none")])
def test_a_cooled_bar_cracks_at_its_strength(tmp_path, model, more):
    write_box(tmp_path, "quadrilateral", (60, 2), (3, 0.1))
    gc, ell = 1e-4, 0.1
    strength = 0.1 if model == "czm" else math.sqrt(3 * gc * YOUNG / (8 * ell))
    cooling = strength / (YOUNG * ALPHA)
    steps = solve(tmp_path, f"{ELASTICITY} {EXPANDS} {held_bar('triangle')} {more} -model {model} "
                  f"-material_gc {gc} -material_ell {ell} -material_strength {strength} "
                  f"-temperature '-{cooling}*(0.985+0.01*t)' -load_steps 2")
    assert steps["fracture_energy"][0] == 0 and steps["fracture_energy"][1] > 0
    assert steps["right_fx"][0] == pytest.approx(0.995 * strength * 0.1, rel=1e-4)


@pytest.mark.parametrize("kind, more, ranks", [
    ("mixed", "-plane stress -split hybrid", 1), ("triangle", "-plane stress -refine -u_pc_type multigrid",
                                                  2),
    ("tetrahedron", "-refine -split voldev", 1), ("quadrilateral", "-plane axisymmetric -split no_tension",
                                                  1)])
def test_free_expansion_leaves_no_stress_or_damage(tmp_path, kind, more, ranks):
    write_box(tmp_path, kind, 4)
    held = f"-bcs left,bottom,back {ROLLERS[3]}" if kind == "tetrahedron" else PINS
    done = launch(tmp_path, f"{ELASTICITY} {EXPANDS} {held} {more} -material_gc 1e-5 -material_ell 0.1 "
                  "-temperature '(t==1)*1000+(t==2)*1000-(t==4)*500' -load_steps 4", ranks=ranks)
    state = last_state(done.output)
    assert state["displacement"] == pytest.approx(-500 * ALPHA * state["nodes"], abs=1e-7)
    assert np.abs(state["stress"]).max() < 1e-4 * YOUNG * ALPHA * 500
    assert state["phase_field"].max() < 1e-5
    assert len(state["nodes"]) == 5 ** dimension_of(kind) and summary(done.output)["warnings"] == []


def half_space(folder, kind, cells):
    write_grid(folder, kind, cells, *[np.array([0, 0.2])] * (dimension_of(kind) - 1))
    solid = dimension_of(kind) == 3
    depths = np.array([0, 0.1, 0.3, 0.6, 1])
    places = probes([[x] + [0.1] * (1 + solid) for x in depths])
    return depths, f"{CONDUCTS} {places} -bcs left,bottom{',back' * solid} {ROLLERS[2 + solid]} "


@pytest.mark.parametrize("kind, more, ranks", [
    ("quadrilateral", "-load_steps 1 -load_dt 0.1", 1), ("tetrahedron", "-load_steps 5 -load_dt 0.02", 2),
    ("triangle", "-load_steps 4 -load_dt 0.025 -heat_pc_type multigrid", 2)])
def test_a_half_space_cools_as_the_error_function(tmp_path, kind, more, ranks):
    depths, options = half_space(tmp_path, kind, graded(0.04, 1.2, 5))
    steps = solve(tmp_path, f"{options} {more} -temperature 300 -bc_left_temperature 20", ranks=ranks)
    assert readings(steps, 5, "temperature")[:, 0] == pytest.approx(
        20 + 280 * erf(depths / (2 * math.sqrt(2 * 0.1))), rel=0.01)


def test_a_flux_and_a_film_warm_a_half_space(tmp_path):
    depths, options = half_space(tmp_path, "mixed", graded(0.025, 1.2, 5))
    options += "-load_steps 4 -load_dt 0.025 -thickness 3 "
    reach = math.sqrt(2 * 0.1)
    s = depths / (2 * reach)
    steps = solve(tmp_path, options + "-bc_left_flux 60")
    expected = 60 / 6 * (2 * reach / math.sqrt(math.pi) * np.exp(-s ** 2) - depths * erfc(s))
    assert readings(steps, 5, "temperature")[:, 0] == pytest.approx(expected, rel=0.01)
    steps = solve(tmp_path, options + "-bc_left_film 12 -bc_left_ambient 100", ranks=2)
    expected = 100 * (erfc(s) - np.exp(2 * depths + 4 * reach ** 2) * erfc(s + 2 * reach))
    assert readings(steps, 5, "temperature")[:, 0] == pytest.approx(expected, rel=0.01)


def test_ranks_with_no_cell_take_part(tmp_path):
    """The lumped capacities of one cell cool exponentially through a film."""
    write_box(tmp_path, "quadrilateral", 1)
    steps = solve(tmp_path, f"{CONDUCTS} {EXPANDS} {PINS} -bcs origin,far,all -bc_all_where 1 -bc_all_film 3 "
                  f"-bc_all_ambient 0 -temperature 1 -material_young 1+x -load_steps 2 -load_dt 0.1 "
                  + probes([(0.5, 0.5)]), ranks=5)
    assert steps["p0_temperature"] == pytest.approx(np.exp(-4 * steps["t"]), rel=1e-3)


def test_heat_flows_out_through_a_tube(tmp_path):
    write_grid(tmp_path, "triangle", np.linspace(1, 3, 41), np.array([0, 0.1]))
    steps = solve(tmp_path, f"{CONDUCTS} -plane axisymmetric -bcs left,right,bottom -bc_bottom_uy 0 "
                  "-bc_left_flux 60 -bc_right_temperature 0 -load_steps 2 -load_dt 1e4 " + probes([(1, 0),
                                                                                                   (2, 0)]))
    assert readings(steps, 2, "temperature")[:, 0] == pytest.approx(10 * np.log([3, 1.5]), rel=0.002)


@pytest.mark.parametrize("kind, dt", [("tetrahedron", 1e-4), ("triangle", 1e-3), ("hexahedron", 1)])
def test_a_sudden_quench_stays_within_its_data(tmp_path, kind, dt):
    write_box(tmp_path, kind, 6, (1, 0.3, 2), jitter=0.2)
    solid = dimension_of(kind) == 3
    done = launch(tmp_path, f"{CONDUCTS} -bcs left,bottom{',back' * solid} {ROLLERS[2 + solid]} "
                  "-temperature 300 "
                  f"-bc_left_temperature 20 -load_steps 3 -load_dt {dt} -output_every 1")
    for step in (1, 2, 3):
        temperature = last_state(done.output, step)["temperature"]
        assert temperature.min() == 20 and 20 < temperature.max() <= 300
    assert 'Name="temperature"' in (done.output / "solution.xdmf").read_text()


def test_refinement_resolves_the_boundary_layer_and_survives_a_restart(tmp_path):
    write_box(tmp_path, "triangle", (8, 2), (4, 1), jitter=0.2)
    depths = np.array([0.02, 0.05, 0.1, 0.2])
    options = (f"-mesh grid.msh {CONDUCTS} {EXPANDS} -refine -refine_h 0.005 -plane stress -temperature 300 "
               f"-temperature_reference 300 -bcs left,bottom,top,right -bc_left_temperature 20 "
               "-bc_bottom_uy 0 "
               f"-bc_top_uy 0 -bc_right_ux 0 -load_dt 1e-3 {probes([(x, 0.43) for x in depths])}")
    run(tmp_path, options + "-load_steps 2")
    steps = run(tmp_path, options + "-load_steps 4 -restart", ranks=2).steps
    reach = math.sqrt(2 * 4e-3)
    assert readings(steps, 4, "temperature")[:, 0] == pytest.approx(20 + 280 * erf(depths / (2 * reach)),
                                                                    abs=2.8)
    pull = YOUNG * ALPHA * 280 * 2 * np.sqrt(2 * steps["t"] / math.pi)
    assert steps["top_fy"] == pytest.approx(pull, rel=0.01)
    refused = run(tmp_path, options + "-load_steps 5 -restart -material_capacity 4", status=2)
    assert "material capacity 3" in refused.stderr


@pytest.mark.parametrize("plane, factor", [("stress", 1), ("strain", (1 + POISSON) / (1 - POISSON))])
def test_j_of_a_cooled_strip(tmp_path, plane, factor):
    """A long strip between rollers releases the energy of its stress across. Within the contours the cooling
    varies along the crack, so that they agree only with the thermal term."""
    write_box(tmp_path, "quadrilateral", (160, 40), (8, 1), slit=80)
    rings = "".join(f"-contour_{name}_at 4,0.5 -contour_{name}_radius {r} " for name, r in zip("ab",
                                                                                               (0.2, 0.45)))
    options = (f"{UNDAMAGED} {EXPANDS} -model at1 -plane {plane} -load_steps 1 -bcs bottom,top,origin "
               f"-bc_bottom_uy 0 -bc_top_uy 0 -bc_origin_ux 0 -contours a,b {rings}")
    steps = solve(tmp_path, options + "-temperature -100")
    assert steps["b_j"] == pytest.approx(factor * YOUNG * (100 * ALPHA) ** 2 / 2, rel=0.01)
    steps = solve(tmp_path, options + "-temperature '-100*exp(-(x-4.5)^2)'", ranks=2)
    assert steps["a_j"] == pytest.approx(steps["b_j"], rel=0.01)


def test_the_path_is_followed_under_a_temperature(tmp_path):
    write_box(tmp_path, "quadrilateral", (150, 1), (3, 0.02))
    steps = solve(tmp_path, f"{ELASTICITY} {EXPANDS} {held_bar('triangle')} -plane stress -model czm "
                  "-split none "
                  "-material_gc 3e-5 -material_ell 0.1 -material_strength '0.1*(abs(x-1.5)<0.05 ? 0.99 : 1)' "
                  "-temperature 20-t -temperature_reference 20 -load_control dissipation -load_steps 25")
    stress = steps["right_fx"] / 0.02
    opening = 2 * 3e-5 / 0.1 * (1 - stress / 0.1)
    falling = (np.arange(len(stress)) > stress.argmax()) & (stress > 0.03)
    assert falling.sum() > 3
    assert steps["t"][falling] == pytest.approx(((stress / YOUNG + opening / 3) / ALPHA)[falling], rel=0.04)


@pytest.mark.parametrize("options, words", [
    ("-bc_left_temperature 3", "Add -heat"), ("-heat -material_capacity 1",
                                              "-material_conductivity is required"),
    (CONDUCTS + "-bc_left_film 1", "Add -bc_left_ambient"),
    (CONDUCTS + "-bc_left_flux 1 -bc_left_temperature 0", "contradicts"),
    (CONDUCTS + "-bc_left_film 0.5-y -bc_left_ambient 0", "negative near"),
    (CONDUCTS + "-load_control dissipation", "needs it as the time"),
    ("-temperature 5+t -load_control dissipation", "multiple of t"), ("-temperature 1/x", "not finite")])
def test_what_has_no_meaning_is_refused(tmp_path, options, words):
    write_box(tmp_path, "triangle", 4)
    done = launch(tmp_path, f"{UNDAMAGED} -bcs left,bottom {ROLLERS[2]} -load_steps 1 {options} -dry_run",
                  status=2)
    assert words in done.stderr


@pytest.mark.parametrize("kind, flux, more, ranks", [
    ("triangle", "t < 0.05 ? 100 : 0", "-refine -thickness 2", 1),
    ("quadrilateral", "abs(t - 1.37) < 0.01 ? 500 * x : 0", "-thickness 2", 2),
    ("hexahedron", "5 / (0.01 * sqrt(pi)) * exp(-((t - 0.6) / 0.01)^2)", "", 1)])
def test_a_pulse_shorter_than_a_step_brings_all_its_heat(tmp_path, kind, flux, more, ranks):
    """Each pulse brings a heat of 5 for each unit of area, and then evens out."""
    write_box(tmp_path, kind, 4, (1, 1, 2))
    middle = [0.5] * dimension_of(kind)
    options = (f"-mesh grid.msh {CONDUCTS} {EXPANDS} {held_bar(kind).replace('-bcs ', '-bcs top,')} {more} "
               f"-bc_top_flux '{flux}' {probes([middle])} ")
    run(tmp_path, options + "-load_steps 1")
    steps = run(tmp_path, options + "-load_steps 5 -restart", ranks=ranks).steps
    assert steps["heat_input"][-1] == pytest.approx(2 * 5, rel=0.005)
    assert steps["p0_temperature"][-1] == pytest.approx(5 / 3, rel=0.005)
