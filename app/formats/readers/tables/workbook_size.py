"""Count a workbook's cells before it is loaded.

calamine allocates each sheet's whole bounding rectangle, and aborts the process if that fails. So one far
cell costs as much as a huge table, and the count must follow the cells' places as calamine does.
"""

import io
import re
import struct
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import Any
from xml.parsers import expat

from app.formats.readers.tables.limits import check_cells, too_large

MAX_UNPACKED_BYTES = 200 * 2**20
# calamine takes about 70 bytes for each, filled or not.
MAX_SPANNED_CELLS = 6_000_000
MAX_TAGS = 12_000_000
MAX_SHEETS = 5_000
_MAX_TEXT_BYTES = 1000 * 2**20

_REFERENCE = re.compile(r"([A-Za-z]{0,7}+)([0-9]{1,10}+)")
_DECLARED_STRINGS = re.compile(rb"uniqueCount\s*+=\s*+[\"']0*+([0-9]{1,20})")
_STRING_END = re.compile(rb"</(?:\w{1,20}+:)?si\s*+>")

# Kinds of record in xls: BOF, EOF, BOUNDSHEET, DIMENSIONS, FORMULA, and MULRK, which is a run of numbers.
_XLS_START, _XLS_END, _XLS_SHEET, _XLS_EXTENT, _XLS_FORMULA, _XLS_RUN = 2057, 10, 133, 512, 6, 189
# With RSTRING, LABELSST, NUMBER, LABEL, BOOLERR and RK.
_XLS_CELLS = {_XLS_FORMULA, _XLS_RUN, 214, 253, 515, 516, 517, 638}
_WHOLE_XLS_SHEET = 2**16 * 2**8
XLSB_ROW, XLSB_CELLS = 0, range(2, 12)
# In the container of an xls file, a sector number from here up ends a chain.
_LAST_SECTOR = 0xFFFFFFFA


class _Span:
    """The cells from a sheet's first filled row to its last, and from its first column."""

    def __init__(self) -> None:
        self.top, self.bottom, self.columns = 2**63, -1, 0

    def add(self, row: int, column: int) -> None:
        if row < self.top:
            self.top = row
        if row > self.bottom:
            self.bottom = row
        if column >= self.columns:
            self.columns = column + 1

    @property
    def cells(self) -> int:
        return max(self.bottom - self.top + 1, 0) * self.columns


def check_size(data: bytes) -> None:
    """Raises InputError past a limit, and any other error for a damaged file."""
    total = 0
    for sheets, cells in enumerate(_packed_sheets(data) if data.startswith(b"PK") else _xls_cells(data), 1):
        total += cells
        check_cells(total, MAX_SPANNED_CELLS)
        if sheets > MAX_SHEETS:
            raise too_large(f"The workbook has over {MAX_SHEETS:,} sheets")


def _packed_sheets(data: bytes) -> Iterator[int]:
    """The cells that each sheet spans, in xlsx, xlsb and ods, which are all zip archives."""
    tags = longest_string = string_uses = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile reads no more than a member declares, and fails its checksum if there is more.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large(f"The workbook unpacks to over {MAX_UNPACKED_BYTES >> 20} MiB")
        for member in archive.infolist():
            with archive.open(member) as stream:
                content = stream.read(member.file_size)
            name = member.filename.lower()
            if name.endswith(".bin") and "sheets/" in name:
                yield _xlsb_cells(content)
            if not content[:64].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and not name.endswith(".xml"):
                continue
            tags += content.count(b"<") - content.count(b"</")
            if tags > MAX_TAGS:
                raise too_large(f"The workbook holds over {MAX_TAGS:,} XML elements")
            if name.endswith("sharedstrings.xml"):
                longest_string = max(map(len, _STRING_END.split(content)))
                check_cells(max(map(int, _DECLARED_STRINGS.findall(content)), default=0))
            elif b"sheetData" in content or b"table-row" in content:
                sheet = XlsxSheet() if b"sheetData" in content else OdsSheets()
                yield from sheet.count(content)
                string_uses += content.count(b'"s"') + content.count(b"'s'")
            # Each cell gets a copy of the string that it shares.
            if longest_string * string_uses > _MAX_TEXT_BYTES:
                raise too_large(f"The workbook's texts may unpack to over {_MAX_TEXT_BYTES >> 20} MiB")


class _XmlSheets:
    def __init__(self) -> None:
        self.spans = [_Span()]
        self.row = self.column = -1

    def count(self, content: bytes) -> Iterable[int]:
        self.parse(content)
        return (span.cells for span in self.spans)

    def parse(self, content: bytes, on_text: Callable[[str], None] | None = None) -> None:
        def refuse_entities(*_: object) -> None:
            raise ValueError("A sheet has no document type.")

        parser = expat.ParserCreate()
        parser.StartElementHandler = self.start
        parser.StartDoctypeDeclHandler = refuse_entities
        parser.CharacterDataHandler = on_text
        parser.Parse(content, True)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError


class XlsxSheet(_XmlSheets):
    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if name in ("v", "is"):
            self.spans[0].add(self.row, self.column)
        elif name in ("c", "row"):
            # Without a reference, each follows the one before.
            self.row, self.column = (self.row, self.column + 1) if name == "c" else (self.row + 1, -1)
            if "r" in attributes:
                self.row, self.column = _place(attributes["r"])


def _place(reference: str) -> tuple[int, int]:
    if not (found := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"{reference} is no cell.")
    column = 0
    for letter in found[1].upper().encode():
        column = 26 * column + letter - ord("A") + 1
    return int(found[2]) - 1, column - 1


class OdsSheets(_XmlSheets):
    rows_repeated = 1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.spans.append(_Span())
            self.row = -1
        elif tag == "table:table-row":
            self.rows_repeated = abs(int(attributes.get("table:number-rows-repeated", 1)))
            self.row, self.column = self.row + self.rows_repeated, -1
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(name.startswith(("office:", "table:formula")) for name in attributes):
                self.spans[-1].add(self.row - self.rows_repeated + 1, self.column)
                self.spans[-1].add(self.row, self.column)


def xlsb_records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """The kind and the body of each."""

    def variable_length() -> int:
        value = 0
        for shift in range(0, 28, 7):
            byte = stream.read(1)[0]
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return value

    stream, records = io.BytesIO(content), 0
    while stream.tell() < len(content):
        check_cells(records := records + 1)
        yield variable_length(), stream.read(variable_length())


def _xlsb_cells(content: bytes) -> int:
    span, row = _Span(), 0
    for kind, body in xlsb_records(content):
        if kind == XLSB_ROW:
            row = int.from_bytes(body[:4], "little")
        elif kind in XLSB_CELLS:
            span.add(row, int.from_bytes(body[:4], "little"))
    return span.cells


def xls_sheets(data: bytes) -> list[Iterator[tuple[int, bytes]]]:
    """The kind and the body of each record: first those that the sheets share, and then sheet by sheet."""
    stream = _xls_stream(data)
    starts = [int.from_bytes(body[:4], "little") for kind, body in _records(stream, 0) if kind == _XLS_SHEET]
    return [_records(stream, start) for start in (0, *starts)]


def _xls_cells(data: bytes) -> Iterator[int]:
    records = 0
    for sheet in xls_sheets(data)[1:]:
        values, formulas = _Span(), _Span()
        for kind, body in sheet:
            # Sheets that share their records would each be read in full.
            if (records := records + 1) > len(data) // 4:
                raise ValueError("The sheets overlap.")
            if kind in _XLS_CELLS:
                row, column = struct.unpack_from("<HH", body)
                # A run takes 6 bytes for each number, and 6 more for its place.
                values.add(row, column + (len(body) // 6 - 2 if kind == _XLS_RUN else 0))
                if kind == _XLS_FORMULA:
                    formulas.add(row, column)
            elif kind == _XLS_EXTENT:
                # calamine reserves room for a declared extent, and formatting alone can declare it all.
                top, bottom, _, right = struct.unpack_from("<IIHH" if len(body) == 14 else "<HHHH", body)
                check_cells((bottom - top) % 2**32 * right if bottom else 0, _WHOLE_XLS_SHEET)
        yield values.cells + formulas.cells


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the sheet that starts here, without those of its charts."""
    depth = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == _XLS_START) - (kind == _XLS_END)
        if kind == _XLS_END and depth <= 0:
            return
        yield (kind if depth <= 1 else _XLS_START), stream[at + 4 : at + 4 + length]
        at += 4 + length


def _xls_stream(data: bytes) -> bytes:
    """The workbook's records, out of their container, once its chains of sectors are known to end."""
    import olefile

    shift, table_sectors, directory, mini_table, more_tables = struct.unpack_from("<30xH12xII8xI4xI", data)
    if shift not in (9, 12) or table_sectors << shift > len(data):
        raise ValueError("The allocation table is larger than the file.")
    for _ in range(table_sectors + 1):
        if more_tables >= _LAST_SECTOR:
            break
        (more_tables,) = struct.unpack_from("<I", data, ((more_tables + 2) << shift) - 4)
    else:
        raise ValueError("The allocation table's sectors form a loop.")
    container: Any  # The library's stubs leave out its tables.
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        name = "Workbook" if container.exists("Workbook") else "Book"
        entries = [entry for entry in container.direntries if entry]
        if any(entry.size > len(data) for entry in entries):
            raise ValueError("A stream is longer than the file.")
        for sector in (directory, mini_table):
            _check_chain(container.fat, sector)
        stream: bytes = container.openstream(name).read()
    return stream


def _check_chain(table: list[int], sector: int) -> None:
    """calamine would follow a loop of sectors until memory ran out."""
    for _ in range(len(table) + 1):
        if sector >= _LAST_SECTOR:
            return
        sector = table[sector]
    raise ValueError("The file's sectors form a loop.")
