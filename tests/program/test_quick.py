"""A few short runs through every layer of the program. They are what the sanitizer build runs."""
import numpy as np
import pytest
from harness import run

SQUARE = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1:4} = 9; Transfinite Surface{1};
"""
SHAPES = {
    "triangles": SQUARE,
    "quadrilaterals": SQUARE + "Recombine Surface{1};\n",
    "tetrahedra": SQUARE + "Extrude {0, 0, 1} {Surface{1}; Layers{1};}\n",
    "hexahedra": SQUARE + "Recombine Surface{1}; Extrude {0, 0, 1} {Surface{1}; Layers{1}; Recombine;}\n",
}
PULL = """-mesh shape.geo -material_young 1 -material_poisson 0.2 -material_gc 1 -material_ell 0.2
    -bcs fixed,pulled -bc_fixed_where x<1e-9 -bc_fixed_ux 0 -bc_fixed_uy 0
    -bc_pulled_where x>0.999 -bc_pulled_ux 0.6*t -cracks c -crack_c_where "abs(x-0.5)<0.01 && y<0.3" """


@pytest.mark.parametrize("shape, options", [
    ("triangles", "-probes p -probe_p_at 0.3,0.4"),
    ("quadrilaterals", "-model at1 -split voldev -staggered_scheme combined"),
    ("tetrahedra", "-bc_fixed_uz 0 -u_ksp_type cg -u_pc_type gamg"),
    ("hexahedra", "-bc_fixed_uz 0 -model czm -material_strength 0.8 -split none"),
    ("hexahedra", "-bc_fixed_uz 0 -u_pc_type multigrid -phi_pc_type multigrid"),
])
def test_a_run_restarted_on_two_ranks_matches_a_whole_one(tmp_path, shape, options):
    (tmp_path / "shape.geo").write_text(SHAPES[shape])
    whole = run(tmp_path, f"{PULL} {options} -load_steps 4", output="whole").steps
    run(tmp_path, f"{PULL} {options} -load_steps 2")
    pieced = run(tmp_path, f"{PULL} {options} -load_steps 4 -restart", ranks=2).steps
    force = whole["pulled_fx"]
    assert force[-1] < force.max()
    np.testing.assert_allclose(pieced["pulled_fx"], force, atol=1e-3 * force.max())


@pytest.mark.parametrize("ranks, options, status, words", [
    (1, "-material_elll 1", 2, "-material_ell"),
    (2, "-bc_pulled_group nothing", 2, "nothing"),
    (2, "-staggered_snes_max_it 1", 3, "step 1"),
])
def test_failures_unwind_in_order(tmp_path, ranks, options, status, words):
    (tmp_path / "shape.geo").write_text(SHAPES["triangles"])
    failed = run(tmp_path, f"{PULL} {options} -load_steps 2", ranks=ranks, status=status)
    assert words in failed.stderr.lower()
