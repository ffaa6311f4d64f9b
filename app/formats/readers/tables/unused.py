"""Warnings of numbers that may say more of the shape than was read from them."""

from collections.abc import Sequence

import numpy as np

from app.formats.readers.messages import column_options, warning
from app.formats.readers.numbers import parse_column
from app.formats.readers.tables.body import Body
from app.formats.readers.tables.columns import counts_up
from app.formats.readers.tables.headers import BOOKKEEPING, COORDINATES, Column
from app.formats.readers.tables.layout import Form
from app.formats.readers.tables.vocabulary import Role
from cavitymap.models.reading import ReadOptions
from solver import Note
from solver.arrays import Indices, Reals

_GRID = (Role.X, Role.Y, Role.Z, Role.EAST, Role.NORTH)
_MOST_WARNINGS = 3
# What angles span, from about half a turn to a whole one: in degrees or gons, and in radians.
_SPANS_OF_ANGLES = ((170, 400), (5.5, 6.29))
_FEWEST_ANGLES = 8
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


def like_angles(values: Reals, column: Column, options: ReadOptions) -> list[Note]:
    """Without a header, a polar profile reads as a long sliver whose x only ever grows."""
    x, y = values.T
    if column.role in COORDINATES or options.x_column or len(x) < _FEWEST_ANGLES or y.min() <= 0:
        return []
    one_way = abs(np.sign(np.diff(x)).sum()) == len(x) - 1
    if not (one_way and any(least <= np.ptp(x) <= most for least, most in _SPANS_OF_ANGLES)):
        return []
    message = (
        f"The numbers in {column} look like angles, but were read as x. "
        'If this is a polar profile, head the columns "angle" and "distance".'
    )
    return [warning("looks_polar", message)]
