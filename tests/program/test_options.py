"""Options as the whole program takes them. The wording of each fault is tested in tests/input."""
import os
import re
import resource
import subprocess

import numpy as np
import pytest
from harness import ENVIRONMENT, HANG, ROOT, command, read_table, run

SQUARE = """$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
2 0.5 0 0
3 1 0 0
4 0 1 0
5 0.5 1 0
6 1 1 0
$EndNodes
$Elements
2
1 3 2 1 1 1 2 5 4
2 3 2 1 1 2 3 6 5
$EndElements
"""
# So tough that it stays elastic: the force is 200 times the displacement.
BAR = """-mesh square.msh
-material_young 200
-material_poisson 0
-material_gc 1e9
-material_ell 1
-load_steps 4
-bcs left,right
-bc_left_where x == 0
-bc_left_ux 0
-bc_left_uy 0
-bc_right_where x == 1
"""
NEXT_LINE = "bar.petscrc:12"


def write_case(folder, more="-bc_right_ux -t*0.01\n", encoding="utf-8"):
    folder.mkdir(exist_ok=True)
    (folder / "square.msh").write_text(SQUARE)
    (folder / "bar.petscrc").write_text(BAR + more, encoding=encoding)


def run_bare(folder, arguments):
    """With no -output."""
    return subprocess.run(command(arguments), cwd=folder, env=ENVIRONMENT, text=True, capture_output=True,
                          timeout=HANG)


def assert_one_message(result, *parts):
    errors = [line for line in result.stderr.splitlines() if line.startswith("cleave: error: ")]
    assert len(errors) == 1, result.stderr
    assert all(part in errors[0] for part in parts), errors[0]
    assert "PETSC ERROR" not in result.stderr
    assert not result.output.exists()


@pytest.mark.parametrize("ranks, line, parts", [
    (1, "-kappa 0,1", [NEXT_LINE, "decimal point"]),
    (1, "-thickness 2 mm", [NEXT_LINE, "'mm'"]),
    (1, "-load_dt nan", [NEXT_LINE, "finite"]),
    (1, "-load_dt", [NEXT_LINE, "missing"]),
    (1, "-staggered_omega 2.5", [NEXT_LINE, "below 2"]),
    (1, "-bc_rigth_ux t", [NEXT_LINE, "-bc_right_ux?"]),
    (1, "-bc_right_ux t/(y - 1)", [NEXT_LINE, "not finite"]),
    (1, "-u_pc_type nonesuch", ["nonesuch"]),
    (1, "-fp_trap perhaps", ["perhaps"]),
    (2, "-staggered_schem plain", [NEXT_LINE, "-staggered_scheme?"]),
    (2, "-options_file bar.petscrc", [NEXT_LINE, "includes itself"]),
    (2, "-table_f_file none.csv -tables f", [NEXT_LINE, "none.csv does not exist"]),
    (2, "-bc_right_uz 0", [NEXT_LINE, "2D"]),
])
def test_a_fault_gives_one_message(tmp_path, ranks, line, parts):
    write_case(tmp_path, line)
    assert_one_message(run(tmp_path, "-options_file bar.petscrc", ranks=ranks, status=2), *parts)


def test_a_case_from_windows_runs_and_its_record_repeats_it(tmp_path):
    case = tmp_path / "essai d'été"
    write_case(case, '-tables cycle\r\n-table_cycle_file "Weg #1.csv"\r\n'
                     "-bc_right_ux 1e-2 * cycle(t)\r\n-u_ksp_type cg\r\n", encoding="utf-16")
    (case / "Weg #1.csv").write_text("Prüfung;\nZeit;Weg\n0;0\n\n2;1,5\n4;-0,5\n", "cp1252", newline="\r\n")
    first = run(tmp_path, ["-options_file", case / "bar.petscrc", "-thickness", "2"], ranks=2)
    np.testing.assert_allclose(first.steps["right_fx"], [3, 6, 2, -2], rtol=1e-6)

    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    record = first.output / "options.petscrc"
    second = run_bare(elsewhere, ["-options_file", record])
    assert second.returncode == 0, second.stderr
    assert (elsewhere / "out-repeat" / "options.petscrc").read_bytes() == record.read_bytes()
    repeated = read_table(elsewhere / "out-repeat" / "steps.csv")
    np.testing.assert_allclose(repeated["right_fx"], first.steps["right_fx"], rtol=1e-6)


def test_petscs_options_work_from_a_file_and_unused_ones_warn(tmp_path):
    write_case(tmp_path, "-bc_right_ux t -log_view -options_view -malloc_debug -info :~sys\n"
                         "-staggered_snes_view\n-u_ksp_tpye cg\n")
    (tmp_path / ".petscrc").write_text("-phi_pc_type nonesuch\n")
    result = run(tmp_path, "-options_file bar.petscrc -load_steps 1",
                 env={**ENVIRONMENT, "PETSC_OPTIONS": "-staggered_snes_converged_reason"})
    for sign in ["PETSc Performance Summary", "PETSc Option Table", "[0] <", "converged due to"]:
        assert sign in result.stdout
    unused = [line for line in result.stderr.splitlines() if "unused" in line]
    assert len(unused) == 1 and "bar.petscrc:14: -u_ksp_tpye" in unused[0]
    assert ".petscrc is not read" in result.stderr

    sweeps = re.search(r"-staggered_snes_max_it .*\[(\d+)\]", run_bare(tmp_path, "-help").stdout)[1]
    assert f"maximum iterations={sweeps}," in result.stdout


def test_a_dry_run_warns_of_unused_options(tmp_path):
    write_case(tmp_path)
    assert "-u_ksp_tpye: unused" in run(tmp_path, "-options_file bar.petscrc -dry_run -u_ksp_tpye cg").stderr


def test_the_docs_name_only_options_that_exist(tmp_path):
    known = set()
    for name in re.findall(r"^  (-\S+)", run_bare(tmp_path, "-help").stdout, re.M):
        start, choices, end = re.fullmatch(r"([^{]*)\{?([^}]*)\}?(.*)", name).groups()
        known |= {re.escape(start + choice + end).replace("NAME", r"\w+") for choice in choices.split(",")}
    ours = r"-(?:bc|body|crack|load|material|mesh|output|probe|region|split|staggered|table)_\w*[a-z]"
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        # Code blocks are left out, as some show misspellings.
        for name in re.findall(f"`({ours})[ `]", page.read_text()):
            assert name.startswith("-staggered_snes_") or re.fullmatch("|".join(known), name), (page, name)


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
    if "ASAN_OPTIONS" not in os.environ:  # the sanitizer reserves terabytes
        resource.setrlimit(resource.RLIMIT_DATA, (2**29, 2**29))


def chain(count, copies):
    """Files that each include the next."""
    files = {f"{i}.petscrc": f"-options_file {i + 1}.petscrc\n" * copies for i in range(count)}
    return {**files, f"{count}.petscrc": ""}


BEYOND_LIMITS = {
    "endless file": ("-options_file /dev/zero", dict, "limit of 1 MB"),
    "endless table": ("-tables f -table_f_file /dev/zero", dict, "limit of 16 MB"),
    "nesting": ("-options_file 0.petscrc", lambda: chain(20, 1), "16 inside one another"),
    "doubling": ("-options_file 0.petscrc", lambda: chain(14, 9), "100 in all"),
    "options": ("-kappa 0\n" * 30000, dict, "limit of 20000"),
    "options for PETSc": ("".join(f"-unknown_{i}\n" for i in range(999)), dict, "limit of 400"),
    "name": ("-" + "n" * 500000, dict, "limit of 200"),
    "list": ("-probes " + ",".join(f"p{i}" for i in range(50000)), dict, "limit of 1000"),
    "formula": ("-bc_right_ux " + "(" * 500000, dict, "limit of 10000"),
    "steps": ("-load_steps 1e12", dict, "to 1000000"),
    "yaml": ("-options_file a.yaml", lambda: {"a.yaml": "".join(" " * i + "a:\n" for i in range(999))},
             "limit of 16"),
    "columns": ("-tables f -table_f_file f.csv", lambda: {"f.csv": "1," * 4000000}, "limit of 1000"),
}


@pytest.mark.parametrize("name", BEYOND_LIMITS)
def test_input_beyond_a_limit_is_refused_within_a_cap_on_memory_and_time(tmp_path, name):
    lines, files, words = BEYOND_LIMITS[name]
    write_case(tmp_path, lines)
    for file, text in files().items():
        (tmp_path / file).write_text(text)
    result = run(tmp_path, "-options_file bar.petscrc", status=2, preexec_fn=cap,
                 env={**ENVIRONMENT, "OPENBLAS_NUM_THREADS": "1"})
    assert_one_message(result, words)
    assert len(result.stderr) < 1000


def test_a_long_table_runs_within_the_cap(tmp_path):
    write_case(tmp_path, "-tables f -table_f_file f.csv -bc_right_ux f(t)")
    (tmp_path / "f.csv").write_text("".join(f"{i / 50000},{i / 5e6}\n" for i in range(200001)))
    result = run(tmp_path, "-options_file bar.petscrc", preexec_fn=cap,
                 env={**ENVIRONMENT, "OPENBLAS_NUM_THREADS": "1"})
    np.testing.assert_allclose(result.steps["right_fx"], [2, 4, 6, 8], rtol=1e-6)
