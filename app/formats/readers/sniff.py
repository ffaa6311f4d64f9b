"""Tell a file's format from its content, since names often lie, and hand it to its reader."""

import re

from app.formats.readers import geometry, text
from app.formats.readers.model import NO_FIELDS, Fields, FileSection, Reading, ReadOptions, refusal
from solver import InputError, Note

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DXF = re.compile(
    rb"AutoCAD Binary DXF|(\xef\xbb\xbf)?\s*+(999[ \t]*+(\r\n?+|\n)[^\r\n]*+\s++)*+0[ \t]*+[\r\n]\s*+SECTION"
)
_JSON = re.compile(r'\s*(\{|\[\s*[\[{\]"]|\[\s*[-0-9][^\]]*\]\s*$)')
_WKT = re.compile(
    r"\s*(SRID=\d+;)?\s*(MULTI|CURVE|GEOMETRY)?(POLYGON|LINESTRING|COLLECTION)[ZM\s]*(\(|EMPTY)", re.I
)


def read_profile(data: bytes, filename: str, options: ReadOptions, fields: Fields = NO_FIELDS) -> Reading:
    """The file's one section. Raises InputError, and nothing else, if it cannot be read with certainty."""
    first, *others = read_sections(data, filename, options, fields)
    if others:
        raise refusal("several_sections", f"The file holds {len(others) + 1} sections.")
    if isinstance(first.outcome, InputError):
        raise first.outcome
    return first.outcome


def read_sections(
    data: bytes, filename: str, options: ReadOptions, fields: Fields = NO_FIELDS
) -> list[FileSection]:
    """Every section, in the file's order. Raises InputError only if the whole file is unreadable."""
    if data.startswith(_WORKBOOKS):
        from app.formats.readers.workbook import read_workbook

        reading = read_workbook(data, options)
    elif _is_dxf(data, filename):
        from app.formats.readers.dxf import read_dxf

        reading = read_dxf(data, options)
    elif data.startswith(b"AC10"):
        raise refusal("unknown_format", "This is a DWG drawing. Save it as DXF.")
    else:
        content = text.decode(data, options.encoding)
        if _JSON.match(content):
            reading = geometry.read_json(content, options)
        elif _WKT.match(content):
            reading = geometry.read_wkt(content, options)
        else:
            reading = text.read_text_table(content, options)
    return [FileSection(None, None, _turned_up(reading) if options.y_down else reading)]


def may_unfold(data: bytes, filename: str) -> bool:
    """Whether a small file can take long to read: a workbook is packed, and a drawing repeats its blocks."""
    return data.startswith(_WORKBOOKS) or _is_dxf(data, filename)


def _is_dxf(data: bytes, filename: str) -> bool:
    return bool(_DXF.match(data[:4096])) or filename.lower().endswith(".dxf")


def _turned_up(reading: Reading) -> Reading:
    profile = dict(reading.request["profile"])
    try:
        profile["points"] = [[x, -y] for x, y in profile["points"]]
        if profile.get("bulges"):
            profile["bulges"] = [-bulge for bulge in profile["bulges"]]
    except (KeyError, TypeError, ValueError):
        raise refusal("bad_points", "profile.points must be a list of [x, y] pairs of numbers.") from None
    note = Note(
        "y_flipped", "y was read as a depth. In the result, and in ground_level, y is minus that depth."
    )
    return Reading(reading.request | {"profile": profile}, (*reading.notes, note))
