"""The inputs that a table of points gives for each of its sections, such as a ground level or a modulus."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from app.formats.readers.messages import quoted, refusal, some, warning
from app.formats.readers.model import Fields, Reading
from app.formats.readers.numbers import Cell, cell_text
from app.formats.readers.request import draft_request
from app.formats.readers.tables.bare_wordings import doubt_of_wording
from app.formats.readers.tables.body import Body
from app.formats.readers.tables.column_choices import column_reading, reading_in_words
from app.formats.readers.tables.gaps import Gaps
from app.formats.readers.tables.groups import Group
from app.formats.readers.tables.headers import Column
from app.formats.readers.tables.heights import Outlines
from app.formats.readers.tables.input_headers import InputHeader
from app.formats.readers.tables.input_names import COVER, DEPTHS, LEVELS, WATER_KEYS, request_names
from app.formats.readers.tables.placing import Placer, refuse_unknown_datums
from app.formats.readers.tables.vocabulary import Role
from app.formats.readers.tables.water_columns import open_water_doubts
from cavitymap.models.inputs import all_inputs
from cavitymap.models.messages import option
from cavitymap.models.paths import Path, alternatives_to, dotted, override, path_of, value_at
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


class SectionInputs:
    """The `columns` that are used, and `notes` on them that hold for every section."""

    def __init__(self, body: Body, groups: Sequence[Group], options: ReadOptions, fields: Fields) -> None:
        self.body, self.fields, self.track_height = body, fields, options.track_height
        self.unit = unit = fields.get("unit") or (body.layout.unit if options.scale is None else None)
        self.columns: dict[Column, InputHeader] = {}
        self.notes: list[Note] = []
        others = [column for column in body.frame.columns if column not in body.layout.columns]
        found = {column: header for column, header in body.frame.inputs.items() if column in others}
        self._unread = unread = [column for column in others if column.role is not Role.INPUT]
        request = {"profile": fields, "solver": fields, "analysis": fields.get("analysis")}
        # A column of water that is empty, or that cannot be used, must not leave a section dry unasked.
        self._water: dict[Column, InputHeader] = {}
        for column, header in found.items():
            cells = self._all_cells(column)
            numbers = [n for cell in cells if (n := header.value(cell, body.mark, unit)) is not None]
            if note := _why_unused(column, header, found, request, options):
                self.notes.append(note)
            elif len(groups) == 1 and (given := _given_in_place_of(header, request)):
                self.notes += _overruled(column, header, numbers, *given)
                continue
            elif numbers:
                is_read, doubts = doubt_of_wording(column, found, others, cells)
                self.columns |= {column: header} if is_read else {}
                self.notes += [*doubts, *header.doubts(column, cells, body.mark, unit)]
                self.notes += open_water_doubts({column: header}, unread, [{header.key: n} for n in numbers])
            elif cells:
                message = f"There are no plain numbers in {column}, which holds {quoted(cells[0])}, so "
                self.notes.append(warning("column_ignored", message + "it was not used."))
            if header.key in WATER_KEYS and request["analysis"]:
                self._water[column] = header
        refuse_unknown_datums(self.columns)
        if self.columns:
            read = some([f"{header.label} from {column}" for column, header in self.columns.items()])
            self.notes.append(Note("section_inputs", f"Read {read}, in place of any value that was given."))

    def added_to(self, reading: Reading, indices: Indices) -> Reading:
        """Raises InputError for a cell that is no number."""
        if not (self.columns or self.fields.get("analysis")):
            return reading
        values: dict[str, Any] = {}
        notes = []
        for column, header in self.columns.items():
            own = self._cells(column, indices).items()
            read = {self._value(column, header, cell, row) for cell, row in own if not header.is_empty(cell)}
            if len(read) == 1:
                values[header.key] = read.pop()
            elif read or header.key not in WATER_KEYS:
                fault = "differs from point to point" if read else "is empty"
                message = f"In this section {column} {fault}, so it was not used. Give it one value."
                notes.append(warning("column_ignored", message))
        base, outlines = draft_request(reading, self.fields), Outlines()
        # Where the points are at their levels, those of the invert and the track add nothing.
        bottom, top, size = outlines.extent(base["profile"]) or (0, 0, 0)
        for key in (LEVELS["invert"], LEVELS["track"]):
            if key in values and bottom - size / 2 <= values[key] <= top:
                del values[key]
        filled = {column: header for column, header in self.columns.items() if header.key in values}
        where = f"{self.body.frame.row_word.lower()} {self.body.rows[indices[0]].number}"
        values, doubts, _ = self._gaps.place(
            Placer(filled, self.unit, self.track_height), values, base, where
        )
        if not self.columns:
            return replace(reading, notes=(*reading.notes, *doubts))
        cells = {column: next(iter(self._cells(column, indices))) for column in filled}
        shown = [
            column_reading(c, filled[c], request_names(), cells[c], self.body.mark, self.unit) for c in filled
        ]
        placing = outlines.placing_in_words(override(base, values), self.unit, measure=False)
        notes += [
            *doubts,
            Note("section_reading", reading_in_words("the section's own columns", shown, placing)),
        ]
        return replace(reading, notes=(*reading.notes, *notes), inputs=values)

    @cached_property
    def _gaps(self) -> Gaps:
        """It goes through every row, which a scan that is only mapped is spared."""
        return Gaps(self._water, self._unread, self._all_cells)

    def _all_cells(self, column: Column) -> list[Cell]:
        return [*self._cells(column, np.arange(len(self.body.rows)))]

    def _cells(self, column: Column, indices: Indices) -> dict[Cell, int]:
        """Those that are filled, each with the number of a row that holds it."""
        rows = map(self.body.rows.__getitem__, indices.tolist())
        cells = {row.cell(column.place): row.number for row in rows}
        return {cell: number for cell, number in cells.items() if str(cell).casefold() not in _BLANKS}

    def _value(self, column: Column, header: InputHeader, cell: Cell, row: int) -> Any:
        if (number := header.value(cell, self.body.mark, self.unit)) is None:
            where = f"{self.body.frame.row_word} {row}: {column}"
            raise refusal("bad_row", f"{where} is {quoted(cell)}. Give {header.wanted}.")
        return number


def _overruled(
    column: Column, header: InputHeader, values: list[Any], path: Path, given: object
) -> Iterator[Note]:
    """What the caller gives for a file of one section overrides the file, as it does any other."""
    if values and (path != path_of(header.key) or values[0] != given):
        message = f"The {cell_text(values[0])} in {column} was not used, since " + option(dotted(path))
        yield warning("column_ignored", message + " was given. Leave that out to use the column.")


def _given_in_place_of(header: InputHeader, request: Mapping[str, Any]) -> tuple[Path, object] | None:
    part = next((part for part in LEVELS if header.key in (LEVELS[part], DEPTHS[part])), None)
    path = path_of(DEPTHS[part] if part else header.key) or path_of(COVER) or ()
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
    if options.y_down and header.is_level:
        return warning("column_ignored", f'{unused}, since y is a depth. Give a "cover" or a "water depth".')
    path = path_of(header.key) or ()
    if path[:1] != ("analysis",):
        return None
    if request["analysis"] is None:
        return Note("section_inputs", f"{unused}, since no analysis was asked for.")
    if other := excluded_by(header.key, request):
        return warning("column_ignored", f"{unused}, since the analysis has {other}.")
    # A lining's thickness alone makes no lining.
    absent = [path[:end] for end in range(2, len(path)) if value_at(request, path[:end]) is None]
    keys = {each.key for each in found.values()}
    for each in all_inputs().request:
        if each.required and each.path[:-1] in absent and (key := ".".join(each.path)) not in keys:
            return warning("column_ignored", f"{unused}. They need " + option(key, text=each.name) + " too.")
    return None


def excluded_by(key: str, request: Mapping[str, Any]) -> str | None:
    """The part of the request's analysis, in words, beside which this input cannot stand."""
    path = path_of(key) or ()
    others = _EXCLUDED_BY.get(str(path[1]), ()) if path[:1] == ("analysis",) and path[1:] else ()
    return next((other.replace("_", " ") for other in others if value_at(request, ("analysis", other))), None)
