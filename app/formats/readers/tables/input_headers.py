"""Headers that name an input of a request, with a unit, such as "E (MPa)" or "ground level".

The names are those of `cavitymap.models.inputs`, so a new input is understood without a change here. A table
of cases and a drive's table of points both read their inputs through this module.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Any

from app.formats.readers.messages import quoted, warning
from app.formats.readers.numbers import Cell, parse
from app.formats.readers.tables.headers import LENGTH_UNITS
from app.formats.readers.tables.vocabulary import words_of
from cavitymap.models.described import LENGTH
from cavitymap.models.inputs import Input, all_inputs
from cavitymap.models.paths import input_of, path_of
from cavitymap.models.profile import METRES
from solver import Note

GROUND_LEVEL, WATER_LEVEL = "profile.ground_level", "analysis.water.level"
# No request has these levels. Each is taken from the ground level, to give the depth beside it.
DEPTH_OF_LEVEL = {"axis level": "profile.axis_depth", "crown level": "profile.cover"}

# What engineers write besides an input's name and its label.
_SYNONYMS = {
    "name": "case, section",
    "chainage": "ch, station, sta, stationing",
    "ground_level": "GL, ground elevation, ground surface, surface level, surface elevation, terrain level",
    "cover": "overburden, cover depth, depth of cover, crown depth, depth to crown, Überdeckung",
    "axis_depth": "z0, depth to axis",
    "youngs_modulus": "E, ground modulus, elastic modulus, E modulus, E-Modul, modulus of elasticity",
    "poisson_ratio": "ν, nu, Poisson",
    "unit_weight": "γ, gamma",
    "k0": "Ko",
    "cohesion": "c",
    "friction_angle": "φ, phi",
    "lining_thickness": "thickness",
    "lining_youngs_modulus": "lining E, E lining",
    "concrete_strength": "fck",
    "volume_loss": "VL",
    "water_level": "GWL, groundwater level, water table level, water elevation",
    "water_depth": "groundwater depth, water table depth, depth to water",
}
_LEVEL_SYNONYMS = {"axis level": "axis elevation, centre level", "crown level": "crown elevation"}

_GRAVITY, _POUND_PER_SQUARE_FOOT = 9.80665, 0.04788025898
# For each unit of a request, how many of it each other unit is. Keys are as `_bare_unit` spells them.
_FACTORS: dict[str | None, dict[str, float]] = {
    "kPa": {"pa": 1e-3, "n/m2": 1e-3, "kpa": 1, "kn/m2": 1, "bar": 100, "gpa": 1e6, "kn/mm2": 1e6}
    | dict.fromkeys(("mpa", "mn/m2", "n/mm2"), 1e3)
    | {"psf": _POUND_PER_SQUARE_FOOT, "ksf": 1e3 * _POUND_PER_SQUARE_FOOT}
    | {"psi": 144 * _POUND_PER_SQUARE_FOOT, "ksi": 144e3 * _POUND_PER_SQUARE_FOOT},
    "kN/m³": {"n/m3": 1e-3, "kn/m3": 1, "mn/m3": 1e3, "pcf": _POUND_PER_SQUARE_FOOT / METRES["ft"]}
    | {"kg/m3": _GRAVITY / 1e3, "t/m3": _GRAVITY, "g/cm3": _GRAVITY},
    "degrees": {"°": 1, "deg": 1, "degrees": 1, "rad": 180 / math.pi},
    "m/s": {"m/s": 1, "cm/s": 0.01, "m/d": 1 / 86_400, "m/day": 1 / 86_400},
    None: {"%": 0.01},
}
_BRACKETED = re.compile(r"(.*)[(\[]([^()\[\]]*+)[)\]]\s*+", re.S)
_BEFORE_A_UNIT = re.compile(r"\s++in\s++|[\s,_/]++|(?=[%°])")
_LONGEST_HEADER = 200
# Under this share of its example, a modulus without a unit is likelier to be in MPa or GPa than in kPa.
_LOW_MODULUS = 0.2
# A spreadsheet stores a cell that shows 1.5% as 0.015.
_LOW_PERCENT = 0.1


@dataclass(frozen=True)
class InputHeader:
    """`key` is a dotted path, or one of `DEPTH_OF_LEVEL`. `name` and `unit` are as the header has them."""

    key: str
    input: Input | None
    name: str
    unit: str

    @property
    def label(self) -> str:
        return self.input.label if self.input and self.key not in DEPTH_OF_LEVEL else self.key

    @property
    def own_unit(self) -> str:
        """The input's, in words."""
        unit = self.input.unit if self.input else None
        return "m, cm, mm, ft or in" if unit == LENGTH else unit or "no unit"

    @property
    def is_number(self) -> bool:
        return self.input is not None and self.input.kind in ("number", "integer", "point")

    def factor(self, outline_unit: object = None) -> float | None:
        """What turns the column's numbers into the request's. None if its unit cannot be the input's."""
        unit, wanted = _bare_unit(self.unit), self.input.unit if self.input else None
        if not unit or self.key == "chainage" or unit == _bare_unit(wanted or ""):
            return 1.0
        if wanted != LENGTH:
            return _FACTORS.get(wanted, {}).get(unit)
        length = _length_unit(self.unit)
        return METRES[length] / METRES.get(str(outline_unit), 1.0) if length else None

    def number(self, cell: Cell, mark: str) -> float | None:
        """In the header's unit. A cell may repeat the sign of a percentage."""
        in_percent = self.unit == "%" or (self.input is not None and self.input.unit == "%")
        return parse(cell.removesuffix("%").rstrip() if in_percent and isinstance(cell, str) else cell, mark)

    def converted(self, number: float, outline_unit: object) -> float:
        # Without the rounding, 300 mm would be 0.30000000000000004 m.
        return float(f"{number * (self.factor(outline_unit) or 1.0):.15g}")

    def doubts(self, column: object, numbers: Sequence[float]) -> Iterator[Note]:
        """About numbers that look to be in another unit than they were read in."""
        if not (self.input and any(numbers)):
            return
        unit, largest = self.input.unit, max(numbers)
        is_modulus = self.key.endswith("youngs_modulus")
        if is_modulus and not self.unit and largest < _LOW_MODULUS * (self.input.example or 0):
            message = f"The header of {column} has no unit, so {largest:g} was read as {unit}."
            yield warning("column_unit", f'{message} Give the unit, as in "{self.name} (MPa)".')
        elif unit == "%" and largest < _LOW_PERCENT:
            message = f"Read {largest:g} in {column} as {largest:g}%. If it stands for {100 * largest:g}%, "
            yield warning(
                "column_unit", f"{message}write it as {100 * largest:g}, in a plain number's format."
            )


def input_header(header: str) -> InputHeader | None:
    """None if the header names no input. Its unit may yet be a wrong one, as `factor` tells."""
    for name, unit in _names_and_units(header[:_LONGEST_HEADER].strip()):
        if key := _key_of(name):
            path = path_of(GROUND_LEVEL if key in DEPTH_OF_LEVEL else key)
            return InputHeader(key, input_of(path) if path else None, name, unit)
    return None


def nearest_header(header: str, least_likeness: float = 0) -> str | None:
    """The plain name that a header which is not understood is most like, in quotes."""
    name, _ = next(_names_and_units(header[:_LONGEST_HEADER].strip()))
    if not (nearest := get_close_matches(_bare_name(name), _keys_by_name(), 1, least_likeness)):
        return None
    key = _keys_by_name()[nearest[0]]
    known = input_of(path_of(key) or ())
    return quoted(known.name.replace("_", " ") if known else key)


def is_unit(text: str) -> bool:
    is_length = len(words_of(text)) == 1 and _length_unit(text) is not None
    return is_length or any(_bare_unit(text) in factors for factors in _FACTORS.values())


def as_depths(values: Mapping[str, Any]) -> dict[str, Any]:
    """One row's inputs, with its levels taken from its ground level wherever they share a datum with it.

    If a depth places the outline, the outline's y has another datum, so the water table needs a depth too.
    """
    values = dict(values)
    ground = values.get(GROUND_LEVEL)
    for level, depth in DEPTH_OF_LEVEL.items():
        if (height := values.pop(level, None)) is not None and ground is not None:
            values.setdefault(depth, round(ground - height, 9))
    if ground is not None and not values.keys().isdisjoint(DEPTH_OF_LEVEL.values()):
        del values[GROUND_LEVEL]
        if WATER_LEVEL in values:
            values.setdefault("analysis.water.depth", round(ground - values.pop(WATER_LEVEL), 9))
    return values


def _names_and_units(header: str) -> Iterator[tuple[str, str]]:
    """The ways to part a header into a name and a unit."""
    if found := _BRACKETED.fullmatch(header):
        yield found[1].strip(), found[2].strip()
        return
    for gap in _BEFORE_A_UNIT.finditer(header):
        if is_unit(header[gap.end() :]):
            yield header[: gap.start()], header[gap.end() :]
            break
    yield header, ""


def _key_of(name: str) -> str | None:
    if "." in name and path_of(name):
        return name
    keys = _keys_by_name()
    # A name may be followed by its symbol, as in "Cohesion c".
    words, _, symbol = name.rpartition(" ")
    twice = (
        keys.get(_bare_name(words)) if keys.get(_bare_name(words)) == keys.get(_bare_name(symbol)) else None
    )
    return keys.get(_bare_name(name), twice)


@cache
def _keys_by_name() -> dict[str, str]:
    """Where two inputs are spelled alike, a name outranks a label, and a label a synonym."""
    inputs = {
        ".".join(each.path): each for each in all_inputs().request if each.kind not in ("list", "point")
    }
    spellings = [(each.name, key) for key, each in inputs.items()]
    spellings += [(each.label, key) for key, each in inputs.items()]
    synonyms = {key: _SYNONYMS[each.name] for key, each in inputs.items() if each.name in _SYNONYMS}
    synonyms |= {level: f"{level}, {names}" for level, names in _LEVEL_SYNONYMS.items()}
    spellings += [(name, key) for key, names in synonyms.items() for name in names.split(", ")]
    return {_bare_name(name): key for name, key in reversed(spellings)}


def _bare_name(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _bare_unit(unit: str) -> str:
    bare = unit.casefold().replace("²", "2").replace("³", "3")
    return re.sub(r"[\s^.()\[\]-]", "", bare)


def _length_unit(unit: str) -> str | None:
    """As in "mm", and in "m AOD"."""
    first = [] if "/" in unit else words_of(unit)[:1]
    return next((name for name, terms in LENGTH_UNITS.items() if terms.among(first)), None)
