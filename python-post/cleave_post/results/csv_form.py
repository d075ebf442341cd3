"""Guesses a CSV file's separator and decimal mark.

cleave follows the same rules for load tables, and tests/input/csv_forms.txt holds both to them.
"""
import csv
import io
import itertools
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError

# These are in order of preference, because blanks may pad any separator and commas may be decimal marks.
SEPARATORS = (";", "\t", "|", " ", ",")
SAMPLE_LINES = 1000


def _number_pattern(decimal: str) -> re.Pattern[str]:
    group = "," if decimal == "." else "."
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[ed][+-]?\d+)?", re.I)


NUMBER = {decimal: _number_pattern(decimal) for decimal in ".,"}


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    numeric: tuple[int, ...]  # the cells that hold a number

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def tidy(cell: str) -> str:
    cell = unicodedata.normalize("NFKC", cell).replace("\u2212", "-")
    cell = re.sub("[\ufeff\u200b\x1a\0]", "", cell).strip()
    return " ".join(re.sub(r'^(?:="(.*)"|\'(.*?)\'?)$', r"\1\2", cell).split())


def split_rows(text: str, separator: str) -> list[Row]:
    """Returns the rows that are not empty. A separator of " " stands for any run of blanks."""
    if separator != "\t":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows = []
    try:
        for raw in reader:
            cells = [tidy(cell) for cell in raw]
            numeric = tuple(column for column, cell in enumerate(cells)
                            if NUMBER["."].fullmatch(cell) or NUMBER[","].fullmatch(cell))
            if any(cells):
                rows.append(Row(reader.line_num, cells, numeric))
    except csv.Error:
        return []
    return rows


def _starts_like_a_number(row: Row) -> bool:
    return next(cell for cell in row.cells if cell)[0] in "0123456789+-.,"


def _splits_cleanly(row: Row, rival: str) -> bool:
    """Returns whether the numbers share a decimal mark, and the rival separator occurs only inside them."""
    if rival == "," and "," not in "".join(row.cells):
        return False  # the row does not show that commas are decimal marks
    if any(cell.endswith(rival) or rival in cell and column not in row.numeric
           for column, cell in enumerate(row.cells)):
        return False
    return any(all(pattern.fullmatch(row.cells[column]) for column in row.numeric)
               for pattern in NUMBER.values())


class _Fit(NamedTuple):
    """How well a separator fits a group of rows that have their first two numbers in the same columns."""

    score: int = 0
    clean_rows: int = 0


def _fit(sample: str, separator: str) -> _Fit:
    """Returns the fit of the best group of rows.

    Titles can hold numbers too, so a row that starts with a word counts for less, and so does a lone row.
    """
    groups: dict[tuple[int, ...], list[Row]] = {}
    for row in split_rows(sample, separator) if separator in sample else []:
        if len(row.numeric) >= 2 and not row.cells[0].startswith("#"):
            groups.setdefault(row.numeric[:2], []).append(row)
    return max((_Fit(sum(4 if _starts_like_a_number(row) else 1 for row in rows) if len(rows) > 1 else 1,
                     sum(_splits_cleanly(row, " " if separator == "," else ",") for row in rows))
                for rows in groups.values()), default=_Fit())


def _sample_separator(sample: str) -> str | None:
    fits = {separator: _fit(sample, separator) for separator in SEPARATORS}
    fitting = [separator for separator, fit in fits.items() if 2 * fit.score > max(fits.values()).score]
    if fitting == [" ", ","]:  # "0,5 1,5" and "0, 5" both fit either separator
        return " " if fits[" "].clean_rows >= max(fits[","].clean_rows, 2) else ","
    return fitting[0] if fitting else None


def find_separator(text: str) -> str | None:
    """Returns the first separator whose rows of two or more numbers score over half of the best score."""
    lines = io.StringIO(text, newline=None)
    while sample := "".join(itertools.islice(lines, SAMPLE_LINES)):
        if separator := _sample_separator(sample):
            return separator
    return None


def decimal_mark(path: Path, cells: list[tuple[int, str]], separator: str) -> str:
    """Returns the decimal mark under which every cell is a number.

    1,250 fits both marks. If no cell decides, the mark is the usual one: a comma if semicolons separate the
    cells, and otherwise a point. A cell with the other mark is then refused.
    """
    proof: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        marks = [mark for mark in NUMBER if NUMBER[mark].fullmatch(cell)]
        if len(marks) == 1:
            proof.setdefault(marks[0], (line, cell))
    if len(proof) == 2:
        raise InputError(f"{path}: line {proof['.'][0]} has a decimal point ({proof['.'][1]}) and line "
                         f"{proof[','][0]} a decimal comma ({proof[','][1]}). Use one throughout.")
    if proof:
        return next(iter(proof))
    usual, other = (",", ".") if separator == ";" else (".", ",")
    for line, cell in cells:
        if other in cell and NUMBER[usual].fullmatch(cell):
            raise InputError(f"{path}:{line}: {cell} may have a decimal mark or a thousands separator. Say "
                             "which with --decimal point or --decimal comma.")
    return usual
