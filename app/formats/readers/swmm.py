"""The custom conduit shapes of an EPA SWMM input file.

A shape curve lists heights and full widths, both over the conduit's height. A CUSTOM cross-section names a
curve and gives that height.
"""

import re
from collections.abc import Iterator

import numpy as np

from app.formats.readers.loops import Loop, choose
from app.formats.readers.messages import quoted, refusal, warning
from app.formats.readers.model import Reading
from app.formats.readers.numbers import parse
from app.formats.readers.tables.limits import check_extent, check_sections
from app.formats.readers.tables.widths import around
from cavitymap.models.messages import option
from cavitymap.models.reading import ReadOptions
from solver import Note
from solver.outline.listing import LARGEST_COORDINATE

SWMM = re.compile(r"^[ \t]*+\[(CURVES|XSECTIONS)\]", re.I | re.M)

_WORD = re.compile(r'"[^"]*+"|\S++')
_IN_FEET = ("CFS", "GPM", "MGD")


def read_swmm(content: str, options: ReadOptions) -> Reading:
    curves = _shape_curves(content)
    heights: dict[tuple[str, float | None], None] = {}
    for number, words in _lines_of(content, "XSECTIONS"):
        if len(words) > 3 and words[1].upper() == "CUSTOM" and words[3].upper() in curves:
            heights[words[3].upper(), _number(words[2], number)] = None
    used = {key for key, _ in heights}
    conduits = [*heights, *((key, None) for key in curves if key not in used)]
    if not conduits:
        message = (
            "This is a SWMM input file with no shape curve. For a standard cross-section, such as an egg or "
            "a horseshoe, give a "
            + option("profile.shape.kind", text="shape")
            + " by its dimensions instead."
        )
        raise refusal("no_outline", message)
    check_sections(len(conduits))
    check_extent(sum(len(curves[key][1]) for key, _ in conduits), 1)
    loops = [_loop(*curves[key], height) for key, height in conduits]
    loop = choose(loops, options.index)
    notes = [Note("widths", f"Read {loop.label}, as widths by height about x = 0.")]
    if conduits[(options.index or 1) - 1][1] is None and options.scale is None:
        doubt = "No conduit gives this curve a height, so it is 1 high. Give its true height as "
        notes.append(warning("plot_scale", doubt + option("scale") + "."))
    return Reading(
        {"profile": {"points": [[z.real, z.imag] for z in loop.points]}}, tuple(notes), unit=_unit(content)
    )


def _lines_of(content: str, section: str) -> Iterator[tuple[int, list[str]]]:
    """The words of each line of a section, with its number."""
    within = False
    for number, line in enumerate(content.splitlines(), 1):
        if line.lstrip().startswith("["):
            within = line.strip().upper().startswith(f"[{section}]")
        elif within and (words := _WORD.findall(line.partition(";")[0])):
            yield number, [word.strip('"') for word in words]


def _shape_curves(content: str) -> dict[str, tuple[str, list[float]]]:
    """Each one's name and numbers, by its name in capitals. Only a curve's first line need give its type."""
    curves: dict[str, tuple[str, list[float]]] = {}
    for number, (name, *words) in _lines_of(content, "CURVES"):
        if words and words[0].upper() == "SHAPE":
            curves.setdefault(name.upper(), (name, []))
            words = words[1:]
        if name.upper() in curves:
            if len(words) % 2:
                raise refusal("bad_row", f"Line {number}: a height has no width. Give them in pairs.")
            curves[name.upper()][1].extend(_number(word, number) for word in words)
    return {key: curve for key, curve in curves.items() if curve[1]}


def _number(word: str, line: int) -> float:
    if (number := parse(word, ".")) is None or not 0 <= number < LARGEST_COORDINATE:
        raise refusal("bad_row", f"Line {line}: {quoted(word)} is no height or width. Correct it.")
    return number


def _loop(name: str, numbers: list[float], height: float | None) -> Loop:
    right = np.reshape(numbers, (-1, 2))[:, ::-1] * [0.5, 1]
    # SWMM itself closes a curve that stops short of the floor or the roof, with no width there.
    ends = ([[0, 0]] if right[0, 1] > 0 else [], [[0, 1]] if right[-1, 1] < 1 else [])
    right = np.array([*ends[0], *right, *ends[1]]) * (height or 1)
    label = f"the shape curve {quoted(name)}" + (f" at a height of {height:g}" if height else "")
    return Loop((around(right * [-1, 1], right) @ [1, 1j]).tolist(), [], label)


def _unit(content: str) -> str | None:
    flows = [
        words[1]
        for _, words in _lines_of(content, "OPTIONS")
        if words[0].upper() == "FLOW_UNITS" and words[1:]
    ]
    return ("ft" if flows[0].upper() in _IN_FEET else "m") if flows else None
