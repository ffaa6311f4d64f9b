"""Headers such as "Thickness" that do not say what they are of, and so depend on the rest of their table."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.formats.readers.messages import warning
from app.formats.readers.numbers import Cell
from app.formats.readers.tables.column_choices import to_choose
from app.formats.readers.tables.headers import Column
from app.formats.readers.tables.input_headers import InputHeader
from app.formats.readers.tables.input_names import request_names
from app.formats.readers.tables.vocabulary import Terms, words_of
from solver import Note


class _Rival(NamedTuple):
    """Another quantity with the same wordings. A header that has one of `owners` speaks of its subject.

    `values` are those that it may have, in m or kPa. A column of the input `ruled_out_by` settles the doubt.
    """

    wordings: Terms
    owners: Terms
    values: tuple[float, float] = (-math.inf, math.inf)
    ruled_out_by: str = ""


_LINING = Terms("lining liner segment segments shotcrete concrete fck reinforcement rebar bar bars steel")
_PIPES = "pile piles pipe sewer culvert utility shaft"
_STRATUM = _Rival(
    Terms("thickness"),
    Terms("stratum strata layer soil rock geology geological lithology formation unit horizon bed material"),
)
_RIVALS = (
    _STRATUM,
    _Rival(Terms("thickness"), Terms(f"{_PIPES} slab grout membrane")),
    _Rival(Terms("diameter"), Terms(_PIPES)),
    _Rival(Terms("width height"), Terms(f"{_PIPES} building structure footing embankment")),
    _Rival(Terms("e modulus"), _LINING, (1e7, math.inf), "analysis.lining.youngs_modulus"),
    _Rival(Terms("cover"), _LINING, (0, 0.15)),
    # C/D is the ratio of the cover to the diameter.
    _Rival(Terms("c"), Terms("d"), ruled_out_by="analysis.ground.strength.friction_angle"),
)


def doubt_of_wording(
    column: Column, inputs: Mapping[Column, InputHeader], columns: Sequence[Column], cells: Sequence[Cell]
) -> tuple[bool, list[Note]]:
    """Whether the column may be read as its header's input, and any warning.

    It is not read beside a column such as "Stratum", which names another subject and gives no input.
    """
    header, keys = inputs[column], {each.key for each in inputs.values()}
    word, *more = words_of(header.name) or [""]
    for rival in () if header.said or more else _RIVALS:
        # Nobody measures a stratum in the units of a lining.
        is_a_lining = rival is _STRATUM and header.unit in ("mm", "cm", "in")
        if word not in rival.wordings or rival.ruled_out_by in keys or is_a_lining:
            continue
        values = (header.value(cell, mark) for cell in cells for mark in ".,")
        if not any(rival.values[0] <= each <= rival.values[1] for each in values if each is not None):
            continue
        owners = [each for each in columns if rival.owners.among(words_of(each.header))]
        cure = " If it is, say so with " + to_choose(column, request_names().name_of(header.key)) + "."
        if owner := next((each for each in owners if each not in inputs), None):
            message = f"Beside {owner}, {column} may not be {header.label}, so it was not read."
            return False, [warning("column_guessed", message + cure)]
        if owners or rival is _STRATUM:
            message = f"Read {column} as {header.label}, though its header does not say what it is of."
            return True, [warning("column_guessed", message + cure)]
    return True, []
