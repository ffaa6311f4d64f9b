"""The options for reading a file, which go beside a request's own fields, and how a table was read."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from cavitymap.models.described import added_field
from cavitymap.models.messages import Value
from cavitymap.units import LENGTH

Direction = Literal["right", "crown", "left", "invert"]
AngleUnit = Literal["deg", "gon", "rad"]
# The codes of the notes that say what each column of a table gave to a job.
READING_NOTES = ("reading", "section_reading")
ColumnUse = Literal["input", "metadata", "ignored", "unknown"]


def columns_as_text(columns: Any) -> Any:
    """In Python, the option `columns` may be a mapping of headers to inputs."""
    if isinstance(columns, Mapping):
        return "; ".join(f"{column}={meaning}" for column, meaning in columns.items())
    return columns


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
    columns: Annotated[str | None, BeforeValidator(columns_as_text)] = added_field(
        "Columns",
        "What a table's columns hold, where its headers do not say: each header or number from 1, then = and "
        "an input with any unit, or metadata, or ignore. Part several with semicolons, as in "
        '"z=axis level (m); Remarks=ignore".',
        max_length=20_000,
    )
    track_height: float | None = added_field(
        "Track height",
        "How far the track is above the section's lowest point, for a table that has track levels.",
        unit=LENGTH,
        ge=0,
        le=1e15,
    )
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


class ColumnReading(BaseModel):
    """What became of one column of a table."""

    number: int = Field(description="Its place, from 1.")
    header: str
    use: ColumnUse = Field(
        description="A column that is `unknown` was not understood. A table of cases keeps it as metadata."
    )
    cell: str = Field(description="Its first filled cell, as the table has it.")
    input: str | None = Field(default=None, description="The input that it gives, as `columns` names it.")
    label: str | None = Field(default=None, description="That input's label.")
    unit: str | None = Field(default=None, description="The unit in which its numbers were read.")
    value: Value | None = Field(default=None, description="That cell, once converted.")
    value_unit: str | None = Field(default=None, description="The unit of `value`.")

    @property
    def meaning(self) -> str:
        """What it was read as, in words."""
        if self.use != "input":
            return {"unknown": "not understood", "metadata": "kept as metadata"}.get(self.use, self.use)
        return f"{self.label} in {self.unit}" if self.unit else str(self.label)

    @property
    def shown(self) -> str:
        """Its value with its unit, or else its cell."""
        if isinstance(self.value, str) and (self.input or "").endswith("chainage"):
            return self.value
        if isinstance(self.value, bool) or not isinstance(self.value, int | float):
            return self.cell
        return f"{self.value:.10g} {self.value_unit or ''}".strip()


class TableReading(BaseModel):
    """How a table of cases or of buildings was read."""

    sheet: str | None = Field(default=None, description="The sheet that was read, in a workbook.")
    sheets: list[str] = Field(default=[], description="All of the workbook's sheets.")
    rows: int = Field(default=0, description="How many rows stand under the headers.")
    columns: list[ColumnReading] = []
    placing: str | None = Field(
        default=None, description="The depth of the first section and of its water, in words."
    )
