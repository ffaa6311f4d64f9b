"""A table for Excel, in which sections that need a look are coloured. Text is stored as text.

XlsxWriter makes the workbook with empty sheets, and the rows are written into its archive here. The library
cannot send a file before it is complete, and takes microseconds for each of millions of coefficients.
"""

import io
import math
import re
import weakref
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from datetime import UTC, datetime
from functools import cache, lru_cache
from itertools import groupby
from string import ascii_uppercase
from typing import IO
from xml.sax.saxutils import escape
from zipfile import ZIP64_LIMIT, ZIP_DEFLATED, ZipFile

from pydantic_core import to_json

from app.formats.exports.groups.files import Output, TableFile
from app.formats.exports.groups.layout import Layout
from app.formats.exports.groups.section import Section
from app.formats.exports.groups.sheets import FurtherSheet
from app.formats.exports.tables import Cell, printable

# These are Excel's limits. The longest series takes half of its 16,384 columns.
_SHEET_ROWS = 1_048_576
_CELL_CHARACTERS = 32_767
_EXACT_INTEGERS = 10**15

# A workbook numbers its formats from 1, in the order of their first use.
_FORMATS = ({"bold": True}, {"bg_color": "#FFEB9C"}, {"bg_color": "#FFC7CE"})
_PLAIN, _BOLD, _AMBER, _RED = "", ' s="1"', ' s="2"', ' s="3"'
_STYLES = {None: _PLAIN, "header": _BOLD, "doubtful": _AMBER, "failed": _RED}
_TEXT_WIDTHS = {"name": 22, "notes": 50, "error_message": 40, "warnings": 60, "job": 34, "metadata": 30}
_NARROWEST, _WIDEST = 12, 40
# The same table gives the same bytes.
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)
# These exceed what a cell with a number takes, and the text of any ordinary row.
_CELL_BYTES, _TEXT_BYTES = 65, 20_000

_SHEET_DATA = re.compile(rb"(?<=<sheetData>).*(?=</sheetData>)", re.DOTALL)
# Excel reads _x0041_ as "A", and XML has no way to write the last two.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_ENTITIES = {"\r": "&#13;", "\ufffe": "\ufffd", "\uffff": "\ufffd"}


class Workbook(TableFile):
    """The `further` sheets follow the table. It opens at the schedule, if that is one of them."""

    def __init__(self, layout: Layout, further: Sequence[FurtherSheet] = ()) -> None:
        super().__init__(layout)
        self._further = further

    def open(self) -> Output:
        header = self.header(self.layout.series_in_workbook)
        return _Archive(header, self.layout.rows, self.layout.frozen_columns, self._further)

    def line(self, section: Section, number: int) -> bytes:
        is_doubtful = section.outcome == "incomplete" or section.notes("warning")
        style = _RED if section.error or section.outcome == "fails" else _AMBER if is_doubtful else _PLAIN
        cells, at = self.layout.cells(section, number), self.layout.series_in_workbook
        series, missing = self.series(section)
        # Each sheet begins with the header.
        row = (number - 1) % (_SHEET_ROWS - 1) + 2
        after = _cells(row, cells[at:], style, first=at + len(series) + missing)
        return _row(row, _cells(row, cells[:at], style), _numbers(row, series, first=at), after)


class _Pipe(io.BytesIO):
    """Holds what was written until it is taken. As it cannot seek, an archive never goes back over that."""

    def tell(self) -> int:
        raise io.UnsupportedOperation

    def take(self) -> bytes:
        written = self.getvalue()
        self.seek(0)
        self.truncate()
        return written


class _Archive(Output):
    """Copies the empty workbook part by part, and stops in each sheet to take its rows."""

    def __init__(
        self, header: Sequence[str], rows: int, frozen_columns: int, further: Sequence[FurtherSheet]
    ) -> None:
        self._header = _row(1, _cells(1, header, _BOLD))
        # Some programs cannot read the format for large archives, so it is used only where it may be needed.
        self._large = rows * (_CELL_BYTES * len(header) + _TEXT_BYTES) > ZIP64_LIMIT
        self._pipe = _Pipe()
        # If a download is abandoned, its sheet must still be closed before its archive.
        self._opened = ExitStack()
        weakref.finalize(self, self._opened.close)
        self._archive = self._opened.enter_context(ZipFile(self._pipe, "w", ZIP_DEFLATED, compresslevel=1))
        self._empty_sheets: list[tuple[str, bytes]] = []
        with ZipFile(_empty_workbook(header, rows, frozen_columns, further)) as empty:
            for name in empty.namelist():
                if name.startswith("xl/worksheets/"):
                    self._empty_sheets.append((name, empty.read(name)))
                else:
                    with self._archive.open(name, "w") as part:
                        part.write(empty.read(name))
        for held in reversed(further):
            name, sheet = self._empty_sheets.pop()
            lines = b"".join(
                _row(row, _cells(row, each.cells, _STYLES[each.look]))
                for row, each in enumerate(held.rows, 1)
            )
            with self._archive.open(name, "w") as part:
                part.write(lines.join(_SHEET_DATA.split(sheet)))
        self._open_sheet()

    def add(self, lines: Sequence[bytes]) -> bytes:
        while lines:
            if not self._room:
                self._close_sheet()
                self._open_sheet()
            fitting, lines = lines[: self._room], lines[self._room :]
            self._sheet.write(b"".join(fitting))
            self._room -= len(fitting)
        return self._pipe.take()

    def end(self) -> bytes:
        self._close_sheet()
        # Jobs may have been deleted since the sheets were counted.
        while self._empty_sheets:
            self._open_sheet()
            self._close_sheet()
        self._archive.close()
        return self._pipe.take()

    def _open_sheet(self) -> None:
        name, empty = self._empty_sheets.pop(0)
        start, self._sheet_end = _SHEET_DATA.split(empty)
        self._sheet: IO[bytes] = self._opened.enter_context(
            self._archive.open(name, "w", force_zip64=self._large)
        )
        self._sheet.write(start + self._header)
        self._room: int = _SHEET_ROWS - 1

    def _close_sheet(self) -> None:
        self._sheet.write(self._sheet_end)
        self._sheet.close()


def _empty_workbook(
    header: Sequence[str], rows: int, frozen_columns: int, further: Sequence[FurtherSheet]
) -> io.BytesIO:
    import xlsxwriter

    content, room = io.BytesIO(), _SHEET_ROWS - 1
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        formats = [*map(book.add_format, _FORMATS)]
        for earlier, start in enumerate(range(0, max(rows, 1), room)):
            sheet = book.add_worksheet(f"sections {earlier + 1}" if earlier else "sections")
            corner = min(room, rows - start), len(header) - 1
            # These cells are replaced. They number the formats, and give the sheet its size.
            sheet.write_blank(*corner, None, formats[-1])
            for column, each in enumerate(formats):
                sheet.write_blank(0, column, None, each)
            for width, run in groupby(range(len(header)), lambda column: _width(header[column])):
                columns = [*run]
                sheet.set_column(columns[0], columns[-1], width)
            sheet.freeze_panes(1, frozen_columns)
            sheet.autofilter(0, 0, *corner)
        for held in further:
            sheet = book.add_worksheet(held.name)
            sheet.write_blank(0, 0, None, formats[0])
            sheet.write_blank(len(held.rows) - 1, len(held.widths) - 1, None, formats[0])
            for column, width in enumerate(held.widths):
                sheet.set_column(column, column, width)
            sheet.freeze_panes(2, 0)
            if held.name == "schedule":
                sheet.activate()
    return content


def _width(heading: str) -> int:
    return _TEXT_WIDTHS.get(heading.lower(), min(max(_NARROWEST, len(heading) + 4), _WIDEST))


def _row(row: int, *cells: bytes) -> bytes:
    """The format lets rows and cells leave out their places, `r`, but ExcelJS then refuses the file."""
    return b"".join((b'<row r="%d">' % row, *cells, b"</row>"))


def _cells(row: int, cells: Iterable[Cell], style: str, first: int = 0) -> bytes:
    placed = enumerate(cells, first)
    return "".join([_cell(cell, f' r="{_letters(column)}{row}"{style}') for column, cell in placed]).encode()


def _numbers(row: int, numbers: Sequence[float], first: int) -> bytes:
    if not numbers:
        return b""
    template = _template_for_numbers(first, len(numbers)).replace(b"#", b"%d" % row)
    return template % tuple(to_json(numbers)[1:-1].split(b","))


@lru_cache(maxsize=64)
def _template_for_numbers(first: int, count: int) -> bytes:
    """Cells with # for their row, and %b for each value."""
    return "".join(f'<c r="{_letters(first + each)}#"><v>%b</v></c>' for each in range(count)).encode()


@cache
def _letters(column: int) -> str:
    before, last = divmod(column, len(ascii_uppercase))
    return (_letters(before - 1) if before else "") + ascii_uppercase[last]


def _cell(cell: Cell, attributes: str) -> str:
    if cell is None or cell == "":
        return f"<c{attributes}/>"
    if isinstance(cell, bool):
        return f'<c{attributes} t="b"><v>{cell:d}</v></c>'
    if isinstance(cell, str) or not _fits_a_number(cell):
        return f'<c{attributes} t="inlineStr"><is>{_text(str(cell))}</is></c>'
    return f"<c{attributes}><v>{cell}</v></c>"


def _fits_a_number(value: float) -> bool:
    """Excel keeps 15 digits, which would spoil a seed or a long identifier."""
    return abs(value) < _EXACT_INTEGERS if isinstance(value, int) else math.isfinite(value)


def _text(text: str) -> str:
    text = printable(text)
    # Excel counts UTF-16 units.
    if len(units := text.encode("utf-16-le")) > 2 * _CELL_CHARACTERS:
        text = units[: 2 * _CELL_CHARACTERS - 2].decode("utf-16-le", "ignore") + "…"
    spaces = "" if text == text.strip() else ' xml:space="preserve"'
    return f"<t{spaces}>{escape(_LIKE_AN_ESCAPE.sub('_x005F_', text), _ENTITIES)}</t>"
