"""A flag's values: one, or a list or a range for a study. A number may have a unit, as 30GPa does."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from typer import BadParameter

from app.intake.analysis import OutlineUnit, number_of
from cavitymap.models.inputs import Input
from cavitymap.models.ranges import is_range, values_in_range
from cavitymap.units import LENGTH, number_and_unit

# 0,5 and 100,000 may each be one number or two.
_DECIMAL_COMMA_OR_THOUSANDS = re.compile(
    r"[-+]?(\d+,\d+([eE][-+]?\d+)?|\d{1,3}(,\d{3})+(\.\d*)?|\d{1,3}(\.\d{3})+,\d+)"
)


def values_of(
    texts: Sequence[str] | None, described: Input, flag: str, outline_unit: OutlineUnit
) -> list[Any]:
    """From each time that the flag was given, from each list with commas, and from each range."""
    values: list[Any] = []
    read = partial(_value_of, described=described, outline_unit=outline_unit)
    for text in texts or ():
        figures = [number_and_unit(part.strip())[0] for part in text.split(":")]
        if any(map(_DECIMAL_COMMA_OR_THOUSANDS.fullmatch, figures)):
            raise BadParameter(
                f"{text} may be one number or several. Write one number with a point and no comma. For "
                f"several, give {flag} once for each, or put a space after each comma.",
                param_hint=flag,
            )
        have_units = {bool(number_and_unit(each.strip())[1]) for each in re.split("[,:]", text)}
        if described.kind != "choice" and len(have_units) > 1:
            raise BadParameter(f"give each value of {text} its unit, or give none a unit.", param_hint=flag)
        words = [word.strip() for word in text.split(",")]
        try:
            for word in words:
                is_a_range = described.kind != "choice" and is_range(word)
                values += values_in_range(word, read) if is_a_range else [read(word)]
        except ValueError as error:
            raise BadParameter(str(error), param_hint=flag) from None
    return [*dict.fromkeys(values)]


def assumed_unit(described: Input | None) -> str:
    """For the refusal of a value, whose cause is often that it was meant in another unit."""
    if not (described and described.unit):
        return ""
    unit = "the outline's unit" if described.unit == LENGTH else described.unit
    return f" A number with no unit is in {unit}."


def _value_of(word: str, described: Input, outline_unit: OutlineUnit) -> Any:
    if described.kind == "choice":
        return word
    if described.kind != "integer":
        return number_of(word, described, outline_unit)
    try:
        return int(word)
    except ValueError:
        raise ValueError(f"{word!r} is not a whole number.") from None
