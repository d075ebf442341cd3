"""A study must notice a change in any file that cleave reads. cleave itself says which those are."""
import hashlib
import json
import os
import re
from pathlib import Path

import pytest
from cases import write_bar
from harness import PROGRAM, run

from cleave_post import load_summary
from cleave_post.cli import main
from cleave_post.runs.inputs import ask_for_input
from cleave_post.runs.solver import Machine

MESH, TABLE = "my bar.geo", "sub/löad.csv"
YAML = {
    "flow": f"{{mesh: {MESH}, table: {{a: {{file: {TABLE}}}}}}}",
    "json": f'{{"mesh":"{MESH}",\n "table_a_file":"sub\\/l\\u00f6ad.csv"  # the loads\n}}',
    "nested": f"mesh: {MESH}  # not: decoy.geo\ntable:\n  b: {{file: {TABLE}}}\ntables: [a, b]\n"
              f"table:\n  a:\n    file: sub/other.csv",
    "alias": f"spare_a: &m '{MESH}'\nspare_b: [&t {TABLE}]\nmesh: *m\ntable: {{a_file: *t}}",
    "merge": f"spare: &t\n  file: {TABLE}\nmore: &d {{file: decoy.geo}}\ntable:\n  a:\n    <<: [*t, *d]\n"
             f"-mesh: [{MESH}]",
    "blocks": 'mesh: >-\n  my\n  bar.geo\n---\ntable_a_file:\n- "sub\\löad.csv"',
    "include": f"mesh: {MESH}\noptions: {{file: sub/inner.yml}}",
}
LINES = {
    "blanks": f"-mesh {MESH}  # -mesh decoy.geo\n--table_a_file = sub\\löad.csv \\",
    "quotes": f"-MESH=“{MESH}” -table_a_file '{TABLE}'",
    "prefix": f"-mesh ~/{MESH}\n-prefix_push table_a_\n-file {TABLE}\n-prefix_pop",
    "yaml within": f'-mesh "{MESH}"\n--options-file sub/inner.yml',
}


def named_files(arguments):
    files = ask_for_input(Machine(None, 1, 1), arguments).files
    return [path for file in files for path in (file.path, *file.includes)]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    bar = write_bar(tmp_path)
    bar.write_text(bar.read_text().replace("-mesh bar.geo\n", "-tables a\n"))
    (tmp_path / "bar.geo").rename(tmp_path / MESH)
    (tmp_path / "sub").mkdir()
    for name in (TABLE, "sub/other.csv", "decoy.geo"):
        (tmp_path / name).write_text("0,0\n30,1\n")
    (tmp_path / "sub/inner.yml").write_text("table: {a: {file: löad.csv}}", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))


@pytest.mark.parametrize("name, text, encoding", [
    *(pytest.param("case.yaml", text, "utf-8", id=title) for title, text in YAML.items()),
    *(pytest.param("case.petscrc", text, "utf-8", id=title) for title, text in LINES.items()),
    *(pytest.param("case.petscrc", LINES["quotes"], code, id=code) for code in ("utf-16-be", "cp1252")),
])
def test_the_files_found_are_those_that_cleave_reads(tmp_path, name, text, encoding):
    Path(name).write_bytes(text.encode(encoding))
    arguments = ["-options_file", "bar.petscrc", "-options_file", name]
    output = run(tmp_path, [*arguments, "-load_steps", 1], env=os.environ).output
    record = (line.split(" ", 1) for line in (output / "options.petscrc").read_text("utf-8").splitlines())
    read = {Path(line[1].strip('"')) for line in record if re.fullmatch("-mesh|-table_.*_file", line[0])}
    assert {tmp_path / MESH, tmp_path / TABLE} <= read
    included = {tmp_path / "sub/inner.yml"} if "inner" in text else set()
    expected = {tmp_path / "bar.petscrc", tmp_path / name} | included | read
    assert set(named_files(arguments)) == expected
    assert {Path(file["path"]) for file in load_summary(output)["input_files"]} == expected


@pytest.mark.parametrize("fault", ["absent.inp", "job.inp"])
def test_an_abaqus_mesh_brings_what_it_includes_up_to_any_fault(tmp_path, fault):
    Path("job.inp").write_bytes(b'*INCLUDE,\r\n INPUT="sub\\a, b.inp"\r\n** *Include, input=decoy.geo\r\n'
                                b"*Element, type=CPS3, input = cells.txt \r\n"
                                b"*Include, input=%b\r\n" % fault.encode())
    Path("sub/a, b.inp").write_text("*Node, input=nodes.txt, nset=all\n*include,input=cells.txt\n")
    for name in ("cells.txt", "sub/nodes.txt"):
        Path(name).write_text("1, 2, 3\n")
    expected = ["job.inp", "sub/a, b.inp", "cells.txt", "sub/nodes.txt"]
    assert named_files(["-mesh", "job.inp"]) == [tmp_path / name for name in expected]


def test_a_script_brings_what_it_reads():
    Path("part.geo").write_text('// Include "decoy.geo";\n'
                                'Printf("// Merge \'decoy.geo\'"); Include "sub/a.inc";\n'
                                '/* Merge "decoy.geo"; */ Merge "absent.step"; Save "decoy.geo";\n')
    Path("sub/a.inc").write_text('v() = ShapeFromFile ( "b.step" );\nMerge\n"../part.geo"; Merge "c.geo";\n')
    Path("sub/b.step").write_text('Include "../decoy.geo";\n')
    Path("sub/c.geo").write_text('x() = ListFromFile("other.csv");\n')
    expected = ["part.geo", "sub/a.inc", "sub/b.step", "sub/c.geo", "sub/other.csv"]
    assert named_files(["-mesh", "part.geo"]) == [Path(name).resolve() for name in expected]


def fingerprint(files, arguments):
    """As records of format version 1 hold it."""
    digests = b"".join(hashlib.sha256(Path(name).read_bytes()).digest() for name in files)
    return hashlib.sha256(digests + json.dumps(arguments).encode()).hexdigest()


def test_a_study_notices_a_change_in_an_included_script_and_resumes_a_record_without_it(capsys):
    Path("outer.geo").write_text(f'Include "{MESH}";\n')
    Path("case.petscrc").write_text(f"-options_file bar.petscrc\n-mesh outer.geo\n-table_a_file {TABLE}\n")
    words = ["study", "case.petscrc", "--vary", "load_steps=1"]
    assert main(words) == 0
    path = Path("case-study/study.json")
    record = json.loads(path.read_text())
    files = ["case.petscrc", "bar.petscrc", "outer.geo", TABLE]
    assert record["cases"]["load_steps=1"]["fingerprint"] == fingerprint([*files, MESH], ["-load_steps", "1"])
    record["cases"]["load_steps=1"]["fingerprint"] = fingerprint(files, ["-load_steps", "1"])
    path.write_text(json.dumps(record))
    assert main(words) == 0
    assert "1 done already" in "".join(capsys.readouterr())
    Path(MESH).write_text(Path(MESH).read_text() + "Mesh.MeshSizeFactor = 0.5;\n")
    assert main(words) == 2
    assert "Add --overwrite" in capsys.readouterr().err


@pytest.mark.parametrize("mesh, recorded", [("outer.geo", ["outer.geo", TABLE, MESH, TABLE]),
                                            ("link.geo", ["sub/outer.geo", TABLE, MESH, "sub/decoy.csv"])])
def test_a_study_resumes_a_record_that_lists_a_file_twice_or_follows_a_link(capsys, mesh, recorded):
    Path("outer.geo").write_text(f'Include "{MESH}";\nIf (0) x() = ListFromFile("{TABLE}"); EndIf\n')
    Path("sub/outer.geo").write_text(f'Include "{Path(MESH).resolve()}";\n'
                                     'If (0) x() = ListFromFile("decoy.csv"); EndIf\n')
    Path("sub/decoy.csv").write_text("1\n")
    Path("link.geo").symlink_to("sub/outer.geo")
    Path("case.petscrc").write_text(f"-options_file bar.petscrc\n-mesh {mesh}\n-table_a_file {TABLE}\n")
    words = ["study", "case.petscrc", "--vary", "load_steps=1"]
    assert main(words) == 0
    path = Path("case-study/study.json")
    record = json.loads(path.read_text())
    older = fingerprint(["case.petscrc", "bar.petscrc", *recorded], ["-load_steps", "1"])
    assert record["cases"]["load_steps=1"]["fingerprint"] != older
    record["cases"]["load_steps=1"]["fingerprint"] = older
    path.write_text(json.dumps(record))
    assert main(words) == 0
    assert "1 done already" in "".join(capsys.readouterr())


def test_the_environment_names_files_too(tmp_path, monkeypatch):
    monkeypatch.setenv("PETSC_OPTIONS", "-options_file sub/inner.yml")
    assert named_files([f"-mesh={MESH}"]) == [tmp_path / name for name in ("sub/inner.yml", TABLE, MESH)]


@pytest.mark.parametrize("text", [
    "options_file: case.yaml", "mesh: *nothing", "a: {b: [", "a: " + "[" * 5000, "a: " + "&b " * 5000,
    "a: &a {x: 1, y: 2}\n" + "b: &a {x: *a, y: *a, z: *a}\n" * 40, "mesh: {[a]: b}", "- mesh", 'mesh: "\\',
], ids=range(9))
def test_a_faulty_file_is_left_for_the_runs_to_refuse(capsys, text):
    Path("case.yaml").write_text(text)
    assert main(["study", "case.yaml", "--vary", "load_steps=1"]) == 2
    assert "cleave: error: case.yaml" in capsys.readouterr().out
    assert "bad input" in Path("case-study/study.csv").read_text()


def test_a_study_notices_a_change_in_a_table_behind_an_alias(capsys):
    Path("case.yaml").write_text(f"options_file: bar.petscrc\n{YAML['alias']}", encoding="utf-8")
    words = ["study", "case.yaml", "--vary", "load_steps=1"]
    assert main(words) == 0
    Path(TABLE).write_text("0,0\n30,2\n")
    assert main(words) == 2
    assert "Add --overwrite" in capsys.readouterr().err


def test_a_record_has_the_files_in_the_order_written_even_if_they_are_overridden():
    Path("case.petscrc").write_text("-options_file bar.petscrc\n-mesh decoy.geo\n")
    fixed = ["-mesh", MESH, "-options_file", "sub/inner.yml"]
    assert main(["study", "case.petscrc", "--vary", "load_steps=1", "--", *fixed]) == 0
    files = ["case.petscrc", "bar.petscrc", "decoy.geo", MESH, "sub/inner.yml", TABLE]
    [case] = json.loads(Path("case-study/study.json").read_text())["cases"].values()
    assert case["fingerprint"] == fingerprint(files, [*fixed, "-load_steps", "1"])


def write_solver(script):
    Path("solver").write_text(f"#!/bin/sh\n{script}\n")
    Path("solver").chmod(0o755)


def test_the_solver_is_asked_once_for_each_set_of_files(capsys):
    write_solver(f'echo "Welcome {{user}}"; echo "$*" >> calls; exec "{PROGRAM}" "$@"')
    words = ["study", "bar.petscrc", "--cleave", "./solver", "--vary", "material_gc=1,2,3",
             "--vary", f"table_a_file={TABLE},sub/other.csv", "--", "-mesh", MESH, "-load_steps", "1"]
    assert main(words) == 0
    assert Path("calls").read_text().count("-dry_run_input") == 2
    Path("sub/other.csv").write_text("0,0\n30,2\n")
    assert main(words) == 2
    assert "other.csv" in capsys.readouterr().err


@pytest.mark.parametrize("script, status, message", [
    ("echo 'cleave: error: -dry_run_input: unknown option.' >&2; exit 2", 2, "of one version"),
    ("echo 'a library is missing' >&2; exit 127", 1, "a library is missing")])
def test_no_study_starts_without_the_list_of_its_files(capsys, script, status, message):
    write_solver(script)
    assert main("study bar.petscrc --cleave ./solver --vary material_gc=1".split()) == status
    assert message in capsys.readouterr().err and not Path("bar-study").exists()


def test_a_file_whose_name_is_not_unicode_is_found(tmp_path):
    name = os.fsdecode(b"l\xf6ad.csv")
    Path(name).write_text("0,0\n30,1\n")
    assert named_files(["-table_a_file", name]) == [tmp_path / name]
