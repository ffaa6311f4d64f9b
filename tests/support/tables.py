"""A section and the ways of writing it down, for the tests of the table readers."""

import io
import math
import zipfile

import numpy as np
import openpyxl
import pytest
import shapely
import xlwt

from app.formats.readers import ReadOptions, read_profile, read_sections
from cavitymap.models.messages import as_message
from solver import InputError

# A D-shape, 8 wide and 7 high. Its right half runs up from the middle of the floor.
RIGHT_HALF = [
    *([x, 0.0] for x in (0.0, 1.0, 2.0, 3.0)),
    *([4.0, y] for y in (0.0, 1.0, 2.0)),
    *([round(4 * math.cos(t), 6), round(3 + 4 * math.sin(t), 6)] for t in np.linspace(0, math.pi / 2, 10)),
]
D_SHAPE = RIGHT_HALF + [[-x, y] for x, y in RIGHT_HALF[-2:0:-1]]


def csv(header, rows, separator=","):
    lines = [header] * bool(header) + [separator.join(map(str, row)) for row in rows]
    return "\n".join(lines) + "\n"


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xls(*sheets):
    """Each sheet maps (row, column) to a value."""
    book = xlwt.Workbook()
    for number, cells in enumerate(sheets):
        sheet = book.add_sheet(f"s{number}")
        for place, value in cells.items():
            sheet.write(*place, value)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def repacked(book, member, change):
    """The workbook with one of its members changed."""
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return stream.getvalue()


def _arguments(data, given):
    options = {name: given.pop(name) for name in list(given) if name in ReadOptions.model_fields}
    return data.encode() if isinstance(data, str) else data, "section", ReadOptions(**options), given


def reading(data, **given):
    return read_profile(*_arguments(data, given))


def sections(data, **given):
    return read_sections(*_arguments(data, given))


def points(read):
    return read.request["profile"]["points"]


def warned(read):
    return {note.code: note.message for note in read.notes if note.level == "warning"}


def cures(message):
    return [(cure.pointer, cure.value) for cure in as_message(message).cures]


def said(read):
    return " ".join(note.message for note in read.notes)


def refusal(data, **given):
    with pytest.raises(InputError) as caught:
        reading(data, **given)
    return caught.value


def is_shape(found, expected):
    """Whether they bound the same region, from whatever start and in whichever direction."""
    one, other = shapely.Polygon(found), shapely.Polygon(expected)
    return one.is_valid and one.symmetric_difference(other).area < 1e-5 * other.area
