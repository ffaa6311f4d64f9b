"""A drive's table for Excel. Text is stored as text, so nothing in it needs an apostrophe."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from app.formats.exports.drive import Drive, gathered, leading_cells, series_of
from app.formats.exports.rows import LEADING_COLUMNS, Row, Section
from app.formats.exports.tables import Cell, printable

# Excel's limits. The longest series takes half of its 16,384 columns.
_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_EXACT_INTEGERS = 10**15

_AMBER, _RED = "#FFEB9C", "#FFC7CE"
_FROZEN_COLUMNS = LEADING_COLUMNS.index("status") + 1
_TEXT_WIDTHS = {"name": 22, "notes": 50, "error_message": 40, "warnings": 60, "job": 34, "metadata": 30}
_NUMBER_WIDTH = 12
# The same table gives the same bytes.
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)


def sections_xlsx(
    sections: Iterable[Section], coefficients: bool = True, latest: bool = False, scratch: Path | None = None
) -> Iterator[bytes]:
    """The columns of the CSV with the coefficients last. Sections that need a look are coloured.

    Temporary files go under `scratch`, for a caller that may have to clear up after a killed process.
    """
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with (
        gathered(sections, coefficients, latest) as drive,
        TemporaryDirectory(dir=scratch) as folder,
        Workbook(content, {"constant_memory": True, "tmpdir": folder, "use_zip64": True}) as book,
    ):
        book.set_properties({"created": _CREATED})
        _fill(book, drive)
    yield content.getvalue()


def _fill(book: Any, drive: Drive) -> None:
    header = [*LEADING_COLUMNS, *drive.trailing_header, *drive.series_header]
    room = _SHEET_ROWS - 1
    starts = range(0, max(len(drive), 1), room)
    sheets = [_add_sheet(book, header, min(room, len(drive) - start)) for start in starts]
    fills = {colour: book.add_format({"bg_color": colour}) for colour in (_AMBER, _RED)}
    for index, (row, wire_map) in enumerate(drive):
        sheet, line = sheets[index // room], index % room + 1
        cells = [*leading_cells(row), *drive.trailing_cells(row)]
        _write(sheet, line, cells, fills.get(_colour(row)))
        for column, value in enumerate(series_of(wire_map), len(cells)):
            sheet.write_number(line, column, value)


def _add_sheet(book: Any, header: Sequence[str], rows: int) -> Any:
    earlier = len(book.worksheets())
    sheet = book.add_worksheet(f"sections {earlier + 1}" if earlier else "sections")
    for column, name in enumerate(header):
        sheet.set_column(column, column, _TEXT_WIDTHS.get(name, min(max(_NUMBER_WIDTH, len(name) + 4), 40)))
    _write(sheet, 0, header, book.add_format({"bold": True}))
    sheet.freeze_panes(1, _FROZEN_COLUMNS)
    sheet.autofilter(0, 0, rows, len(header) - 1)
    return sheet


def _colour(row: Row) -> str:
    return _RED if row["error_code"] else _AMBER if row["warnings"] else ""


def _write(sheet: Any, line: int, cells: Sequence[Cell], style: Any) -> None:
    for column, cell in enumerate(cells):
        if cell is None or cell == "":
            sheet.write_blank(line, column, None, style)
        elif isinstance(cell, bool):
            sheet.write_boolean(line, column, cell, style)
        elif isinstance(cell, str) or not _fits_a_number(cell):
            _write_text(sheet, line, column, str(cell), style)
        else:
            sheet.write_number(line, column, cell, style)


def _fits_a_number(value: float) -> bool:
    """Excel keeps 15 digits, which would spoil a seed or a long identifier."""
    return abs(value) < _EXACT_INTEGERS if isinstance(value, int) else math.isfinite(value)


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any) -> None:
    text = printable(text)
    # Excel counts UTF-16 units.
    if len(units := text.encode("utf-16-le")) > 2 * _CELL_CHARACTERS:
        text = units[: 2 * _CELL_CHARACTERS - 2].decode("utf-16-le", "ignore") + "…"
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup. In pieces, it is escaped.
        sheet.write_rich_string(line, column, text[0], text[1], text[2:], *([style] if style else []))
    else:
        sheet.write_string(line, column, text, style)
