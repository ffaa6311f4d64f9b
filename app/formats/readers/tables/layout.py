"""The form in which a table gives its outline, and the columns that hold it."""

from dataclasses import dataclass
from enum import Enum

from app.formats.readers.messages import quoted, refusal, some, warning
from app.formats.readers.tables.headers import HEIGHTS, Column
from app.formats.readers.tables.vocabulary import DOWNWARD, Role
from cavitymap.models.messages import setting
from cavitymap.models.reading import ReadOptions
from solver import Note


class Form(Enum):
    """Each value names the form's columns, in the order in which a Layout has them."""

    POINTS = ("x", "y")
    BULGES = ("x", "y", "the bulge")
    RADII = ("x", "y", "the radius of the arc")
    SPACE = ("the easting", "the northing", "the elevation")
    POLAR = ("the angle", "the distance")
    WIDTHS = ("the width", "y")
    SIDES = ("the left wall's x", "its y", "the right wall's x", "its y")
    CIRCLE = ("the centre's x", "its y", "the circle's size")
    ARCS = ("the centre's x", "its y", "the radius", "the start angle", "the end angle")


@dataclass(frozen=True)
class Layout:
    form: Form
    columns: list[Column]
    doubts: tuple[Note, ...] = ()
    # A column of numbers that holds one value for each section, though its header does not say so.
    stepped: Column | None = None

    def note(self, unused: list[Column]) -> Note:
        uses = ", ".join(f"{name} from {c}" for name, c in zip(self.form.value, self.columns, strict=True))
        return Note("columns", f"Read {uses}." + (f" Not used: {some(unused, 8)}." if unused else ""))

    @property
    def lengths(self) -> list[Column]:
        return [column for column in self.columns if column.role not in (Role.ANGLE, Role.BULGE)]

    @property
    def unit(self) -> str | None:
        return next((column.unit for column in self.lengths if column.unit), None)

    def check_headers(self, options: ReadOptions) -> list[Note]:
        """Refuses what the headers alone show to be unreadable, and gives what they leave in doubt."""
        by_unit = {column.unit: quoted(column.header) for column in self.lengths if column.unit}
        if len(by_unit) > 1:
            message = f"{' and '.join(by_unit.values())} are in different units. Convert them to one."
            raise refusal("mixed_units", message)
        for column in self.columns[1:]:
            downward = column.role is Role.DEPTH or (column.role in HEIGHTS and column.says(DOWNWARD))
            if options.y_down is None and (downward or "depth" in column.header.casefold()):
                message = (
                    f"The column {quoted(column.header)} is a depth. If it grows downward "
                    + setting("y_down", True)
                    + ", and if not "
                    + setting("y_down", False)
                    + "."
                )
                if "depth" in column.header.casefold():
                    raise refusal("depth_column", message, "y_down")
                return [warning("depth_column", message + " It was read as growing upward.")]
        return []
