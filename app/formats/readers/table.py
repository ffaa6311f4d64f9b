"""Points from rows of cells, past titles, headers, comments and blank rows. No row is dropped unseen."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from app.formats.readers.columns import named, pick_columns, role
from app.formats.readers.model import Reading, ReadOptions, quoted, refusal
from app.formats.readers.numbers import Cell, decimal_mark, looks_numeric, parse
from solver import InputError, Note

COMMENT_MARKS = ("#", "//", "%", "!")
_BROKEN = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+)|[+-]?(nan|inf|infinity)", re.I)
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|count|min|max)\b", re.I)


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        return max((column + 1 for column, cell in enumerate(self.cells) if cell != ""), default=0)


def read_table(rows: Sequence[Row], options: ReadOptions, unit: str = "Line") -> Reading:
    rows = [row for row in rows if row.width]
    live = [row for row in rows if not _is_comment(row)]
    shapes = [tuple(c for c, cell in enumerate(row.cells) if looks_numeric(cell)) for row in live]
    common = Counter(shape for shape in shapes if len(shape) >= 2).most_common(1)
    if not common:
        raise refusal("no_points", "No rows with two numbers were found. Give one point a row, as x and y.")
    shape = common[0][0]
    typical = [row for row, own in zip(live, shapes, strict=True) if own == shape]
    header = _find_header([row for row in rows if row.number < typical[0].number], typical[0], options)
    headers = _header_texts(header, typical[0]) if header else []
    columns = pick_columns(
        headers, {column: [row.cells[column] for row in typical] for column in shape}, options
    )

    def has_coordinate(row: Row) -> bool:
        cells = [row.cell(column) for column in columns[:2]]
        return any(looks_numeric(cell) or _BROKEN.fullmatch(str(cell)) for cell in cells)

    body = [row for row in live if not header or (row.number > header.number and row.cells != header.cells)]
    # Above the points, a row with a number where a coordinate belongs is a point unless its shape says not.
    starts = (
        at
        for at, row in enumerate(body)
        if row is typical[0]
        or (has_coordinate(row) and (header or _could_be_point(row, typical[0], columns)))
    )
    first = next(starts, 0)
    last = max((at for at, row in enumerate(body) if has_coordinate(row)), default=len(body))
    notes = []
    if skipped := [*body[:first], *body[last + 1 :]]:
        where = ", ".join(str(row.number) for row in skipped[:10])
        where += " and more" if len(skipped) > 10 else ""
        notes.append(Note("rows_skipped", f"Skipped as text around the points: {unit.lower()} {where}."))
    body = body[first : last + 1]

    cells = [(row.number, row.cell(column)) for row in body for column in columns]
    mark = options.decimal or decimal_mark(cells, unit)
    if mark == "," and not options.decimal:
        notes.append(Note("decimal_comma", "Read the comma as the decimal mark."))
    width = max(len(headers) or typical[0].width, max(columns) + 1)
    values = [_values(row, columns, mark, width, unit) for row in body]
    profile: dict[str, object] = {"points": [value[:2] for value in values]}
    if len(columns) == 3:
        profile["bulges"] = [value[2] for value in values]
    return Reading({"profile": profile}, tuple(notes))


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    # A spreadsheet's #N/A is a broken point, and #12 a point's number.
    marked = isinstance(first, str) and first.startswith(COMMENT_MARKS)
    in_a_point = _BROKEN.fullmatch(str(first)) or re.fullmatch(r"#\d+", str(first))
    return marked and not (in_a_point and any(map(looks_numeric, row.cells)))


def _could_be_point(row: Row, typical: Row, columns: Sequence[int]) -> bool:
    both = all(looks_numeric(row.cell(column)) for column in columns[:2])
    wordy = any(re.match(r"[^\W\d]{4}", str(row.cell(column))) for column in columns[:2])
    return both or (row.width <= typical.width and not wordy)


def _find_header(above: Sequence[Row], typical: Row, options: ReadOptions) -> Row | None:
    """The last row above the points that names a coordinate, or else one of text that is just as wide."""
    texts = [row for row in above[-50:] if row.width > 1 and not any(map(looks_numeric, row.cells[1:]))]
    for row in reversed(texts):
        headers = _header_texts(row, typical)
        asked = any(
            name and named(headers, name) is not None for name in (options.x_column, options.y_column)
        )
        titled = sum(role(header) is not None for header in headers) >= 2
        if (asked or titled) and (len(headers) == typical.width or not _is_comment(row)):
            return row
    plain = [row for row in texts if row.width == typical.width and not any(map(looks_numeric, row.cells))]
    return plain[-1] if plain and not _is_comment(plain[-1]) else None


def _header_texts(header: Row, typical: Row) -> list[str]:
    texts = [str(cell) for cell in header.cells[: header.width]]
    if texts[0] in COMMENT_MARKS and len(texts) > typical.width:
        texts = texts[1:]
    texts[0] = texts[0].lstrip("#/%! ")
    # R names each row, but not that column.
    numbered = len(texts) == typical.width - 1 and str(typical.cells[0]) == "1"
    return ["", *texts] if numbered else texts


def _values(row: Row, columns: Sequence[int], mark: str, width: int, unit: str) -> list[float]:
    def bad(cause: str) -> InputError:
        return refusal("bad_row", f"{unit} {row.number}: {cause}")

    if row.width > width and any(map(looks_numeric, row.cells[width:])):
        raise bad(
            f"there are {row.width} cells where {width} were expected. Remove the extra numbers; if they "
            "come from decimal commas, separate the columns with semicolons."
        )
    if isinstance(label := row.cells[0], str) and _SUMMARY.match(label):
        raise bad(f"{quoted(label)} looks like a summary, not a point. Remove it, or start it with #.")
    values = []
    for name, column in zip(("x", "y", "the bulge"), columns, strict=False):
        cell = row.cell(column)
        value = 0.0 if cell == "" and name == "the bulge" else parse(cell, mark)
        if value is None:
            found = "empty" if cell == "" else f"{quoted(cell)}, not a number with the decimal mark {mark!r}"
            raise bad(
                f"{name} (column {column + 1}) is {found}. Correct it, or start the row with # to skip it."
            )
        values.append(value)
    return values
