"""The number of ranks does not change the answer."""
import numpy as np
import pytest
from specimens import ELASTICITY, dimension_of, probes, solve, vector, write_box

CASES = [
    ("mixed", "-model at2", (2, 3)),
    ("triangle", "-model at1 -split voldev -plane stress", (2,)),
    ("quadrilateral", "-model czm -material_strength 0.5", (2,)),
    ("tetrahedron", "-model at2", (2, 3)),
    ("hexahedron", "-model at1 -split star_convex -split_gamma 1", (2,)),
    ("solids", "-model at2", (2,)),
]


@pytest.mark.parametrize("kind, model, rank_counts", CASES)
def test_growing_crack_with_every_kind_of_condition(tmp_path, kind, model, rank_counts):
    d = dimension_of(kind)
    write_box(tmp_path, kind, (16, 16) if d == 2 else (8, 8, 2), size=(1, 1, 0.25), jitter=0.1)
    options = ELASTICITY + f"{model} -material_gc 2e-3 -material_ell 0.13 -load_steps 6 "
    options += "-staggered_residual_rtol 1e-8 -staggered_increment_rtol 1e-8 -bcs bottom,top,right "
    options += vector("-bc_bottom_u", [0] * d) + vector("-bc_top_u", [0, "2e-3*t*(1-x)", 0][:d])
    options += "-bc_right_pressure 0.01*y -body_fx 0.002*t -cracks middle -crack_middle_where 'x < 0.15' "
    options += "-regions grip,stiff -region_grip_where 'y > 0.875' -region_grip_unbreakable "
    options += "-region_stiff_where 'y < 0.25' -region_stiff_young 300 "
    options += probes(np.array([(0.45, 0.52, 0.1), (0, 0.75, 0)])[:, :d])
    serial = solve(tmp_path, options)
    assert serial["crack_size"][-1] > 1.3 * serial["crack_size"][0]
    for ranks in rank_counts:
        parallel = solve(tmp_path, options, ranks=ranks)
        for column in set(serial) - {"iterations"}:
            peers = [name for name in serial if name[:-1] == column[:-1]]
            scale = max(np.abs(serial[name]).max() for name in peers)
            assert parallel[column] == pytest.approx(serial[column], abs=1e-5 * scale), column


def test_seven_ranks(tmp_path):
    """One short step, since some MPIs spin while they wait, and crawl on more ranks than cores."""
    write_box(tmp_path, "mixed", 6, jitter=0.1)
    options = ELASTICITY + "-material_gc 2e-3 -material_ell 0.3 -load_steps 1 -bcs bottom,top "
    options += vector("-bc_bottom_u", [0, 0]) + vector("-bc_top_u", [0, "1e-3*(1-x)"])
    serial, parallel = solve(tmp_path, options), solve(tmp_path, options, ranks=7)
    for column in ("top_fy", "bottom_fy", "crack_size"):
        assert parallel[column] == pytest.approx(serial[column], rel=1e-4), column
