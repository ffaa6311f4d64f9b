"""CSV in which numbers keep every bit and text stays text in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Literal

from pydantic_core import to_json

# `semicolon` goes with decimal commas, as Excel expects in much of the world.
Dialect = Literal["comma", "semicolon"]
Cell = str | int | float | bool | None

SEPARATORS: dict[Dialect, str] = {"comma": ",", "semicolon": ";"}
LINE_END = "\r\n"
_DECIMAL_COMMAS = bytes.maketrans(b",.", b";,")

# A spreadsheet set to another separator ignores our quotes and starts a cell after any separator, so those
# places are guarded too. A pair such as "(1.5, -3)" in a message is left alone: a spaced sign runs nothing.
# It is linear: no look-ahead but the first can pass a separator, and none gives back what it has read.
_FORMULA_START = re.compile(r'^(?=[\s"]*+[=+\-@＝＋－＠])|(?<=[,;\t\r\n])(?="*+[=+\-@]|[ "]*+=)')
# Spreadsheets cut a cell at some control characters, and UTF-8 cannot hold a lone surrogate.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")


def csv_table(header: Sequence[str], rows: Iterable[Sequence[Cell]], dialect: Dialect) -> bytes:
    return csv_lines([header], dialect) + csv_lines(rows, dialect)


def csv_lines(rows: Iterable[Sequence[Cell]], dialect: Dialect) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=SEPARATORS[dialect], lineterminator=LINE_END)
    writer.writerows([_spell(cell, dialect) for cell in row] for row in rows)
    return text.getvalue().encode()


def number_lines(rows: list[list[float]], dialect: Dialect) -> bytes:
    """Rows of numbers alone, ten times as fast as `csv_lines`. One that is not finite is an empty cell."""
    if not rows:
        return b""
    text = to_json(rows, inf_nan_mode="null")[2:-2].replace(b"null", b"")
    text = text.replace(b"],[", LINE_END.encode()) + LINE_END.encode()
    return text.translate(_DECIMAL_COMMAS) if dialect == "semicolon" else text


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text)


def _spell(cell: Cell, dialect: Dialect) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float):
        digits = repr(float(cell))
        return digits.replace(".", ",") if dialect == "semicolon" else digits
    if isinstance(cell, str):
        return _FORMULA_START.sub("'", printable(cell))
    return str(cell).lower()
