"""A table as CSV or JSON, written a batch of rows at a time."""

import codecs
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from itertools import chain

from pydantic_core import to_json

from app.formats.exports.coefficients import TERM_COLUMNS, terms_of
from app.formats.exports.groups.full_table import FULL_HEADER_START
from app.formats.exports.groups.layout import Layout
from app.formats.exports.groups.section import Section
from app.formats.exports.groups.short_table import SHORT_HEADER_END, SHORT_HEADER_START
from app.formats.exports.tables import LINE_END, SEPARATORS, Cell, Dialect, csv_lines, number_lines


class Output:
    """Turns a table's lines into the next bytes of its file. This one only puts text round them."""

    def __init__(self, start: bytes, between: bytes = b"", end: bytes = b"") -> None:
        self._start, self._between, self._end = start, between, end
        self._begun = False

    def add(self, lines: Sequence[bytes]) -> bytes:
        if not lines:
            return b""
        before, self._begun = self._between if self._begun else self._start, True
        return before + self._between.join(lines)

    def end(self) -> bytes:
        return self._end if self._begun else self._start + self._end


class TableFile(ABC):
    """A layout in a format. It holds no state, so any process can write any of its lines."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout

    @abstractmethod
    def open(self) -> Output: ...

    @abstractmethod
    def line(self, section: Section, number: int) -> bytes: ...

    def lines(self, first_number: int, sections: Iterable[Section]) -> list[bytes]:
        return [self.line(section, number) for number, section in enumerate(sections, first_number)]

    def header(self, series_at: int) -> list[str]:
        terms, header = range(1, self.layout.terms + 1), self.layout.header
        series = [part.replace("_", f"{k}_") for k in terms for part in TERM_COLUMNS]
        return [*header[:series_at], *series, *header[series_at:]]

    def series(self, section: Section) -> tuple[list[float], int]:
        """Its coefficients, and how many empty cells bring them to the length of the longest series."""
        series = [*chain.from_iterable(terms_of(section.map))] if self.layout.terms and section.map else []
        return series, len(TERM_COLUMNS) * self.layout.terms - len(series)


class CsvFile(TableFile):
    def __init__(self, layout: Layout, dialect: Dialect = "comma") -> None:
        super().__init__(layout)
        self._dialect: Dialect = dialect

    def open(self) -> Output:
        # Without a byte-order mark, Excel reads names in the computer's legacy code page.
        return Output(codecs.BOM_UTF8 + self._text(self.header(self.layout.series_in_csv)))

    def line(self, section: Section, number: int) -> bytes:
        cells, at = self.layout.cells(section, number), self.layout.series_in_csv
        if not self.layout.terms:
            return self._text(cells)
        series, missing = self.series(section)
        line_end, separator = LINE_END.encode(), SEPARATORS[self._dialect].encode()
        line = self._text(cells[:at]).removesuffix(line_end) + separator
        if series:
            line += number_lines([series], self._dialect).removesuffix(line_end) + separator
        return line + separator * missing + self._text(cells[at:])

    def _text(self, cells: Sequence[Cell]) -> bytes:
        return csv_lines([cells], self._dialect)


class JsonFile(TableFile):
    """An object whose `items` are the rows, one to a line."""

    def open(self) -> Output:
        empty = to_json(self.layout.beside_the_items() | {"items": []})
        return Output(empty.removesuffix(b"]}") + b"\n", b",\n", b"\n]}\n")

    def line(self, section: Section, number: int) -> bytes:
        return to_json(self.layout.item(section, number), inf_nan_mode="null")


def is_sections_table(start: bytes) -> bool:
    """Whether a CSV file that starts with these bytes is a group's table, in either layout."""
    header = start.removeprefix(codecs.BOM_UTF8).decode(errors="replace").partition(LINE_END)[0]
    names = header.replace(";", ",").split(",")
    is_short = names[: len(SHORT_HEADER_START)] == SHORT_HEADER_START and SHORT_HEADER_END in names
    return is_short or names[: len(FULL_HEADER_START)] == FULL_HEADER_START
