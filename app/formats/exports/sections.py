"""One table for a whole drive, with a row for each section whether or not it was fitted.

Rows go by chainage, and those without one follow in the order given. Each format comes in chunks.
"""

import codecs
from collections.abc import Iterable, Iterator

from pydantic_core import to_json

from app.formats.exports.drive import gathered, leading_cells, series_of
from app.formats.exports.rows import LEADING_COLUMNS, Row, Section
from app.formats.exports.tables import LINE_END, SEPARATORS, Dialect, csv_lines, number_lines


def sections_csv(
    sections: Iterable[Section], dialect: Dialect = "comma", coefficients: bool = True, latest: bool = False
) -> Iterator[bytes]:
    line_end, separator = LINE_END.encode(), SEPARATORS[dialect].encode()
    with gathered(sections, coefficients, latest) as drive:
        header = [*LEADING_COLUMNS, *drive.series_header, *drive.trailing_header]
        # Without a byte-order mark, Excel reads names in the computer's legacy code page.
        yield codecs.BOM_UTF8 + csv_lines([header], dialect)
        for row, wire_map in drive:
            line = csv_lines([leading_cells(row)], dialect).removesuffix(line_end) + separator
            if series := series_of(wire_map):
                line += number_lines([series], dialect).removesuffix(line_end) + separator
            gap = separator * (len(drive.series_header) - len(series))
            yield line + gap + csv_lines([drive.trailing_cells(row)], dialect)


def sections_json(
    sections: Iterable[Section], coefficients: bool = True, latest: bool = False
) -> Iterator[bytes]:
    """A `SectionTable`, one row a line."""
    with gathered(sections, coefficients, latest) as drive:
        yield b'{"items": ['
        for row, wire_map in drive:
            item = to_json(row | {"map": wire_map} if coefficients else row, inf_nan_mode="null")
            yield (b"\n" if row["row"] == 1 else b",\n") + item
        yield b"\n]}\n"


def section_rows(sections: Iterable[Section], latest: bool = False) -> list[Row]:
    """The items of `sections_json`, without their maps."""
    with gathered(sections, False, latest) as drive:
        return [row for row, _ in drive]


def is_sections_table(start: bytes) -> bool:
    """Whether a file that starts with these bytes was written by `sections_csv`."""
    headers = (separator.join(LEADING_COLUMNS[:5]).encode() for separator in SEPARATORS.values())
    return start.removeprefix(codecs.BOM_UTF8).startswith(tuple(headers))
