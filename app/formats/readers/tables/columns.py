"""Choose the columns that hold the outline, by their headers or else by their numbers.

Columns that the caller names are taken as they are. For the rest, the unlikely ones are dropped only while
more are left than are needed. Three that remain are points in space, and any other surplus is refused.
"""

import re
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

import numpy as np

from app.formats.readers.messages import column_options, quoted, refusal, some, warning
from app.formats.readers.model import Fields
from app.formats.readers.numbers import Cell, parse_column
from app.formats.readers.tables import vocabulary
from app.formats.readers.tables.frame import Frame
from app.formats.readers.tables.headers import (
    BOOKKEEPING,
    COORDINATES,
    HEIGHTS,
    MEASURES,
    UNRANKED,
    Column,
    find_named,
    rank,
)
from app.formats.readers.tables.layout import Form, Layout
from app.formats.readers.tables.other_forms import other_than_points
from app.formats.readers.tables.vocabulary import Role
from cavitymap.models.messages import offer
from cavitymap.models.reading import ReadOptions
from solver import InputError, Note
from solver.arrays import Reals

# Which of a survey's three coordinates each role is.
_AXES = {Role.X: 0, Role.EAST: 0, Role.Y: 1, Role.NORTH: 1, Role.Z: 2, Role.UP: 2, Role.DEPTH: 2}
_PLAN = (Role.EAST, Role.NORTH)
_WHOLE_NUMBER = re.compile(r"([0-9]{1,18}+)(?:[.,]0*+)?")
_NOT_ZERO = re.compile("[1-9]")
# The fewest rows that a column's run of one value, or of a count, must have to pass for a section,
_FEWEST_IN_A_STEP = 4
# and the share of all rows that must be in such runs.
_IN_LONG_RUNS = 0.9
_ROWS_COMPARED = 200


def pick_layout(frame: Frame, options: ReadOptions, fields: Fields) -> Layout:
    x = _asked(frame, options.x_column, "x_column")
    y = _asked(frame, options.y_column, "y_column")
    if not (x or y) and (layout := other_than_points(frame, bool(fields.get("half")))):
        return layout
    return _points(frame, x, y)


def counts_up(cells: Sequence[Cell]) -> bool:
    """Whether the column numbers the points, of one section or of each in turn."""
    numbers = []
    for cell in cells:
        if not (found := _WHOLE_NUMBER.fullmatch(str(cell))):
            return False
        numbers.append(int(found[1]))
    rising = all(a < b for a, b in pairwise(numbers))
    shuffled = len(set(numbers)) == len(numbers) == max(numbers) - min(numbers) + 1
    restarts = [b for a, b in pairwise(numbers) if b != a + 1]
    in_turn = set(restarts) == {numbers[0]} and (len(restarts) + 1) * _FEWEST_IN_A_STEP <= len(numbers)
    return rising or shuffled or in_turn


def ambiguity(frame: Frame) -> InputError:
    found = [f"{c.place + 1} {quoted(c.header)}" if c.header else c.place + 1 for c in frame.numeric]
    return refusal(
        "ambiguous_columns",
        f"Cannot tell which columns are x and y: those with numbers are {some(found)}. Name two with "
        + column_options()
        + ". With decimal commas, separate the columns with semicolons.",
        "x_column",
    )


def _asked(frame: Frame, wanted: str | None, name: str) -> Column | None:
    if wanted is None:
        return None
    headers = [column.header for column in frame.columns]
    if (place := find_named(headers, wanted)) is not None:
        return frame.columns[place]
    if re.fullmatch("[1-9][0-9]{0,4}", wanted) and int(wanted) <= len(headers):
        return frame.columns[int(wanted) - 1]
    found = some([quoted(header) for header in headers if header]) or "none"
    raise refusal(
        "no_such_column",
        f"No column is called {quoted(wanted)}. The headers are: {found}. "
        f"Give one, or a number from 1 to {len(headers)}." + offer(name),
        name,
    )


def _points(frame: Frame, x: Column | None, y: Column | None) -> Layout:
    needed = (x is None) + (y is None)
    free, stepped = _without_bookkeeping(frame, [x, y], needed)
    if needed == 2 and len(free) > 2:
        free = _foremost(_without_deviations(frame, free))
        if len(free) > 2:
            return Layout(Form.SPACE, free, _doubts(free), stepped)
    if needed == 1 and len(free) > 1:
        free = [c for c in free if c.role in COORDINATES and (rank(c) > UNRANKED) == (y is None)]
    if needed and len(free) != needed:
        raise ambiguity(frame)
    picked = sorted(free[:needed], key=rank)
    pair = [x or picked[0], y or picked[-1]]
    form, columns = _with_arcs(frame, pair)
    if form is Form.POINTS and not needed and (grid := _grid_around(frame, *pair)):
        return Layout(Form.SPACE, grid)
    return Layout(form, columns, _doubts(picked), stepped)


def _with_arcs(frame: Frame, pair: list[Column]) -> tuple[Form, list[Column]]:
    """x and y, with the column of bulges or of radii if there is one."""
    rest = [column for column in frame.columns if column not in pair]
    if bulge := next((column for column in rest if column.role is Role.BULGE), None):
        return Form.BULGES, [*pair, bulge]
    if radius := next((c for c in rest if c.role is Role.RADIUS and _holds_radii(frame, c)), None):
        return Form.RADII, [*pair, radius]
    return Form.POINTS, pair


def _grid_around(frame: Frame, x: Column, y: Column) -> list[Column] | None:
    """All three of a survey's coordinates, where the caller names two. The third shows any skew."""
    plan = [c for c in frame.numeric if c.role in _PLAN and frame.varies(c)]
    if x.role in _PLAN and y.role in HEIGHTS and len(plan) == 2 and plan[0].role is not plan[1].role:
        return [*sorted(plan, key=rank), y]
    return None


def _candidates(frame: Frame, asked: Sequence[Column | None], needed: int) -> tuple[list[Column], int]:
    """The columns that may be the missing coordinates, and how many of them are headed as coordinates."""
    free = [c for c in frame.columns if c.role in COORDINATES or c in frame.numeric]
    free = [c for c in free if c not in asked and c.role not in (Role.BULGE, Role.INPUT)]
    titled = [column for column in free if column.role in COORDINATES]
    if len(free) > needed:
        titled = [column for column in titled if frame.varies(column) or column not in frame.numeric]
    if len(titled) >= needed:
        free = titled
    if len(free) > needed:
        free = list(filter(frame.varies, free))
    return free, len(titled)


def _without_bookkeeping(
    frame: Frame, asked: Sequence[Column | None], needed: int
) -> tuple[list[Column], Column | None]:
    """The candidates less point numbers and labels, and any that only steps from section to section."""
    free, titled = _candidates(frame, asked, needed)

    def drop_first(unwanted: Callable[[Column], bool], keeping: int = needed) -> Column | None:
        found = next(filter(unwanted, free), None) if needed and len(free) > keeping else None
        if found:
            free.remove(found)
        return found

    def leads_and_counts(column: Column) -> bool:
        return column is free[0] and column.role not in MEASURES and counts_up(frame.numeric[column])

    # A point number must not stand in for a coordinate that is missing beside a titled one.
    drop_first(leads_and_counts, 0 if titled == 1 and needed == 2 else needed)
    for column in [column for role in BOOKKEEPING for column in free if column.role is role]:
        if len(free) > needed:
            free.remove(column)
    stepped = drop_first(lambda column: _steps(frame.numeric[column]))
    if stepped:
        drop_first(leads_and_counts)
    return free, stepped


def _steps(cells: Sequence[Cell]) -> bool:
    """Whether each value has one run of rows to itself, nearly all of them long enough for an outline."""
    runs = [len(list(run)) for _, run in groupby(cells)]
    in_long_runs = sum(run for run in runs if run >= _FEWEST_IN_A_STEP)
    return len(runs) == len(set(cells)) and in_long_runs >= _IN_LONG_RUNS * len(cells)


def _without_deviations(frame: Frame, free: list[Column]) -> list[Column]:
    """Beside a survey's three coordinates, an offset that does not move with them is no coordinate."""
    grid = [
        next((c for c in free if _AXES.get(c.role) == axis and c in frame.numeric), None) for axis in range(3)
    ]
    across = [column for column in free if column.role is Role.ACROSS and column in frame.numeric]
    east, north, up = grid
    if not (east and north and up and across):
        return free

    def steps(column: Column) -> Reals:
        cells = [str(cell).replace(",", ".") for cell in frame.numeric[column][:_ROWS_COMPARED]]
        return np.abs(np.diff(np.array(parse_column(cells, "."), np.float64)))

    with np.errstate(all="ignore"):
        eastward, northward, sideways = map(steps, (east, north, across[0]))
        if not len(eastward) == len(northward) == len(sideways):
            return free
        plan = np.hypot(eastward, northward)
        mostly_lags = np.sum(sideways < plan / 2) > np.sum(plan > 0) / 2
    return [east, north, up] if mostly_lags else free


def _foremost(free: list[Column]) -> list[Column]:
    """Of more than two: the section's own offset and height, a survey's three, or the plainest two."""
    across = [column for column in free if column.role is Role.ACROSS]
    heights = [column for column in free if column.role in (Role.UP, Role.DEPTH)]
    letters = [column for column in free if column.role in (Role.X, Role.Y, Role.Z)]
    if len(across) == len(heights) == 1 and len(letters) != 2:
        return [*across, *heights]
    grid = sorted((column for column in free if column.role in _AXES), key=lambda column: _AXES[column.role])
    if [_AXES[column.role] for column in grid] == [0, 1, 2] and len(across) <= 1:
        return grid
    if not any(column.role in MEASURES for column in free):
        return free[:3]
    plainest = [column for column in free if column.says(vocabulary.PLAINEST)]
    return plainest if len(plainest) == 2 else []


def _holds_radii(frame: Frame, column: Column) -> bool:
    rows = (row for row in frame.rows if row.number > (frame.header.number if frame.header else 0))
    return any(_NOT_ZERO.search(str(row.cell(column.place))) for row in rows if not row.is_comment)


def _may_be_x(column: Column) -> bool:
    """Surveyors also call the way across a section its station or its distance."""
    return column.role in (Role.CHAINAGE, Role.DISTANCE) or column.says(vocabulary.HALF)


def _doubts(picked: list[Column]) -> tuple[Note, ...]:
    """About columns that were taken by their place."""
    places = [column.place for column in picked] if len(picked) == 2 else [None, None]
    cure = " If that is right, name them with " + column_options(places[0], places[1]) + " to say so."
    unclear = [column for column in picked if column.role not in (*COORDINATES, Role.UNTITLED)]
    if strange := [column for column in unclear if not (column is picked[0] and _may_be_x(column))]:
        message = f"The header of {some(strange)} is not understood as a coordinate, but was read as one."
        return (warning("header_not_understood", message + cure),)
    roles = [column.role for column in picked]
    if len(picked) == 2 and rank(picked[0]) == rank(picked[1]) != UNRANKED and roles != [Role.Y, Role.Z]:
        message = f"The headers do not say which is vertical, so {picked[0]} is x and {picked[1]} is y."
        return (warning("columns_by_order", message + cure),)
    return ()
