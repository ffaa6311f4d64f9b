"""The options for reading a file, which an upload takes beside a request's own fields."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from cavitymap.models.described import added_field

Direction = Literal["right", "crown", "left", "invert"]
AngleUnit = Literal["deg", "gon", "rad"]


class ReadOptions(BaseModel):
    """How to read a file, where it does not say so itself."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    sheet: str | None = added_field(
        "Sheet",
        "A workbook's sheet, by name or by number from 1, or * for every sheet. In a DXF, a layout's name.",
    )
    hidden_rows: bool | None = added_field(
        "Hidden rows",
        "Whether to read a workbook's hidden rows.",
        unset="unless a filter hides them",
        choices={True: "Read them", False: "Leave them out"},
    )
    x_column: str | None = added_field("x column", "The column of x, by header or by number from 1.")
    y_column: str | None = added_field("y column", "The column of y, by header or by number from 1.")
    y_down: bool | None = added_field("y points down", "Whether the file's y is a depth.")
    angle_from: Direction | None = added_field("Angles start at", "Where a polar table's angle is 0.")
    clockwise: bool | None = added_field(
        "Angles run",
        "Whether a polar table's angle runs clockwise.",
        choices={True: "Clockwise", False: "Anticlockwise"},
    )
    angle_unit: AngleUnit | None = added_field("Angle unit", "The unit of a table's angles.")
    layer: str | None = added_field("Layer", "The DXF layer that holds the outline.")
    index: int | None = added_field("Outline number", "Which of several outlines, as they are listed.", ge=1)
    scale: float | None = added_field(
        "Drawing scale",
        "Multiplies the outline's coordinates, for one that is drawn at a plot scale.",
        unset="1",
        ge=1e-9,
        le=1e9,
    )
    encoding: str | None = added_field("Encoding", "A text file's encoding, such as cp1252.")
    decimal: Literal[".", ","] | None = added_field("Decimal mark", "A text file's decimal mark.")
