"""From rows of cells to sections: find the header, choose the columns, read the numbers, divide the rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.formats.readers.chainage import unit_of_chainages
from app.formats.readers.loops import Loop, SeveralOutlines, choose, listed
from app.formats.readers.messages import quoted, refusal, some
from app.formats.readers.model import Fields, FileSection, Reading
from app.formats.readers.tables.arcs import bulges_of_radii, chain_arcs, circle_of
from app.formats.readers.tables.axes import doubt_axes
from app.formats.readers.tables.body import Body, read_body
from app.formats.readers.tables.columns import pick_layout
from app.formats.readers.tables.frame import find_frame
from app.formats.readers.tables.groups import Group
from app.formats.readers.tables.labels import (
    axis_labels,
    fixture_warnings,
    with_signed_offsets,
    without_axis_points,
)
from app.formats.readers.tables.layout import Form
from app.formats.readers.tables.polar import from_polar, returns_in
from app.formats.readers.tables.rows import Row
from app.formats.readers.tables.section_inputs import SectionInputs
from app.formats.readers.tables.sections import find_sections
from app.formats.readers.tables.space import from_space, returns_in_space
from app.formats.readers.tables.unused import ignored_for_each_section, ignored_numbers
from app.formats.readers.tables.vocabulary import Role
from app.formats.readers.tables.widths import from_sides, from_widths
from cavitymap.models.limits import MAX_LABEL_LENGTH
from cavitymap.models.messages import option
from cavitymap.models.reading import ReadOptions
from solver import InputError, Note
from solver.arrays import Indices, Points, Reals


def read_table(rows: Sequence[Row], options: ReadOptions, fields: Fields, row_word: str) -> list[FileSection]:
    frame = find_frame(rows, options, row_word)
    layout = pick_layout(frame, options, fields)
    doubts = [*layout.doubts, *layout.check_headers(options)]
    others = [column for column in frame.columns if column not in layout.columns]
    body = with_signed_offsets(read_body(frame, layout, options), others)
    scan = bool(fields.get("scan"))
    groups = find_sections(body, others, scan)
    keys = list(dict.fromkeys(column for group in groups for column in group.keys))
    inputs = SectionInputs(body, groups, options, fields)
    unused = [c for c in others if c not in (*keys, *inputs.columns) and (c.header or c in frame.numeric)]
    notes = [layout.note(unused), *body.notes, *doubts, *inputs.notes]
    notes += ignored_numbers(body, unused, groups[0].indices, options)
    notes += ignored_for_each_section(body, unused, groups)
    if not scan:
        notes += fixture_warnings(body, others)
    told_apart_by = (some(keys) or "their titles") if len(groups) > 1 else None
    if told_apart_by:
        notes.append(Note("sections", f"The sections are told apart by {told_apart_by}."))
    reader = _SectionReader(body, axis_labels(body, others), options, fields)
    along = {c.place: "km" if "km" in c.words else c.unit for c in keys if c.role is Role.CHAINAGE}
    names = (group.name for group in groups if group.name)
    unit = unit_of_chainages(along, names, fields.get("unit") or layout.unit) if along else None
    sections = []
    for group in groups:
        name = (group.name or "unnamed")[:MAX_LABEL_LENGTH] if len(groups) > 1 else None
        try:
            reading = inputs.added_to(reader.read(group), group.indices)
            outcome: Reading | InputError = reading.after(*notes, *group.notes)
        except InputError as error:
            outcome = error.with_traceback(None)
        sections.append(FileSection(name, group.chainage, outcome, told_apart_by, unit))
    return sections


def read_pairs(rows: Sequence[Row]) -> list[list[float]]:
    """Loose points. They come with no notes, so any doubt is a refusal."""
    options = ReadOptions()
    frame = find_frame(rows, options, "Line")
    layout = pick_layout(frame, options, {})
    if layout.form is not Form.POINTS or layout.doubts or any(c.role is Role.DEPTH for c in layout.columns):
        raise refusal("ambiguous_columns", 'Give one point a row, in columns headed "x" and "y", with y up.')
    layout.check_headers(options)
    body = read_body(frame, layout, options)
    body.check(np.arange(len(body.rows)))
    pairs: list[list[float]] = body.values.tolist()
    return pairs


@dataclass(frozen=True)
class _SectionReader:
    body: Body
    axis_labels: dict[int, str]
    options: ReadOptions
    fields: Fields

    def read(self, group: Group) -> Reading:
        if not group.outlines:
            return self._outline(group.indices)
        readings = [self._outline(indices) for _, indices in group.outlines]
        loops = [
            Loop.of(reading, quoted(label))
            for reading, (label, _) in zip(readings, group.outlines, strict=True)
        ]
        if (index := self.options.index) is None:
            message = (
                f"The table holds {len(loops)} outlines, such as an inner and an outer one. "
                "Choose one with " + option("index") + f". {listed(loops)}."
            )
            raise SeveralOutlines.among(loops, message)
        note = Note("outline_chosen", f"Read outline {index} of {len(loops)}, {choose(loops, index).label}.")
        return readings[index - 1].after(note)

    def _outline(self, indices: Indices) -> Reading:
        self.body.check(indices)
        points, bulges, notes = self._shape(indices)
        # `coordinates` makes lists of the points, once the rows have given back their memory.
        profile: dict[str, Any] = {"points": points}
        if bulges is not None:
            profile["bulges"] = bulges.tolist()
        if self.body.layout.form in (Form.ARCS, Form.CIRCLE):
            profile |= {"half": False, "join": "straight"}
        return Reading({"profile": profile}, tuple(notes), unit=self.body.layout.unit)

    def _shape(self, indices: Indices) -> tuple[Reals, Reals | None, list[Note]]:
        """The points, their bulges if there are arcs, and notes."""
        values, layout = self.body.values[indices], self.body.layout
        match layout.form:
            case Form.ARCS:
                ring, bulges, notes = chain_arcs(values, layout.columns[3], self.options)
                return _rows(ring), bulges, notes
            case Form.CIRCLE:
                ring, bulges, notes = circle_of(values, layout.columns)
                return _rows(ring), bulges, notes
            case Form.BULGES:
                return values[:, :2], values[:, 2], []
            case Form.RADII:
                ring = values[:, 0] + 1j * values[:, 1]
                return values[:, :2], *bulges_of_radii(ring, values[:, 2], layout.columns[2])
            case Form.POLAR:
                ring, notes = from_polar(values, layout.columns[0], self.options)
                kept, missed = returns_in(values, layout.columns[0], self.options)
                points, indices, notes = _rows(ring[kept]), indices[kept], notes + missed
            case Form.WIDTHS:
                points, notes = from_widths(values, *layout.columns)
                return points, None, notes
            case Form.SIDES:
                points, notes = from_sides(values)
                return points, None, notes
            case Form.SPACE:
                kept, missed = returns_in_space(values, self.fields)
                points, notes = from_space(values[kept], self.body, self.options, self.fields)
                indices, notes = indices[kept], notes + missed
            case Form.POINTS:
                x, y = layout.columns
                points, notes = values, doubt_axes(values, x, y, self.options, self.fields)
        # In these forms each row is still one point, so a row's label applies to it.
        points, left_out = without_axis_points(points, indices, self.axis_labels, self.body)
        return points, None, notes + left_out


def _rows(points: Points) -> Reals:
    return np.column_stack((points.real, points.imag)) + 0.0
