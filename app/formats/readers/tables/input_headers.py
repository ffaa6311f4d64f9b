"""A header that names an input with its unit, such as "E (MPa)", and the values of the cells under it.

Tables of cases, of buildings and of a drive's points all read their inputs through this module.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from app.formats.readers.chainage import chainage_of, stretch_of
from app.formats.readers.messages import some, warning
from app.formats.readers.numbers import Cell, WithUnit, cell_text, parse
from app.formats.readers.tables.input_names import (
    DEPTH_OF_LEVEL,
    GROUND_LEVEL,
    WATER_KEYS,
    WATER_LEVEL,
    Names,
    request_names,
)
from app.formats.readers.tables.vocabulary import words_of
from cavitymap.models.inputs import Input
from cavitymap.units import LENGTH, UNITS, converted, number_and_unit, spelling, unit_named, unit_names
from solver import Note

BELOW_GROUND, ABOVE_INVERT, SEA_LEVEL = "the ground", "the invert", "sea level"
_ABOVE_GROUND = "the surface"
# The value of a water level or depth where there is no groundwater.
DRY = "dry"
_NOT_MEASURED = ("-", "—", "n/a", "?")
# What a level may be measured from, by the letters that follow its unit.
_DATUMS = {
    BELOW_GROUND: "bgl bgs belowground belowgroundlevel belowgroundsurface belowgl belowsurface ugok",
    _ABOVE_GROUND: "agl aboveground abovegroundlevel abovegroundsurface abovegl abovesurface",
    ABOVE_INVERT: "aboveinvert abovetheinvert",
    SEA_LEVEL: "asl amsl msl rl abovesealevel abovemeansealevel abovemsl abovedatum slm snm um",
    "AOD": "aod od odn aboveod aboveordnancedatum",
    "ATD": "atd td",
    "NHN": "nn nhn unn unhn",
} | {name: name.lower() for name in ("AHD", "PD", "NAP", "NGF", "TAW", "NAVD", "NGVD", "CD")}
_DATUM_NAMED = {letters: datum for datum, listed in _DATUMS.items() for letters in listed.split()}
# Each of these, after a unit, measures from something that is not among those datums.
_OTHER_DATUMS = {
    "invert",
    "crown",
    "axis",
    "rail",
    "track",
    "springline",
    "above",
    "below",
    "under",
    "beneath",
}
_BRACKETED = re.compile(r"(.*)[(\[]([^()\[\]]*+)[)\]]\s*+", re.S)
_BEFORE_A_UNIT = re.compile(r"\s++in\s++|[\s,_/]++|(?=[%°])")
_LONGEST_HEADER = 200
# As in "m below ground level".
_MOST_WORDS_IN_A_UNIT = 4
_TRUTHS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
# Under this share of its example, a modulus or a strength without a unit is likelier in MPa or GPa.
_LOW_STRESS = 0.2
_LOW_PERCENT = 0.1


@dataclass(frozen=True)
class InputHeader:
    """`key` is one of `Names`, and `name` is as the header has it.

    `unit` is a name in the table of units, or "" if the header has none, or None if its unit cannot be the
    input's. `datum` is what a level is measured from, and `said` is whether the caller chose the input.
    """

    key: str
    input: Input | None
    name: str
    unit: str | None = ""
    datum: str | None = None
    said: bool = False

    @property
    def label(self) -> str:
        return self.input.label if self.input else self.key

    @property
    def own_unit(self) -> str | None:
        return self.input.unit if self.input else None

    @property
    def is_number(self) -> bool:
        return self.input is not None and self.input.kind in ("number", "integer", "point")

    @property
    def is_chainage(self) -> bool:
        return self.input is not None and self.input.pointer == "/chainage"

    @property
    def is_level(self) -> bool:
        return self.key == GROUND_LEVEL or self.key in DEPTH_OF_LEVEL

    @property
    def wanted(self) -> str:
        """What a cell must hold, in words."""
        if self.is_chainage:
            return "a chainage, such as 120, 12+340 or 100-150"
        if self.input and self.input.kind == "choice":
            return f"one of {some([choice.value for choice in self.input.choices])}"
        in_unit = f" in {unit_names(self.own_unit)}" if self.own_unit else ""
        or_dry = f', or write "{DRY}"' * (self.key in WATER_KEYS)
        return "a number" + in_unit + or_dry if self.is_number else "yes or no"

    def is_empty(self, cell: Cell) -> bool:
        """A standpipe that was not read counts as an empty cell, which `Gaps` then questions."""
        return cell == "" or (self.key in WATER_KEYS and cell_text(cell).casefold() in _NOT_MEASURED)

    def in_unit(self, text: str) -> "InputHeader":
        """With the unit and the datum that this text gives. A level below the ground is a depth."""
        if self.is_chainage:
            # A chainage stays in the drive's own unit, whichever that is, unless it is in km.
            is_km = "km" in words_of(text or self.name)
            return replace(self, unit="km" if is_km else unit_named(text, LENGTH) or "")
        if not (spelling(text) and self.is_number):
            return replace(self, unit="", datum=None)
        if self.own_unit != LENGTH:
            return replace(self, unit=unit_named(text, self.own_unit))
        unit, datum = _length_and_datum(text)
        if datum == BELOW_GROUND and (depth := DEPTH_OF_LEVEL.get(self.key)):
            return replace(self, key=depth, input=request_names().input_at(depth), unit=unit, datum=datum)
        return replace(self, unit=unit if datum is None or self._may_be_from(datum) else None, datum=datum)

    def _may_be_from(self, datum: str) -> bool:
        is_local = datum in (BELOW_GROUND, _ABOVE_GROUND, ABOVE_INVERT)
        if self.is_level:
            return not is_local or (datum == ABOVE_INVERT and self.key == WATER_LEVEL)
        return datum == BELOW_GROUND if self.key in DEPTH_OF_LEVEL.values() else is_local

    def value(self, cell: Cell, mark: str, outline_unit: object = None) -> Any:
        """In a request's unit. None if the cell holds nothing that the input can be."""
        if self.is_chainage:
            at = chainage_of(cell, mark, self.unit == "km")
            return stretch_of(cell, mark, self.unit == "km") if at is None else at
        if self.input and self.input.kind == "boolean":
            return _TRUTHS.get(cell_text(cell).casefold())
        if self.input and self.input.kind == "choice":
            choices = {str(n).casefold(): c.value for c in self.input.choices for n in (c.label, c.value)}
            return choices.get(cell_text(cell).casefold())
        if not (self.input and self.is_number):
            return cell_text(cell)
        if self.key in WATER_KEYS and cell_text(cell).casefold() == DRY:
            return DRY
        figure, unit = figure_and_unit(cell)
        own = self.in_unit(unit) if unit else self
        if (number := parse(figure, mark)) is None or own.unit is None or own.key != self.key:
            return None
        if own_unit := own.unit or self.unit:
            number = converted(number, own_unit, self.own_unit, outline_unit)
        number = float(f"{number:.15g}")
        return int(number) if self.input.kind == "integer" and number.is_integer() else number

    def doubts(self, column: object, cells: Sequence[Cell], mark: str) -> Iterator[Note]:
        """About numbers that look to be in another unit than they were read in."""
        bare = (parse(figure, mark) for figure, unit in map(figure_and_unit, cells) if not unit)
        numbers = [number for number in bare if number is not None]
        if not (self.input and any(numbers)):
            return
        largest = max(numbers)
        is_stiff_or_strong = self.key.endswith(("youngs_modulus", "concrete.strength"))
        if is_stiff_or_strong and not self.unit and largest < _LOW_STRESS * (self.input.example or 0):
            message = f"The header of {column} has no unit, so {largest:g} was read as {self.own_unit}."
            yield warning("column_unit", f'{message} Give the unit, as in "{self.name} (MPa)".')
        elif self.own_unit == "%" and self.unit != "ratio" and largest < _LOW_PERCENT:
            message = f"Read {largest:g} in {column} as {largest:g}%. If it stands for {100 * largest:g}%, "
            yield warning("column_unit", f'{message}give the unit as in "{self.name} (ratio)".')
        elif self.datum == BELOW_GROUND and largest < 0:
            message = f"The depths in {column} are negative, so they were read as heights above the ground."
            yield warning("column_unit", f"{message} If they are below it, drop the sign.")


def figure_and_unit(cell: Cell) -> tuple[Cell, str]:
    """A cell may carry its own unit, as "32.12m" does, or a workbook's number that is shown as 1.5%."""
    if isinstance(cell, WithUnit):
        return float(cell), cell.unit
    text = cell_text(cell)
    figure, unit = number_and_unit(text)
    if not unit:
        return cell, ""
    return figure if isinstance(cell, str) else float(figure), unit


def input_header(header: str, names: Names | None = None) -> InputHeader | None:
    """None if the header names no input. Its unit may yet be a wrong one."""
    return _input_header(header[:_LONGEST_HEADER], names or request_names())


@lru_cache(maxsize=4096)
def _input_header(header: str, names: Names) -> InputHeader | None:
    for name, unit in _names_and_units(header):
        if key := names.key_of(name, has_datum=_length_and_datum(unit)[1] is not None):
            return InputHeader(key, names.input_at(key), name).in_unit(unit)
    return None


def suggestions(header: str, names: Names | None = None) -> list[str]:
    """The names of the same quantity as a header that is not understood. Often there is none."""
    names = names or request_names()
    name, unit = next(_names_and_units(header), ("", ""))
    headers = {each: input_header(f"{each} ({unit})", names) for each in names.meant_by(name)}
    return [each for each, own in headers.items() if own and own.unit is not None]


def unit_in(header: str) -> str:
    return next(_names_and_units(header))[1]


def is_unit(text: str) -> bool:
    if len(text) > _LONGEST_HEADER:
        return False
    if any(unit_named(text, wanted) for wanted in UNITS):
        return True
    return _length_and_datum(text)[1] is not None


def _names_and_units(header: str) -> Iterator[tuple[str, str]]:
    """The ways to part a header into a name and a unit. A datum may stand apart, as in "Axis bgl (m)"."""
    header, bracketed = header[:_LONGEST_HEADER].strip(), ""
    if found := _BRACKETED.fullmatch(header):
        header, bracketed = found[1].strip(), found[2].strip()
        yield header, bracketed
    for gap in [*_BEFORE_A_UNIT.finditer(header)][-_MOST_WORDS_IN_A_UNIT:]:
        unit = f"{bracketed} {header[gap.end() :]}".strip()
        is_whole = _length_and_datum(unit)[1] if bracketed else is_unit(unit)
        # A "volume loss ratio" is usually in %.
        if is_whole and unit_named(unit, None) != "ratio":
            yield header[: gap.start()], unit
    if not found:
        yield header, ""


def _length_and_datum(text: str) -> tuple[str | None, str | None]:
    """The unit and the datum in "mm", "mAOD", "ft bgs" or "bgl". The unit is None if it is no length."""
    words = [] if "/" in text else words_of(text)
    if unit := unit_named(text, LENGTH):
        return unit, None
    letters = "".join(words)
    for length in (at for at in range(min(len(letters), 12)) if letters[at:] in _DATUM_NAMED):
        if (unit := unit_named(letters[:length], LENGTH) if length else "") is not None:
            return unit, _DATUM_NAMED[letters[length:]]
    # Any other remark after the unit is passed over, unless it names another datum.
    is_plain = len(words) > 1 and _OTHER_DATUMS.isdisjoint(words)
    return unit_named(words[0], LENGTH) if is_plain else None, None
