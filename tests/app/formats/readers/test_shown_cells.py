"""A workbook's cell means what it shows, in a table of cases and in an outline."""

import io
import struct
import zipfile

import openpyxl
import pytest
import xlwt

from app.formats.readers import ReadOptions, read_cases
from solver import InputError
from tests.support.tables import D_SHAPE, points, reading, refusal, sections, warned, xlsx

LOSS = "analysis.volume_loss.percent"


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def as_xlsx(rows, merged=(), formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(row))
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, code in (formats or {}).items():
        book.active[cell].number_format = code
    return saved(book)


def as_xls(last):
    """Covers of 9, 8 and 7, with one merged 1.5% over the first two, and `last` writes the third."""
    sheet = (book := xlwt.Workbook()).add_sheet("long")
    for row, cell in enumerate(["Cover", 9, 8, 7]):
        sheet.write(row, 0, cell)
    sheet.write(0, 1, "VL")
    sheet.write_merge(1, 2, 1, 1, 0.015, xlwt.easyxf(num_format_str="0.0%"))
    last(sheet.row(3))
    return saved(book)


def as_ods(last):
    """The same as `as_xls`, where `last` has the third cell's attributes."""

    def number(value, kind="float", more=""):
        return f'<table:table-cell office:value-type="{kind}" office:value="{value}" {more}/>'

    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = [
        text.format("Cover") + text.format("VL"),
        number(9) + number(0.015, "percentage", 'table:number-rows-spanned="2"'),
        number(8) + "<table:covered-table-cell/>",
        number(7) + f"<table:table-cell {last}/>",
    ]
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    sheet = f'<table:table table:name="long">{table}</table:table>'
    content = f"<office:document-content {spaces}>{sheet}</office:document-content>"
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    return stream.getvalue()


def as_xlsb(kind, value, hidden=False):
    """The same again, where the third cell is a record of this kind. The records are those of [MS-XLSB]."""

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    def row(number, *cells, flags=0):
        header = record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, flags, 0, 0))
        bodies = (
            (kind, struct.pack("<II", at, style) + body) for at, (kind, style, body) in enumerate(cells)
        )
        return header + b"".join(record(*each) for each in bodies)

    def real(number, style=0):
        return 5, style, struct.pack("<d", number)

    def styles(start, *formats):
        listed = b"".join(record(47, struct.pack("<HH12x", 0, each)) for each in formats)
        return record(start, struct.pack("<I", len(formats))) + listed + record(start + 1)

    rows = row(0, (6, 0, text("Cover")), (6, 0, text("VL"))) + row(1, real(9), real(0.015, 1))
    rows += row(2, real(8)) + row(3, real(7), (kind, 0, value), flags=0x10 * hidden)
    sheet = record(129) + record(148, struct.pack("<4I", 0, 3, 0, 1)) + record(145) + rows + record(146)
    parts = {
        "workbook.bin": record(156, bytes(8) + text("rId1") + text("long")) + record(144) + record(132),
        "_rels/workbook.bin.rels": '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
        "</Relationships>",
        "styles.bin": styles(626, 0) + styles(617, 0, 10),
        "worksheets/sheet1.bin": sheet + record(176, struct.pack("<4I", 1, 2, 1, 1)) + record(130),
    }
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(f"xl/{name}", content)
    return stream.getvalue()


def with_last(cell):
    return as_xlsx([["Cover", "VL"], [9, 0.015], [8], [7, cell]], ["B2:B3"], {"B2": "0.00%"})


@pytest.mark.parametrize(
    "data",
    [
        with_last(2),
        as_xls(lambda row: row.write(1, 2)),
        as_ods('office:value-type="float" office:value="2"'),
        as_xlsb(5, struct.pack("<d", 2)),
    ],
    ids=["xlsx", "xls", "ods", "xlsb"],
)
def test_a_merged_percentage_serves_each_of_its_rows(data):
    assert [case[LOSS] for case in read_cases(data).cases] == [1.5, 1.5, 2]


@pytest.mark.parametrize(
    ("data", "shown"),
    [
        (with_last("#DIV/0!"), "#DIV/0!"),
        (with_last("=B2*2"), "#UNCALCULATED!"),
        (as_xls(lambda row: row.set_cell_error(1, "#REF!")), "#REF!"),
        (as_ods('office:value-type="string" office:string-value="" calcext:value-type="error"'), "#N/A"),
        (as_ods('office:value-type="error"'), "#N/A"),
        (as_xlsb(3, b"\x07"), "#DIV/0!"),
        (as_xlsb(11, b"\x17" + bytes(10)), "#REF!"),
    ],
    ids=["xlsx", "a formula with no result", "xls", "ods", "ods by its type", "xlsb", "an xlsb formula"],
)
def test_an_error_is_no_empty_cell(data, shown):
    with pytest.raises(InputError, match=f"Row 4: column 2 'VL' is '{shown}'"):
        read_cases(data)


@pytest.mark.parametrize(
    ("header", "stored", "code", "expected"),
    [
        ("Shear strain (%)", 0.002, "0.0%", 0.002),
        ("Shear strain (%)", 0.2, '0.0"%"', 0.002),
        ("Relaxation", 0.3, "0%", 0.3),
        ("VL (%)", 0.015, "0.0%", 1.5),
        ("VL (%)", 1.5, "0.0\\%", 1.5),
    ],
)
def test_a_percentage_is_the_one_that_is_shown(header, stored, code, expected):
    [case] = read_cases(as_xlsx([[header], [stored]], formats={"A2": code})).cases
    assert [*case.values()] == [expected]


def test_merged_titles_and_headers_stay_single():
    rows = [["North drive"], ["Chainage", "Cover"], [None, "(ft)"], [0, 30], [10, 20]]
    table = read_cases(as_xlsx(rows, ["A1:F1", "A2:A3"]))
    assert [case["profile.cover"] for case in table.cases] == [9.144, 6.096]


def test_an_outlines_merged_coordinate_serves_each_row_and_its_error_is_refused():
    box = [["x", "y"], [-4, 0], [4, None], [4, 5], [-4, None]]
    assert points(reading(as_xlsx(box, ["B2:B3", "B4:B5"]))) == [[-4, 0], [4, 0], [4, 5], [-4, 5]]
    broken = [["x", "y"], *D_SHAPE[:9], ["#N/A", "#N/A"], *D_SHAPE[9:]]
    assert "Row 11: x (column 1) is '#N/A'" in refusal(as_xlsx(broken)).message


def test_a_value_merged_over_several_sections_serves_them_all():
    rows = [["Chainage", "x", "y", "Cover"], *([at, x, y, 9] for at in (0, 20) for x, y in D_SHAPE)]
    found = sections(as_xlsx(rows, [f"D2:D{len(rows)}"]))
    assert [section.outcome.inputs for section in found] == [{"profile.cover": 9}] * 2


def test_a_sheet_of_cases_is_never_chosen_in_silence():
    draft, final = [["Chainage", "Cover"], [0, 9]], [["Chainage", "Cover", "Note"], [0, 12, "x"]]
    book = xlsx(Draft=draft, Final=final, Buildings=[["Name", "Height"], ["Hall", 9]])
    assert "'Draft', 'Final'" in warned(read_cases(book))["sheet"]
    table = read_cases(book, None, ReadOptions(sheet="Final"))
    assert (table.cases[0]["profile.cover"], table.reading.sheet) == (12, "Final")
    with pytest.raises(InputError, match="Several sheets") as caught:
        read_cases(xlsx(East=final, West=final))
    assert caught.value.reading.sheets == ["Sheet", "East", "West"]


@pytest.mark.parametrize(("code", "cover"), [('0.0" ft"', 12.192), ("0\\ \\c\\m", 0.4), ('0" approx"', 40)])
def test_a_unit_in_a_cells_format_is_its_unit(code, cover):
    [case] = read_cases(as_xlsx([["Cover"], [40]], formats={"A2": code})).cases
    assert case["profile.cover"] == pytest.approx(cover)


def test_a_hidden_row_of_an_xlsb_file_is_told():
    assert "hides: 4." in warned(read_cases(as_xlsb(5, struct.pack("<d", 2), hidden=True)))["hidden_rows"]
