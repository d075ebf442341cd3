"""Whole cracks against the values of an independent serial implementation, in reference/."""
import lzma
import shutil
from pathlib import Path

import numpy as np
import pytest
from harness import read_table, run

REFERENCE = Path(__file__).parent / "reference"
CASES = [("shear_quads", scheme, 1) for scheme in ("relaxation", "combined", "auto")] + [
    ("shear_quads", "auto", 2),
    ("bending", "plain", 1),
    ("bending", "auto", 1),
    ("bending", "auto", 2),
]


def solve(folder, case, scheme, ranks=1):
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


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return solve(tmp_path_factory.mktemp("plain"), "shear_quads", "plain")


def test_plain_sweeps_take_the_second_equilibrium_of_step_12(plain):
    """They do so with exact inner solves too. The force is 0.4141, where the reference has 0.4169."""
    reference = read_table(REFERENCE / "shear_quads.csv")
    gap = (reference["top_fx"] - plain["top_fx"]) / reference["top_fx"].max()
    assert gap[:11] == pytest.approx(0, abs=1e-5)
    assert plain["top_fx"][11] == pytest.approx(0.4141, abs=1e-4)
    assert gap[12:] == pytest.approx(0.007, abs=0.0005)
    assert plain["fracture_energy"][-1] == pytest.approx(reference["fracture_energy"][-1], rel=0.015)


def test_anderson_ends_in_the_equilibrium_of_the_reference_or_of_plain_sweeps(tmp_path, plain):
    """A change of a few parts in a million in Gc decides which of the two it finds in step 12."""
    steps = solve(tmp_path, "shear_quads", "anderson")
    reference = read_table(REFERENCE / "shear_quads.csv")
    before = reference["top_fx"][:11]
    assert steps["top_fx"][:11] == pytest.approx(before, abs=0.005 * before.max())
    nearer = min(reference, plain, key=lambda known: abs(known["top_fx"][11] - steps["top_fx"][11]))
    assert_same_crack(steps, nearer, force="top_fx")
