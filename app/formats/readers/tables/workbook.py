"""Excel workbooks, new and old, and OpenDocument spreadsheets."""

import io
from dataclasses import replace
from typing import NamedTuple

from python_calamine import CalamineWorkbook

from app.formats.readers.chainage import chainage_in
from app.formats.readers.messages import quoted, refusal, some
from app.formats.readers.model import Fields, FileSection
from app.formats.readers.numbers import Cell, looks_numeric, plain
from app.formats.readers.tables.body import cell_text
from app.formats.readers.tables.cases import CaseTable, find_header, read_case_rows, understood
from app.formats.readers.tables.hidden_rows import hidden_rows
from app.formats.readers.tables.limits import check_extent, check_sections
from app.formats.readers.tables.read import read_table
from app.formats.readers.tables.rows import Row
from app.formats.readers.tables.shapes import FEWEST_POINTS
from app.formats.readers.tables.text import split_rows
from app.formats.readers.tables.workbook_size import check_size
from cavitymap.models.messages import offer, option, setting
from cavitymap.models.reading import ReadOptions
from solver import InputError, Note

_EVERY_SHEET = "*"


class _Sheet(NamedTuple):
    name: str
    rows: list[Row]
    notes: list[Note]


def read_workbook(data: bytes, options: ReadOptions, fields: Fields) -> list[FileSection]:
    sheets = _load(data, options)
    tables = [sheet for sheet in sheets if _holds_points(sheet.rows)]
    if len(tables) <= 1:
        return _read_sheet(_longest(tables or sheets), options, fields)
    if options.sheet != _EVERY_SHEET:
        message = (
            f"Several sheets hold numbers: {_names(tables)}. Choose one with "
            + option("sheet")
            + ", or if each is a section "
            + setting("sheet", _EVERY_SHEET)
            + "."
        )
        raise refusal("several_sheets", message, "sheet")
    return _every_sheet(tables, options, fields)


def read_workbook_of_cases(data: bytes, unit: object, options: ReadOptions) -> CaseTable:
    sheets = _load(data, options)
    headers = [find_header(sheet.rows) for sheet in sheets]
    # A sheet of points may name a chainage too, but not all of its headers are inputs.
    shares = [understood(header) / sum(map(bool, header.cells)) if header else 0 for header in headers]
    tables = [sheet for sheet, share in zip(sheets, shares, strict=True) if share == max(shares) > 0]
    if len(tables) > 1:
        message = f"Several sheets hold cases: {_names(tables)}. Choose one with " + option("sheet") + "."
        raise refusal("several_sheets", message, "sheet")
    sheet = _longest(tables or sheets)
    table = read_case_rows(sheet.rows, unit, options, "Row")
    return CaseTable(table.cases, (*sheet.notes, *table.notes))


def _longest(sheets: list[_Sheet]) -> _Sheet:
    return max(sheets, key=lambda sheet: len(sheet.rows), default=_Sheet("", [], []))


def _names(sheets: list[_Sheet]) -> str:
    return some([quoted(sheet.name) for sheet in sheets])


def _every_sheet(sheets: list[_Sheet], options: ReadOptions, fields: Fields) -> list[FileSection]:
    """A sheet's name goes before its sections' own, and may give their chainage."""
    sections = []
    for sheet in sheets:
        name = sheet.name
        try:
            own = _read_sheet(sheet, options, fields)
        except InputError as error:
            own = [FileSection(None, None, error)]
        for section in own:
            chainage = chainage_in(name) if section.chainage is None else section.chainage
            sections.append(replace(section, name=f"{name} {section.name or ''}".strip(), chainage=chainage))
        check_sections(len(sections))
    return sections


def _load(data: bytes, options: ReadOptions) -> list[_Sheet]:
    wanted = None if options.sheet == _EVERY_SHEET else options.sheet
    try:
        check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [_sheet_name(book.sheet_names, wanted)] if wanted else book.sheet_names
        hidden = hidden_rows(data, book.sheet_names)
        shown = {name: hidden[name].applied_to(_rows(book, name), options.hidden_rows) for name in names}
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError, ImportError):
        raise
    except BaseException:  # A panic in the library's Rust is no Exception.
        message = (
            "The file is not a workbook that can be read. Remove any password, and save it as xlsx or CSV. "
            "If it is a zip archive, unpack it and give the file inside."
        )
        raise refusal("bad_workbook", message) from None
    return [
        _Sheet(name, rows, [Note("sheet", f"Read the sheet {quoted(name)}."), *notes])
        for name, (rows, notes) in shown.items()
    ]


def _read_sheet(sheet: _Sheet, options: ReadOptions, fields: Fields) -> list[FileSection]:
    rows = sheet.rows
    if rows and all(len(row.cells) == 1 for row in rows):
        # A CSV file opened with the wrong separator has each line in one cell.
        lines = {row.number: cell_text(row.cells[0]) for row in rows}
        rows = split_rows("\n".join(lines.get(number, "") for number in range(1, rows[-1].number + 1)))
    sections = read_table(rows, options, fields, "Row")
    return [each.then(lambda read: read.after(*sheet.notes)) for each in sections]


def _sheet_name(names: list[str], wanted: str) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if name := (by_number | {name.casefold(): name for name in names}).get(wanted.strip().casefold()):
        return name
    message = f"There is no sheet {quoted(wanted)}. The sheets are {some(list(map(quoted, names)))}."
    raise refusal("no_such_sheet", message + offer("sheet"), "sheet")


def _rows(book: CalamineWorkbook, name: str) -> list[Row]:
    sheet = book.get_sheet_by_name(name)
    top, left = sheet.start or (0, 0)
    check_extent(sheet.height, 1)
    margin: list[Cell] = [""] * left
    return [
        Row.trimmed(number, margin + ["" if value == "" else _cell(value) for value in values])
        for number, values in enumerate(sheet.to_python(), top + 1)
        if values.count("") < len(values)
    ]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return plain(str(value)).strip()


def _holds_points(rows: list[Row]) -> bool:
    pairs = (row for row in rows if sum(map(looks_numeric, row.cells)) >= 2)
    return all(next(pairs, None) for _ in range(FEWEST_POINTS))
