"""Excel workbooks, new and old."""

import io
import re
import zipfile

from python_calamine import CalamineWorkbook

from app.formats.readers.model import Reading, ReadOptions, quoted, refusal
from app.formats.readers.numbers import Cell, looks_numeric, plain
from app.formats.readers.table import Row, read_table
from app.formats.readers.text import read_text_table
from solver import InputError

MAX_UNPACKED_BYTES = 200 * 2**20
MAX_CELLS = 20_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?r="([A-Z]{1,3})([0-9]{1,9})"[^<>]*(?<!/)>')


def read_workbook(data: bytes, options: ReadOptions) -> Reading:
    try:
        if data.startswith(b"PK"):
            _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [_sheet_name(book.sheet_names, options.sheet)] if options.sheet else book.sheet_names
        sheets = {name: _rows(book, name) for name in names}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in the library's Rust is no Exception.
        message = (
            "The file is not a workbook that can be read. Remove any password, and save it as xlsx or CSV."
        )
        raise refusal("bad_workbook", message) from None
    tables = [name for name, rows in sheets.items() if sum(map(_has_two_numbers, rows)) >= 3]
    if len(tables) > 1:
        message = (
            f"Several sheets hold numbers: {', '.join(map(quoted, tables[:20]))}. Choose one with sheet."
        )
        raise refusal("several_sheets", message, "sheet")
    rows = sheets[tables[0]] if tables else max(sheets.values(), key=len, default=[])
    if rows and max(row.width for row in rows) == 1:
        # A CSV file opened with the wrong separator has each line in one cell.
        return read_text_table("\n".join(str(row.cell(0)) for row in rows), options)
    return read_table(rows, options, "Row")


def _check_size(data: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one far cell costs as much as a huge table."""
    left = MAX_UNPACKED_BYTES
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            with archive.open(member) as stream:
                content = stream.read(left + 1)
            left -= len(content)
            if left < 0:
                message = (
                    f"The workbook unpacks to over {MAX_UNPACKED_BYTES >> 20} MiB. Save the points alone."
                )
                raise refusal("too_large", message)
            rows = columns = 0
            for found in _FILLED_CELL.finditer(content):
                column = sum((letter - 64) * 26**place for place, letter in enumerate(found[1][::-1]))
                rows, columns = max(rows, int(found[2])), max(columns, column)
            if rows * columns > MAX_CELLS:
                message = f"A sheet spans over {MAX_CELLS:,} cells. Copy the points to a new workbook."
                raise refusal("too_large", message)


def _sheet_name(names: list[str], wanted: str) -> str:
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    if name := (by_number | {name.casefold(): name for name in names}).get(wanted.strip().casefold()):
        return name
    message = f"There is no sheet {quoted(wanted)}. The sheets are {', '.join(map(quoted, names[:20]))}."
    raise refusal("no_such_sheet", message, "sheet")


def _rows(book: CalamineWorkbook, name: str) -> list[Row]:
    grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    return [Row(number, [_cell(value) for value in values]) for number, values in enumerate(grid, 1)]


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return plain(str(value)).strip()


def _has_two_numbers(row: Row) -> bool:
    return sum(map(looks_numeric, row.cells)) >= 2
