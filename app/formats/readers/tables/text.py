"""From text to rows of cells."""

import csv
import re
import sys
from collections import Counter
from typing import Any

from app.formats.readers.numbers import Cell, looks_numeric, plain
from app.formats.readers.tables.frame import MOST_ROWS_ABOVE
from app.formats.readers.tables.headers import MEASURES, describe
from app.formats.readers.tables.limits import MAX_COLUMNS, check_cells, check_extent
from app.formats.readers.tables.rows import COMMENT_MARKS, WITHOUT_DIGITS, Row

# In order of trust: with decimal commas, a comma also seems to separate numbers.
_SEPARATORS = ("\t", ";", "|", " ", ",")
# The first is taken that parts numbers on this share of the lines that the best one does.
_NEARLY_BEST = 0.6
_SAMPLE_LINES = 400
_SAMPLE_WIDTH = 2000
# Blank space, and the filled lines that follow it.
_BLOCK = re.compile(r"(\s*+)([^\n]++(?:\n[^\S\n]*+\S[^\n]*+)*+)")
# Between spaces, a quoted text is one cell, and so is a name with its unit: x [m].
_WORD = re.compile(r'"[^"]*+"|\S++(?:\s++[(\[][^\s()\[\]]*+[)\]])?')
_REMARK = re.compile(r"(?<=\d) ++# .*+")
_PADDED_COMMA = re.compile(r",\s|\s,")
_WIDE_SPACE = re.compile(r"\s{2,}+|\t")


def split_rows(content: str, separator: str | None = None) -> list[Row]:
    """Without a `separator`, by the one that parts the numbers."""
    numbers, lines = _filled_lines(plain(content).replace("\r\n", "\n").replace("\r", "\n"))
    patterns = list(map(sys.intern, "\n".join(lines).translate(WITHOUT_DIGITS).split("\n")))[: len(lines)]
    sample = _sample(patterns)
    separator = separator or _separator(sample)
    # Most lines have nothing to trim or unquote, and `str.split` parts those many times faster.
    at = None if separator == " " else separator
    is_plain, cells = {}, 0
    for pattern, count in Counter(patterns).items():
        own = _trimmed(pattern, separator)
        is_plain[pattern] = own == pattern.split(at)
        check_cells(cells := cells + count * len(own))
    # `split` leaves room for a dozen cells in each list, which a copy gives back.
    parted: list[Any] = [
        line.split(at)[:] if is_plain[pattern] else _trimmed(line, separator)
        for line, pattern in zip(lines, patterns, strict=True)
    ]
    rows = list(map(Row, numbers, parted, patterns))
    widths = Counter(len(_trimmed(line, separator)) for line in sample)
    _mend_header(rows, lines, separator, max(widths, key=widths.__getitem__, default=0))
    return rows


def _filled_lines(content: str) -> tuple[list[int], list[str]]:
    """Their numbers and their texts. A run of blank lines costs no more than one."""
    numbers: list[int] = []
    lines: list[str] = []
    number = 1
    for found in _BLOCK.finditer(content.rstrip()):
        blank, block = found.groups()
        number += blank.count("\n")
        check_extent(len(lines) + block.count("\n") + 1, 1)
        own = (blank.rpartition("\n")[2] + block).split("\n")
        numbers += range(number, number + len(own))
        lines += own
        number += len(own) - 1
    return numbers, lines


def _sample(patterns: list[str]) -> list[str]:
    """Lines that may be points, from all through the file."""
    likely = {each for each in set(patterns) if "0" in each and not each.lstrip().startswith(COMMENT_MARKS)}
    lines = [each for each in patterns if each in likely]
    return [line[:_SAMPLE_WIDTH] for line in lines[:: len(lines) // _SAMPLE_LINES + 1]]


def _trimmed(line: str, separator: str) -> list[Cell]:
    cells = _split(line, separator)
    while cells and cells[-1] == "":
        cells.pop()
    return cells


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


def _mend_header(rows: list[Row], lines: list[str], separator: str, width: int) -> None:
    """A header may be separated otherwise than the numbers are, or have spaces within its names."""
    for at, row in enumerate(rows[:MOST_ROWS_ABOVE]):
        split_well = len(row.cells) == width or (len(row.cells) > 1 and separator != " ")
        if split_well or any(map(looks_numeric, row.cells)):
            continue
        line = lines[at].strip()[:_SAMPLE_WIDTH]
        for cells in (_WIDE_SPACE.split(line), *(_split(line, other) for other in _SEPARATORS)):
            if len(cells) == width and sum(c.role in MEASURES for c in describe(list(map(str, cells)))) >= 2:
                rows[at] = Row.trimmed(row.number, list(cells))
                break
