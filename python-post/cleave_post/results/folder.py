"""Reads the tables and the summary of a results folder, also while a run writes to it."""
import csv
import fcntl
import io
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .arrays import PathLike, Table

FORMAT_VERSION = 2
COLUMN_TYPES = {"step": int, "iterations": int, "converged": int, "nodes": int, "sweep": int, "mode": str}


def check_version(path: Path, version: int, newest: int = FORMAT_VERSION) -> None:
    if version > newest:
        raise InputError(f"{path} has format version {version}, and this cleave-post reads up to "
                         f"{newest}. Install a newer one.")


def read_text(folder: PathLike, name: str) -> str:
    path = Path(folder) / name
    try:
        return path.read_text(encoding="utf-8-sig", errors="replace")
    except (FileNotFoundError, NotADirectoryError) as error:
        raise InputError(f"there is no {path}. Name the folder that cleave's -output wrote.") from error


def check_folder_version(folder: PathLike) -> None:
    """Checks the version in run.json, for files that have none of their own.

    A damaged run.json is ignored.
    """
    path = Path(folder) / "run.json"
    with suppress(OSError, ValueError, KeyError, TypeError):
        check_version(path, json.loads(path.read_bytes())["format_version"])


def _load_table(folder: PathLike, name: str, required: list[str]) -> Table:
    check_folder_version(folder)
    path = Path(folder) / name
    text = read_text(folder, name)
    # A last row without its line end is still being written, or was cut short.
    reader = csv.reader(io.StringIO(text[:text.rfind("\n") + 1]))
    cure = "The file is damaged, or was saved again by another program."
    try:
        header = next(reader, required)
        for column in required:
            if column not in header:
                raise ValueError(f"no column '{column}'")
        types = [COLUMN_TYPES.get(column, float) for column in header]
        rows = []
        for row in filter(None, reader):
            if len(row) != len(header):
                raise ValueError(f"{len(row)} values for {len(header)} columns")
            rows.append([kind(cell) for kind, cell in zip(types, row)])
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}:{reader.line_num}: {error}. {cure}") from error
    return {column: np.array([row[index] for row in rows], dtype=types[index])
            for index, column in enumerate(header)}


def load_steps(folder: PathLike) -> Table:
    """Returns steps.csv as {column: array}, with an entry for each load step."""
    return _load_table(folder, "steps.csv",
                       ["step", "t", "iterations", "converged", "elastic_energy", "fracture_energy"])


def load_iterations(folder: PathLike) -> Table:
    """Returns iterations.csv as {column: array}, with an entry for each sweep."""
    return _load_table(folder, "iterations.csv", ["step", "sweep", "mode", "residual", "increment"])


def _is_alive(folder: PathLike) -> bool:
    try:
        with open(Path(folder) / "run.lock", "rb") as lock:
            fcntl.flock(lock, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except FileNotFoundError:
        return False
    except OSError:
        # Either the run holds the lock, or the file system has no locks and run.json must decide.
        return True
    return False


def load_summary(folder: PathLike) -> dict[str, Any]:
    """Returns run.json as a dictionary.

    Its `state` is "killed" if the file says "running" but the run is dead.
    """
    path = Path(folder) / "run.json"
    # This comes first, or a run that ends in between would look as if it was killed.
    alive = _is_alive(folder)
    try:
        summary = dict(json.loads(read_text(folder, "run.json")))
        check_version(path, summary["format_version"])
        if summary["state"] == "running" and not alive:
            summary["state"] = "killed"
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}).") from error
    return summary


def warning_kinds(summary: dict[str, Any]) -> str:
    """Returns the kinds of the run's warnings as one text, for a cell of a table."""
    return " ".join(dict.fromkeys(warning["kind"] for warning in summary.get("warnings", [])))


def optional_summary(folder: PathLike) -> dict[str, Any]:
    """Returns run.json, or an empty dictionary for a folder into which someone has copied only the tables."""
    return load_summary(folder) if (Path(folder) / "run.json").exists() else {}
