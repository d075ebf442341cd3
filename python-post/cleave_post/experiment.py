"""Reads a measured curve from a text file, as spreadsheets and testing machines save it."""
import codecs
import math
import re
import warnings
from collections import Counter
from pathlib import Path
from typing import Sequence

import numpy as np

from .csv_form import NUMBER, Row, decimal_mark, find_separator, split_rows, tidy
from .curves import Curve
from .errors import InputError
from .results import PathLike

MISSING = {"", "-", "--", "na", "n/a", "nan", "null", "none", "#n/a", "#nv"}
FORCE_NAME = re.compile(r"force|load|kraft|last\b|charge|carga|fuerza|forza|_f[xyz]$|\b[kmd]?n\b", re.I)
DISPLACEMENT_NAME = re.compile(
    r"displ|d[eé]plac|desplaz|spost|defle|exten|stroke|cmod|weg\b|verschieb|_u[xyz]$|\b[mcμu]m\b", re.I)


def _decode(path: Path, encoding: str | None) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from error
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a spreadsheet's own format. Save it as CSV.")
    if encoding is None:
        if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            encoding = "utf-32"
        elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            encoding = "utf-16"
        elif data.count(0) > len(data) // 4:
            encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except (LookupError, UnicodeDecodeError) as error:
        if encoding:
            raise InputError(f"cannot read {path} as {encoding} ({error}). Name its encoding with "
                             "--encoding.") from error
    # Digits are the same in every code page, so only the names can come out wrong.
    warnings.warn(f"{path} is not UTF-8, and is read as Windows-1252; --encoding names another.")
    return data.decode("cp1252", errors="replace")


def _is_header(row: Row, numeric: Sequence[int]) -> bool:
    return not set(row.numeric) & set(numeric) and sum(bool(row.cell(column)) for column in numeric) >= 2


def _first_data_row(rows: list[Row], numeric: Sequence[int]) -> int:
    """Rows with a faulty cell are data too, if they follow a header; "Width;100" at the top is not."""
    whole = first = next(index for index, row in enumerate(rows) if set(numeric) <= set(row.numeric))
    while first > 0 and set(rows[first - 1].numeric) & set(numeric):
        first -= 1
    if first > 0 and _is_header(rows[first - 1], numeric):
        return first
    return next(index for index in range(first, whole + 1) if numeric[0] in rows[index].numeric)


def _names(above: list[Row], numeric: Sequence[int]) -> dict[int, str]:
    """Column names from the rows over the data: a header, and perhaps a row of units under it."""
    header: list[Row] = []
    for row in reversed(above[-2:]):
        if not _is_header(row, numeric):
            break
        header.insert(0, row)
    return {column: " ".join(row.cell(column) for row in header).strip("#% ") or f"column {column + 1}"
            for column in numeric}


def _choose(path: Path, names: dict[int, str], wanted: Sequence[str | int] | None) -> list[int]:
    listing = ", ".join(f"{column + 1} ({name})" for column, name in names.items())
    if wanted is not None:
        chosen = []
        for word in (tidy(str(word)).casefold() for word in wanted):
            found = [column for column, name in names.items() if word in (str(column + 1), name.casefold())]
            found = found or [column for column, name in names.items() if name.casefold().startswith(word)]
            if len(found) != 1:
                raise InputError(f"{path}: '{word}' does not name one column of numbers. They are {listing}.")
            chosen += found
        return chosen
    forces = [column for column, name in names.items() if FORCE_NAME.search(name)]
    displacements = [column for column, name in names.items() if DISPLACEMENT_NAME.search(name)]
    forces = [column for column in forces if column not in displacements]
    if len(forces) == len(displacements) == 1:
        return displacements + forces
    if len(names) > 2:
        raise InputError(f"{path}: which columns are the displacement and the force? Choose them with "
                         f"--columns X,Y from {listing}.")
    first, second = names
    return [second, first] if forces == [first] or displacements == [second] else [first, second]


def _value(path: Path, line: int, cell: str, mark: str) -> float:
    if NUMBER[mark].fullmatch(cell):
        digits = re.sub(rf"[^\d{mark}ed+-]", "", cell.lower())
        value = float(digits.replace(",", ".").replace("d", "e"))
        if math.isfinite(value):
            return value
    raise InputError(f"{path}:{line}: '{cell}' is not a number. Correct it, or delete the row.")


def _points(path: Path, rows: list[Row], start: int, chosen: list[int]) -> list[tuple[int, str]]:
    """The chosen cells of the data rows, pair after pair, each with its line."""
    header = [row.cells for row in rows[:start]]
    end = max(index for index, row in enumerate(rows) if set(chosen) <= set(row.numeric))
    cells, skipped = [], []
    for index, row in enumerate(rows[start:], start):
        pair = [row.cell(column) for column in chosen]
        if row.cells in header or row.cells[0].startswith("#") and pair[0].casefold() not in MISSING:
            continue
        is_footer = index > end and not re.match(r"[+-]?[.,]?\d", row.cells[0])
        if is_footer or any(cell.casefold() in MISSING for cell in pair):
            skipped.append(row.line)
        else:
            cells += [(row.line, cell) for cell in pair]
    if skipped:
        warnings.warn(f"{path}: left out {len(skipped)} row(s) without both values, from line {skipped[0]}.")
    return cells


def load_experiment(path: PathLike, *, columns: Sequence[str | int] | None = None,
                    decimal: str | None = None, encoding: str | None = None) -> Curve:
    """A measured load curve from a CSV file.

    `columns` are the displacement and the force, by name or by number from 1. `decimal` is "." or ",".
    What is not given is detected, and a file that could be read in two ways raises InputError.
    """
    path = Path(path)
    if columns is not None and len(columns) != 2:
        raise InputError("--columns takes two names or numbers: the displacement and the force, as in 1,3.")
    if decimal not in (None, *NUMBER):
        raise InputError(f"the decimal mark is '.' or ',', not {decimal!r}.")
    text = _decode(path, encoding).lstrip("\ufeff")
    no_curve = InputError(f"{path} holds no two columns of numbers. A curve needs a row for each point, with "
                          "the displacement and the force as plain numbers, without units.")
    separator = find_separator(text)
    if separator is None:
        raise no_curve
    rows = split_rows(text, separator)
    # A preamble can hold numbers too, but not in the pattern that most rows have.
    patterns = Counter(row.numeric for row in rows if len(row.numeric) >= 2)
    if not patterns:
        raise InputError(f"{path} is not a CSV file: look for a quote that is never closed.")
    if patterns.total() < 2:
        raise no_curve
    numeric = patterns.most_common(1)[0][0]
    start = _first_data_row(rows, numeric)
    names = _names(rows[:start], numeric)
    chosen = _choose(path, names, columns)
    cells = _points(path, rows, start, chosen)
    mark = decimal or decimal_mark(path, cells, separator)
    values = np.array([_value(path, line, cell, mark) for line, cell in cells])
    return Curve(values[0::2], values[1::2], names[chosen[0]], names[chosen[1]])
