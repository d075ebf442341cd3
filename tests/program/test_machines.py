"""What the build and the scripts do on other people's machines, which stand-ins imitate."""
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from harness import ENVIRONMENT, HANG, PROGRAM, ROOT, read_table
from plates import PULLED, with_time_for_a_step, write_plate


def stand_in(folder, name, body=""):
    """A program in folder/bin that notes its arguments in folder/calls."""
    path = folder / "bin" / name
    path.parent.mkdir(exist_ok=True)
    path.write_text(f'#!/bin/sh\necho "{name} $*" >> "{folder}/calls"\n{body}\n')
    path.chmod(0o755)
    return path


def calls(folder, name):
    lines = (folder / "calls").read_text().splitlines() if (folder / "calls").exists() else []
    return [line for line in lines if line.startswith(name + " ")]


def refusal(folder, *options, **variables):
    generator = ["-G", "Ninja"] if shutil.which("ninja") else []  # the scripts do not install make
    done = subprocess.run([os.environ.get("CMAKE", "cmake"), "-S", ROOT, "-B", folder / "build", *generator,
                           *options],
                          env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode != 0
    return " ".join(done.stderr.split())


@pytest.mark.parametrize("choices, reason", [(["COMPLEX", "REAL_DOUBLE"], "has complex scalars"),
                                             (["REAL_SINGLE"], "is in single precision")])
def test_cmake_refuses_a_petsc_of_other_scalars(tmp_path, choices, reason):
    (tmp_path / "petscconf.h").write_text("".join(f"#define PETSC_USE_{choice} 1\n" for choice in choices))
    (tmp_path / "lib/pkgconfig").mkdir(parents=True)
    (tmp_path / "lib/pkgconfig/PETSc.pc").write_text(
        f"Name: PETSc\nDescription: PETSc\nVersion: 3.20.0\nCflags: -I{tmp_path}\n")
    assert reason in refusal(tmp_path, PETSC_DIR=str(tmp_path), PETSC_ARCH="")


@pytest.mark.skipif(not shutil.which("g++"), reason="needs g++")
def test_cmake_refuses_an_old_compiler(tmp_path):
    old = stand_in(tmp_path, "old", 'exec g++ -U__GNUC__ -D__GNUC__=11 "$@"')
    assert "needs g++ 12 or newer" in refusal(tmp_path, CXX=str(old))


@pytest.fixture
def checkout(tmp_path):
    """The scripts, on a machine that has the basic tools and micromamba, but no apt."""
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    shutil.copy(ROOT / "environment.yml", tmp_path)
    stand_in(tmp_path, "micromamba", f"mkdir -p {tmp_path}/build-env/conda-meta")
    stand_in(tmp_path, "cmake", f'echo "with $CXX ${{PETSC_DIR:-no PETSC_DIR}}" >> {tmp_path}/calls')
    stand_in(tmp_path, "ctest")
    stand_in(tmp_path, "ldd")
    for tool in "bash dirname realpath mkdir cp rm grep sed awk nproc".split():
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
    return tmp_path


def script_test(checkout, **variables):
    subprocess.run([checkout / "scripts/test"], env={"PATH": str(checkout / "bin"), **variables}, check=True)
    return [line.split()[1] for line in calls(checkout, "micromamba")]


def test_without_apt_the_environment_is_made_once_and_follows_its_file(checkout):
    assert script_test(checkout) == ["create"]
    assert script_test(checkout, PETSC_DIR="/a/module") == ["create"]
    assert set(calls(checkout, "with")) == {f"with {checkout}/build-env/bin/c++ no PETSC_DIR"}
    with open(checkout / "environment.yml", "a") as file:
        file.write("  - gdb\n")
    assert script_test(checkout) == ["create", "install"]
    assert {"--override-channels", "mpich", "gdb"} <= set(calls(checkout, "micromamba")[1].split())


def test_who_has_a_petsc_of_their_own_keeps_it(checkout):
    assert script_test(checkout, PETSC_DIR="/a/module") == []
    assert set(calls(checkout, "with")) == {"with  /a/module"}


def write_clone(folder, comment="// NOLINT", flag="-O2", checks="modernize-use-nullptr"):
    """A checkout with one unity unit, as CMake writes it. Its header has a fault, and a comment on that."""
    (folder / "build").mkdir(parents=True, exist_ok=True)
    (folder / ".clang-tidy").write_text(f"{{Checks: '-*,{checks}', WarningsAsErrors: '*', "
                                        "HeaderFilterRegex: '.*'}")
    (folder / "a.hpp").write_text(f"inline int* nothing() {{ return 0; }}  {comment}\n")
    (folder / "a.cpp").write_text("#include <a.hpp>\nconst char* name = __FILE__;\n")
    unit = folder / "build/unit.cxx"
    unit.write_text(f'#include "{folder}/a.cpp"\n')
    words = ["c++", flag, f"-I{folder}", f"-fmacro-prefix-map={folder}/=", "-o", "unit.o", "-c", str(unit)]
    (folder / "build/compile_commands.json").write_text(
        json.dumps([{"directory": str(unit.parent), "command": shlex.join(words), "file": str(unit)}]))
    return words


@pytest.mark.skipif(not shutil.which("clang-tidy"), reason="needs clang-tidy")
def test_a_unit_is_linted_again_only_if_its_verdict_could_change(tmp_path):
    def lint(clone="one", cache="cache", **changes):
        """The exit status, and the counts of unchanged, clean and faulty units."""
        write_clone(tmp_path / clone, **changes)
        done = subprocess.run([sys.executable, ROOT / "scripts/tidy.py", tmp_path / clone, "build",
                               "build/unit.cxx"], env=os.environ | {"XDG_CACHE_HOME": str(tmp_path / cache)},
                              stdout=subprocess.PIPE, text=True)
        return done.returncode, *(int(part.split()[0]) for part in done.stdout.splitlines()[-1].split(","))

    unchanged, clean, faulty = (0, 1, 0, 0), (0, 0, 1, 0), (1, 0, 0, 1)
    assert lint() == clean
    assert lint() == lint("another clone") == unchanged
    assert lint(comment="// LINT") == lint(comment="// LINT") == faulty
    assert lint(flag="-O1") == lint(checks="modernize-use-using") == clean
    assert lint(cache="one/a.cpp") == clean  # No folder can be made there.
    passes = tmp_path / "cache/cleave/tidy"
    for entry in passes.iterdir():
        os.utime(entry, (0, 0))
    assert lint() == unchanged and len(list(passes.iterdir())) == 1


@pytest.mark.skipif(not shutil.which("ccache"), reason="needs ccache")
def test_clones_share_their_objects_and_build_without_a_cache(tmp_path):
    def compile_in(clone, cache):
        environment = {"PATH": os.environ["PATH"], "CCACHE_DIR": str(tmp_path / cache),
                       "CCACHE_STATSLOG": str(tmp_path / clone / "log")}
        subprocess.run(["sh", ROOT / "scripts/compile.sh", tmp_path / clone, *write_clone(tmp_path / clone)],
                       cwd=tmp_path / clone / "build", env=environment, check=True)
        return (tmp_path / clone / "build/unit.o").read_bytes()

    assert compile_in("one", "cache") == compile_in("two", "cache") == compile_in("three", "one/a.cpp/cache")
    assert "cache_hit" in (tmp_path / "two/log").read_text()


def test_the_slurm_job_goes_by_run_json_whatever_srun_returns(tmp_path):
    write_plate(tmp_path)
    options = PULLED.replace("0.001*t", "1e-8*t") + "-output_every 0"
    (tmp_path / "my case").write_text(options.replace(" -", "\n-"))
    stand_in(tmp_path, "sbatch")
    text = (ROOT / "options/job.slurm").read_text()
    path = os.pathsep.join([str(tmp_path / "bin"), str(Path(PROGRAM).parent), os.environ["PATH"]])

    def job(srun, steps, seconds=HANG, more=()):
        """Its status, and how many jobs have been queued so far."""
        stand_in(tmp_path, "srun", srun)
        (tmp_path / "job").write_text(text.replace("seconds=14000", f"seconds={seconds}"))
        done = subprocess.run(["sh", "job", "my case", "my out", *more, "-load_steps", str(steps)],
                              cwd=tmp_path, env=ENVIRONMENT | {"PATH": path}, stdout=subprocess.DEVNULL)
        return done.returncode, len(calls(tmp_path, "sbatch"))

    assert job("exit 0", 2) == (1, 0)
    assert job('"$@"; exit 137', 2) == (0, 0)
    out = tmp_path / "my out"
    assert with_time_for_a_step(out, lambda seconds: job('"$@"; exit 0', 100000, seconds), rows=2) == (0, 1)
    assert calls(tmp_path, "sbatch") == ["sbatch job my case my out -load_steps 100000"]
    # run.json still says "stopped", which must not queue jobs for ever.
    assert job('"$@"; exit 1', "oops") == (1, 1)
    made = len(read_table(out / "steps.csv")["step"])
    assert job('"$@"; exit 1', made + 1) == (0, 1)
    # The next job must not start afresh again.
    assert with_time_for_a_step(out, lambda seconds: job('"$@"', 100000, seconds, ["-overwrite"])) == (0, 2)
    assert calls(tmp_path, "sbatch")[-1] == "sbatch job my case my out -load_steps 100000"
    assert job("exit 1", 100000, more=["-overwrite"]) == (1, 2)
