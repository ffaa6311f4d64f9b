"""Find a table's header and the look of its points, among titles, comments and blank rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, count

from app.formats.readers.messages import quoted, refusal, some
from app.formats.readers.numbers import Cell, looks_numeric
from app.formats.readers.tables.column_choices import by_place, choices_in, chosen_header
from app.formats.readers.tables.headers import (
    BOOKKEEPING,
    COORDINATES,
    MEASURES,
    Column,
    describe,
    find_named,
)
from app.formats.readers.tables.input_headers import InputHeader, input_header, is_unit
from app.formats.readers.tables.input_names import GROUND_LEVEL, LEVELS, RADIUS, request_names
from app.formats.readers.tables.limits import check_extent
from app.formats.readers.tables.rows import COMMENT_MARKS, Row, ask_each, cells_at
from app.formats.readers.tables.vocabulary import Role, Terms, words_of
from cavitymap.models.reading import ReadOptions
from solver import InputError

MOST_ROWS_ABOVE = 50
_OTHER_UNITS = Terms("gon grad radians km")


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
    inputs: dict[Column, InputHeader]  # the columns that give an input of the request, and no coordinate

    def varies(self, column: Column) -> bool:
        cells = self.numeric.get(column, [])
        return any(cell != cells[0] for cell in cells)


def find_frame(rows: Sequence[Row], options: ReadOptions, row_word: str) -> Frame:
    rows = [row for row in rows if row.cells]
    places, typical = _typical_rows(rows, row_word)
    above = rows[: rows.index(typical[0])][-MOST_ROWS_ABOVE:]
    widest = max([len(row.cells) for row in typical])
    check_extent(len(rows), max([widest, *(len(row.cells) for row in above)]))

    header = _find_header(above, typical[0], widest, options)
    units = next((row for row in above if header and row.number > header.number and _is_units(row)), None)
    headers = _with_units(_header_texts(header, typical[0]), units, places) if header else []
    headers, width = headers + [""] * (widest - len(headers)), len(headers) or len(typical[0].cells)
    columns, inputs = _with_inputs(headers, places, options)
    numeric = {columns[place]: cells_at(typical, place) for place in places}
    return Frame(rows, row_word, header, units, width, columns, typical[0], numeric, inputs)


def _with_inputs(
    headers: list[str], places: Sequence[int], options: ReadOptions
) -> tuple[list[Column], dict[Column, InputHeader]]:
    """The columns, among which those that are headed as inputs have that role if two others are left."""
    choices = by_place(choices_in(options.columns), headers)
    # A column that the caller sets aside is an input that nothing reads.
    said = {
        at: None if c.sets_aside else chosen_header(c, headers[at], request_names())
        for at, c in choices.items()
    }
    headers = [
        "Chainage" + f" ({h.unit})" * bool(h.unit) if (h := said.get(at)) and h.is_chainage else text
        for at, text in enumerate(headers)
    ]
    columns = describe(headers)
    inputs = _headed_as_inputs(columns, said)
    if not inputs:
        return columns, {}
    left = [columns[at] for at in places if at not in inputs and columns[at].role not in BOOKKEEPING]
    if len(left) < 2:
        if not (options.x_column or options.y_column or any(c.role in COORDINATES for c in left)):
            message = (
                f"This is a table of cases, with inputs such as {columns[min(inputs)]} and no points. "
                "Give it as the cases of a batch, beside an outline or a shape."
            )
            raise refusal("table_of_cases", message)
        return columns, {}
    # An initial takes its meaning from its neighbours, and N is no northing beside the modulus E.
    others = describe(["" if at in inputs else header for at, header in enumerate(headers)])
    columns = [replace(columns[at], role=Role.INPUT) if at in inputs else c for at, c in enumerate(others)]
    return columns, {columns[at]: header for at, header in inputs.items() if header}


def _headed_as_inputs(
    columns: Sequence[Column], said: dict[int, InputHeader | None]
) -> dict[int, InputHeader | None]:
    """By their places. A survey's "tolerance" or "height" is not the request's: those need a dotted path."""
    has_points = sum(column.role in COORDINATES for column in columns) >= 2
    inputs = {at: header for at, header in said.items() if not (header and header.is_chainage)}
    for column in (column for column in columns if column.place not in said):
        header = input_header(column.header)
        if (
            not (header and header.is_number)
            or header.unit is None
            or header.is_chainage
            or header.key == RADIUS
        ):
            continue
        is_physical = header.input is not None and header.input.kind == "number"
        if not (header.is_path or (is_physical and not header.key.startswith(("solver.", "profile.shape.")))):
            continue
        # A lone symbol may be a coordinate too: E is also an easting, and φ a polar angle.
        is_symbol = len(header.name) == 1 or (len(words_of(header.name)) == 1 and column.role in MEASURES)
        if not is_symbol or (has_points and (header.unit or column.role not in COORDINATES)):
            inputs[column.place] = header
    has_ground = any(header and header.key == GROUND_LEVEL for header in inputs.values())
    return {
        at: h for at, h in inputs.items() if has_ground or not h or h.said or h.key not in LEVELS.values()
    }


def _typical_rows(rows: Sequence[Row], row_word: str) -> tuple[tuple[int, ...], list[Row]]:
    """The commonest set of two or more places at which a row has numbers, and the rows that have just it."""
    if rows and _numbers_its_columns(rows[0], rows[0]):
        rows = rows[1:]
    numbered = ask_each(rows, _places_of_numbers)
    places = next((own for own, _ in Counter(numbered).most_common() if len(own) >= 2), None)
    if not places:
        raise _no_points([row for row in rows if not row.is_comment], row_word)
    return places, [row for row, own in zip(rows, numbered, strict=True) if own == places]


def _places_of_numbers(row: Row) -> tuple[int, ...]:
    return () if row.is_comment else tuple(compress(count(), map(looks_numeric, row.cells)))


def _with_units(headers: list[str], units: Row | None, places: Sequence[int]) -> list[str]:
    """As "x (mm)", if the row of units lines up with the columns of numbers."""
    if (
        units
        and len(units.cells) >= len(places) - 1
        and len(units.cells) in (len(headers), min(len(headers), places[-1] + 1))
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
    named = {str(cell): words for cell in row.cells if (words := words_of(str(cell)))}
    return bool(named) and all(
        is_unit(cell) or (len(words) == 1 and _OTHER_UNITS.among(words)) for cell, words in named.items()
    )


def _bracketed(unit: Cell) -> str:
    bare = str(unit).strip("()[]- ")
    return f"({bare})" if bare else ""
