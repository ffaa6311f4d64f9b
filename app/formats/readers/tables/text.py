"""From text to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from app.formats.readers.numbers import Cell, looks_numeric, plain
from app.formats.readers.tables.frame import COMMENT_MARKS, MOST_ROWS_ABOVE, Row
from app.formats.readers.tables.headers import MEASURES, describe
from app.formats.readers.tables.limits import MAX_COLUMNS, check_cells, check_extent

# In order of trust: with decimal commas, a comma also seems to separate numbers.
_SEPARATORS = ("\t", ";", "|", " ", ",")
# The first is taken that parts numbers on this share of the lines that the best one does.
_NEARLY_BEST = 0.6
_SAMPLE_LINES = 400
_SAMPLE_WIDTH = 2000
_FILLED_LINE = re.compile(r"(\s*+)([^\n]++)")
# Between spaces, a quoted text is one cell, and so is a name with its unit: x [m].
_WORD = re.compile(r'"[^"]*+"|\S++(?:\s++[(\[][^\s()\[\]]*+[)\]])?')
_REMARK = re.compile(r"(?<=\d) ++# .*+")
_DIGIT = re.compile("[0-9]")
_PADDED_COMMA = re.compile(r",\s|\s,")
_WIDE_SPACE = re.compile(r"\s{2,}+|\t")


def split_rows(content: str) -> list[Row]:
    lines = dict(_filled_lines(plain(content).replace("\r\n", "\n").replace("\r", "\n")))
    sample = _sample(lines.values())
    separator = _separator(sample)
    rows, cells = [], 0
    for number, line in lines.items():
        rows.append(Row.trimmed(number, _split(line, separator)))
        cells += len(rows[-1].cells)
        check_cells(cells)
    widths = Counter(len(Row.trimmed(0, _split(line, separator)).cells) for line in sample)
    _mend_header(rows, lines, separator, max(widths, key=widths.__getitem__, default=0))
    return rows


def _filled_lines(content: str) -> Iterator[tuple[int, str]]:
    """Each with its number. A run of blank lines costs no more than one."""
    number = 1
    for count, found in enumerate(_FILLED_LINE.finditer(content.rstrip()), 1):
        check_extent(count, 1)
        blank, line = found.groups()
        number += blank.count("\n")
        yield number, blank.rpartition("\n")[2] + line


def _sample(lines: Iterable[str]) -> list[str]:
    """Lines that may be points, from all through the file."""
    digits = [line for line in lines if _DIGIT.search(line) and not line.lstrip().startswith(COMMENT_MARKS)]
    return [line[:_SAMPLE_WIDTH] for line in digits[:: len(digits) // _SAMPLE_LINES + 1]]


def _separator(sample: list[str]) -> str:
    scores = {mark: sum(_separates(line, mark) for line in sample) for mark in _SEPARATORS}
    return next(mark for mark, score in scores.items() if score >= _NEARLY_BEST * max(scores.values()))


def _separates(line: str, separator: str) -> bool:
    """Whether it parts the line into two numbers or more. The spaces that pad commas do not."""
    numbers = sum(map(looks_numeric, _split(line, separator)))
    if numbers >= 2 and separator.isspace() and _PADDED_COMMA.search(line):
        return numbers > sum(map(looks_numeric, _split(line, ",")))
    return numbers >= 2


def _split(line: str, separator: str) -> list[Cell]:
    if "#" in line:
        line = _REMARK.sub("", line)
    if len(line) > MAX_COLUMNS:
        # Spreadsheets pad rows with separators, which are no columns.
        line = line.rstrip(separator)
        if not line.lstrip().startswith(COMMENT_MARKS):
            check_extent(1, len(line.split(None, MAX_COLUMNS)) if separator == " " else line.count(separator))
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _mend_header(rows: list[Row], lines: dict[int, str], separator: str, width: int) -> None:
    """A header may be separated otherwise than the numbers are, or have spaces within its names."""
    for at, row in enumerate(rows[:MOST_ROWS_ABOVE]):
        split_well = len(row.cells) == width or (len(row.cells) > 1 and separator != " ")
        if split_well or any(map(looks_numeric, row.cells)):
            continue
        line = lines[row.number].strip()[:_SAMPLE_WIDTH]
        for cells in (_WIDE_SPACE.split(line), *(_split(line, other) for other in _SEPARATORS)):
            if len(cells) == width and sum(c.role in MEASURES for c in describe(list(map(str, cells)))) >= 2:
                rows[at] = Row.trimmed(row.number, list(cells))
                break
