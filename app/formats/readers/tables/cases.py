"""A table of cases: a row for each job, and a column for each input that it changes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from app.formats.readers.chainage import chainage_of
from app.formats.readers.messages import quoted, refusal, some, warning
from app.formats.readers.numbers import Cell, decimal_mark, looks_numeric
from app.formats.readers.tables.body import cell_text
from app.formats.readers.tables.frame import MOST_ROWS_ABOVE
from app.formats.readers.tables.headers import Column
from app.formats.readers.tables.input_headers import (
    DEPTH_OF_LEVEL,
    GROUND_LEVEL,
    InputHeader,
    as_depths,
    input_header,
    is_unit,
    nearest_header,
)
from app.formats.readers.tables.limits import check_sections
from app.formats.readers.tables.rows import Row
from app.formats.readers.tables.text import split_rows
from app.formats.readers.tables.vocabulary import Role
from cavitymap.models.messages import setting
from cavitymap.models.reading import ReadOptions
from solver import Note

_SEPARATORS = ("\t", ";", "|", ",")
_HEAD = 20_000
_QUOTED_CELL = re.compile(r'(?<![^\t;|,\r\n])"(?:[^"]|""){0,2000}+"')
_TOTAL = re.compile(r"(grand )?totals?:?|sum", re.I)
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)


@dataclass(frozen=True)
class CaseTable:
    """Each case goes by dotted paths, in a request's units."""

    cases: list[dict[str, Any]]
    notes: tuple[Note, ...] = ()


def rows_of_cases(content: str) -> list[Row]:
    """The header tells the separator, since a case may hold just one number."""
    # A spreadsheet quotes a cell that has a line break in it.
    content = _QUOTED_CELL.sub(lambda cell: " ".join(cell[0].splitlines()), content)

    def merit(separator: str) -> tuple[int, int]:
        header = find_header(split_rows(content[:_HEAD], separator))
        return (understood(header), len(header.cells)) if header else (0, 0)

    return split_rows(content, max(_SEPARATORS, key=merit))


def find_header(rows: Sequence[Row]) -> Row | None:
    """Of the first rows, the one that names the most inputs. Titles may stand above it."""
    texts = [row for row in rows[:MOST_ROWS_ABOVE] if row.cells and not any(map(looks_numeric, row.cells))]
    return max(texts, key=lambda row: (understood(row), len(row.cells)), default=None)


def understood(header: Row) -> int:
    return sum(input_header(cell_text(cell)) is not None for cell in header.cells)


def read_case_rows(rows: Sequence[Row], unit: object, options: ReadOptions, row_word: str) -> CaseTable:
    """`unit` is the outline's, into which lengths are turned if their headers have another."""
    header = find_header(rows)
    below = [row for row in rows if header and row.number > header.number and row.cells]
    texts = [cell_text(cell) for cell in header.cells] if header else []
    if below and all(is_unit(cell_text(cell)) or cell in ("", "-") for cell in below[0].cells):
        units = below.pop(0)
        texts = [f"{text} ({own})" if (own := _unit_at(units, at)) else text for at, text in enumerate(texts)]
    body = [row for row in below if not row.is_comment]
    if not body:
        message = (
            'No cases were found. Give a row of headers, such as "chainage" and "cover", then the cases.'
        )
        raise refusal("no_cases", message)
    check_sections(len(body))
    columns = _columns(texts, body)
    numeric = [(row.number, row.cell(c.place)) for row in body for c, own in columns.items() if own.is_number]
    mark = options.decimal or decimal_mark(numeric, row_word)
    reader = _CaseReader(columns, mark, unit, row_word)
    cases = [reader.case(row) for row in body]
    notes = [*reader.notes(body), *_mark_notes(mark, [cell for _, cell in numeric], options)]
    passed_over = [row for row in rows if row.cells and header and row.number < header.number]
    if skipped := [row.number for row in (*passed_over, *(row for row in below if row.is_comment))]:
        notes.append(Note("rows_skipped", f"Skipped as no cases: {row_word.lower()} {some(skipped, 10)}."))
    return CaseTable(cases, tuple(notes))


def _unit_at(units: Row, place: int) -> str:
    return cell_text(units.cell(place)).strip("()[]- ")


def _columns(texts: Sequence[str], body: Sequence[Row]) -> dict[Column, InputHeader]:
    columns: dict[Column, InputHeader] = {}
    for place in range(max(len(texts), *(len(row.cells) for row in body))):
        column = Column(place, texts[place] if place < len(texts) else "", [], Role.INPUT)
        if column.header:
            columns[column] = _header_of(column, columns)
        elif filled := next((row for row in body if row.cell(place) != ""), None):
            message = (
                f"There is no header over {quoted(filled.cell(place))} in {column}. Give the column one, or "
                "remove it. With decimal commas, separate the columns with semicolons."
            )
            raise refusal("unknown_input", message)
    keys = {header.key for header in columns.values()}
    if GROUND_LEVEL not in keys and (levels := [c for c, h in columns.items() if h.key in DEPTH_OF_LEVEL]):
        message = f'The level in {levels[0]} gives a depth only beside a column "ground level". Add one.'
        raise refusal("unknown_input", message)
    return columns


def _header_of(column: Column, earlier: dict[Column, InputHeader]) -> InputHeader:
    if (header := input_header(column.header)) is None:
        message = (
            f"The header of {column} is not understood. The nearest name is {nearest_header(column.header)}. "
            'To keep a column of your own with each job, start its header with "metadata.".'
        )
        raise refusal("unknown_input", message)
    if header.factor() is None:
        message = f"The unit of {column} is not one for {header.label}. Give it in {header.own_unit}."
        raise refusal("bad_unit", message)
    if twin := next((other for other, its in earlier.items() if its.key == header.key), None):
        raise refusal("given_twice", f"Both {twin} and {column} give {header.label}. Remove one of them.")
    return header


def _mark_notes(mark: str, cells: Sequence[Cell], options: ReadOptions) -> Iterator[Note]:
    if mark != "," or options.decimal:
        return
    message = "Read the comma as the decimal mark."
    marked = [cell for cell in cells if isinstance(cell, str) and "," in cell]
    if all(len(cell.rpartition(",")[2]) == 3 and not cell.startswith("0,") for cell in marked):
        doubt = f" If it separates thousands in {quoted(marked[0])}, " + setting("decimal", ".") + "."
        yield warning("decimal_comma", message + doubt)
    else:
        yield Note("decimal_comma", message)


@dataclass(frozen=True)
class _CaseReader:
    columns: dict[Column, InputHeader]
    mark: str
    unit: object
    row_word: str

    def case(self, row: Row) -> dict[str, Any]:
        """An empty cell leaves the base as it is."""
        if _TOTAL.fullmatch(label := cell_text(row.cells[0])):
            message = f"{quoted(label)} looks like a summary, not a case. Remove it, or start it with #."
            raise refusal("bad_row", f"{self.row_word} {row.number}: {message}")
        filled = {column: header for column, header in self.columns.items() if row.cell(column.place) != ""}
        values = {header.key: self._value(row, column, header) for column, header in filled.items()}
        levels = [header.key in values for header in self.columns.values() if header.key in DEPTH_OF_LEVEL]
        if levels and any(levels) != (GROUND_LEVEL in values):
            message = "a depth needs both the ground level and the tunnel's own level. Fill in the empty one."
            raise refusal("bad_row", f"{self.row_word} {row.number}: {message}")
        return as_depths(values)

    def notes(self, body: Sequence[Row]) -> Iterator[Note]:
        read = some([f"{header.label} from {column}" for column, header in self.columns.items()])
        yield Note("cases", f"Read the cases with {read}.")
        for column, header in self.columns.items():
            numbers = (header.number(row.cell(column.place), self.mark) for row in body)
            yield from header.doubts(column, [number for number in numbers if number is not None])
            blank = [row.number for row in body if row.cell(column.place) == ""]
            if header.is_number and 0 < len(blank) < len(body):
                where = f"{self.row_word.lower()} {some(blank, 5)}"
                yield Note("cases", f"The base's value holds where {column} is empty: {where}.")
        numeric = [column.place for column, header in self.columns.items() if header.is_number]
        if numeric and (bare := [row.number for row in body if all(row.cell(at) == "" for at in numeric)]):
            message = (
                f"There is no number in {self.row_word.lower()} {some(bare, 5)}, so the base's are used. "
                "If that is a remark and no case, start it with #."
            )
            yield warning("cases", message)
        keys = {header.key for header in self.columns.values()}
        if GROUND_LEVEL in keys and keys.isdisjoint((*DEPTH_OF_LEVEL, *DEPTH_OF_LEVEL.values())):
            message = (
                "The ground level is a y in the outline's coordinates, where a shape has its invert at 0. "
                'If the levels have another datum, add a column "axis level" or "crown level".'
            )
            yield Note("ground_datum", message)

    def _value(self, row: Row, column: Column, header: InputHeader) -> Any:
        cell, kind = row.cell(column.place), header.input.kind if header.input else None
        text = cell_text(cell)
        value: Any
        if header.key == "chainage":
            value, wanted = chainage_of(cell, self.mark), "a chainage, such as 120 or 12+340"
        elif header.is_number:
            number = header.number(cell, self.mark)
            value, wanted = number and header.converted(number, self.unit), "a number"
            value = int(value) if kind == "integer" and value is not None and value.is_integer() else value
        elif kind == "boolean":
            value, wanted = _TRUTHS.get(text.casefold()), "yes or no"
        elif header.input and kind == "choice":
            choices = header.input.choices
            spellings = {str(name).casefold(): c.value for c in choices for name in (c.label, c.value)}
            value, wanted = spellings.get(text.casefold()), f"one of {some([c.value for c in choices])}"
        else:
            return text
        if value is None:
            where = f"{self.row_word} {row.number}: {column}"
            raise refusal("bad_row", f"{where} is {quoted(cell)}. Give {wanted}, or leave it empty.")
        return value
