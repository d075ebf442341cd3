"""Asks the solver which options and which input files a command line gives it. Nothing is meshed for that."""
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from ..errors import InputError
from .solver import BAD_INPUT, Case, Machine

QUERY = "-dry_run_input"


@dataclass(frozen=True)
class InputFile:
    """A file that an option names. All paths have their links resolved."""

    path: Path
    format: str | None  # such as "geo" or "inp"; None unless it is a mesh with an ending that cleave knows
    includes: list[Path]


@dataclass(frozen=True)
class Input:
    """This is in the order in which it was written, and it includes what a later option overrides."""

    options: dict[str, bool]  # for each name, such as "-mesh", whether its value is an input file
    files: list[InputFile]


def _path(text: str) -> Path:
    return Path(os.path.realpath(os.fsdecode(text.encode("utf-8", "surrogateescape"))))


def ask_for_input(machine: Machine, arguments: Sequence[str]) -> Input:
    """Returns no options and no files if the solver cannot read them. A run will then tell the user why."""
    done = subprocess.run([*machine.command(), *arguments, QUERY], encoding="utf-8", errors="surrogateescape",
                          stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode == BAD_INPUT:
        if f"{QUERY}: unknown option" in done.stderr:
            raise InputError(f"this cleave has no option {QUERY}. Use cleave and cleave-post of one version.")
        return Input({}, [])
    # A launcher or a wrapper script may print lines of its own around the answer.
    start = done.stdout.find('{\n  "format": "cleave input"')
    if done.returncode != 0 or start < 0:
        raise OSError(f"cleave did not list its input:\n{(done.stderr or done.stdout).strip()}")
    answer, _ = json.JSONDecoder().raw_decode(done.stdout, start)
    return Input({option["name"]: option["names_file"] for option in answer["options"]},
                 [InputFile(_path(file["path"]), file["format"], [_path(path) for path in file["includes"]])
                  for file in answer["input_files"]])


def files_of_cases(machine: Machine, cases: Sequence[Case]) -> list[list[InputFile]]:
    """Returns the input files of each case.

    Cases that differ only in the values of options that name no file share one call of the solver.
    """
    name_no_file: set[str] = set()
    known: dict[tuple[str, ...], list[InputFile]] = {}

    def key(words: Sequence[str]) -> tuple[str, ...]:
        return tuple(word for before, word in zip(["", *words], words) if before not in name_no_file)

    found = []
    for case in cases:
        files = known.get(key(case.options()))
        if not files:
            answer = ask_for_input(machine, case.options())
            name_no_file.update(name for name, names_file in answer.options.items() if not names_file)
            files = known[key(case.options())] = answer.files
        found.append(files)
    return found
