"""One table for a whole drive, with a row for each section whether or not it was fitted."""

import codecs
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import Any

from app.formats.exports.coefficients import CONSTANT_COLUMNS, TERM_COLUMNS, constants_of, terms_of
from app.formats.exports.tables import LINE_END, SEPARATORS, Cell, Dialect, csv_lines

_FIT_COLUMNS = ("conformal", "tolerance_met", "max_error", "rms_error", "tolerance", "lg_penalty", "seconds")
_COLUMNS = (
    *("row", "name", "status", "terms", "symmetric"),
    *CONSTANT_COLUMNS,
    *_FIT_COLUMNS,
    *("worst_x", "worst_y", "method", "seed", "notes", "error_code", "error_message", "file", "job"),
)
_CHUNK_BYTES = 1 << 16
_SPOOL_BYTES = 1 << 22


@dataclass(frozen=True, slots=True)
class Section:
    """A row of the table. `result` and `error` have their wire forms."""

    name: str | None
    status: str
    result: Mapping[str, Any] | None = None
    error: Mapping[str, Any] | None = None
    file: str | None = None
    job: str | None = None


def sections_csv(sections: Iterable[Section], dialect: Dialect = "comma") -> Iterator[bytes]:
    """The table in chunks. Its width is that of the longest series, so the rows wait in a spool."""
    line_end, separator = LINE_END.encode(), SEPARATORS[dialect].encode()
    with SpooledTemporaryFile(_SPOOL_BYTES) as spool:
        shapes = []
        for number, section in enumerate(sections, 1):
            row = _row(number, section)
            shapes.append((spool.write(csv_lines([row], dialect).removesuffix(line_end)), len(row)))
        width = max((cells for _, cells in shapes), default=len(_COLUMNS))
        # Without a byte-order mark, Excel reads names in the computer's legacy code page.
        chunk = bytearray(codecs.BOM_UTF8 + csv_lines([_header(width)], dialect))
        spool.seek(0)
        for size, cells in shapes:
            chunk += spool.read(size) + separator * (width - cells) + line_end
            if len(chunk) >= _CHUNK_BYTES:
                yield bytes(chunk)
                chunk.clear()
        yield bytes(chunk)


def is_sections_table(start: bytes) -> bool:
    """Whether a file that starts with these bytes was written by `sections_csv`."""
    headers = (separator.join(_COLUMNS[:5]).encode() for separator in SEPARATORS.values())
    return start.removeprefix(codecs.BOM_UTF8).startswith(tuple(headers))


def _header(width: int) -> list[str]:
    terms = (width - len(_COLUMNS)) // len(TERM_COLUMNS)
    return [*_COLUMNS, *(part.replace("_", f"{k}_") for k in range(1, terms + 1) for part in TERM_COLUMNS)]


def _row(number: int, section: Section) -> list[Cell]:
    cells: dict[str, Cell] = {"row": number, "name": section.name, "status": section.status}
    cells |= {"file": section.file, "job": section.job}
    series: list[Cell] = []
    if section.error:
        cells |= {"error_code": section.error["code"], "error_message": section.error["message"]}
    if section.result:
        wire_map, fit = section.result["map"], section.result["fit"]
        cells |= {"terms": wire_map["terms"], "symmetric": wire_map["symmetric"]}
        cells |= zip(CONSTANT_COLUMNS, constants_of(wire_map), strict=True)
        cells |= {column: fit[column] for column in (*_FIT_COLUMNS, "method", "seed")}
        cells |= zip(("worst_x", "worst_y"), fit["worst_point"], strict=True)
        cells["notes"] = " ".join(note["message"] for note in section.result["notes"])
        series = [value for term in terms_of(wire_map) for value in term]
    return [*map(cells.get, _COLUMNS), *series]
