"""Warnings of numbers that may say more than was read from them."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.formats.readers.messages import column_options, warning
from app.formats.readers.numbers import Cell, parse, parse_column
from app.formats.readers.tables.body import Body
from app.formats.readers.tables.columns import counts_up
from app.formats.readers.tables.groups import Group
from app.formats.readers.tables.headers import BOOKKEEPING, Column
from app.formats.readers.tables.input_headers import nearest_header
from app.formats.readers.tables.layout import Form
from app.formats.readers.tables.vocabulary import TIME, Role
from cavitymap.models.reading import ReadOptions
from solver import Note
from solver.arrays import Indices, Reals

_GRID = (Role.X, Role.Y, Role.Z, Role.EAST, Role.NORTH)
_LABELS = (Role.NUMBER, Role.NAME, Role.SECTION, Role.CHAINAGE, Role.INPUT)
_MOST_WARNINGS = 3
# A section skew by less than 3° loses about a thousandth of its width.
_SKEW = 0.05
# The correlation above which a column is in proportion to x.
_IN_PROPORTION = 0.999
# Numbers beyond this, or spans below its inverse, could not be squared safely.
_HUGE = 1e100


def ignored_numbers(
    body: Body, unused: Sequence[Column], indices: Indices, options: ReadOptions
) -> list[Note]:
    """Of the columns that vary within the section that has these rows."""
    layout, messages = body.layout, []
    asked = options.x_column and options.y_column
    places = [column.place for column in layout.columns] if layout.form is Form.POINTS else []
    for column in unused:
        harmless = column.role in BOOKKEEPING and column.role is not Role.CHAINAGE
        if harmless or (numbers := _varying(body, column, indices)) is None:
            continue
        # A survey's grid coordinates say nothing more than the offsets and heights beside them.
        superseded = column.role in _GRID and layout.columns[0].role is Role.ACROSS
        # A point cloud's export goes on with intensities and colours.
        trailing = layout.form is Form.SPACE and column.role in (Role.UNTITLED, Role.ACROSS)
        if asked and layout.form is Form.POINTS and _runs_along(numbers, body.values[indices, 0]):
            messages.append(
                f"The numbers in {column} vary with x, as in a section that is skew to the grid, which x "
                "alone makes too narrow. To read it in its own plane, leave out " + column_options() + "."
            )
        elif not (asked or superseded or trailing):
            messages.append(
                f"The numbers in {column} were not used, and may belong to the shape. If they do not, "
                "remove them, or name the columns of x and y with " + column_options(*places) + "."
            )
    return [warning("column_ignored", message) for message in messages[:_MOST_WARNINGS]]


def ignored_between_sections(body: Body, unused: Sequence[Column], groups: Sequence[Group]) -> list[Note]:
    """Of the columns that have one number for each section, but not the same one for all."""
    notes = []
    for column in unused:
        if (
            column.role in _LABELS
            or column.says(TIME)
            or not _has_one_number(body, column, groups[0].indices)
        ):
            continue
        firsts = (next(_filled(body, column, group.indices), "") for group in groups)
        if len({parse(cell, body.mark) for cell in firsts} - {None}) > 1:
            message = (
                f"The numbers in {column} differ between the sections, but were not used. If they are an "
                f"input, head them with its name and unit: the nearest is {nearest_header(column.header)}. "
                "If not, remove them."
            )
            notes.append(warning("column_ignored", message))
    return notes[:_MOST_WARNINGS]


def _filled(body: Body, column: Column, indices: Indices) -> Iterator[Cell]:
    return (cell for index in indices if (cell := body.rows[index].cell(column.place)) != "")


def _has_one_number(body: Body, column: Column, indices: Indices) -> bool:
    return len({parse(cell, body.mark) for cell in set(_filled(body, column, indices))} - {None}) <= 1


def unapplied_offset(body: Body, unused: Sequence[Column]) -> list[Note]:
    """Beside a survey's three coordinates, one offset for all points is likely that of the prism."""
    for column in unused if body.layout.form is Form.SPACE else ():
        cells = body.frame.numeric.get(column)
        is_constant = cells and column.role is Role.ACROSS and not body.frame.varies(column)
        if cells and is_constant and (offset := parse(cells[0], body.mark)):
            message = (
                f"The offset of {offset:g} in {column} was not used. If it is that of a prism, the wall lies "
                "so much outside the points: give the wall's own coordinates."
            )
            return [warning("column_ignored", message)]
    return []


def _varying(body: Body, column: Column, indices: Indices) -> Reals | None:
    cells = [body.rows[index].cell(column.place) or "0" for index in indices.tolist()]
    numbers = np.array(parse_column(cells, body.mark), np.float64)
    readable = (np.abs(numbers) < _HUGE).all()
    return numbers if readable and np.ptp(numbers) and not counts_up(cells) else None


def _runs_along(numbers: Reals, x: Reals) -> bool:
    if not np.ptp(x) > 1 / _HUGE:
        return False
    slope = np.ptp(numbers) / np.ptp(x)
    # At a slope of 1 the column is likelier the same x from another origin.
    is_skew = slope > _SKEW and abs(slope - 1) > 1e-6
    return bool(is_skew and abs(np.corrcoef(numbers, x)[0, 1]) > _IN_PROPORTION)
