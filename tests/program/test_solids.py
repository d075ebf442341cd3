"""Meshes that mix tetrahedra, hexahedra, prisms and pyramids."""
from math import sqrt

import numpy as np
import pytest
from harness import run
from pytest import approx
from refined import last_state, volumes
from specimens import (ELASTICITY, SIDES, TIGHT, UNDAMAGED, YOUNG, by_step, linear, probes, readings, solve,
                       vector, write_box)

# A bar 2 x 1 x 2. Its lower half is swept from quadrilaterals and triangles, and its upper half is free.
BAR = """
DefineConstant[ order = 1, incomplete = 0 ];
Mesh.ElementOrder = order; Mesh.SecondOrderIncomplete = incomplete;
For i In {0:2}
  Point(1 + i) = {i, 0, 0, 0.5}; Point(4 + i) = {i + (i == 1) / 5, 1, 0, 0.5}; Line(1 + i) = {1 + i, 4 + i};
EndFor
For i In {1:2}
  Line(3 + i) = {i, i + 1}; Line(5 + i) = {3 + i, 4 + i};
  Curve Loop(i) = {3 + i, 1 + i, -5 - i, -i}; Plane Surface(i) = {i};
EndFor
Transfinite Curve{1:7} = 3; Transfinite Surface{1}; Recombine Surface{1};
low[] = Extrude {0, 0, 1} { Surface{1, 2}; Layers{2}; Recombine; };
Extrude {0, 0, 1} { Surface{low[0], low[6]}; }
"""
GC, ELL = 2e-3, 8.0
STRENGTH = sqrt(3 * YOUNG * GC / (8 * ELL))
SHARES = np.array([0.5, 0.998, 1.002, 1.05, 0.5, 1.1])  # of the strain at which damage starts
PULLED = (ELASTICITY + TIGHT + f"-mesh bar.geo -model at1 -split none -material_gc {GC} -material_ell {ELL} "
          "-bcs x,y,z,top -bc_x_where x==0 -bc_x_ux 0 -bc_y_where y==0 -bc_y_uy 0 -bc_z_where z==0 "
          f"-bc_z_uz 0 -bc_top_where z==2 -bc_top_uz {by_step(2 * SHARES * STRENGTH / YOUNG)} ")
# The bar is short enough against ℓ to stay uniform, with 1 - φ = 1 / (the largest share so far)².
FORCES = 2 * STRENGTH * SHARES / np.maximum.accumulate(np.maximum(SHARES, 1)) ** 4


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "bar.geo").write_text(BAR)
    return tmp_path


@pytest.mark.parametrize("parameters", ["order=1", "order=2", "order=2,incomplete=1"])
def test_a_bar_of_all_four_has_its_strength_across_a_restart(folder, parameters):
    options = PULLED + f"-mesh_parameters {parameters} "
    run(folder, options + "-load_steps 4", ranks=2)
    done = run(folder, options + "-load_steps 6 -restart")
    assert done.steps["top_fz"] == approx(FORCES, rel=1e-5)
    state = last_state(done.output)
    assert set(state["cell_types"]) == {10, 12, 13, 14}
    assert np.abs(state["stress"] - [0, 0, FORCES[-1] / 2, 0, 0, 0]).max() < 1e-5 * STRENGTH


def test_refinement_cuts_all_four_into_tetrahedra_that_fit(folder):
    options = PULLED + "-refine -refine_h 0.4 "
    run(folder, options + "-load_steps 4", ranks=2)
    done = run(folder, options + "-load_steps 6 -restart")
    assert "hexahedron is cut into six, each prism into three, each pyramid into two" in done.stderr
    assert done.steps["top_fz"] == approx(FORCES, rel=1e-5)
    sizes = volumes(last_state(done.output))
    assert sizes.min() > 0 and sizes.sum() == approx(4)


def test_probes_at_an_apex_and_on_both_kinds_of_face(tmp_path):
    write_box(tmp_path, "solids", 2, size=(2, 2, 2), jitter=0.2)
    gradient = 1e-3 * np.array([[2.0, 0.7, -0.4], [0.3, -1.0, 0.5], [0.9, 0.2, 0.6]])
    points = np.array([(1.5, 0.5, 1.5), (1.5, 0.5, 1.5 + 1e-9), (1.3, 0.2, 2), (0.3, 0.2, 0), (2, 2, 2)])
    options = f"-load_steps 1 -bcs rim -bc_rim_group {','.join(SIDES)} "
    options += vector("-bc_rim_u", linear(gradient)) + probes(points)
    steps = solve(tmp_path, UNDAMAGED + TIGHT + options)
    assert readings(steps, len(points), "ux", "uy", "uz") == approx(points @ gradient.T, abs=1e-11)
