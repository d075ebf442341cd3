"""Materials that are formulas of the place, and of the data fields in a .msh."""
import math
import struct

import numpy as np
import pytest
from harness import run
from refined import crack_of, last_state
from specimens import ROLLERS, dimension_of, launch, solve, write_box

ELASTIC = "-material_poisson 0 -material_gc 1e20 -material_ell 1 -model at1 -load_steps 1 "


def pulled(kind, by="1"):
    solid = dimension_of(kind) == 3
    return f"-bcs left,right,bottom{',back' * solid} {ROLLERS[2 + solid]} -bc_right_ux {by} "


def add_data(folder, section, name, value, components=1):
    """Appends a field to grid.msh, from a function of the nodes' or the cells' x."""
    lines = (folder / "grid.msh").read_text().splitlines()
    rows = {key: [line.split() for line in lines[lines.index(f"${key}") + 2:lines.index(f"$End{key}")]]
            for key in ("Nodes", "Elements")}
    places = {row[0]: float(row[1]) for row in rows["Nodes"]}
    if section == "ElementData":
        places = {row[0]: np.mean([places[node] for node in row[5:]]) for row in rows["Elements"]}
    values = [f"{tag}" + f" {value(x):.17g}" * components for tag,
              x in places.items() if value(x) is not None]
    lines += [f"${section}", "1", f'"{name}"', "1", "0", "3", "0", str(components), str(len(values)), *values,
              f"$End{section}", ""]
    (folder / "grid.msh").write_text("\n".join(lines))


@pytest.mark.parametrize("kind, young, more, ranks", [
    ("quadrilateral", "'100*(1+x)'", "", 1), ("tetrahedron", "100*scan_1", "-u_pc_type multigrid", 2),
    ("mixed", "'50*(scan_1+by_cell)'", "-refine -refine_h 0.02", 2), ("hexahedron", "100*by_cell", "", 1),
    ("triangle", "'profile(x)'", "-tables profile -table_profile_file profile.csv", 2)])
def test_a_graded_bar_has_the_stiffness_of_its_integral(tmp_path, kind, young, more, ranks):
    write_box(tmp_path, kind, (40, 2, 2)[:dimension_of(kind)], (3, 1, 1))
    add_data(tmp_path, "NodeData", "scan 1", lambda x: 1 + x)
    add_data(tmp_path, "ElementData", "by_cell", lambda x: 1 + x)
    (tmp_path / "profile.csv").write_text("0,100\n3,400\n")
    done = launch(tmp_path, f"{ELASTIC} {pulled(kind)} {more} -material_young {young}", ranks=ranks)
    assert done.steps["right_fx"] == pytest.approx(100 / math.log(4), rel=0.001)


def test_binary_data(tmp_path):
    nodes = [(1, 0, 0, 0), (2, 1, 0, 0), (3, 1, 1, 0), (4, 0, 1, 0)]
    (tmp_path / "grid.msh").write_bytes(
        b"$MeshFormat\n2.2 1 8\n" + struct.pack("i", 1) + b"\n$EndMeshFormat\n$Nodes\n4\n"
        + b"".join(struct.pack("=iddd", *node) for node in nodes) + b"\n$EndNodes\n$Elements\n1\n"
        + struct.pack("10i", 3, 1, 2, 1, 1, 1, 1, 2, 3,
                      4) + b'\n$EndElements\n$NodeData\n1\n"E"\n1\n0\n3\n0\n1\n4\n'
        + b"".join(struct.pack("=id", tag, 10 * tag) for tag in range(1, 5)) + b"\n$EndNodeData\n")
    steps = solve(tmp_path, f"{ELASTIC} -material_young E -bcs all,right -bc_all_where 1 -bc_all_ux x "
                  "-bc_all_uy 0 "
                  "-bc_right_where x==1")
    assert steps["right_fx"] == pytest.approx(25)


def test_a_region_replaces_a_formula_that_does_not_hold_in_it(tmp_path):
    write_box(tmp_path, "quadrilateral", (80, 1), (4, 1))
    add_data(tmp_path, "ElementData", "west", lambda x: 1 + x if x < 2 else None)
    steps = solve(tmp_path, f"{ELASTIC} {pulled('triangle')} -material_young west -regions east "
                  "-region_east_young x")
    assert steps["right_fx"] == pytest.approx(1 / math.log(3 * 2), rel=0.001)


@pytest.mark.parametrize("cells, more, strength, ranks", [
    (150, "-model czm -material_gc 1e-3 -material_strength 0.3*weak -split no_tension", 0.3, 2),
    (15, "-model at1 -material_gc 1e-4*weak^2 -refine", math.sqrt(3e-4 * 200 / 0.8), 1)])
def test_a_bar_breaks_where_it_is_weakest(tmp_path, cells, more, strength, ranks):
    write_box(tmp_path, "quadrilateral", (cells, 1), (3, 0.1))
    add_data(tmp_path, "NodeData", "weak", lambda x: 1 + 0.2 * (x - 2.2) ** 2)
    options = (f"-mesh grid.msh -material_young 200 -material_poisson 0 -material_ell 0.1 "
               f"-plane stress {more} "
               + pulled("triangle", f"'{3 * strength / 200}*(t < 6 ? 0.975+0.005*t : t-4)'"))
    run(tmp_path, options + "-load_steps 3")
    done = run(tmp_path, options + "-load_steps 8 -restart", ranks=ranks)
    assert done.steps["right_fx"].max() == pytest.approx(0.1 * strength, rel=0.01)
    assert crack_of(last_state(done.output))[:, 0].mean() == pytest.approx(2.2, abs=0.05)
    write_box(tmp_path, "quadrilateral", (cells, 1), (3, 0.1))
    add_data(tmp_path, "NodeData", "weak", lambda x: 1)
    assert "data fields of checksum" in run(tmp_path, options + "-load_steps 9 -restart", status=2).stderr


def test_j_in_a_graded_plate_is_the_energy_released(tmp_path):
    """Against the difference of the energies of two lengths of the slit."""
    options = (f"{ELASTIC} -material_young '100*exp(2*x)' -material_poisson 0.1+0.1*x -bcs bottom,top,origin "
               "-bc_bottom_uy 0 -bc_top_uy 0.01 -bc_origin_ux 0 -contours a -contour_a_at 1,0.5 "
               "-contour_a_radius 0.45")
    runs = []
    for slit in (39, 40, 41):
        write_box(tmp_path, "quadrilateral", (80, 40), (2, 1), slit=slit)
        runs.append(solve(tmp_path, options))
    assert runs[1]["a_j"] == pytest.approx((runs[0]["elastic_energy"] - runs[2]["elastic_energy"]) / 0.05,
                                           rel=0.01)


@pytest.mark.parametrize("options, words", [
    ("-material_young 0.8-x", "at (x, y, z) = (0.875"), ("-material_poisson 0.6*x", "below 0.5"),
    ("-material_gc densty", "has half, pair"), ("-material_gc half", "has no value at"),
    ("-material_gc pair", "several numbers"), ("-material_gc 1+t", "cannot change with t"),
    ("-material_lambda -x -material_mu 1 -material_young 1", "also given"), ("-material_ell 1+x",
                                                                             "not a number"),
    ("-model czm -material_gc 1 -material_strength 0.1+9*x", "the material at (x, y, z)")])
def test_an_impossible_value_is_refused_with_its_place(tmp_path, options, words):
    write_box(tmp_path, "quadrilateral", 4)
    add_data(tmp_path, "NodeData", "half", lambda x: 1 if x < 0.6 else None)
    add_data(tmp_path, "NodeData", "pair", lambda x: 1, components=3)
    done = launch(tmp_path, f"{ELASTIC} {pulled('triangle')} -material_young 1 {options} -dry_run", status=2,
                  ranks=1 + options.endswith(("half", "densty", "0.8-x")))
    assert done.stderr.count(words) == 1
