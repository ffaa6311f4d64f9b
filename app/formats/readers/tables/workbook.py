"""The sections in a workbook: Excel's, new or old, or an OpenDocument spreadsheet."""

from dataclasses import replace

from app.formats.readers.chainage import chainage_in
from app.formats.readers.messages import quoted, refusal, some
from app.formats.readers.model import Fields, FileSection
from app.formats.readers.numbers import looks_numeric
from app.formats.readers.tables.limits import check_sections
from app.formats.readers.tables.read import read_table
from app.formats.readers.tables.rows import EVERY_SHEET, Row, Sheet, text_in_one_column
from app.formats.readers.tables.shapes import FEWEST_POINTS
from app.formats.readers.tables.sheets import load_workbook
from app.formats.readers.tables.text import split_rows
from cavitymap.models.messages import option, setting
from cavitymap.models.reading import ReadOptions
from solver import InputError


def read_workbook(data: bytes, options: ReadOptions, fields: Fields) -> list[FileSection]:
    wanted = None if options.sheet == EVERY_SHEET else options.sheet
    sheets = load_workbook(data, wanted, options.hidden_rows).sheets
    tables = [sheet for sheet in sheets if _holds_points(sheet.rows)]
    if len(tables) <= 1:
        longest = max(tables or sheets, key=lambda sheet: len(sheet.rows), default=Sheet("", [], []))
        return _read_sheet(longest, options, fields)
    if options.sheet != EVERY_SHEET:
        message = (
            f"Several sheets hold numbers: {some([quoted(sheet.name) for sheet in tables])}. Choose one with "
            + option("sheet")
            + ", or if each is a section "
            + setting("sheet", EVERY_SHEET)
            + "."
        )
        raise refusal("several_sheets", message, "sheet")
    return _every_sheet(tables, options, fields)


def _every_sheet(sheets: list[Sheet], options: ReadOptions, fields: Fields) -> list[FileSection]:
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


def _read_sheet(sheet: Sheet, options: ReadOptions, fields: Fields) -> list[FileSection]:
    rows = split_rows(text) if (text := text_in_one_column(sheet.rows)) else sheet.rows
    sections = read_table(rows, options, fields, "Row")
    return [each.then(lambda read: read.after(*sheet.notes)) for each in sections]


def _holds_points(rows: list[Row]) -> bool:
    pairs = (row for row in rows if sum(map(looks_numeric, row.cells)) >= 2)
    return all(next(pairs, None) for _ in range(FEWEST_POINTS))
