"""Loads, supports and gauges on bodies whose solution is known in closed form."""
import numpy as np
import pytest
from pytest import approx
from specimens import (BULK, ELASTICITY, KINDS, LAMBDA, MU, ROLLERS, SIDES, TIGHT, UNDAMAGED, YOUNG, by_step,
                       dimension_of, hooke, linear, probes, readings, solve, vector, write_box)

GRADIENT = 1e-3 * np.array([[2.0, 0.7, -0.4], [0.3, -1.0, 0.5], [0.9, 0.2, 0.6]])
POINTS = np.random.default_rng(1).uniform(0.2, 0.8, (4, 3))
DISPLACEMENTS = ["ux", "uy", "uz"]


def force(steps, name):
    return np.array([steps[f"{name}_f{axis}"][-1] for axis in "xyz"])


@pytest.mark.parametrize("kind", KINDS)
def test_distorted_patch_has_uniform_stress(tmp_path, kind):
    d = dimension_of(kind)
    write_box(tmp_path, kind, 3, jitter=0.2)
    gradient, points = GRADIENT[:d, :d], POINTS[:, :d]
    strain = (gradient + gradient.T) / 2
    stress = hooke(strain)
    tractions = {side: (1 if k % 2 else -1) * stress[k // 2] for k, side in enumerate(SIDES[:2 * d])}
    options = f"-load_steps 1 -bcs {','.join(tractions)} " + vector("-bc_left_u", linear(gradient))
    options += "".join(vector(f"-bc_{side}_t", tractions[side]) for side in SIDES[1:2 * d])
    steps = solve(tmp_path, UNDAMAGED + TIGHT + options + probes(points))

    assert readings(steps, len(points), *DISPLACEMENTS[:d]) == approx(points @ gradient.T, abs=1e-11)
    assert steps["elastic_energy"] == approx([np.sum(stress * strain) / 2], rel=1e-8)
    for side, traction in tractions.items():
        assert force(steps, side) == approx([*traction, 0][:3], abs=1e-8)
    assert steps["right_ux"] == approx([gradient[0] @ [1, 0.5, 0.5][:d]], rel=1e-8)


@pytest.mark.parametrize("kind", KINDS)
def test_pressure_on_a_curved_body_compresses_it_evenly(tmp_path, kind):
    d = dimension_of(kind)
    write_box(tmp_path, kind, 3, warp=lambda p: p + 0.1 * p[0] * np.sin(3 * np.roll(p, 1) + 2 * p.prod()))
    strain = -0.5 / (d * LAMBDA + 2 * MU)
    options = f"-load_steps 1 -bcs left,wet -bc_wet_group {','.join(SIDES[1:2 * d])} -bc_wet_pressure 0.5 "
    options += vector("-bc_left_u", linear(strain * np.eye(d)))
    steps = solve(tmp_path, UNDAMAGED + TIGHT + options + probes(POINTS[:, :d]))

    assert readings(steps, len(POINTS), *DISPLACEMENTS[:d]) == approx(strain * POINTS[:, :d], abs=1e-11)
    assert force(steps, "wet") == approx([-0.5, 0, 0], abs=1e-8)
    assert force(steps, "left") == approx([0.5, 0, 0], abs=1e-8)


@pytest.mark.parametrize("kind, thickness", [("mixed", 2.5), ("tetrahedron", 1), ("hexahedron", 1),
                                             ("solids", 1)])
def test_support_balances_loads_that_vary_in_space_and_time(tmp_path, kind, thickness):
    d = dimension_of(kind)
    write_box(tmp_path, kind, 4, jitter=0.2)
    options = "-load_steps 3 -bcs left,top,strip -bc_top_tx t*x^2 -body_fx 2*y -body_fy '-3*x*t^2' "
    options += "-bc_strip_where 'x >= 0.5 && y <= 0.25' -bc_strip_ty t " + vector("-bc_left_u", [0] * d)
    steps = solve(tmp_path, UNDAMAGED + TIGHT + options + (f"-thickness {thickness}" if d == 2 else ""))

    t = steps["t"]
    strip = 0.5 + 0.25 + (2 * 0.5 * 0.25 if d == 3 else 0)
    assert steps["top_fx"] == approx(thickness * t / 3)
    assert steps["strip_fy"] == approx(thickness * t * strip)
    assert steps["left_fx"] == approx(-thickness * (t / 3 + 1))
    assert steps["left_fy"] == approx(thickness * (1.5 * t ** 2 - t * strip))


def test_thickness_scales_forces_and_energies_but_not_the_crack_length(tmp_path):
    write_box(tmp_path, "triangle", 2)
    options = ELASTICITY + ROLLERS[2] + "-material_gc 1e-2 -material_ell 1 -plane stress -load_steps 2 "
    options += "-bcs left,bottom,right -bc_right_ux 1e-3*t "
    thin, thick = solve(tmp_path, options), solve(tmp_path, options + "-thickness 40")
    for column in ("right_fx", "elastic_energy", "fracture_energy", "external_work"):
        assert thick[column] == approx(40 * thin[column], rel=1e-5)
    assert thick["crack_size"] == approx(thin["crack_size"], rel=1e-5)
    assert thick["fracture_energy"] == approx(1e-2 * 40 * thick["crack_size"])


def degraded_energy(split, strain):
    trace = np.trace(strain)
    opening, closing = max(trace, 0) ** 2, min(trace, 0) ** 2
    shear = MU * np.sum((strain - trace / 3 * np.eye(3)) ** 2)
    return {
        "none": BULK / 2 * trace ** 2 + shear,
        "spectral": LAMBDA / 2 * opening + MU * np.sum(np.maximum(np.linalg.eigvalsh(strain), 0) ** 2),
        "voldev": BULK / 2 * opening + shear,
        "star_convex -split_gamma 2": BULK / 2 * (opening - 2 * closing) + shear,
    }[split]


def least_energy_over_thinning(split, degradation, in_plane):
    def energy(across):
        strain = np.diag([0, 0, across])
        strain[:2, :2] = in_plane
        return degraded_energy("none", strain) - (1 - degradation) * degraded_energy(split, strain)

    low, high = -0.1, 0.1
    for _ in range(60):
        a, b = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, b) if energy(a) < energy(b) else (a, high)
    return energy(low)


@pytest.mark.parametrize("split", ["none", "spectral", "voldev", "star_convex -split_gamma 2"])
def test_plane_stress_of_a_damaged_sheet_is_the_3d_law_with_free_faces(tmp_path, split):
    write_box(tmp_path, "quadrilateral", 2)
    xx, yy, xy = 1e-3 * np.array([[2, 1, 0.3], [-2, -1, 0.3], [2, -1, 1], [1, -2, 1], [-1, 0.2, 0]]).T
    strain = [[by_step(xx), by_step(xy)], [by_step(xy), by_step(yy)]]
    options = f"-material_gc 1 -material_ell 1 -plane stress -split {split} -load_steps {len(xx)} "
    options += "-bcs rim,right,all -bc_all_where 1 -bc_all_phi 0.6 -bc_rim_group left,right,bottom,top "
    options += vector("-bc_rim_u", linear(strain)) + "-bc_right_phi 0.6"
    steps = solve(tmp_path, ELASTICITY + TIGHT + options)

    def energy(*components):
        a, b, c = components
        return least_energy_over_thinning(split, 0.4 ** 2, [[a, c], [c, b]])

    for step, (a, b, c) in enumerate(zip(xx, yy, xy)):
        assert steps["elastic_energy"][step] == approx(energy(a, b, c), rel=1e-6)
        stress = (energy(a + 1e-7, b, c) - energy(a - 1e-7, b, c)) / 2e-7
        assert steps["right_fx"][step] == approx(stress, rel=1e-5)


def test_work_of_all_loads_is_stored_and_given_back(tmp_path):
    write_box(tmp_path, "mixed", 4)
    ramp = "min(t,6-t)"
    options = f"-load_steps 6 -thickness 3 -bcs left,right,top -bc_right_ux 1e-3*{ramp} -body_fx 0.3*{ramp} "
    options += f"-bc_left_ux 0 -bc_left_uy 0 -bc_top_pressure 0.1*x*{ramp}"
    steps = solve(tmp_path, UNDAMAGED + TIGHT + options)
    peak = steps["elastic_energy"].max()
    assert steps["elastic_energy"] == approx(peak * np.array([1, 4, 9, 4, 1, 0]) / 9, abs=1e-8 * peak)
    assert steps["external_work"] == approx(steps["elastic_energy"], abs=1e-8 * peak)


def test_load_follows_a_table_up_down_and_up_again(tmp_path):
    write_box(tmp_path, "triangle", 2)
    (tmp_path / "cycle.csv").write_text("time,stroke\n0,0\n2,0.004\n4,-0.002\n6,0.006\n")
    options = "-plane stress -load_steps 6 -tables f -table_f_file cycle.csv -bcs left,bottom,right "
    steps = solve(tmp_path, UNDAMAGED + TIGHT + ROLLERS[2] + options + "-bc_right_ux f(t)")
    assert steps["right_fx"] == approx(YOUNG * 1e-3 * np.array([2, 4, 1, -2, 2, 6]))


@pytest.mark.parametrize("east", ["", "-region_east_where 'x > 1'"])
def test_two_materials_in_series(tmp_path, east):
    write_box(tmp_path, "mixed", (8, 2), size=(2, 1))
    options = "-material_young 200 -material_poisson 0 -material_gc 1e20 -material_ell 1 -load_steps 1 "
    options += "-regions east -region_east_young 50 -bcs left,bottom,right -bc_right_ux 0.01 " + east
    if east:
        options = options.replace("east", "soft")
    steps = solve(tmp_path, f"{options} {ROLLERS[2]} {TIGHT} {probes([(1, 0.3)])}")
    assert steps["right_fx"] == approx([0.01 / (1 / 200 + 1 / 50)])
    assert steps["p0_ux"] == approx([0.002])


def test_probes_read_each_lip_of_a_slit_and_points_just_off_a_curved_edge(tmp_path):
    write_box(tmp_path, "quadrilateral", 4, slit=4)
    options = "-load_steps 1 -bcs bottom,top -bc_bottom_ux 0 -bc_bottom_uy 0 -bc_top_ux 0 -bc_top_uy 0.01 "
    steps = solve(tmp_path, UNDAMAGED + options + probes([(0, 0.500001), (0, 0.499999), (0.3, 1.001)]))
    upper, lower, rim = readings(steps, 3, "uy")[:, 0]
    assert upper + lower == approx(0.01, rel=1e-4)
    assert upper - lower == approx(0.01, rel=0.05)
    assert rim == approx(0.01, rel=1e-3)
