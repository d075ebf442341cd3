"""Identifies the displacement and the force of a measured curve by the text above its numbers.

That text may be a header, or a title that happens to mention a load or a length. It therefore swaps the
columns without a warning only if it reads like a header, or if the numbers confirm it.
"""
import re
from dataclasses import dataclass
from typing import Mapping, Sequence

import numpy as np

from .arrays import Array
from .csv_form import Row

FORCE_WORD = re.compile(r"force|load|kraft|last\b|charge|carga|fuerza|forza|_f[xyz]$", re.I)
DISPLACEMENT_WORD = re.compile(
    r"displ|d[eé]plac|desplaz|spost|defle|exten|stroke|cmod|weg\b|verschieb|_u[xyz]$", re.I)
FORCE_UNIT = re.compile(r"\b[kmd]?n\b", re.I)
DISPLACEMENT_UNIT = re.compile(r"\b[mcμu]m\b", re.I)
UNIT = r"(?:[kmd]?n|[mcμun]?m|m?s|sec|min|h|[kmg]?pa|kgf?|lbf?|kips?|inch|in|m?v|°c|%|-)"
BRACKETS = r"\(.*?\)|\[.*?\]|<.*?>"
UNIT_CELL = re.compile(rf"{BRACKETS}|(?:in |/ ?)?{UNIT}(?:/{UNIT}\d?)?", re.I)
# "50 mm" or "2 mm/min" says how large something is, and not what a column holds.
MEASURE = re.compile(rf"(?<![^\W\dx])\d+(?:[.,]\d+)? ?{UNIT}(?:/{UNIT})?(?!\w)", re.I)
TITLE_WORD = re.compile(r"\b(?:test(?! (?:force|load|time))|specimen|sample|series|date|rate|speed|probe|"
                        r"essai|ensayo|prova)\b|versuch|prüfung", re.I)

Names = dict[int, str]


def is_header(row: Row, numeric: Sequence[int]) -> bool:
    """Returns whether the row could be a header of these columns."""
    return not set(row.numeric) & set(numeric) and sum(bool(row.cell(column)) for column in numeric) >= 2


def _aligned(row: Row, separator: str, width: int) -> Row:
    """Rejoins cells that belong to one column. Blanks split "# Load (N)" into three cells, for example."""
    if separator != " " or sum(map(bool, row.cells)) <= width:
        return row
    cells: list[str] = []
    for cell in row.cells[row.cells[0] in ("#", "%"):]:
        # Such an s is a symbol, and not the unit of seconds.
        is_symbol = cell == "s" and cells[-1:] and not cells[-1].endswith((" in", "/"))
        if cells and (UNIT_CELL.fullmatch(cell) or cell == "/") and not is_symbol:
            cells[-1] += f" {cell}"
        else:
            cells.append(cell)
    return Row(row.line, cells, ()) if sum(map(bool, cells)) >= width else row


def _roles(names: Names) -> tuple[list[int], list[int]]:
    """Returns the columns that may be displacements, and those that may be forces."""
    def having(word: re.Pattern[str], unit: re.Pattern[str]) -> list[int]:
        return [column for column, name in names.items()
                if word.search(name) or unit.search(MEASURE.sub("", name))]

    displacements = having(DISPLACEMENT_WORD, DISPLACEMENT_UNIT)
    return displacements, [column for column in having(FORCE_WORD, FORCE_UNIT) if column not in displacements]


def _pair(names: Names) -> list[int] | None:
    displacements, forces = _roles(names)
    if len(displacements) == len(forces) == 1:
        return displacements + forces
    if len(names) == 2 and len(displacements) == 1:
        return displacements + [column for column in names if column not in displacements]
    if len(names) == 2 and len(forces) == 1:
        return [column for column in names if column not in forces] + forces
    return None


def _has_word(name: str) -> bool:
    return bool(FORCE_WORD.search(name) or DISPLACEMENT_WORD.search(name))


def _is_quantity(name: str) -> bool:
    """This holds for "F", "s in mm", "Travel (mm)" and "Standard force", not for "Beam" or "span in mm"."""
    words = [word for word in re.findall(r"[^\W\d_]+", re.sub(BRACKETS, "", name))
             if not UNIT_CELL.fullmatch(word)]
    if _has_word(name):
        return len(words) <= 3
    return all(len(word) <= 2 for word in words) or len(words) <= 2 and bool(re.search(BRACKETS, name))


def _reads_as_title(names: Names) -> bool:
    hinted = [names[column] for columns in _roles(names) for column in columns]
    # A unit alone says little, so the other name must then be that of a quantity too.
    if len(names) == 2 and hinted and not any(map(_has_word, hinted)):
        hinted = list(names.values())
    return not all(map(_is_quantity, hinted)) or any(
        TITLE_WORD.search(name) or MEASURE.search(name) and not _is_quantity(MEASURE.sub("", name))
        for name in names.values())


@dataclass(frozen=True)
class Header:
    names: Names
    pair: list[int] | None  # the displacement and the force, if the names tell
    doubt: int | None  # the line that the names come from, if it may be a title

    @property
    def is_two_sided(self) -> bool:
        """Whether the names identify both the displacement and the force."""
        return all(len(columns) == 1 for columns in _roles(self.names))


def numbered(columns: Sequence[int]) -> Names:
    return {column: f"column {column + 1}" for column in columns}


def _joined(rows: Sequence[Row], numeric: Sequence[int]) -> Names:
    return {column: " ".join(row.cell(column) for row in rows).strip("#% ") or name
            for column, name in numbered(numeric).items()}


def read_header(above: Sequence[Row], numeric: Sequence[int], width: int, separator: str) -> Header:
    """Reads the header from the last row above the data, and from the row before it if that belongs to it.

    `width` is the number of columns in the data.
    """
    rows = [_aligned(row, separator, width) for row in above[-2:]]
    if not rows or not is_header(rows[-1], numeric):
        return Header(numbered(numeric), None, None)

    def is_title(row: Row) -> bool:
        return any(row.cells[width:]) or _reads_as_title(_joined([row], numeric))

    upper, lower = rows[0], rows[-1]
    own = _joined([lower], numeric)
    if upper is not lower and is_header(upper, numeric):
        has_units = all(UNIT_CELL.fullmatch(lower.cell(column) or "-") for column in numeric)
        if not is_title(upper) or has_units and not _pair(own):
            names = _joined(rows, numeric)
            source = lower if _pair(own) else upper
            return Header(names, _pair(own) or _pair(names), source.line if is_title(source) else None)
    return Header(own, _pair(own), lower.line if is_title(lower) else None)


def _drop(values: Array) -> float:
    """Returns the deepest fall below an earlier value, as a share of the largest value."""
    sizes = np.abs(values)
    return float((np.maximum.accumulate(sizes) - sizes).max(initial=0) / max(sizes.max(initial=0), 1e-300))


def shape_agrees(columns: Mapping[int, Array], pair: Sequence[int]) -> bool | None:
    """Returns whether the pair looks like a test to failure, or None if the curve's shape does not tell.

    In such a test the displacement grows while the force rises and then falls.
    """
    displacement, force = (_drop(columns[column]) for column in pair)
    if max(displacement, force) < 0.1 or min(displacement, force) > 0.02:
        return None
    return force > displacement
