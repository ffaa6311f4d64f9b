"""The side of the tunnel on which a building's offsets lie, as a column or each cell says."""

import re
from dataclasses import replace
from functools import cached_property
from typing import Any

from app.formats.readers.messages import refusal
from app.formats.readers.numbers import cell_text
from app.formats.readers.tables.column_choices import IGNORE
from app.formats.readers.tables.input_headers import InputHeader
from app.formats.readers.tables.input_names import SECOND_SIDE, SIDE
from app.formats.readers.tables.input_table import InputTable
from app.formats.readers.tables.rows import Row
from app.formats.readers.tables.vocabulary import words_of

_SIDES = dict.fromkeys(("left", "l", "lhs", "lt"), -1) | dict.fromkeys(("right", "r", "rhs", "rt"), 1)
_IN_A_CELL = re.compile(rf"(?:^|(?<=[\d ]))({'|'.join(_SIDES)})\b\.?|^[lr](?=\d)", re.I)


class Sides:
    """Finds a table's columns of sides, and takes the side out of any offset such as "20 LT"."""

    def __init__(self, table: InputTable) -> None:
        self.table, self.in_cells = table, dict[tuple[int, str], str]()
        self.offsets = {c: header for c, header in table.inputs.items() if header.key in ("start", "end")}
        self._find_the_columns()
        for index, row in enumerate(table.body):
            for column, header in self.offsets.items():
                if found := _IN_A_CELL.search(text := cell_text(row.cell(column.place))):
                    self.in_cells[row.number, header.key] = found[0].rstrip(".")
                    bare = _IN_A_CELL.sub("", text, 1).strip()
                    table.body[index] = table.body[index].having(column.place, bare)
                    # Where every cell ends alike, as in "20 m R", the column has taken that for its unit.
                    if header.remark in _SIDES:
                        table.inputs[column] = replace(header, remark="")
        self.are_given = bool(self.in_cells or table.column_of(SIDE))

    @cached_property
    def is_signed(self) -> bool:
        cells = ((header, cell) for c, header in self.offsets.items() for cell in self.table.cells(c))
        return any((header.value(cell, self.table.mark) or 0) < 0 for header, cell in cells)

    def signed(self, row: Row, values: dict[str, Any]) -> list[float]:
        """The row's offsets, with its sides taken out of `values`. Raises InputError if one is not known."""
        first, second = values.pop(SIDE, ""), values.pop(SECOND_SIDE, "")
        is_each = bool(self.in_cells or self.table.column_of(SECOND_SIDE))
        written = (first, second if self.table.column_of(SECOND_SIDE) else first)
        ends = [
            (values[header.key], _SIDES.get(self.in_cells.get((row.number, header.key), own).casefold(), 0))
            for header, own in zip(self.offsets.values(), written, strict=True)
        ]
        if self.is_signed or not self.are_given:
            # Offsets that have signs need no side, but must not contradict it.
            if not (any if is_each else all)(side * end < 0 for end, side in ends):
                return [end for end, _ in ends]
        elif all(side or (is_each and not end) for end, side in ends):
            return [0 + side * end for end, side in ends]
        column = self.table.column_of(SIDE)
        message = f"{self.table.row_word} {row.number}: {column or 'the side of each offset'} must be "
        message += '"left" or "right", and agree with any signs of the offsets.'
        if column:
            message += (
                " If the offsets are right as they stand, give " + self.table.cure({column: IGNORE}) + "."
            )
        raise refusal("bad_row", message)

    def _find_the_columns(self) -> None:
        """A column of "left" and "right" gives the side, whatever its header. Two give one for each end."""
        table, sure, likely = self.table, [], []
        for column in table.columns:
            cells = [cell_text(cell).casefold() for cell in table.cells(column)]
            sides, words = [cell for cell in cells if cell in _SIDES], words_of(column.header)
            if column in table.inputs and table.inputs[column].key == SIDE:
                if cells:
                    sure.append(column)
                else:
                    table.set_aside(column, "ignored")
            elif cells and column in table.unread and column in table.others:
                tells = 2 * len(sides) >= len(cells)
                # With no "L" beside it, an "R" may as well be a residence.
                if words[:2] == [SIDE, "of"] or (tells and {*sides} != {"r"}):
                    sure.append(column)
                elif tells and {*words} & {SIDE, "lr", *_SIDES}:
                    likely.append(column)
        named = [column for column in sure if column in table.inputs and table.inputs[column].said]
        found = sorted(named or (sure and sure + likely), key=lambda column: column.place)
        if len(found) > 2 or table.column_of(SECOND_SIDE):
            found = [column for column in sure if column in table.inputs][:1] or sure[:1]
        for column, key in zip(found, (SIDE, SECOND_SIDE), strict=False):
            table.others.pop(column, None)
            table.inputs[column] = InputHeader(key, table.names.input_at(key), column.header)
