"""The forms that Abaqus decks take in practice: short parameters, trimmed surfaces, user elements, shells."""
import itertools

import numpy as np
import pytest
from harness import run

ELASTIC = """-mesh job.inp -model at1 -material_young 1000 -material_poisson 0 -material_gc 1e6
    -material_ell 4 -load_steps 1 -overwrite -bcs foot,top -bc_foot_where y==0 -bc_foot_ux 0 -bc_foot_uy 0 """
PULLED = ELASTIC + "-plane stress -bc_top_uy 0.004 "
# A square of 4 by 4 cells. Its top row is the cells 13 to 16, and its top edge the nodes 21 to 25.
NODES = "*Node\n" + "".join(f"{k + 1}, {k % 5}, {k // 5}\n" for k in range(25))
TOP = "*Nset, nset=top, generate\n21, 25\n"
ROW = "*Elset, elset=row, generate\n13, 16\n"


def cells(kind, first=1):
    corners = [5 * y + x + 1 for y in range(4) for x in range(4)]
    return f"*Element, type={kind}\n" + "".join(
        f"{first + k}, {n}, {n + 1}, {n + 6}, {n + 5}\n" for k, n in enumerate(corners))


SQUARE = NODES + cells("CPS4")


def solve(folder, deck, options, ranks=1, status=0):
    (folder / "job.inp").write_text(deck)
    return run(folder, options, ranks, status=status)


def test_keywords_and_parameters_may_be_cut_short(tmp_path):
    (tmp_path / "sets.inp").write_text("*NSET, NS=top,\nGENER\n21, 25\n*ELS, EL=stiff, G\n9, 16\n")
    deck = SQUARE.replace("*Element, type", "*Elem, ty") + "*Incl, inp=sets.inp\n"
    done = solve(tmp_path, deck, PULLED + "-regions stiff -region_stiff_young 3000", ranks=2)
    assert done.steps["top_fy"][0] == pytest.approx(4 * 0.004 / (2 / 1000 + 2 / 3000), rel=1e-6)
    assert "assed over" not in done.stderr


def test_a_short_system_gives_polar_coordinates(tmp_path):
    deck = "*Node, sys=C\n1, 0, 0\n2, 4, 0\n3, 5, 36.86989764584402\n4, 3, 90\n*Element, type=CPS4\n1,1,2,3,4"
    done = solve(tmp_path, deck, PULLED + "-bc_top_where y>2.9")
    assert done.steps["top_fy"][0] == pytest.approx(1000 * 4 * 0.004 / 3, rel=1e-6)


@pytest.mark.parametrize("more, status, words", [
    ("*Nset, nset=a, genrate\n1, 5\n", 2, "'genrate' of '*Nset' may mean generate"),
    ("*Nset, nset=a, in\n1, 5\n", 2, "may mean instance or internal"),
    ("*Element, type=CPS4, off=100\n17, 1, 2\n", 2, "`offset` of '*Element'"),
    ("*Instance, name=a, lib=old\n", 2, "`library` of '*Instance'"),
    ("*Surface, name=a, trim=maybe\n", 2, "Write YES or NO"),
    ("*Nset, nset=a, colour=red\n1, 5\n", 0, "not known, and were passed over: colour of *Nset"),
])
def test_no_parameter_is_passed_over_silently(tmp_path, more, status, words):
    assert words in solve(tmp_path, SQUARE + more, "-mesh job.inp -dry_run", status=status).stderr


def test_the_last_place_of_a_node_counts(tmp_path):
    raised = "*Node\n" + "".join(f"{21 + x}, {x}, 5\n" for x in range(5))
    done = solve(tmp_path, SQUARE + raised + TOP, PULLED)
    assert done.steps["top_fy"][0] == pytest.approx(1000 * 4 * 0.004 / 5, rel=1e-6)
    assert "node 21 and 4 more are given again" in done.stderr


@pytest.mark.parametrize("surface, length", [
    ("\nrow,", 4), (", trim=yes\nrow", 4), (", TR=NO\nrow", 6), ("\nrow\n13, S4", 5), ("\n15\n16", 2),
    ("\nrow\n9\n12", 8),  # Sides of two cells stay.
    ("\n16", 2),  # Nothing tells which of its two faces is meant.
])
def test_a_surface_that_names_no_faces_is_trimmed(tmp_path, surface, length):
    done = solve(tmp_path, f"{SQUARE}{ROW}*Surface, name=top{surface}\n", ELASTIC + "-bc_top_ty 1")
    assert done.steps["top_fy"][0] == pytest.approx(length)


@pytest.mark.parametrize("kind, depth, length", [("C3D8", 3, 3), ("C3D8", 1, 2), ("C3D4", 3, 3)])
def test_a_layer_of_solids_is_trimmed_to_its_top(tmp_path, kind, depth, length):
    def node(place):
        return int(np.dot(place, (1, 4, 16))) + 1

    brick = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
    tetrahedra = [np.cumsum([(0, 0, 0), *axes], axis=0) for axes in itertools.permutations(np.eye(3))]
    lines = ["*Node", *(f"{k + 1}, {k % 4}, {k // 4 % 4}, {k // 16}" for k in range(64))]
    places = itertools.product(range(3), range(2), range(depth))
    shapes = [brick] if kind == "C3D8" else tetrahedra
    for number, (place, shape) in enumerate(itertools.product(places, shapes), 1):
        lines += [f"*Element, type={kind}, elset={'layer' if place[1] and place[0] < length else 'rest'}",
                  ", ".join(map(str, [number, *(node(np.add(place, corner)) for corner in shape)]))]
    done = solve(tmp_path, "\n".join([*lines, "*Surface, name=top", "layer"]),
                 ELASTIC + "-bc_foot_uz 0 -bc_top_ty 1")
    assert done.steps["top_fy"][0] == pytest.approx(length * depth)
    assert "is trimmed" in done.stderr


@pytest.mark.parametrize("view, more, ranks", [(cells("CPS4", 201), "", 1), ("", "", 1),
                                               (cells("CPS4", 201), "-refine", 2)])
def test_sets_on_user_elements_hold_the_cells_on_their_nodes(tmp_path, view, more, ranks):
    layers = "".join(f"*User element, nodes=4, type=U{n}, coordinates=2\n1, 2\n" + cells(f"U{n}", first)
                     for n, first in [(1, 1), (2, 101)])
    sets = ROW + "*Elset, elset=stiff, generate\n109, 116\n*Surface, name=top\nrow\n"
    options = f"{ELASTIC} -plane stress -bc_top_ty 1 -regions stiff -region_stiff_young 3000 {more}"
    done = solve(tmp_path, NODES + layers + view + sets, options, ranks)
    assert done.steps["top_uy"][0] == pytest.approx(2 / 1000 + 2 / 3000, rel=1e-6)
    assert "no part of the body" not in done.stderr


@pytest.mark.parametrize("edge", ["E3", "S5"])  # These are the names in Abaqus and in CalculiX.
def test_flat_shells_are_a_plane_mesh(tmp_path, edge):
    deck = f"{NODES}{cells('S4R')}{ROW}*Surface, name=top\nrow, {edge}\n"
    done = solve(tmp_path, deck, PULLED)
    assert done.steps["top_fy"][0] == pytest.approx(4, rel=1e-6)
    assert "S4R shells are flat, and are taken as a plane mesh" in done.stderr
    assert "only as a flat sheet" in solve(tmp_path, deck + "*Node\n13, 2, 2, 0.1\n", PULLED, status=2).stderr
