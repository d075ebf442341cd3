"""study.json, which records the input and the outcome of each case so that a study can resume."""
import functools
import hashlib
import json
import re
from pathlib import Path
from typing import Callable, Iterable, Sequence

from ..errors import InputError
from ..results.folder import check_version
from .inputs import InputFile, ask_for_input, files_of_cases
from .solver import BAD_INPUT, DONE, NOT_CONVERGED, Case, Machine

RECORD, RECORD_VERSION = "study.json", 1
NODE_LIMIT = re.compile(r"--?refine_max_nodes", re.I)


def _without_script_includes(files: Iterable[InputFile]) -> list[Path]:
    return list(dict.fromkeys(path for file in files
                              for path in (file.path, *(file.includes if file.format != "geo" else ()))))


class Fingerprints:
    """The fingerprint of a case changes with its options and with the contents of its input files."""

    def __init__(self, cases: Sequence[Case], machine: Machine) -> None:
        self._files = {case.name: files for case, files in zip(cases, files_of_cases(machine, cases))}
        self._digest: Callable[[Path], bytes] = functools.cache(
            lambda path: hashlib.sha256(path.read_bytes()).digest())
        self._read_by_script: Callable[[Path], list[Path]] = functools.cache(
            lambda script: [path for file in ask_for_input(machine, ["-mesh", str(script)]).files
                            if file.path == script for path in file.includes])

    def _hash(self, case: Case, paths: Iterable[Path]) -> str:
        # The limit on nodes changes no result, and a run that has met it can only carry on with a higher one.
        kept = [word for before, word in zip(["", *case.arguments], case.arguments)
                if not NODE_LIMIT.fullmatch(word.partition("=")[0]) and not NODE_LIMIT.fullmatch(before)]
        return hashlib.sha256(b"".join(map(self._digest, paths)) + json.dumps(kept).encode()).hexdigest()

    def of(self, case: Case) -> str:
        """The order of the files is part of the record's format: what a script reads comes last."""
        files = self._files[case.name]
        included = [path for file in files for path in file.includes]
        return self._hash(case, dict.fromkeys(_without_script_includes(files) + included))

    def of_older_releases(self, case: Case) -> list[str]:
        """Returns the fingerprints that older releases of cleave-post gave to the same input.

        The first left out the files that a script reads. A later one looked for them beside the target of a
        link, and listed them a second time if an option named them too.
        """
        named = _without_script_includes(self._files[case.name])
        read = [path for script in named if script.suffix.lower() == ".geo"
                for path in self._read_by_script(script)]
        return [self._hash(case, named), self._hash(case, named + read)]


class Record:
    """For each case this holds its fingerprint, and its exit status once it has one."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / RECORD
        self.cases: dict[str, dict[str, object]] = {}
        if self.path.exists():
            try:
                stored = json.loads(self.path.read_text(encoding="utf-8"))
                check_version(self.path, stored["format_version"], RECORD_VERSION)
                self.cases = dict(stored["cases"])
            except (ValueError, KeyError, TypeError) as error:
                raise InputError(f"{self.path} is damaged. Delete it, and add --overwrite.") from error

    def save(self) -> None:
        part = self.path.with_suffix(".part")
        stored = {"format": "cleave study", "format_version": RECORD_VERSION, "cases": self.cases}
        part.write_text(json.dumps(stored, indent=1), encoding="utf-8")
        part.replace(self.path)

    def plan(self, cases: Sequence[Case], fingerprints: Fingerprints,
             overwrite: bool) -> list[tuple[Case, str]]:
        """Returns the cases that must still run, each with -restart or -overwrite, and enters them."""
        plan = []
        for case in cases:
            results, fingerprint = self.path.parent / case.name, fingerprints.of(case)
            entry = self.cases.get(case.name, {})
            if (entry.get("fingerprint") not in (None, fingerprint)
                    and entry["fingerprint"] in fingerprints.of_older_releases(case)):
                entry["fingerprint"] = fingerprint
            checkpoint = results / "checkpoint.h5"
            written = checkpoint.stat().st_mtime_ns if checkpoint.exists() else None
            if overwrite or not (results / "steps.csv").exists():
                afresh = True
            elif entry.get("fingerprint") != fingerprint:
                raise InputError(f"{results} holds results of other options or another mesh. Add --overwrite "
                                 "to replace them, or choose another --output.")
            elif entry.get("status") in (DONE, NOT_CONVERGED):
                continue
            else:  # a restart that was refused would be refused again
                afresh = written in (None, entry.get("stale_checkpoint")) or entry.get("status") == BAD_INPUT
            if afresh:
                # Until the run has begun, the checkpoint in its folder belongs to the results to be replaced.
                self.cases[case.name] = {"fingerprint": fingerprint, "stale_checkpoint": written}
            plan.append((case, "-overwrite" if afresh else "-restart"))
        return plan
