"""Whole cracks against the values of an independent serial implementation, in reference/."""
import lzma
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import read_table, run

REFERENCE = Path(__file__).parent / "reference"
ANOTHER_EQUILIBRIUM = pytest.mark.xfail(strict=True, reason=(
    "Step 12 has several equilibria. Plain sweeps, with exact inner solves too, end in one whose forces "
    "differ from the reference by up to 0.7 % of the peak."))
CASES = [("shear_quads", scheme, 1) for scheme in ("relaxation", "combined", "auto")] + [
    pytest.param("shear_quads", "plain", 1, marks=ANOTHER_EQUILIBRIUM),
    ("shear_quads", "auto", 2),
    ("bending", "plain", 1),
    ("bending", "auto", 1),
    ("bending", "auto", 2),
]


def solve(folder, case, scheme, ranks=1):
    folder.mkdir(exist_ok=True)
    (folder / f"{case}.msh").write_bytes(lzma.decompress((REFERENCE / f"{case}.msh.xz").read_bytes()))
    shutil.copy(REFERENCE / f"{case}.petscrc", folder)
    options = f"-options_file {case}.petscrc -staggered_scheme {scheme} -staggered_retry false"
    steps = run(folder, f"{options} -output_every 0", ranks).steps
    assert steps["converged"].all()
    return steps


def assert_same_crack(steps, expected, force):
    assert steps[force] == pytest.approx(expected[force], abs=0.005 * np.abs(expected[force]).max())
    assert steps["fracture_energy"][-1] == pytest.approx(expected["fracture_energy"][-1], rel=0.015)


@pytest.mark.parametrize("case, scheme, ranks", CASES)
def test_forces_and_fracture_energy(tmp_path, case, scheme, ranks):
    expected = read_table(REFERENCE / f"{case}.csv")
    assert_same_crack(solve(tmp_path, case, scheme, ranks), expected, force=list(expected)[1])


def test_anderson_ends_in_the_equilibrium_of_the_reference_or_of_plain_sweeps(tmp_path):
    """A change of a few parts in a million in Gc decides which of the two it finds in step 12."""
    steps = solve(tmp_path / "anderson", "shear_quads", "anderson")
    reference = read_table(REFERENCE / "shear_quads.csv")
    plain = solve(tmp_path / "plain", "shear_quads", "plain")
    before = reference["top_fx"][:11]
    assert steps["top_fx"][:11] == pytest.approx(before, abs=0.005 * before.max())
    nearer = min(reference, plain, key=lambda known: abs(known["top_fx"][11] - steps["top_fx"][11]))
    assert_same_crack(steps, nearer, force="top_fx")
