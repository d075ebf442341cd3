"""Meshes in the layout of Neper, whose sides stand in the sections $NSets and $Fasets."""
import itertools

import numpy as np
import pytest
from harness import run

OPTIONS = """-mesh grains.msh -model at1 -material_young 1000 -material_poisson 0 -material_gc 1e6
    -material_ell 4 -load_steps 1 -bcs x0,x1,origin -bc_x0_ux 0 -bc_origin_uy 0 -bc_x1_pressure -2
    -regions poly2 -region_poly2_young 500 """


def write_grains(folder, dimension, order, has_faces):
    """Two grains of unit size, side by side along x."""
    numbers = {}

    def nodes(corners):
        edges = [(0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (3, 1)][:3 * (len(corners) - 2) * (order - 1)]
        places = [*corners, *((corners[a] + corners[b]) / 2 for a, b in edges)]
        return [numbers.setdefault(tuple(place), len(numbers) + 1) for place in places]

    def section(name, rows, count=None):
        lines = [" ".join(map(str, row)) for row in rows]
        return [f"${name}", str(count or len(rows)), *lines, f"$End{name}"]

    kind = {(2, 1): 2, (3, 1): 4, (3, 2): 11}[dimension, order]
    elements, faces = [], {0: [], 2: []}
    for grain, axes in itertools.product((1, 2), itertools.permutations(np.eye(3)[:dimension])):
        corners = np.cumsum([(grain - 1, 0, 0), *axes], axis=0)
        elements.append([len(elements) + 1, kind, 3, grain, grain, 0, *nodes(corners)])
        for x, found in faces.items():
            if len(face := corners[corners[:, 0] == x]) == 3:
                found.append([len(elements), *reversed(nodes(face))])
    sets = {"x0": lambda p: p[0] == 0, "x1": lambda p: p[0] == 2, "origin": lambda p: p[0] == p[1] == 0}
    node_rows = []
    for name, holds in sets.items():
        members = [[number] for place, number in numbers.items() if holds(place)]
        node_rows += [[name], [len(members)], *members]
    face_rows = [["x0"], [2], *faces[0], ["x1"], [2], *faces[2]]
    names = [[dimension, 1, "poly1"], [dimension, 2, "poly2"]] + has_faces * [[2, 1, "x0"], [2, 2, "x1"]]
    (folder / "grains.msh").write_text("\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat",
        *section("Nodes", [[number, *place] for place, number in numbers.items()]),
        *section("Elements", elements), *section("NSets", node_rows, len(sets)),
        *has_faces * section("Fasets", face_rows, 2), *section("PhysicalNames", names), ""]))


@pytest.mark.parametrize("dimension, order, has_faces, more, ranks", [
    (3, 1, True, "", 2), (3, 2, True, "-refine", 1), (3, 1, False, "", 1), (2, 1, False, "", 1)])
def test_the_sides_take_supports_and_pressure(tmp_path, dimension, order, has_faces, more, ranks):
    write_grains(tmp_path, dimension, order, has_faces)
    done = run(tmp_path, OPTIONS + more + (" -bc_origin_uz 0" if dimension == 3 else ""), ranks)
    assert done.steps["x1_fx"][0] == pytest.approx(2)
    assert done.steps["x1_ux"][0] == pytest.approx(2 / 1000 + 2 / 500, rel=1e-5)
