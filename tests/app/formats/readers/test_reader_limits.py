"""Small files that stand for huge work are refused by a count, before the work is done."""

import io
import struct
import zipfile

import pytest

from app.formats.readers.tables import limits, workbook_size
from tests.support.tables import D_SHAPE, csv, points, reading, refusal, repacked, xls, xlsx

SHEET = "xl/worksheets/sheet2.xml"
BOOK = xlsx(Section=D_SHAPE)


def with_rows(rows):
    return repacked(BOOK, SHEET, lambda sheet: sheet.replace(b"</sheetData>", rows + b"</sheetData>"))


def packed(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def ods(rows):
    manifest = b"<manifest:manifest></manifest:manifest>"
    table = b'<office:spreadsheet><table:table table:name="a">%s</table:table></office:spreadsheet>' % rows
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return packed({"mimetype": kind, "META-INF/manifest.xml": manifest, "content.xml": table})


def ods_row(values, repeats=1):
    cell = (
        b'<table:table-cell table:number-columns-repeated="%d" office:value-type="float" office:value="%f"/>'
    )
    cells = b"".join(cell % (repeats, value) for value in values)
    return b'<table:table-row table:number-rows-repeated="%d">%s</table:table-row>' % (repeats, cells)


def xlsb_cell(row, column):
    return struct.pack("<BBI", 0, 4, row) + struct.pack("<BBIId", 5, 16, column, 0, 1)


TOO_MANY_CELLS = {
    "a far cell": lambda: with_rows(b'<row r="999"><c r="XFD999"><v>1</v></c></row>'),
    "in other quotes": lambda: with_rows(b"<row r='999'><c\nr = 'xfd999'><v>1</v></c></row>"),
    "with a prefix": lambda: with_rows(b'<x:row><x:c r="XFD999"><x:v>1</x:v></x:c></x:row>'),
    "by position": lambda: with_rows(b'<row r="900000">' + b"<c/>" * 20 + b"<c><v>1</v></c></row>"),
    "over several sheets": lambda: xls(*[{(0, 0): 1, (20000, 200): 1}] * 3),
    "repeated": lambda: ods(ods_row([1], 5000)),
    "binary": lambda: packed({"xl/worksheets/sheet1.bin": xlsb_cell(0, 0) + xlsb_cell(9999, 9999)}),
    "declared strings": lambda: packed({"xl/sharedStrings.xml": b'<sst uniqueCount="4000000000"/>'}),
    "ragged text": lambda: "x,y" + ",a" * 1900 + "\n" + "1,2\n" * 6000,
}


@pytest.mark.parametrize("kind", TOO_MANY_CELLS)
def test_cells_are_counted(kind):
    error = refusal(TOO_MANY_CELLS[kind]())
    assert error.code == "too_large"
    assert ",000,000 cells" in error.message


def test_what_is_far_but_small_is_read():
    lone = xls(
        {(r, c): value for r, row in enumerate(D_SHAPE) for c, value in enumerate(row)}, {(65000, 250): 1}
    )
    formatted = with_rows(b'<row r="1000000"><c r="XFD1000000" s="0"/></row>')
    for data in (lone, formatted, ods(b"".join(map(ods_row, D_SHAPE))), "\n" * 200_000 + csv("", D_SHAPE)):
        assert points(reading(data)) == D_SHAPE


def test_a_long_text_shared_by_many_cells():
    strings = b"<sst><si><t>%s</t></si></sst>" % (b"a" * 2**20)
    sheet = b"<sheetData><row>%s</row></sheetData>" % (b'<c t="s"><v>0</v></c>' * 2000)
    assert "texts" in refusal(packed({"xl/sharedStrings.xml": strings, SHEET: sheet})).message


def test_an_old_workbook_whose_sectors_form_a_loop():
    data = bytearray(xls({(0, 0): 1}))
    (directory,), (table,) = struct.unpack_from("<I", data, 48), struct.unpack_from("<I", data, 76)
    struct.pack_into("<I", data, 512 * (table + 1) + 4 * directory, directory)
    assert refusal(bytes(data)).code == "bad_workbook"


@pytest.mark.parametrize(
    ("module", "limit", "most", "data", "named"),
    [
        (workbook_size, "MAX_UNPACKED_BYTES", 2**20, packed({SHEET: b" " * 2**21}), "over 1 MiB"),
        (workbook_size, "MAX_TAGS", 100, BOOK, "100 XML elements"),
        (workbook_size, "MAX_SHEETS", 2, xls({}, {}, {}), "2 sheets"),
        (limits, "MAX_ROWS", 20, csv("", D_SHAPE), "20 rows"),
        (limits, "MAX_COLUMNS", 3, "1,2,3,4\n" * 3, "3 columns"),
        (
            limits,
            "MAX_SECTIONS",
            2,
            csv("Ch,x,y", [[c, *p] for c in range(3) for p in D_SHAPE]),
            "2 sections",
        ),
    ],
    ids=range(6),
)
def test_each_limit_is_named(monkeypatch, module, limit, most, data, named):
    monkeypatch.setattr(module, limit, most)
    error = refusal(data)
    assert error.code == "too_large"
    assert named in error.message
