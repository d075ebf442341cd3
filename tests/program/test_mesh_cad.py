"""CAD files through the whole program. Gmsh writes them here, so that none is stored."""
import re

import numpy as np
import pytest
from harness import run
from refined import last_state

ELASTIC = "-material_young 1000 -material_poisson 0 -material_gc 1e6 -material_ell 20 -model at1 "
PULLED = ELASTIC + """-load_steps 1 -bcs left,right -bc_left_where x==0 -bc_left_ux 0 -bc_left_uy 0
    -bc_right_ux 0.02*t """
SOLID = PULLED + "-bc_left_uz 0 "
BAR = "Box(1) = {0, 0, 0, 20, 10, 5};"
HALVES = "Box(1) = {0, 0, 0, 10, 10, 5}; Box(2) = {10, 0, 0, 10, 10, 5};"
ASSEMBLY = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('part','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#4=DOCUMENT_TYPE('geometry');
#20=PRODUCT('plate','plate','',(#2));
#21=PRODUCT_DEFINITION_FORMATION('','',#20);
#22=PRODUCT_DEFINITION('','',#21,#3);
#23=DOCUMENT_FILE('plate.step','','',#4,'',$);
#24=APPLIED_DOCUMENT_REFERENCE(#23,'',(#22));
ENDSEC;
END-ISO-10303-21;
"""


def export(folder, name, shapes, then=""):
    (folder / "make.geo").write_text(f'SetFactory("OpenCASCADE");\n{shapes}\nSave "{name}";\n'
                                     f"{then}\nMesh.MeshSizeMin = 10;\n")
    run(folder, "-mesh make.geo -dry_run")
    return folder / name


def listed(text, words):
    """The group whose line in the dry run has these words."""
    line, = (line for line in text.splitlines() if words in line)
    return re.search(r"(surface|volume|curve):\d+", line)[0]


@pytest.fixture(scope="module")
def bar(tmp_path_factory):
    return export(tmp_path_factory.mktemp("bar"), "bar.step", BAR).read_text()


@pytest.mark.parametrize("name, ranks", [("halves.stp", 2), ("halves.brep", 1)])
def test_touching_solids_are_joined_and_chosen_from_the_listing(tmp_path, name, ranks):
    export(tmp_path, name, HALVES)
    shown = run(tmp_path, f"-mesh {name} -mesh_size 4 -dry_run", ranks).stdout
    end = listed(shown, "plane, area 50, centre (20, 5, 2.5); x = 20, y = 0 to 10, z = 0 to 5")
    half = listed(shown, "volume 500, centre (15, 5, 2.5)")
    done = run(tmp_path, f"-mesh {name} -mesh_size 4 {SOLID} -bc_right_group {end} -regions stiff "
               f"-region_stiff_group {half} -region_stiff_young 3000", ranks)
    assert "2 of its 2 solids touch, and were joined" in done.stderr
    assert done.steps["right_fx"][0] == pytest.approx(0.02 * 50 / (10 / 1000 + 10 / 3000), rel=1e-5)


def test_flat_faces_are_a_plane_body_and_an_overlap_counts_once(tmp_path):
    export(tmp_path, "flat.step", "Rectangle(1) = {0, 0, 0, 12, 10}; Rectangle(2) = {8, 0, 0, 12, 10};")
    done = run(tmp_path, f"-mesh flat.step {PULLED} -bc_right_where x==20")
    assert "overlap" in done.stderr and "Cells are of size 1 " in done.stderr
    assert done.steps["right_fx"][0] == pytest.approx(10, rel=1e-5)


@pytest.mark.parametrize("unit, words", [
    ("( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.) )", "metres"),
    ("( CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9003) );\n"
     "#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9002);\n"
     "#9002 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );\n"
     "#9003 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)", "inches"),
], ids=["metres", "inches"])
def test_lengths_are_the_files_own_numbers(tmp_path, bar, unit, words):
    text, count = re.subn(r"\( LENGTH_UNIT\(\) NAMED_UNIT\(\*\) SI_UNIT\(.MILLI.,.METRE.\) \)", unit, bar)
    assert count == 1
    (tmp_path / "BAR.STEP").write_text(text)
    done = run(tmp_path, f"-mesh BAR.STEP -mesh_size 5 {SOLID} -bc_right_where x==20")
    assert f"lengths are in {words}, the file's unit: the part measures 20 x 10 x 5" in done.stderr
    assert done.steps["right_fx"][0] == pytest.approx(50, rel=1e-5)


def iges_boxes(*boxes, left_out=0, unit="1,4HINCH"):
    """In inches, as loose bilinear faces. A box is its lowest corner and its sides."""
    def section(letter, lines):
        return [f"{line:72}{letter}{number:7}" for number, line in enumerate(lines, 1)]

    directory, parameters = [], []
    for face in range(6 * len(boxes) - left_out):
        low, sides = boxes[face // 6]
        corners = [low + np.roll([face % 6 // 3, u, v], face % 3) * sides for v in (0, 1) for u in (0, 1)]
        rows = ["128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0.,0.,1.,1.,1.,1.,1.,1.,",
                *("".join(f"{x}.," for x in corner) for corner in corners), "0.,1.,0.,1.;"]
        directory += [f"{128:8}{len(parameters) + 1:8}" + f"{0:8}" * 6 + "00000000",
                      f"{128:8}{0:8}{0:8}{len(rows):8}{0:8}"]
        parameters += [f"{row:64}{2 * face + 1:8}" for row in rows]
    head = [f"1H,,1H;,5Ha,b,c,5Hb.igs,1Hx,1Hx,32,38,6,308,15,1Hx,1.,{unit},1,1.,",
            "15H20000101.000000,1.E-6,100.,1Hx,1Hx,11,0;"]
    end = f"S{1:7}G{len(head):7}D{len(directory):7}P{len(parameters):7}"
    parts = zip("SGDPT", ([""], head, directory, parameters, [end]))
    return "".join(f"{line}\n" for letter, lines in parts for line in section(letter, lines))


def test_loose_iges_faces_are_sewn_into_solids(tmp_path):
    """The second of two blocks has a cavity, which a third fills."""
    blocks = [((0, 0, 0), (10, 10, 5)), ((10, 0, 0), (10, 10, 5)), ((12, 2, 1), 3), ((12, 2, 1), 3)]
    (tmp_path / "box.igs").write_text(iges_boxes(*blocks))
    done = run(tmp_path, f"-mesh box.igs -mesh_size 5 {SOLID} -bc_right_where x==20")
    assert "sewn into 3 solids" in done.stderr and "lengths are in inches" in done.stderr
    assert "3 of its 3 solids touch" in done.stderr and "overlap" not in done.stderr
    assert done.steps["right_fx"][0] == pytest.approx(50, rel=1e-5)


@pytest.mark.parametrize("unit, words", [
    ("3,5HMETER", "metres"), ("3,4Hinch", "inches"), ("3,1HM", "metres"), (",2HMM", "millimetres"),
    (",", "inches"), ("3,4HYARD", "'YARD'")])
def test_an_iges_unit_may_be_given_by_its_name(tmp_path, unit, words):
    (tmp_path / "box.igs").write_text(iges_boxes(((0, 0, 0), (20, 10, 5)), unit=unit))
    said = run(tmp_path, "-mesh box.igs -mesh_size 10 -dry_run").stderr
    assert f"lengths are in {words}" in said and "measures 20 x 10 x 5" in said


def test_a_product_holds_all_its_bodies_and_each_has_its_own_name(tmp_path):
    """Gmsh writes an assembly of two products. Here the first takes over the body of the second."""
    text = export(tmp_path, "two.step", HALVES).read_text()
    first, second = re.findall(r"(#\d+) = MANIFOLD_SOLID_BREP", text)
    text = re.sub(r"#\d+ = (NEXT_ASSEMBLY_USAGE|CONTEXT_DEPENDENT_SHAPE)[^;]*;", "", text)
    text = text.replace(f",{second})", ")").replace(f",{first})", f",{first},{second})")
    text = re.sub(r"PRODUCT\(\s*'[^']*',\s*'[^']*'", "PRODUCT('block','block'", text)
    for number, name in (first, "resin"), (second, "insert"):
        text = text.replace(f"{number} = MANIFOLD_SOLID_BREP(''", f"{number} = MANIFOLD_SOLID_BREP('{name}'")
    (tmp_path / "two.step").write_text(text)
    options = f"-mesh two.step -mesh_size 5 {SOLID} -bc_right_where x==20 -regions a -region_a_young 3000 "
    for group, force in ("block", 150), ("insert", 75):
        done = run(tmp_path, options + f"-region_a_group {group} -overwrite")
        assert done.steps["right_fx"][0] == pytest.approx(force, rel=1e-5)
    assert re.search(r'"resin".*centre \(5, 5, 2.5\)', run(tmp_path, "-mesh two.step -dry_run").stdout)


@pytest.mark.parametrize("hole, words, ranks", [
    ("Sphere(2) = {100, 10, 10, 0.15};", "sphere of radius 0.15, centre at 100, 10, 10", 2),
    ("Sphere(2) = {100, 10, 10, 0.01};", "sphere of radius 0.01", 1),
    ("Cylinder(2) = {100, 10, 0, 0, 0, 20, 0.1};", "cylinder of radius 0.1", 1),
    ("Torus(2) = {100, 10, 10, 1, 0.08};", "torus, centre at 100, 10, 10", 1),
], ids=["pore", "tiny pore", "bore", "ring"])
def test_holes_below_the_smallest_cell_are_meshed(tmp_path, hole, words, ranks):
    export(tmp_path, "part.step", f"Box(1) = {{0, 0, 0, 200, 20, 20}}; {hole}"
           "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}",
           then="Recursive Delete{Volume{:};} Box(9) = {0, 0, 0, 1, 1, 1};")
    done = run(tmp_path, f"-mesh part.step {SOLID} -bc_right_where x==200", ranks)
    assert done.steps["right_fx"][0] == pytest.approx(0.02 * 1000 * 400 / 200, rel=1e-3)
    assert "remain invalid" not in done.stderr
    assert "attempt" not in done.stderr or words in done.stderr


def test_refinement_follows_the_true_surface_across_a_restart(tmp_path):
    export(tmp_path, "holed.step", "Box(1) = {0, 0, 0, 20, 10, 1}; Cylinder(2) = {10, 5, -1, 0, 0, 3, 2};"
           "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}")
    options = (f"-mesh holed.step -mesh_size 3 {SOLID} -material_gc 0.02 -material_ell 2 "
               "-bc_right_where x==20 -bc_right_ux 0.009*t -refine -refine_tolerance 0.008 ")
    assert "cylinder of radius 2, area 12.566" in run(tmp_path, "-mesh holed.step -dry_run").stdout
    run(tmp_path, options)
    done = run(tmp_path, options + "-load_steps 2 -restart", ranks=2)
    assert done.steps["right_fx"][1] == pytest.approx(2 * done.steps["right_fx"][0], rel=0.03)
    radii = np.linalg.norm(last_state(done.output)["nodes"][:, :2] - [10, 5], axis=1)
    assert radii.min() > 2 - 1e-7  # the middle of a chord would lie in the hole
    assert np.sum(radii < 2 + 1e-7) > 60  # the start mesh has fewer than 50 there
    assert "different mesh" in run(tmp_path, options + "-restart -mesh_size 2", status=2).stderr


def test_a_dry_run_that_fails_still_lists_the_faces(tmp_path, bar):
    (tmp_path / "bar.step").write_text(bar)
    done = run(tmp_path, f"-mesh bar.step -mesh_size 5 {SOLID} -dry_run", status=2)
    assert 'no group "right"' in done.stderr and "area 200" in done.stdout and "millimetres" in done.stderr


def test_faults_get_one_message(tmp_path, bar):
    brep = export(tmp_path, "whole.brep", BAR).read_text()
    for name, text, more, words in [
        ("cut.step", bar[:len(bar) // 2], "", "cut short"),
        ("marked.step", "\ufeff" + bar, "", "byte-order mark"),
        ("script.stp", 'SystemCall "touch ran";\n', "", "not a STEP file"),
        ("cut.brep", brep[:len(brep) // 2], "", "cut.brep: "),
        ("assembly.step", ASSEMBLY, "", "in other files (external references), such as 'plate.step'"),
        ("open.iges", iges_boxes((0, 1), left_out=1), "", "do not close"),
        ("fine.step", bar, "-mesh_size 0.001", "would have about 4.5e+12 cells"),
    ]:
        (tmp_path / name).write_text(text, encoding="utf-8")
        done = run(tmp_path, f"-mesh {name} {more} -dry_run", status=2)
        assert done.stderr.count("cleave: error:") == 1 and words in done.stderr
