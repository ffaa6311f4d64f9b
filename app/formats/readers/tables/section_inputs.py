"""The inputs that a table of points gives for each of its sections, such as a ground level or a modulus."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from app.formats.readers.messages import quoted, refusal, some, warning
from app.formats.readers.model import Fields, Reading
from app.formats.readers.numbers import Cell
from app.formats.readers.tables.body import Body
from app.formats.readers.tables.groups import Group
from app.formats.readers.tables.headers import Column
from app.formats.readers.tables.input_headers import (
    DEPTH_OF_LEVEL,
    GROUND_LEVEL,
    WATER_LEVEL,
    InputHeader,
    as_depths,
)
from cavitymap.models.inputs import all_inputs
from cavitymap.models.messages import option
from cavitymap.models.paths import Path, alternatives_to, path_of, value_at
from cavitymap.models.reading import ReadOptions
from solver import Note
from solver.arrays import Indices

_BLANKS = ("", "-", "null", "n/a")
# Volume loss prescribes the wall's movement, so a column is left out beside the other kind of analysis.
_EXCLUDED_BY = {
    "volume_loss": ("lining", "support_pressure"),
    "lining": ("volume_loss",),
    "support_pressure": ("volume_loss",),
}
# Over the size. A section drawn round y = 0 with the ground this far above it may have another datum.
_FAR_ABOVE = 5


@dataclass
class SectionInputs:
    """The columns that are used, and `notes` on them that hold for every section."""

    body: Body
    unit: object
    columns: dict[Column, InputHeader] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    @classmethod
    def of(cls, body: Body, groups: Sequence[Group], options: ReadOptions, fields: Fields) -> "SectionInputs":
        inputs = cls(body, fields.get("unit") or (body.layout.unit if options.scale is None else None))
        found = {c: header for c, header in body.frame.inputs.items() if c not in body.layout.columns}
        request = {"profile": fields, "solver": fields, "analysis": fields.get("analysis")}
        for column, header in found.items():
            numbers = inputs._numbers(column, header, groups)
            if note := _why_unused(column, header, found, request, options):
                inputs.notes.append(note)
            elif len(groups) == 1 and (given := _given_in_place_of(header, request)):
                inputs.notes += inputs._overruled(column, header, numbers, *given)
            elif numbers:
                inputs.columns[column] = header
                inputs.notes += header.doubts(column, numbers)
            elif cells := inputs._cells(column, groups[0].indices):
                message = (
                    f"There are no plain numbers in {column}, which holds {quoted(next(iter(cells)))}, so "
                )
                inputs.notes.append(warning("column_ignored", message + "it was not used."))
        if inputs.columns:
            read = some([f"{header.label} from {column}" for column, header in inputs.columns.items()])
            inputs.notes.append(Note("section_inputs", f"Read {read}, in place of any value that was given."))
        return inputs

    def added_to(self, reading: Reading, indices: Indices) -> Reading:
        """Raises InputError for a cell that is no number."""
        if not self.columns:
            return reading
        values: dict[str, Any] = {}
        notes = []
        for column, header in self.columns.items():
            read = {self._value(column, header, *pair) for pair in self._cells(column, indices).items()}
            if len(read) == 1:
                values[header.key] = read.pop()
            else:
                fault = "differs from point to point" if read else "is empty"
                message = f"In this section {column} {fault}, so it was not used. Give it one value."
                notes.append(warning("column_ignored", message))
        values = as_depths(values)
        notes += _doubt_the_datum(reading, values.get(GROUND_LEVEL))
        return replace(reading, notes=(*reading.notes, *notes), inputs=values)

    def _cells(self, column: Column, indices: Indices) -> dict[Cell, int]:
        """Those that are filled, each with the number of a row that holds it."""
        rows = map(self.body.rows.__getitem__, indices.tolist())
        cells = {row.cell(column.place): row.number for row in rows}
        return {cell: number for cell, number in cells.items() if str(cell).casefold() not in _BLANKS}

    def _numbers(self, column: Column, header: InputHeader, groups: Sequence[Group]) -> list[float]:
        cells = (cell for group in groups for cell in self._cells(column, group.indices))
        numbers = (header.number(cell, self.body.mark) for cell in dict.fromkeys(cells))
        return [number for number in numbers if number is not None]

    def _value(self, column: Column, header: InputHeader, cell: Cell, row: int) -> float:
        if (number := header.number(cell, self.body.mark)) is None:
            where = f"{self.body.frame.row_word} {row}: {column}"
            raise refusal(
                "bad_row", f"{where} is {quoted(cell)}, not a number. Correct it, or leave it empty."
            )
        return header.converted(number, self.unit)

    def _overruled(
        self, column: Column, header: InputHeader, numbers: list[float], path: Path, given: object
    ) -> Iterator[Note]:
        """What the caller gives for a file of one section overrides the file, as it does any other."""
        if numbers and (path != path_of(header.key) or header.converted(numbers[0], self.unit) != given):
            message = f"The {numbers[0]:g} in {column} was not used, since " + option(
                ".".join(map(str, path))
            )
            yield warning("column_ignored", message + " was given. Leave that out to use the column.")


def _given_in_place_of(header: InputHeader, request: Mapping[str, Any]) -> tuple[Path, object] | None:
    path = path_of(DEPTH_OF_LEVEL.get(header.key, header.key)) or ()
    values = ((each, value_at(request, each)) for each in (path, *alternatives_to(path)))
    return next(((each, value) for each, value in values if value is not None), None)


def _why_unused(
    column: Column,
    header: InputHeader,
    found: Mapping[Column, InputHeader],
    request: Mapping[str, Any],
    options: ReadOptions,
) -> Note | None:
    unused = f"The numbers in {column} were not used"
    if (first := next(c for c in found if found[c].key == header.key)) is not column:
        return warning("column_ignored", f"{unused}, since {first} gives the same input. Remove one of them.")
    if options.y_down and header.key in (GROUND_LEVEL, WATER_LEVEL, *DEPTH_OF_LEVEL):
        return warning("column_ignored", f'{unused}, since y is a depth. Give a "cover" or a "water depth".')
    path = path_of(header.key) or ()
    if path[:1] != ("analysis",):
        return None
    if request["analysis"] is None:
        return Note("section_inputs", f"{unused}, since no analysis was asked for.")
    for other in _EXCLUDED_BY.get(str(path[1]), ()):
        if value_at(request, ("analysis", other)):
            return warning("column_ignored", f"{unused}, since the analysis has {other.replace('_', ' ')}.")
    # A lining's thickness alone makes no lining.
    absent = [path[:end] for end in range(2, len(path)) if value_at(request, path[:end]) is None]
    keys = {each.key for each in found.values()}
    for each in all_inputs().request:
        if each.required and each.path[:-1] in absent and (key := ".".join(each.path)) not in keys:
            return warning("column_ignored", f"{unused}. They need " + option(key, text=each.name) + " too.")
    return None


def _doubt_the_datum(reading: Reading, ground: float | None) -> Iterator[Note]:
    if ground is None:
        return
    points = np.array(reading.request["profile"]["points"])
    bottom, top, size = points[:, 1].min(), points[:, 1].max(), np.ptp(points, axis=0).max()
    if bottom <= 0 <= top and ground - top > _FAR_ABOVE * size:
        message = (
            f"The ground level of {ground:g} puts this section about {ground - top:.3g} deep, as its "
            'points lie round y = 0. If they are local coordinates, add a column "axis level" or "cover".'
        )
        yield warning("ground_datum", message)
