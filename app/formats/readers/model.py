"""What every reader takes and gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, Literal, TypedDict

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from solver import InputError, Note

# A request's fields by their own names, such as `cover`, `half` or `terms`.
Fields = Mapping[str, Any]
NO_FIELDS: Fields = MappingProxyType({})

Direction = Literal["right", "crown", "left", "invert"]
AngleUnit = Literal["deg", "gon", "rad"]

_MOST_LISTED = 20
_SKETCH_POINTS = 200
_STEPS_AN_ARC = 16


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


@dataclass(frozen=True)
class Loop:
    """A closed outline among a file's shapes, with straight edges or arcs."""

    points: list[complex]
    bulges: list[float]
    label: str

    @classmethod
    def of(cls, reading: Reading, label: str) -> "Loop":
        profile = reading.request["profile"]
        return cls([complex(x, y) for x, y in profile["points"]], profile.get("bulges") or [], label)

    def reading(self, *notes: Note) -> Reading:
        points = [[point.real, point.imag] for point in self.points]
        profile = {"points": points, "half": False, "join": "straight"}
        return Reading({"profile": profile | ({"bulges": self.bulges} if any(self.bulges) else {})}, notes)

    def sketch(self) -> list[list[float]]:
        """A closed polyline with few points, enough to recognise the outline by."""
        starts = np.array(self.points, complex)
        if any(self.bulges) and len(self.bulges) == len(starts) <= _SKETCH_POINTS:
            shares = np.arange(_STEPS_AN_ARC) / _STEPS_AN_ARC
            half_turn = 2 * np.arctan(self.bulges)[:, None]
            chord_shares = shares * np.sinc(half_turn * shares / np.pi) / np.sinc(half_turn / np.pi)
            chords = (np.roll(starts, -1) - starts)[:, None]
            along = starts[:, None] + chords * chord_shares * np.exp(1j * half_turn * (shares - 1))
            starts = along[(half_turn != 0) | (shares == 0)]
        kept = starts[:: len(starts) // _SKETCH_POINTS + 1].tolist()
        return [[point.real, point.imag] for point in kept + kept[:1]]


class Choice(TypedDict):
    index: int
    label: str
    points: list[list[float]]


class SeveralOutlines(InputError):
    """A refusal of several outlines or sections where one is wanted. `choices` shows the first few."""

    choices: list[Choice]

    @classmethod
    def among(cls, loops: Sequence[Loop], message: str) -> "SeveralOutlines":
        return cls("several_outlines", message, ("index",)).showing(loops)

    def showing(self, loops: Sequence[Loop]) -> "SeveralOutlines":
        self.choices = [
            Choice(index=index, label=loop.label, points=loop.sketch())
            for index, loop in enumerate(loops[:_MOST_LISTED], 1)
        ]
        return self


def refusal(code: str, message: str, field: str = "file") -> InputError:
    return InputError(code, message, (field,))


def warning(code: str, message: str) -> Note:
    return Note(code, message, "warning")


def some(items: Sequence[object], most: int = _MOST_LISTED) -> str:
    """The first few, for a message."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def quoted(text: object) -> str:
    """A user's text, cut short and with control characters escaped."""
    whole = str(text)
    return repr(whole if len(whole) <= 40 else whole[:40] + "…")


def listed(loops: Sequence[Loop]) -> str:
    lines = []
    for number, loop in enumerate(loops[:_MOST_LISTED], 1):
        reached = [*loop.points, *(complex(x, y) for x, y in loop.sketch())]
        xs, ys = [point.real for point in reached], [point.imag for point in reached]
        extent = f"x {min(xs):.6g} to {max(xs):.6g}, y {min(ys):.6g} to {max(ys):.6g}"
        lines.append(f"{number}: {loop.label}, {len(loop.points)} points, {extent}")
    more = [f"and {len(loops) - _MOST_LISTED} more"] if len(loops) > _MOST_LISTED else []
    return "; ".join(lines + more)


def choose(loops: Sequence[Loop], index: int | None, how: str = "index") -> Loop:
    if index is None and len(loops) > 1:
        message = f"The file holds {len(loops)} closed outlines. Choose one with {how}. {listed(loops)}."
        raise SeveralOutlines.among(loops, message)
    if index is not None and index > len(loops):
        raise refusal(
            "no_such_outline", f"There is no outline {index}. Choose from {listed(loops)}.", "index"
        )
    return loops[(index or 1) - 1]
