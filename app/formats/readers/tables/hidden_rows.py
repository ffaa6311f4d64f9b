"""Which rows of a workbook's sheet are hidden, which calamine does not tell. An xlsb file is not searched."""

import io
import posixpath
import re
import struct
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree import ElementTree

from app.formats.readers.messages import some, warning
from app.formats.readers.tables.limits import MAX_ROWS
from app.formats.readers.tables.rows import Row
from app.formats.readers.tables.workbook_size import xls_sheets
from cavitymap.models.messages import counted, setting
from solver import Note

_XLSX_ROW = re.compile(rb"<(?:\w{1,20}:)?row\b([^<>]*+)>")
_XLSX_HIDDEN = re.compile(rb"""\bhidden\s*+=\s*+["'](?:1|true)""")
_XLSX_NUMBER = re.compile(rb"""\br\s*+=\s*+["']([0-9]{1,10})""")
_ODS_TAG = re.compile(rb"<table:table(-row)?([\s/][^<>]*+)?>")
_ODS_HIDDEN = re.compile(rb'table:visibility="(filter|collapse)"')
_ODS_REPEATS = re.compile(rb'table:number-rows-repeated="([0-9]{1,10})"')
# In xls: the records ROW and FILTERMODE, and a row's flag for no height.
_XLS_ROW, _XLS_FILTERED, _XLS_NO_HEIGHT = 520, 155, 0x20


@dataclass
class HiddenRows:
    """By their numbers from 1."""

    numbers: set[int] = field(default_factory=set)
    filtered: bool = False

    def applied_to(self, rows: list[Row], read_them: bool | None) -> tuple[list[Row], list[Note]]:
        """A filter picks the rows that are meant, but rows are also hidden only to shorten a long sheet."""
        hidden = [row.number for row in rows if row.number in self.numbers and row.cells]
        if not hidden:
            return rows, []
        read = not self.filtered if read_them is None else read_them
        message = f"{'Read' if read else 'Left out'} {counted(len(hidden), 'row')} that "
        message += f"{'a filter' if self.filtered else 'the sheet'} hides: {some(hidden, 5)}."
        note = Note("hidden_rows", message)
        if read_them is None:
            cures = " To read them, " + setting("hidden_rows", True) + "; to leave them out, "
            note = warning("hidden_rows", message + cures + setting("hidden_rows", False) + ".")
        return rows if read else self._visible(rows), [note]

    def _visible(self, rows: list[Row]) -> list[Row]:
        visible, above = [], 0
        for row in rows:
            if row.number not in self.numbers:
                visible.append(row._replace(left_out_above=above))
            above = above + 1 if row.number in self.numbers else 0
        return visible


def hidden_rows(data: bytes, names: list[str]) -> dict[str, HiddenRows]:
    """By the names of the sheets, given in their order. The workbook's size must have been checked."""
    if not data.startswith(b"PK"):
        sheets = _of_xls(data)
    else:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = set(archive.namelist())
            if {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
                sheets = _of_xlsx(archive, members)
            else:
                sheets = _of_ods(archive.read("content.xml")) if "content.xml" in members else []
    return defaultdict(HiddenRows, zip(names, sheets, strict=False))


def _of_xlsx(archive: zipfile.ZipFile, members: set[str]) -> list[HiddenRows]:
    def related(part: str) -> dict[str, str]:
        """The members that a part refers to, by the references' ids."""
        folder, name = posixpath.split(part)
        listing = f"{folder}/_rels/{name}.rels"
        references = ElementTree.fromstring(content(listing) or b"<none/>")
        paths = {each.get("Id", ""): posixpath.join(folder, each.get("Target", "")) for each in references}
        return {key: posixpath.normpath(path).lstrip("/") for key, path in paths.items()}

    def content(part: str | None) -> bytes:
        return archive.read(part) if part in members else b""

    parts, sheets = related("xl/workbook.xml"), []
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        part = next((parts.get(value) for name, value in sheet.items() if name.endswith("}id")), None)
        sheets.append(hidden := _of_xlsx_sheet(content(part)))
        if part and hidden.numbers:
            # A range that is formatted as a table keeps its filter in a part of its own.
            tables = [table for table in related(part).values() if "tables/" in table]
            hidden.filtered = any(b"filterColumn" in content(each) for each in (part, *tables))
    return sheets


def _of_xlsx_sheet(content: bytes) -> HiddenRows:
    hidden, number = HiddenRows(), 0
    for row in _XLSX_ROW.finditer(content) if b"hidden" in content else ():
        number = int(stated[1]) if (stated := _XLSX_NUMBER.search(row[1])) else number + 1
        if _XLSX_HIDDEN.search(row[1]):
            hidden.numbers.add(number)
    return hidden


def _of_ods(content: bytes) -> list[HiddenRows]:
    sheets: list[HiddenRows] = []
    number, allowed = 1, MAX_ROWS
    for tag in _ODS_TAG.finditer(content):
        if not tag[1]:
            sheets.append(HiddenRows())
            number = 1
            continue
        repeats = int(stated[1]) if (stated := _ODS_REPEATS.search(tag[0])) else 1
        # A sheet's empty end may be one hidden row that is repeated a million times.
        if sheets and repeats <= allowed and (how := _ODS_HIDDEN.search(tag[0])):
            allowed -= repeats
            sheets[-1].numbers.update(range(number, number + repeats))
            sheets[-1].filtered |= how[1] == b"filter"
        number += repeats
    return sheets


def _of_xls(data: bytes) -> list[HiddenRows]:
    sheets = []
    for records in xls_sheets(data):
        sheets.append(hidden := HiddenRows())
        for kind, body in records:
            hidden.filtered |= kind == _XLS_FILTERED
            if kind == _XLS_ROW and len(body) > 12 and body[12] & _XLS_NO_HEIGHT:
                hidden.numbers.add(struct.unpack_from("<H", body)[0] + 1)
    return sheets
