"""The error of manufactured solutions falls as h²."""
import itertools

import numpy as np
import pytest
from specimens import (ELASTICITY, KINDS, LAMBDA, MU, SIDES, TIGHT, UNDAMAGED, dimension_of, hooke, linear,
                       probes, readings, solve, vector, write_box)


def warp(point):
    return point + 0.05 * np.sin(3 * np.roll(point, 1))


def orders(folder, kind, options, fields, exact):
    """Of the error at nodes that the meshes share, for each group of fields."""
    d = dimension_of(kind)
    points = np.array([warp(np.array(point)) for point in itertools.product([0.25, 0.5, 0.75], repeat=d)])
    options += f" -load_steps 1 -bcs rim -bc_rim_group {','.join(SIDES[:2 * d])} " + probes(points)
    errors = []
    # The mixed solids repeat after two boxes, and the probes must lie alike in that pattern on both meshes.
    for cells in (8, 16) if d == 2 or kind == "solids" else (4, 8):
        write_box(folder, kind, cells, warp=warp)
        steps = solve(folder, TIGHT + options)
        errors.append([np.linalg.norm(readings(steps, len(points), *group) - values)
                       for group, values in zip(fields, exact(points))])
    return np.log2(np.divide(*errors))


def wave_vector(d):
    direction = np.array([1.0, 0.6, -0.8][:d])
    return direction / np.linalg.norm(direction)


@pytest.mark.parametrize("kind", KINDS)
def test_displacement(tmp_path, kind):
    """u = a sin(k·x) needs the body force (μ |k|² a + (λ + μ) (k·a) k) sin(k·x)."""
    d = dimension_of(kind)
    a, k = 1e-3 * np.array([1.0, -2.0, 0.5][:d]), 2 * wave_vector(d)
    wave = f"sin({linear([k])[0]})"
    body = MU * (k @ k) * a + (LAMBDA + MU) * (k @ a) * k
    options = UNDAMAGED + vector("-bc_rim_u", [f"{value}*{wave}" for value in a])
    options += vector("-body_f", [f"{value}*{wave}" for value in body])
    found = orders(tmp_path, kind, options, [["ux", "uy", "uz"][:d]], lambda x: [np.outer(np.sin(x @ k), a)])
    assert found == pytest.approx([2], abs=0.25)


@pytest.mark.parametrize("kind", KINDS)
def test_coupled_fields(tmp_path, kind):
    """Under a uniform strain with G_c = 1, φ = φ₀ + A exp(-k·x), where ℓ |k|² = 2Ψ + 1/ℓ.

    The body force -div((1 - φ)² σ) = 2 (1 - φ) σ ∇φ keeps the strain uniform.
    """
    d = dimension_of(kind)
    ell = 0.7
    strain = 0.01 * np.array([[2.0, 0.5, 0.2], [0.5, -1.0, 0.3], [0.2, 0.3, 0.4]])[:d, :d]
    stress = hooke(strain)
    twice_energy = np.sum(stress * strain)
    level = twice_energy / (twice_energy + 1 / ell)
    k = np.sqrt((twice_energy + 1 / ell) / ell) * wave_vector(d)
    bump = f"0.15*exp(-({linear([k])[0]}))"
    options = ELASTICITY + f"-material_gc 1 -material_ell {ell} -split none -kappa 0 "
    options += f"-bc_rim_phi '{level}+{bump}' " + vector("-bc_rim_u", linear(strain))
    options += vector("-body_f", [f"({-2 * value})*(1-{level}-{bump})*{bump}" for value in stress @ k])
    found = orders(tmp_path, kind, options, [["ux", "uy", "uz"][:d], ["phi"]],
                   lambda x: [x @ strain, level + 0.15 * np.exp(-x @ k)[:, None]])
    assert found == pytest.approx([2, 2], abs=0.25)
