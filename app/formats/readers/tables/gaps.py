"""What a case or a section leaves out. One that runs dry by accident may pass a lining that would float."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from app.formats.readers.messages import some, warning
from app.formats.readers.numbers import Cell, looks_numeric
from app.formats.readers.tables.column_choices import METADATA, to_choose
from app.formats.readers.tables.headers import Column
from app.formats.readers.tables.heights import Request, number_at
from app.formats.readers.tables.input_headers import DRY, InputHeader, figure_and_unit
from app.formats.readers.tables.input_names import DEPTHS, GROUND_LEVEL, LEVELS, WATER_KEYS, may_tell_of_water
from app.formats.readers.tables.input_table import InputTable
from app.formats.readers.tables.placing import Placed, Placer
from cavitymap.models.paths import override
from solver import Note

_WATER = "analysis.water"


def empty_cells(table: InputTable) -> Iterator[Note]:
    """For the table as a whole."""
    word, numeric = table.row_word.lower(), [c for c, header in table.inputs.items() if header.is_number]
    for column in numeric:
        blank = [row.number for row in table.body if row.cell(column.place) == ""]
        if 0 < len(blank) < len(table.body):
            yield Note(
                "cases", f"Any value that was given holds where {column} is empty: {word} {some(blank, 5)}."
            )
    if numeric and (bare := [r.number for r in table.body if all(r.cell(c.place) == "" for c in numeric)]):
        message = (
            f"There is no number in {word} {some(bare, 5)}, so the base's are used. "
            "If that is a remark and no case, start it with #."
        )
        yield warning("cases", message)


class Gaps:
    """Places the cases or the sections of a table, and finds those whose depth or water is not the table's.

    `unread` are the columns that were neither understood nor named, and `cells` gives a column's filled ones.
    """

    def __init__(
        self,
        inputs: Mapping[Column, InputHeader],
        unread: Iterable[Column],
        cells: Callable[[Column], Iterable[Cell]],
    ) -> None:
        columns = {header.key: column for column, header in inputs.items() if cells(column)}
        of_the_tunnel = [key for key in (*DEPTHS.values(), *LEVELS.values()) if key in columns]
        self._depths = {key: columns[key] for key in of_the_tunnel or columns.keys() & {GROUND_LEVEL}}
        self._water = next((column for column, header in inputs.items() if header.key in WATER_KEYS), None)
        of_water = (column for column in unread if may_tell_of_water(column.header))
        self._unread = next((column for column in of_water if any(map(_has_a_number, cells(column)))), None)

    def place(self, placer: Placer, row: Mapping[str, Any], base: Request, where: str) -> Placed:
        """`where` names the row, as "line 3" does. Raises InputError if nothing can place it."""
        numbers = {key: value for key, value in row.items() if not (key in WATER_KEYS and value == DRY)}
        values, notes, used = placer.place(numbers, base)
        if self._depths and self._depths.keys().isdisjoint(row):
            notes.append(_base_holds(next(iter(self._depths.values()))))
        if row.keys().isdisjoint(WATER_KEYS):
            notes += self._without_water(override(base, values), where)
        elif numbers.keys().isdisjoint(WATER_KEYS):
            values = {key: each for key, each in values.items() if not key.startswith(_WATER)}
            values[_WATER] = None
        return Placed(values, notes, used)

    def _without_water(self, job: Request, where: str) -> Iterator[Note]:
        if any(number_at(job, key) is not None for key in WATER_KEYS):
            yield from [_base_holds(self._water)] if self._water else ()
        elif self._water:
            message = f"The section in {where} was run with no water, since {self._water} gives it none. "
            yield warning("water_missing", message + f'Fill it in, or write "{DRY}".')
        elif self._unread and job.get("analysis"):
            message = (
                f"No water was modelled, since {self._unread} was not read. If it is a water "
                "level, give " + to_choose(self._unread, "water level") + ", and if the ground is dry give "
            )
            yield warning("water_missing", message + to_choose(self._unread, METADATA) + ".")


def _base_holds(column: Column) -> Note:
    return warning("cell_empty", f"The value that was given holds, since {column} is empty.")


def _has_a_number(cell: Cell) -> bool:
    return looks_numeric(figure_and_unit(cell)[0])
