"""Tables for the terminal and for spreadsheets."""
import csv
import re
from pathlib import Path
from typing import Mapping, Sequence

Row = Mapping[str, object]

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
# This matches where a formula could start. A spreadsheet that is set to semicolons or tabs starts a new cell
# after each of them.
FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[-=+@＝＋－＠])")


def _columns(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def markdown(rows: Sequence[Row]) -> str:
    """Returns a Markdown table. It is padded, so that it also reads well as plain text."""
    columns = _columns(rows)
    values: list[Sequence[object]] = [columns, *([row.get(name, "") for name in columns] for row in rows)]
    lines = [[f"{value:.5g}" if isinstance(value, float) else str(value).replace("|", r"\|")
              for value in line] for line in values]
    widths = [max(3, *(len(cell) for cell in column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def _as_text(value: object) -> object:
    """An apostrophe tells a spreadsheet that what follows is text, and not to be computed."""
    if not isinstance(value, str) or NUMBER.fullmatch(value):
        return value
    return FORMULA.sub(r"\1'", value)


def write_csv(path: Path, rows: Sequence[Row]) -> Path:
    with open(path, "w", newline="", encoding="utf-8") as file:
        columns, writer = _columns(rows), csv.writer(file, lineterminator="\n")
        writer.writerow(map(_as_text, columns))
        writer.writerows([_as_text(row.get(name)) for name in columns] for row in rows)
    return path
