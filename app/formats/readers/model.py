"""What every reader takes and gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from solver import InputError, Note

# A request's fields by their own names, such as `cover`, `half` or `terms`.
Fields = Mapping[str, Any]
NO_FIELDS: Fields = MappingProxyType({})

Direction = Literal["right", "crown", "left", "invert"]
AngleUnit = Literal["deg", "gon", "rad"]


class ReadOptions(BaseModel):
    """How to read a file, where it does not say so itself."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    sheet: str | None = Field(
        default=None, description="A workbook's sheet, by name or by number from 1, or * for every sheet."
    )
    x_column: str | None = Field(default=None, description="The column of x, by header or by number from 1.")
    y_column: str | None = Field(default=None, description="The column of y, by header or by number from 1.")
    y_down: bool | None = Field(default=None, description="True if the file's y is a depth, and points down.")
    angle_from: Direction | None = Field(default=None, description="Where a polar table's angle is 0.")
    clockwise: bool | None = Field(default=None, description="True if a polar table's angle runs clockwise.")
    angle_unit: AngleUnit | None = Field(default=None, description="The unit of a table's angles.")
    layer: str | None = Field(default=None, description="The DXF layer that holds the outline.")
    index: int | None = Field(
        default=None, ge=1, description="Which of several outlines, as they are listed."
    )
    encoding: str | None = Field(default=None, description="A text file's encoding, such as cp1252.")
    decimal: Literal[".", ","] | None = Field(default=None, description="A text file's decimal mark.")


@dataclass(frozen=True)
class Reading:
    """`request` is shaped like a job request, and not yet validated."""

    request: dict[str, Any]
    notes: tuple[Note, ...] = ()

    def after(self, *notes: Note) -> "Reading":
        """With these notes ahead of its own."""
        return Reading(self.request, (*notes, *self.notes))


@dataclass(frozen=True)
class FileSection:
    """One cross-section of a file, with the name and chainage that the file gives it."""

    name: str | None
    chainage: float | None
    outcome: Reading | InputError

    def then(self, step: Callable[[Reading], Reading]) -> "FileSection":
        """A step that fails spoils this section alone."""
        try:
            return replace(self, outcome=step(self.outcome)) if isinstance(self.outcome, Reading) else self
        except InputError as error:
            return replace(self, outcome=error.with_traceback(None))
