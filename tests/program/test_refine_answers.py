"""A coarse mesh with -refine gives the answer of closed forms, and of a mesh that is fine everywhere."""
import numpy as np
import pytest
from harness import run
from refined import assert_same_curve, crack_of, distance_between, last_state, sizes, volumes
from specimens import ROLLERS, UNDAMAGED, YOUNG, solve, write_box

START = 'SetFactory("OpenCASCADE");\nDefineConstant[ h = 1 ];\nMesh.MeshSizeMax = h;\nMesh.Algorithm = 5;\n'
KEYHOLE = START + """Rectangle(1) = {0, 0, 0, 20, 16};
Disk(2) = {4, 8, 0, 1.5};
Rectangle(3) = {-1, 7.5, 0, 5, 1};
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2, 3}; Delete; };
"""
MATERIAL = "-mesh part.geo -material_young 1000 -material_poisson 0.25 -material_gc 0.1 -output_every 0 "
GRIPS = "-bcs bottom,top -bc_bottom_where y==0 -bc_top_where y==16 -bc_bottom_ux 0 -bc_top_ux 0 "
HINGED = MATERIAL + GRIPS + "-bc_bottom_uy -t*(1-x/20) -bc_top_uy t*(1-x/20) -material_ell 0.8 "
ELASTIC = ("-material_young 1000 -material_poisson 0.25 -material_gc 1e9 -material_ell 0.01 -load_steps 1 "
           "-refine ")


def both(folder, geo, options, h, start=1, ranks=1, stretch=1):
    """A refined run, and one on a uniform mesh of its finest size. Gmsh's cells are `stretch` times the size
    that it is asked for."""
    (folder / "part.geo").write_text(geo)
    return (run(folder, f"{options} -mesh_parameters h={start} -refine -refine_h {h}", ranks),
            run(folder, f"{options} -mesh_parameters h={h / stretch}", output="uniform"))


@pytest.mark.parametrize("model", ["-model at2", "-model at1 -split voldev",
                                   "-model czm -material_strength 5 -plane stress",
                                   "-model czm -material_strength 5 -softening cornelissen -split hybrid "
                                   "-driving_force rankine",
                                   "-model at1 -split no_tension"])
def test_a_crack_starts_and_grows_as_on_a_uniform_mesh(tmp_path, model):
    refined, uniform = both(tmp_path, KEYHOLE, HINGED + f"{model} -load_steps 30 -load_dt 0.003", 0.2)
    assert uniform.steps["top_fy"][-1] < 0.8 * uniform.steps["top_fy"].max()
    assert_same_curve(refined.steps["top_fy"], uniform.steps["top_fy"])
    state = last_state(refined.output)
    assert distance_between(crack_of(state), crack_of(last_state(uniform.output))) < 0.8
    in_crack = state["phase_field"][state["cells"]].max(axis=1) > 0.6
    assert 0.15 < sizes(state)[in_crack].mean() < 0.23
    assert len(state["nodes"]) < 0.6 * len(last_state(uniform.output)["nodes"])
    assert volumes(state).min() > 0 and "warning" not in refined.stderr


def test_two_and_four_ranks_agree_with_one(tmp_path):
    (tmp_path / "part.geo").write_text(KEYHOLE)
    one, *more = [run(tmp_path, HINGED + "-refine -refine_h 0.4 -load_steps 14 -load_dt 0.006", ranks,
                      output=str(ranks)).steps["top_fy"] for ranks in (1, 2, 4)]
    assert one[-1] < 0.95 * one.max()
    for forces in more:
        assert_same_curve(forces, one, peak=0.005, mean=0.005)


def test_a_solid_cracks_as_on_a_uniform_mesh(tmp_path):
    solid = KEYHOLE + "Extrude{0, 0, 2}{ Surface{4}; }\n"
    options = HINGED + "-bc_bottom_uz 0 -material_ell 1.2 -load_steps 14 -load_dt 0.009"
    refined, uniform = both(tmp_path, solid, options, 0.5, start=2, ranks=2, stretch=1.25)
    assert sizes(last_state(uniform.output)).mean() == pytest.approx(0.5, rel=0.1)
    assert uniform.steps["top_fy"][-1] < 0.9 * uniform.steps["top_fy"].max()
    assert_same_curve(refined.steps["top_fy"], uniform.steps["top_fy"], peak=0.015, mean=0.03)
    state = last_state(refined.output)
    assert distance_between(crack_of(state), crack_of(last_state(uniform.output))) < 1.2
    assert volumes(state).min() > 0


def test_initial_cracks_that_are_thinner_than_the_cells_grow_and_merge(tmp_path):
    (tmp_path / "part.geo").write_text(START + "Rectangle(1) = {0, 0, 0, 20, 16};\n")
    done = run(tmp_path, MATERIAL + GRIPS + "-bc_bottom_uy 0 -bc_top_uy t -material_ell 0.4 -refine "
               "-split none -mesh_parameters h=3 -cracks a,b -crack_a_where 'abs(y-8)<0.02 && x<7' "
               "-crack_b_where 'abs(y-8.3)<0.02 && x>13' -load_steps 2 -load_dt 0.04 -output_every 1")
    x = np.linspace(0, 20, 201)
    drawn = np.stack([x, np.where(x < 10, 8, 8.3), 0 * x], axis=1)
    assert distance_between(crack_of(last_state(done.output, 1)), drawn[abs(x - 10) > 3]) < 0.4
    assert distance_between(crack_of(last_state(done.output, 2)), drawn) < 0.6
    assert done.steps["top_fy"][1] < 0.01 * done.steps["top_fy"][0]


def test_a_cohesive_bar_breaks_in_a_weak_region_that_the_start_mesh_misses(tmp_path):
    (tmp_path / "part.geo").write_text(START + "Rectangle(1) = {0, 0, 0, 2, 16};\n")
    steps = run(tmp_path, MATERIAL + "-plane stress -model czm -split none -material_strength 2.2 -refine "
                "-material_poisson 0 -material_ell 0.4 -mesh_parameters h=4 -regions weak "
                "-region_weak_where 'abs(y-5.3)<0.7' -region_weak_strength 2 " + GRIPS +
                "-bc_bottom_uy 0 -bc_top_uy t -load_steps 20 -load_dt 0.004").steps
    # Elastic up to 2 · 16 / E, and then straight down to an opening of 2 Gc / ft.
    exact = 2 * np.interp(steps["t"], [0, 0.032, 0.1], [0, 2, 0])
    np.testing.assert_allclose(steps["top_fy"][:8], exact[:8], rtol=1e-3)
    np.testing.assert_allclose(steps["top_fy"], exact, atol=0.1 * exact.max())  # the cells add 8 % to Gc


def ring_as_msh(folder, order):
    """A quarter ring with radii 1 and 2, in two layers of four quadrilaterals."""
    points = [(r * np.cos(a), r * np.sin(a)) for r in np.linspace(1, 2, 2 * order + 1)
              for a in np.linspace(0, np.pi / 2, 4 * order + 1)]
    places = [(0, 0), (order, 0), (order, order), (0, order), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
    cells = [[(order * i + di) * (4 * order + 1) + order * j + dj + 1 for di, dj in places[:(order + 1) ** 2]]
             for i in range(2) for j in range(4)]
    (folder / "part.msh").write_text("\n".join([
        "$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(points)),
        *(f"{k} {x:.17g} {y:.17g} 0" for k, (x, y) in enumerate(points, 1)), "$EndNodes", "$Elements", "8",
        *(f"{k} {3 if order == 1 else 10} 0 {' '.join(map(str, cell))}" for k, cell in enumerate(cells, 1)),
        "$EndElements", ""]))
    return "part.msh"


@pytest.mark.parametrize("order, roundness", [(None, 1e-7), (2, 1e-4), (1, 2e-3)])
def test_a_tube_of_a_few_cells_becomes_lames(tmp_path, order, roundness):
    (tmp_path / "part.geo").write_text(START + """Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
Rectangle(3) = {0, 0, 0, 3, 3};
BooleanIntersection(4) = { Surface{1}; Delete; }{ Surface{3}; Delete; };
BooleanDifference(5) = { Surface{4}; Delete; }{ Surface{2}; Delete; };
""")
    done = run(tmp_path, ELASTIC + f"-mesh {ring_as_msh(tmp_path, order) if order else 'part.geo'} "
               "-bcs a,b,bore -bc_a_where y==0 -bc_a_uy 0 -bc_b_where x==0 -bc_b_ux 0 "
               "-bc_bore_where 'x^2+y^2<1.005' -bc_bore_pressure 1", ranks=2)
    widening = 1.25 / 1000 / 3 * (0.5 + 4)
    assert done.steps["elastic_energy"][0] == pytest.approx(np.pi / 2 * widening / 2, rel=0.007)
    radii = np.linalg.norm(last_state(done.output)["nodes"], axis=1)
    assert radii.min() > 1 - roundness and np.sum(abs(radii - 1) < roundness) > 20


def test_a_hollow_sphere_of_a_few_cells_becomes_lames(tmp_path):
    (tmp_path / "part.geo").write_text(START + """Sphere(1) = {0, 0, 0, 2, 0, Pi / 2, Pi / 2};
Sphere(2) = {0, 0, 0, 1, 0, Pi / 2, Pi / 2};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Physical Surface("bore") = Surface In BoundingBox{-0.3, -0.3, -0.3, 1.3, 1.3, 1.3};
""")
    done = run(tmp_path, ELASTIC + "-mesh part.geo -mesh_parameters h=0.6 -bcs a,b,c,bore -bc_a_where x==0 "
               "-bc_a_ux 0 -bc_b_where y==0 -bc_b_uy 0 -bc_c_where z==0 -bc_c_uz 0 -bc_bore_pressure 1",
               ranks=2)
    widening = (0.5 + 1.25 * 8 / 2) / 1000 / 7
    assert done.steps["elastic_energy"][0] == pytest.approx(np.pi / 2 * widening / 2, rel=0.03)
    assert volumes(last_state(done.output)).min() > 0


def test_point_supports_are_not_chased(tmp_path):
    (tmp_path / "part.geo").write_text(START + "Rectangle(1) = {0, 0, 0, 30, 10};\n")
    beam = ELASTIC + ("-mesh part.geo -bcs a,b,top -bc_a_where 'x==0 && y==0' -bc_a_ux 0 -bc_a_uy 0 "
                      "-bc_b_where 'x==30 && y==0' -bc_b_uy 0 -bc_top_where y==10 -bc_top_pressure 1 "
                      "-overwrite ")
    energies = [run(tmp_path, beam + more).steps["elastic_energy"][0]
                for more in ("-refine_h 0.1", "-refine_h 0.0001", "-refine_tolerance 0.002")]
    assert energies[1:] == pytest.approx([energies[0]] * 2, rel=0.02)


def test_an_initial_crack_that_no_node_of_the_crack_size_lies_in(tmp_path):
    write_box(tmp_path, "triangle", 4)
    steps = solve(tmp_path, f"{UNDAMAGED} -material_ell 0.1 -refine -bcs left,bottom,top {ROLLERS[2]} "
                  "-bc_top_uy 0.01 -load_steps 1 -cracks c -crack_c_where 'abs(y - 0.3828) < 0.004'")
    assert abs(steps["top_fy"][0]) < 1e-4 * 0.01 * YOUNG
