"""Find a table's header and the look of its points, among titles, comments and blank rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, count
from typing import NamedTuple

from app.formats.readers.messages import quoted, refusal, some
from app.formats.readers.numbers import Cell, looks_numeric
from app.formats.readers.tables.headers import (
    COORDINATES,
    LENGTH_UNITS,
    MEASURES,
    Column,
    describe,
    find_named,
)
from app.formats.readers.tables.limits import check_extent
from app.formats.readers.tables.vocabulary import Terms, words_of
from cavitymap.models.reading import ReadOptions
from solver import InputError

COMMENT_MARKS = ("#", "//", "%", "!")
BROKEN_NUMBER = re.compile(r"#(N/A|[A-Z/0]++[!?]|#++)|[+-]?(nan|inf|infinity|null)", re.I)
_POINT_NUMBER = re.compile(r"#\d++")
MOST_ROWS_ABOVE = 50
_UNITS = (*LENGTH_UNITS.values(), Terms("deg degrees gon grad rad radians km"))


class Row(NamedTuple):
    """`cells` ends with one that is filled."""

    number: int
    cells: list[Cell]

    @classmethod
    def trimmed(cls, number: int, cells: list[Cell]) -> "Row":
        while cells and cells[-1] == "":
            cells.pop()
        return cls(number, cells)

    def cell(self, place: int) -> Cell:
        return self.cells[place] if place < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        first = self.cells[0]
        if not (isinstance(first, str) and first.startswith(COMMENT_MARKS)):
            return False
        # A spreadsheet's #N/A is a broken point, and #12 a point's number.
        in_a_point = BROKEN_NUMBER.fullmatch(first) or _POINT_NUMBER.fullmatch(first)
        return not (in_a_point and any(map(looks_numeric, self.cells)))


@dataclass(frozen=True)
class Frame:
    """A typical row has its numbers in the same columns as most rows do."""

    rows: list[Row]  # all that are not blank
    row_word: str  # what messages call one: Line, Row or Item
    header: Row | None
    units: Row | None  # a row of units under the header
    width: int  # of the header, or else of a typical point
    columns: list[Column]
    first_typical: Row
    numeric: dict[Column, list[Cell]]  # the columns of numbers, with their cells in the typical rows

    def varies(self, column: Column) -> bool:
        cells = self.numeric.get(column, [])
        return any(cell != cells[0] for cell in cells)


def find_frame(rows: Sequence[Row], options: ReadOptions, row_word: str) -> Frame:
    rows = [row for row in rows if row.cells]
    places, typical = _typical_rows(rows, row_word)
    above = rows[: rows.index(typical[0])][-MOST_ROWS_ABOVE:]
    widest = max(len(row.cells) for row in typical)
    check_extent(len(rows), max(len(row.cells) for row in (*above, *typical)))

    header = _find_header(above, typical[0], widest, options)
    units = next((row for row in above if header and row.number > header.number and _is_units(row)), None)
    headers = _with_units(_header_texts(header, typical[0]), units, places) if header else []
    columns = describe(headers + [""] * (widest - len(headers)))
    numeric = {columns[place]: [row.cells[place] for row in typical] for place in places}
    width = len(headers) or len(typical[0].cells)
    return Frame(rows, row_word, header, units, width, columns, typical[0], numeric)


def _typical_rows(rows: Sequence[Row], row_word: str) -> tuple[tuple[int, ...], list[Row]]:
    """The commonest set of two or more places at which a row has numbers, and the rows that have just it."""
    live = [row for row in rows if not row.is_comment and not _numbers_its_columns(row, rows[0])]
    patterns = [tuple(compress(count(), map(looks_numeric, row.cells))) for row in live]
    common = Counter(pattern for pattern in patterns if len(pattern) >= 2).most_common(1)
    if not common:
        raise _no_points(live, row_word)
    places = common[0][0]
    return places, [row for row, own in zip(live, patterns, strict=True) if own == places]


def _with_units(headers: list[str], units: Row | None, places: Sequence[int]) -> list[str]:
    """As "x (mm)", if the row of units lines up with the columns of numbers."""
    if (
        units
        and len(units.cells) >= len(places) - 1
        and len(units.cells) == min(len(headers), places[-1] + 1)
    ):
        return [f"{text} {_bracketed(units.cell(place))}".strip() for place, text in enumerate(headers)]
    return headers


def _no_points(rows: Sequence[Row], row_word: str) -> InputError:
    example = ""
    if rows:
        row = rows[len(rows) // 2]
        example = f" {row_word} {row.number} holds {some(list(map(quoted, row.cells)), 4)}."
    cure = "Give one point a row, as x and y: plain numbers such as -3.5, with any unit in the header."
    return refusal("no_points", f"No rows with two numbers were found.{example} {cure}")


def _numbers_its_columns(row: Row, first: Row) -> bool:
    """The header that pandas writes for columns without names: nothing over the index, then 0, 1."""
    return row is first and row.cells in (["", "0", "1"], ["", "0", "1", "2"], ["", 0.0, 1.0])


def _find_header(above: Sequence[Row], typical: Row, widest: int, options: ReadOptions) -> Row | None:
    """The last row above the points that names its measures, or else one of text that is just as wide."""
    if above and _numbers_its_columns(above[0], above[-1]):
        return above[0]
    width = len(typical.cells)
    texts = [row for row in above if len(row.cells) > 1 and not any(map(looks_numeric, row.cells[1:]))]
    texts = [row for row in texts if not (_is_units(row) and row is not texts[0])]
    for row in reversed(texts):
        headers = _header_texts(row, typical)
        asked = any(
            name and find_named(headers, name) is not None for name in (options.x_column, options.y_column)
        )
        # Further up, "Width and height of the tunnel" is a title.
        roles = MEASURES if row is texts[-1] or len(headers) == width else COORDINATES
        titled = sum(column.role in roles for column in describe(headers)) >= 2
        if (asked or titled) and (len(headers) == width or not row.is_comment):
            return row
    plain = [row for row in texts if len(row.cells) in (width, widest) and not looks_numeric(row.cells[0])]
    return plain[-1] if plain and not plain[-1].is_comment else None


def _header_texts(header: Row, typical: Row) -> list[str]:
    texts = [str(cell) for cell in header.cells]
    if texts[0] in COMMENT_MARKS and len(texts) > len(typical.cells):
        texts = texts[1:]
    texts[0] = texts[0].lstrip("#/%! ")
    # R names each row, but not that column.
    numbered = len(texts) == len(typical.cells) - 1 and str(typical.cells[0]) == "1"
    return ["", *texts] if numbered else texts


def _is_units(row: Row) -> bool:
    if any(map(looks_numeric, row.cells)):
        return False
    named = [words for cell in row.cells if (words := words_of(str(cell)))]
    return bool(named) and all(len(words) == 1 and any(u.among(words) for u in _UNITS) for words in named)


def _bracketed(unit: Cell) -> str:
    bare = str(unit).strip("()[]- ")
    return f"({bare})" if bare else ""
