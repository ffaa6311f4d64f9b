"""The points of a scanner's PLY file and of a Leica instrument's GSI file, as the rows of a table."""

import re

import numpy as np

from app.formats.readers.messages import quoted, refusal
from app.formats.readers.numbers import Cell
from app.formats.readers.tables.limits import check_extent
from app.formats.readers.tables.rows import Row
from solver import InputError

PLY = re.compile(rb"(\xef\xbb\xbf)?ply[ \t]*+[\r\n]")
# A word is its index, four digits of settings, a sign, and 8 or 16 characters. A line starts with 11 or 41.
GSI = re.compile(r"\s*+\*?[14]1[0-9.]{4}[+-]\S{8,16} ")

_PLY_HEADER = re.compile(rb"(.{0,20000}?)end_header[ \t]*+(?:\r\n?+|\n)", re.S)
_PLY_ORDERS = {"binary_little_endian": "<", "binary_big_endian": ">"}
_PLY_TYPES = {
    name: code
    for code, names in {
        "i1": "char int8",
        "u1": "uchar uint8",
        "i2": "short int16",
        "u2": "ushort uint16",
        "i4": "int int32",
        "u4": "uint uint32",
        "f4": "float float32",
        "f8": "double float64",
    }.items()
    for name in names.split()
}
_GSI_WORD = re.compile(r"([0-9]{2})[0-9.]{3}([0-9.])([+-])(\S{1,16})")
# The words of a target's coordinates, and the unit and the decimals that a word's last setting stands for.
_GSI_COORDINATES = {"81": "Easting", "82": "Northing", "83": "Elevation"}
_GSI_UNITS = {".": ("m", 3), "0": ("m", 3), "1": ("ft", 3), "6": ("m", 4), "7": ("ft", 4), "8": ("m", 5)}


def ply_rows(data: bytes) -> list[Row]:
    """The vertices, numbered from 1. Faces are not read."""
    if not (header := _PLY_HEADER.match(data)):
        raise _bad_ply("its header has no end")
    lines = [words for line in header[1].decode("latin-1").splitlines() if len(words := line.split()) > 2]
    form = next((words[1] for words in lines if words[0] == "format"), "")
    starts = [at for at, words in enumerate(lines) if words[0] == "element"] + [len(lines)]
    if (
        len(starts) < 2
        or lines[starts[0]][1] != "vertex"
        or not re.fullmatch("[0-9]{1,12}", lines[starts[0]][2])
    ):
        raise _bad_ply("it does not start with its vertices")
    count = int(lines[starts[0]][2])
    types = {words[-1]: words[1] for words in lines[starts[0] : starts[1]] if words[0] == "property"}
    axes = [name for name in "xyz" if name in types]
    if len(axes) < 2 or not set(types.values()) <= _PLY_TYPES.keys():
        raise _bad_ply("its vertices are not plain numbers with an x and a y")
    check_extent(count, len(axes))
    body = data[header.end() :]
    points: list[list[Cell]]
    if form in _PLY_ORDERS:
        record = np.dtype([(name, _PLY_ORDERS[form] + _PLY_TYPES[kind]) for name, kind in types.items()])
        vertices = np.frombuffer(body, record, min(count, len(body) // record.itemsize))
        with np.errstate(invalid="ignore"):
            points = np.column_stack([vertices[axis].astype(float) for axis in axes]).tolist()
    else:
        places = [list(types).index(axis) for axis in axes]
        filled = (words for line in body.splitlines() if (words := line.decode("latin-1").split()))
        points = [
            [words[at] if at < len(words) else "" for at in places]
            for _, words in zip(range(count), filled, strict=False)
        ]
    if len(points) < count:
        raise _bad_ply(f"it ends after {len(points):,} of its {count:,} vertices")
    return [Row.trimmed(0, [*axes]), *(Row.trimmed(number, cells) for number, cells in enumerate(points, 1))]


def _bad_ply(cause: str) -> InputError:
    return refusal("bad_ply", f"The PLY file cannot be read: {cause}. Export its x, y and z as text.")


def gsi_rows(content: str) -> list[Row]:
    """Each line that has a target's coordinates. Stations and code blocks are passed over."""
    lines = content.splitlines()
    check_extent(len(lines), 1)
    rows: list[Row] = []
    units = set()
    for number, line in enumerate(lines, 1):
        words = {index: rest for index, *rest in _GSI_WORD.findall(line)}
        if words.keys().isdisjoint(("81", "82")):
            if "31" in words and not words.keys().isdisjoint(("21", "22")):
                raise _unreduced(f"Line {number} has angles and a distance, but no coordinates")
            continue
        cells: list[Cell] = [words["11"][2].lstrip("0") or "0" if "11" in words else ""]
        for index, name in _GSI_COORDINATES.items():
            setting, sign, digits = words.get(index, ("", "", ""))
            if setting not in _GSI_UNITS or not (digits.isascii() and digits.isdigit()):
                raise refusal(
                    "bad_row", f"Line {number}: the {name.lower()} is {quoted(digits)}. Correct it."
                )
            unit, decimals = _GSI_UNITS[setting]
            units.add(unit)
            cells.append(int(sign + digits) / 10**decimals)
        passed_over = number - rows[-1].number - 1 if rows else 0
        rows.append(Row.trimmed(number, cells)._replace(left_out_above=passed_over))
    if not rows:
        raise _unreduced("It holds no coordinates of points")
    if len(units) > 1:
        raise refusal("mixed_units", "The GSI file has both metres and feet. Export it in one unit.")
    return [
        Row.trimmed(0, ["Point", *(f"{name} ({min(units)})" for name in _GSI_COORDINATES.values())]),
        *rows,
    ]


def _unreduced(cause: str) -> InputError:
    cure = "Export each point's easting, northing and elevation, which are the words 81, 82 and 83."
    return refusal("unknown_format", f"This is a Leica GSI file. {cause}. {cure}")
