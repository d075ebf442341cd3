"""Bad meshes through the whole program. tests/mesh has each kind of fault; these are the ways out."""
import resource

import pytest

from harness import ENVIRONMENT, HANG, run
from plates import start, wait_for_words

OPTIONS = """-material_young 1 -material_poisson 0 -material_gc 1 -material_ell 1 -load_steps 1
    -bcs base,top -bc_base_where y==0 -bc_base_ux 0 -bc_base_uy 0 -bc_top_where y==1 -bc_top_uy 1e-4"""
SQUARE = """$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
4
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
$EndNodes
$Elements
2
1 2 0 1 2 3
2 2 0 1 3 4
$EndElements
"""


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("name, content, words", [
    ("cut.msh", SQUARE[:70], "cut.msh:9: the file ends in the middle of $Nodes"),
    ("folded.msh", SQUARE.replace("1 3 4\n", "1 2 4\n"), "overlap"),
    ("broken.geo", "Point(1) = {0, 0;\n", "syntax error"),
    ("exits.geo", "Exit;\n", "Remove its `Exit` command"),
], ids=["cut", "folded", "broken", "exits"])
def test_one_message_and_status_2(tmp_path, ranks, name, content, words):
    (tmp_path / name).write_text(content)
    done = run(tmp_path, f"-mesh {name} {OPTIONS}", ranks=ranks, status=2)
    assert done.stderr.count("cleave: error:") == 1
    assert words in done.stderr
    assert not done.output.exists()


@pytest.mark.skipif("ASAN_OPTIONS" in ENVIRONMENT, reason="the sanitizer needs unlimited address space")
@pytest.mark.parametrize("count, size, words", [
    (49_000_000, 0, "too short to hold them"),
    (10**18, 0, "the limit is"),
    (4, 9 << 30, "the limit is 8 GiB"),
    (60_000_000, 7 << 30, "the limit is 50000000"),
    (4, 7 << 30, "expected a section"),
])
def test_limits_hold_under_a_cap(tmp_path, count, size, words):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    with open(tmp_path / "big.msh", "w") as file:
        file.write(SQUARE.replace("$Nodes\n4", f"$Nodes\n{count}"))
        file.truncate(size or None)  # a hole, which takes no disk
    environment = {**ENVIRONMENT, "OPENBLAS_NUM_THREADS": "1"}
    done = run(tmp_path, f"-mesh big.msh {OPTIONS}", status=2, preexec_fn=cap, env=environment)
    assert words in done.stderr


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_empty_group_is_named_with_its_cause(tmp_path, ranks):
    names = '$PhysicalNames\n2\n1 1 "left"\n1 2 "top"\n$EndPhysicalNames\n$Nodes'
    (tmp_path / "all.msh").write_text(SQUARE.replace("$Nodes", names))
    done = run(tmp_path, f"-mesh all.msh {OPTIONS}", ranks=ranks, status=2)
    error, = (line for line in done.stderr.splitlines() if line.startswith("cleave: error:"))
    assert '"top" (curve:2) is empty' in error and "-save_all" in error and "mbed" not in error


def test_a_notice_is_not_lost_when_an_error_follows(tmp_path):
    (tmp_path / "part.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Physical Surface("body") = {1};\n'
        'Physical Curve("lid") = Curve In BoundingBox{0, 2, -1, 1, 3, 1};\n')
    done = run(tmp_path, f"-mesh part.geo {OPTIONS} -bc_top_group lid", status=2)
    assert "the group 'lid' is empty" in done.stderr and 'no group "lid"' in done.stderr


def test_long_meshing_shows_progress(tmp_path):
    (tmp_path / "slow.geo").write_text(
        'SystemCall "while [ -e wait ]; do sleep 0.1; done";\n'
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};\n')
    (tmp_path / "wait").touch()
    with start(tmp_path, "-mesh slow.geo -dry_run") as process:
        try:
            wait_for_words(process, "cleave: meshing slow.geo: 5 s")
        finally:
            (tmp_path / "wait").unlink()
        assert process.wait(HANG) == 0


def test_more_ranks_than_cells(tmp_path):
    (tmp_path / "square.msh").write_text(SQUARE)
    steps = run(tmp_path, f"-mesh square.msh {OPTIONS} -load_steps 3", ranks=3).steps
    assert steps["top_fy"][0] == pytest.approx(1e-4, rel=1e-6)  # E times strain, on a unit section
    serial = run(tmp_path, f"-mesh square.msh {OPTIONS} -load_steps 3", output="serial").steps
    assert steps["fracture_energy"] == pytest.approx(serial["fracture_energy"], rel=1e-4, abs=0)


def test_a_periodic_mesh_is_said_to_leave_its_sides_free(tmp_path):
    (tmp_path / "cell.geo").write_text("""SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};
        Periodic Curve{3} = {1} Translate{0, 1, 0}; Mesh 2; Save "cell.msh";
        """)
    for name in "cell.geo", "cell.msh":
        assert "displacements are not tied together" in run(tmp_path, f"-mesh {name} -dry_run").stderr
