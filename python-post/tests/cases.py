"""Inputs for the tests."""
import math

RECTANGLE = """
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {2, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 2 * n + 1; Transfinite Curve{2, 4} = n + 1; Transfinite Surface{1};
"""
BLOCK = f"n = 4; {RECTANGLE} Recombine Surface{{1}}; Extrude {{0, 0, 0.5}} {{Surface{{1}}; Layers{{2}};" \
        " Recombine;}\n"
PULLED = """
-material_young 1
-material_poisson 0
-material_gc 1
-split none
-bcs fixed,pulled
-bc_fixed_where x<1e-9
-bc_fixed_ux 0
-bc_fixed_uy 0
-bc_pulled_where x>1.999
"""
BAR_ELL = 10


def bar_force(displacement, gc=1, young=1):
    """A uniform AT2 bar of length 2 and section 1, in which φ = E ε² / (G_c / ℓ + E ε²)."""
    strain = displacement / 2
    return young * strain / (1 + young * strain**2 * BAR_ELL / gc) ** 2


def bar_peak(gc=1, young=1):
    return 9 / 16 * math.sqrt(young * gc / (3 * BAR_ELL))


def write_bar(folder):
    """Much shorter than ℓ, so that it stays uniform past its peak."""
    (folder / "bar.geo").write_text(f"n = 1; {RECTANGLE} Recombine Surface{{1}};\n")
    (folder / "bar.petscrc").write_text(
        f"-mesh bar.geo\n{PULLED}-material_ell {BAR_ELL}\n-load_steps 30\n-bc_pulled_ux 0.02*t\n")
    return folder / "bar.petscrc"


def write_plate(folder):
    """Breaks in two along x = 1, from a crack at its lower edge."""
    (folder / "plate.geo").write_text(f"n = 10; {RECTANGLE}")
    (folder / "plate.petscrc").write_text(
        f"-mesh plate.geo\n{PULLED}-material_ell 0.15\n-load_steps 6\n-bc_pulled_ux 0.5*t\n"
        '-cracks c\n-crack_c_where "abs(x-1)<0.01 && y<0.31"\n')
    return folder / "plate.petscrc"


STRIP = """
DefineConstant[ h = 0.25, depth = 0 ];
Point(1) = {0, 0, 0, h}; Point(2) = {2, 0, 0, h}; Point(3) = {2, 0.25, 0, h}; Point(4) = {0, 0.25, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
If (depth > 0)
  Extrude {0, 0, depth} {Surface{1};}
EndIf
"""
STRIP_WIDTH, STRIP_ELL = 0.25, 0.2
STRIP_PEAK = STRIP_WIDTH * math.sqrt(3 / (8 * STRIP_ELL))  # AT1 is elastic up to σ² = 3 E G_c / 8ℓ


def write_strip(folder):
    """A coarse AT1 strip with intact ends. It snaps at its strength, and its crack costs G_c × width."""
    (folder / "strip.geo").write_text(STRIP)
    (folder / "strip.petscrc").write_text(
        f"-mesh strip.geo\n{PULLED}-model at1\n-material_ell {STRIP_ELL}\n-bc_fixed_phi 0\n-bc_pulled_phi 0\n"
        "-load_steps 12\n-bc_pulled_ux min(1.3*t, 2.58+0.02*t)\n")
    return folder / "strip.petscrc"
