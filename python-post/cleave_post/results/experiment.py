"""Reads a measured curve from a text file, as spreadsheets and testing machines save it."""
import codecs
import math
import re
import warnings
from collections import Counter
from pathlib import Path
from typing import Sequence

import numpy as np

from ..errors import InputError
from .arrays import Array, PathLike
from .column_names import Header, Names, is_header, numbered, read_header, shape_agrees
from .csv_form import NUMBER, Row, decimal_mark, find_separator, split_rows, tidy
from .curves import Curve

MISSING = {"", "-", "--", "na", "n/a", "nan", "null", "none", "#n/a", "#nv"}
# A row that sums up the others has one of these words in its label.
SUMMARY = re.compile(r"\b((sub)?totale?s?|sum(me)?|gesamt|mean|average|avg|mittel(wert)?|median|"
                     r"m(ax|in)(imum)?|st(d|dev|andard)|count)\b", re.I)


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


def _first_data_row(rows: list[Row], numeric: Sequence[int]) -> int:
    """Returns the index of the first row of data.

    A row with a faulty cell is data too, if it follows a header. A row like "Width;100" at the top is not.
    """
    whole = first = next(index for index, row in enumerate(rows) if set(numeric) <= set(row.numeric))
    while first > 0 and set(rows[first - 1].numeric) & set(numeric):
        first -= 1
    if first > 0 and is_header(rows[first - 1], numeric):
        return first
    return next(index for index in range(first, whole + 1) if numeric[0] in rows[index].numeric)


def _listing(names: Names) -> str:
    return ", ".join(f"{column + 1} ({name})" for column, name in names.items())


def _find(path: Path, names: Names, wanted: str | int) -> int:
    word = tidy(str(wanted)).casefold()
    found = [column for column, name in names.items() if word in (str(column + 1), name.casefold())]
    found = found or [column for column, name in names.items() if name.casefold().startswith(word)]
    if len(found) != 1:
        raise InputError(f"{path}: '{word}' does not name one column of numbers. They are {_listing(names)}.")
    return found[0]


def _undecided(path: Path, names: Names) -> InputError:
    return InputError(f"{path}: which columns are the displacement and the force? Choose them with "
                      f"--columns X,Y from {_listing(names)}.")


def _settle(path: Path, header: Header, pair: list[int],
            columns: dict[int, Array]) -> tuple[list[int], Names]:
    """Returns the two columns and all names, for a header that suggests an unusual order of columns."""
    agrees = shape_agrees(columns, pair)
    if agrees or agrees is None and header.doubt is None:
        return pair, header.names
    if header.doubt is None or agrees is None and header.is_two_sided:
        warnings.warn(f"{path}: going by their names, column {pair[0] + 1} is taken for the displacement and "
                      f"column {pair[1] + 1} for the force. If that is wrong, choose with --columns X,Y.")
        return pair, header.names
    names = numbered(list(header.names))
    if len(names) > 2:
        raise _undecided(path, header.names)
    if agrees is None:
        warnings.warn(f"{path}:{header.doubt}: this line is taken for a title, and the first column for the "
                      "displacement. If that is wrong, choose with --columns X,Y.")
    return list(names), names


def _value(path: Path, line: int, cell: str, mark: str) -> float:
    if NUMBER[mark].fullmatch(cell):
        digits = re.sub(rf"[^\d{mark}ed+-]", "", cell.lower())
        value = float(digits.replace(",", ".").replace("d", "e"))
        if math.isfinite(value):
            return value
    raise InputError(f"{path}:{line}: '{cell}' is not a number. Correct it, or delete the row.")


def _is_summary(rows: list[Row], index: int, start: int, chosen: list[int]) -> bool:
    """Returns whether a row's label sets it apart from the data, as "Total" does.

    A label in any language does so if it stands in front, where all data have a number or one other label.
    """
    row, data = rows[index], rows[start:]
    labels = [cell for column, cell in enumerate(row.cells) if column not in (*row.numeric, *chosen)]
    # A word that all rows have, as in the specimen's name "max 5 kN", sets nothing apart.
    if any(SUMMARY.search(label) and label not in data[0].cells for label in labels):
        return True
    if 0 in (*row.numeric, *chosen) or not row.cells[0] or index < start + 3:
        return False
    is_plain = all(0 in each.numeric for each in data[:3]) or (
        data[0].cells[0] != "" and all(each.cells[0] == data[0].cells[0] for each in data[:3]))
    return is_plain and sum(each.cells[0] == row.cells[0] for each in data) == 1


def _points(path: Path, rows: list[Row], start: int, chosen: list[int]) -> list[tuple[int, str]]:
    """Returns the chosen cells of the data rows, pair after pair, each with the number of its line."""
    header = [row.cells for row in rows[:start]]
    end = max(index for index, row in enumerate(rows) if set(chosen) <= set(row.numeric))
    cells, skipped, summaries = [], [], []
    for index in range(end, start, -1):
        if set(chosen) <= set(rows[index].numeric):
            if not _is_summary(rows, index, start, chosen):
                break
            summaries.append(rows[index].line)
        end = index - 1
    for index, row in enumerate(rows[start:], start):
        pair = [row.cell(column) for column in chosen]
        if row.cells in header or row.cells[0].startswith("#") and pair[0].casefold() not in MISSING:
            continue
        if row.line in summaries:
            continue
        is_footer = index > end and not re.match(r"[+-]?[.,]?\d", row.cells[0])
        if is_footer or any(cell.casefold() in MISSING for cell in pair):
            skipped.append(row.line)
        else:
            cells += [(row.line, cell) for cell in pair]
    if skipped:
        warnings.warn(f"{path}: left out {len(skipped)} row(s) without both values, from line {skipped[0]}.")
    if summaries:
        warnings.warn(f"{path}: left out a footer of {len(summaries)} labelled row(s), from line "
                      f"{summaries[-1]}. If they are points of the curve, remove their labels.")
    return cells


def load_experiment(path: PathLike, *, columns: Sequence[str | int] | None = None,
                    decimal: str | None = None, encoding: str | None = None) -> Curve:
    """Returns a measured load curve from a CSV file.

    `columns` are the displacement and the force, by name or by number from 1. `decimal` is "." or ",". What
    is not given is detected, and a file that could be read in two ways raises InputError.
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
    width = max(len(row.cells) - (separator == " " and not row.cells[-1])
                for row in rows[start:] if row.numeric == numeric)
    header = read_header(rows[:start], numeric, width, separator)
    names = header.names
    if columns is None and header.pair is None and len(names) > 2:
        raise _undecided(path, names)
    chosen = [_find(path, names, word) for word in columns] if columns else header.pair or list(names)
    cells = _points(path, rows, start, chosen)
    mark = decimal or decimal_mark(path, cells, separator)
    values = np.array([_value(path, line, cell, mark) for line, cell in cells])
    data = {chosen[0]: values[0::2], chosen[1]: values[1::2]}
    if columns is None and chosen != list(names):
        chosen, names = _settle(path, header, chosen, data)
    return Curve(data[chosen[0]], data[chosen[1]], names[chosen[0]], names[chosen[1]])
