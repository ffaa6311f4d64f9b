"""Tell a file's format from its content, since names often lie, and hand it to its reader."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from pydantic import ValidationError

from app.formats.readers.coordinates import in_request_coordinates
from app.formats.readers.drawings.gis import read_wkt
from app.formats.readers.encoding import decode, wide_encoding
from app.formats.readers.foreign import WORKBOOKS, refuse_foreign_bytes, refuse_foreign_text
from app.formats.readers.json_sections import read_json_cases, read_json_sections
from app.formats.readers.loops import Loop, SeveralOutlines
from app.formats.readers.messages import quoted, some
from app.formats.readers.model import NO_FIELDS, Fields, FileSection, Reading
from app.formats.readers.surveys import GSI, PLY, gsi_rows, ply_rows
from app.formats.readers.swmm import SWMM, read_swmm
from app.formats.readers.tables.cases import CaseTable, read_case_table
from app.formats.readers.tables.read import read_pairs, read_table
from app.formats.readers.tables.text import split_rows
from cavitymap.models import Profile
from cavitymap.models.reading import ReadOptions
from solver import InputError

_DXF = re.compile(
    rb"AutoCAD Binary DXF|(\xef\xbb\xbf)?\s*+(999[ \t]*+(\r\n?+|\n)[^\r\n]*+\s++)*+0[ \t]*+[\r\n]\s*+SECTION"
)
_JSON = re.compile(r'\s*+(\{|\[\s*+[\[{\]"]|\[\s*+[-0-9][^\]]*+\]\s*+$)')
_WKT = re.compile(
    r"\s*+(SRID=\d++;)?\s*+(MULTI|CURVE|GEOMETRY)?(POLYGON|LINESTRING|COLLECTION)[ZM\s]*+(\(|EMPTY)", re.I
)
_MOST_SHOWN = 12
_DXF_HEAD = 4096


def read_profile(data: bytes, filename: str, options: ReadOptions, fields: Fields = NO_FIELDS) -> Reading:
    """The file's one section. Raises InputError, and nothing else, if it cannot be read with certainty."""
    outcome = only_section(read_sections(data, filename, options, fields)).outcome
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def read_sections(
    data: bytes, filename: str, options: ReadOptions, fields: Fields = NO_FIELDS
) -> list[FileSection]:
    """Every section, in the file's order. Raises InputError only if the whole file is unreadable."""
    finish = partial(in_request_coordinates, options=options, fields=fields)
    sections = [section.then(finish) for section in _by_format(data, filename, options, fields)]
    return list(map(_labelled, sections)) if len(sections) > 1 else sections


def only_section(sections: list[FileSection]) -> FileSection:
    """Refuses several, with sketches of the first few."""
    if len(sections) > 1:
        raise _several(sections)
    return sections[0]


def read_cases(
    data: bytes,
    unit: object = None,
    options: ReadOptions | None = None,
    base: Mapping[str, Any] = NO_FIELDS,
    name: str = "",
    beside: frozenset[str] = frozenset(),
) -> CaseTable:
    """The cases of a text table, a workbook or a JSON list, with lengths in the outline's `unit`.

    `base` is the request that they go over, as far as it is known: its outline and its ground level place a
    section by the table's levels. Raises InputError, and nothing else. Its path is ("cases",), unless a
    reading option is at fault. `beside` are the units that a table of buildings states for its lengths.
    """
    options = options or ReadOptions()
    try:
        if not data.startswith(WORKBOOKS) and _JSON.match(content := _text(data, options.encoding)):
            return CaseTable(read_json_cases(content))
    except InputError as error:
        error.path = ("cases",) if error.path == ("file",) else error.path
        raise
    return read_case_table(data, unit, options, base, name, beside)


def read_points(data: bytes, filename: str) -> list[list[float]]:
    """The x and y of a text table's rows, in their order. They need not form an outline."""
    return read_pairs(split_rows(_text(data, None)))


def has_sheets(data: bytes, filename: str) -> bool:
    """Whether the option `sheet` means anything for this file."""
    return data.startswith(WORKBOOKS) or _is_dxf(data, filename)


def _by_format(data: bytes, filename: str, options: ReadOptions, fields: Fields) -> list[FileSection]:
    # Workbooks and DXF need large libraries, which are loaded only for such a file.
    if data.startswith(WORKBOOKS):
        from app.formats.readers.tables.workbook import read_workbook

        return read_workbook(data, options, fields)
    if _is_dxf(data, filename):
        from app.formats.readers.drawings.read import read_dxf

        return [FileSection(None, None, read_dxf(data, options, fields))]
    if PLY.match(data):
        return read_table(ply_rows(data), options, fields, "Vertex")
    content = _text(data, options.encoding)
    if _JSON.match(content):
        return read_json_sections(content, options, fields)
    if _WKT.match(content):
        return [FileSection(None, None, read_wkt(content, options, fields))]
    if GSI.match(content):
        return read_table(gsi_rows(content), options, fields, "Line")
    if "[" in content and SWMM.search(content):
        return [FileSection(None, None, read_swmm(content, options))]
    return read_table(split_rows(content), options, fields, "Line")


def _is_dxf(data: bytes, filename: str) -> bool:
    head = data[:_DXF_HEAD]
    if encoding := wide_encoding(head):
        head = head.decode(encoding, "ignore").encode()
    return bool(_DXF.match(head)) or filename.lower().endswith(".dxf")


def _text(data: bytes, encoding: str | None) -> str:
    refuse_foreign_bytes(data)
    content = decode(data, encoding)
    refuse_foreign_text(content)
    return content


def _labelled(section: FileSection) -> FileSection:
    labels = {"name": section.name} | ({} if section.chainage is None else {"chainage": section.chainage})
    return section.then(lambda reading: replace(reading, request=labels | reading.request))


def _several(sections: list[FileSection]) -> SeveralOutlines:
    loops = []
    for section in sections[:_MOST_SHOWN]:
        if isinstance(reading := section.outcome, Reading):
            # A request from a JSON file is not validated yet.
            with suppress(ValidationError):
                if Profile.model_validate(reading.request["profile"]).points:
                    loops.append(Loop.of(reading, section.name or ""))
    names = some([quoted(section.name) for section in sections], 5)
    source = f" The sections are told apart by {by}." if (by := sections[0].told_apart_by) else ""
    message = (
        f"The file holds {len(sections):,} sections: {names}.{source} "
        "POST /v1/jobs/upload/batch makes a job of each, and cavitymap fit fits each."
    )
    return SeveralOutlines("several_sections", message, ("file",)).showing(loops, len(sections))
