"""Excel workbooks, new and old, and OpenDocument spreadsheets."""

import io
from dataclasses import replace

from python_calamine import CalamineWorkbook

from app.formats.readers.chainage import chainage_in
from app.formats.readers.messages import quoted, refusal, some
from app.formats.readers.model import Fields, FileSection
from app.formats.readers.numbers import Cell, looks_numeric, plain
from app.formats.readers.tables.body import cell_text
from app.formats.readers.tables.frame import Row
from app.formats.readers.tables.limits import check_extent, check_sections
from app.formats.readers.tables.read import read_table
from app.formats.readers.tables.shapes import FEWEST_POINTS
from app.formats.readers.tables.text import split_rows
from app.formats.readers.tables.workbook_size import check_size
from cavitymap.models.messages import offer, option, setting
from cavitymap.models.reading import ReadOptions
from solver import InputError, Note

_EVERY_SHEET = "*"


def read_workbook(data: bytes, options: ReadOptions, fields: Fields) -> list[FileSection]:
    sheets = _load(data, None if options.sheet == _EVERY_SHEET else options.sheet)
    tables = [name for name, rows in sheets.items() if _holds_points(rows)]
    if len(tables) <= 1:
        name = tables[0] if tables else max(sheets, key=lambda name: len(sheets[name]), default="")
        return _read_sheet(name, sheets.get(name, []), options, fields)
    if options.sheet != _EVERY_SHEET:
        message = (
            f"Several sheets hold numbers: {some(list(map(quoted, tables)))}. Choose one with "
            + option("sheet")
            + ", or if each is a section "
            + setting("sheet", _EVERY_SHEET)
            + "."
        )
        raise refusal("several_sheets", message, "sheet")
    return _every_sheet({name: sheets[name] for name in tables}, options, fields)


def _every_sheet(sheets: dict[str, list[Row]], options: ReadOptions, fields: Fields) -> list[FileSection]:
    """A sheet's name goes before its sections' own, and may give their chainage."""
    sections = []
    for name, rows in sheets.items():
        try:
            own = _read_sheet(name, rows, options, fields)
        except InputError as error:
            own = [FileSection(None, None, error)]
        for section in own:
            chainage = chainage_in(name) if section.chainage is None else section.chainage
            sections.append(replace(section, name=f"{name} {section.name or ''}".strip(), chainage=chainage))
        check_sections(len(sections))
    return sections


def _load(data: bytes, wanted: str | None) -> dict[str, list[Row]]:
    try:
        check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [_sheet_name(book.sheet_names, wanted)] if wanted else book.sheet_names
        return {name: _rows(book, name) for name in names}
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError, ImportError):
        raise
    except BaseException:  # A panic in the library's Rust is no Exception.
        message = (
            "The file is not a workbook that can be read. Remove any password, and save it as xlsx or CSV."
        )
        raise refusal("bad_workbook", message) from None


def _read_sheet(name: str, rows: list[Row], options: ReadOptions, fields: Fields) -> list[FileSection]:
    if rows and all(len(row.cells) == 1 for row in rows):
        # A CSV file opened with the wrong separator has each line in one cell.
        lines = {row.number: cell_text(row.cells[0]) for row in rows}
        rows = split_rows("\n".join(lines.get(number, "") for number in range(1, rows[-1].number + 1)))
    note = Note("sheet", f"Read the sheet {quoted(name)}.")
    return [each.then(lambda read: read.after(note)) for each in read_table(rows, options, fields, "Row")]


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
