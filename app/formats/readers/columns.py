"""Which columns of a table are x and y."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from app.formats.readers.model import ReadOptions, quoted, refusal
from app.formats.readers.numbers import Cell

_X = {"x", "offset", "horizontal", "east", "easting"}
_Y = {"y", "z", "vertical", "elevation", "elev", "level", "height", "depth", "north", "northing", "rl"}
_UNIT = re.compile(r"(?<![a-z])(mm|cm|m|ft|in)[)\]]?$")


def role(header: str) -> str | None:
    """x, y or bulge, if the header says so: "X (m)", "y_coord" and "Elevation [mm]" all do."""
    words = set(re.findall(r"[^\W\d_]+", re.sub(r"coord\w*", " ", header.casefold())))
    for name, known in (
        ("x", {"x"}),
        ("y", {"y", "z"}),
        ("x", _X),
        ("y", _Y),
        ("bulge", {"bulge", "bulges"}),
    ):
        if words & known:
            return name
    return None


def named(headers: Sequence[str], wanted: str) -> int | None:
    """The column with this header, whatever its case, and with or without its unit."""
    for strip in ("$^", r"\s*[(\[].*"):
        for column, header in enumerate(headers):
            if re.sub(strip, "", header).casefold() == wanted.strip().casefold():
                return column
    return None


def pick_columns(
    headers: Sequence[str], numeric: Mapping[int, Sequence[Cell]], options: ReadOptions
) -> list[int]:
    """The columns of x and y, and of bulges if there is one. `numeric` holds the columns of numbers."""
    roles = {column: role(header) for column, header in enumerate(headers)}
    bulges = [column for column, name in roles.items() if name == "bulge"][:1]
    x, y = _asked(headers, options.x_column, "x_column"), _asked(headers, options.y_column, "y_column")
    free = [
        column
        for column in sorted({*numeric, *(c for c in roles if roles[c])})
        if column not in (x, y, *bulges)
    ]
    needed = (x is None) + (y is None)
    if len(titled := [column for column in free if roles.get(column)]) >= needed:
        free = titled
    if len(free) > needed:
        free = [column for column in free if len(set(numeric.get(column, ()))) > 1]
    # A point number must not stand in for a coordinate that is missing beside a titled one.
    spare = len(free) > needed or len(titled) == needed - 1 == 1
    if spare and free and not roles.get(free[0]) and _counts_up(numeric[free[0]]):
        free = free[1:]
    if needed == 1 and len(free) > 1:
        free = [column for column in free if roles.get(column) == ("x" if x is None else "y")]
    if needed and len(free) != needed:
        found = ", ".join(
            f"{c + 1} {quoted(headers[c])}" if c < len(headers) else str(c + 1) for c in numeric
        )
        raise refusal(
            "ambiguous_columns",
            f"Cannot tell which columns are x and y: those with numbers are {found}. Name two with "
            "x_column and y_column. With decimal commas, separate the columns with semicolons.",
            "x_column",
        )
    free.sort(key=lambda column: {"x": 0, "y": 2}.get(roles.get(column) or "", 1))
    x = free.pop(0) if x is None else x
    y = free.pop(0) if y is None else y
    titles = dict(enumerate(headers))
    _check_headers(titles.get(x, ""), titles.get(y, ""), options)
    return [x, y, *bulges]


def _asked(headers: Sequence[str], wanted: str | None, option: str) -> int | None:
    if wanted is None:
        return None
    if (column := named(headers, wanted)) is not None:
        return column
    if re.fullmatch("[1-9][0-9]{0,4}", wanted):
        return int(wanted) - 1
    found = ", ".join(map(quoted, headers[:20])) or "none"
    message = f"No column is called {quoted(wanted)}. The headers are: {found}. Give one, or a number from 1."
    raise refusal("no_such_column", message, option)


def _counts_up(cells: Sequence[Cell]) -> bool:
    """Whether the column numbers the points."""
    texts = [re.sub(r"[.,]0*$", "", str(cell)) for cell in cells]
    if not all(re.fullmatch("[0-9]{1,18}", text) for text in texts):
        return False
    numbers = list(map(int, texts))
    rising = all(a < b for a, b in pairwise(numbers))
    shuffled = len(set(numbers)) == len(numbers) == max(numbers) - min(numbers) + 1
    return rising or shuffled


def _check_headers(x: str, y: str, options: ReadOptions) -> None:
    units = [found[1] for header in (x, y) if (found := _UNIT.search(header.casefold()))]
    if len(set(units)) == 2:
        raise refusal(
            "mixed_units", f"{quoted(x)} and {quoted(y)} are in different units. Convert one of them."
        )
    if "depth" in y.casefold() and options.y_down is None:
        message = (
            f"The column {quoted(y)} is a depth. Set y_down to true if it grows downward, or else to false."
        )
        raise refusal("depth_column", message, "y_down")
