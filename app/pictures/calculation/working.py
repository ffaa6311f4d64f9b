"""A check as a checker follows it: its source, each formula, the numbers put in, and the result."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from app.pictures import style
from app.pictures.calculation.paper import Paper, Row
from app.pictures.calculation.typesetting import SMALL_SIZE, Text
from app.pictures.labels import placed
from cavitymap.answers import CheckRow, WorkingLine, rounded, working_lines
from cavitymap.answers.verdicts import HIGHEST_UTILISATION
from solver.checks.working import Working

Steps = Sequence[Mapping[str, Any]]

HOW_TO_READ = (
    "Each check is shown in the state, and at the place, where it is worst. A line without a formula is an "
    "input or a result of the analysis. Lengths are in metres and forces in kN for each metre of tunnel, "
    "strains are ratios, and angles are in degrees. 1.5e−4 stands for 0.00015."
)
_DIGITS = range(5, 13)
# A calculator must give each line to within this share of what is printed.
_AGREEMENT = 2e-4
# No length, force or strain of a working is as small as this, unless it is what rounding left of a zero.
_NOISE = 1e-13
_FORMULA_SIZE = 8
_SHARES = (26, 52, 22)
# A check's heading starts a new page unless this many mm of its working can follow it.
_LEAST_ROOM = 45
# A conclusion, or a remark under it, takes at most about this many mm.
_LINE_ROOM = 10


def set_working(paper: Paper, number: int, check: CheckRow, steps: Steps, unit: str) -> None:
    """`steps` are the check's own in wire form, and `unit` is that of its place."""
    x, y = (f"{placed(each, unit)} {unit}" for each in (check.x, check.y))
    place = {"uplift": "", "damage": f", at x = {x}"}.get(check.kind, f", at x = {x} and y = {y}")
    paper.subheading(f"Check {number}. {check.label}: {check.subject}", _LEAST_ROOM)
    paper.paragraph(f"{check.source}. It is worst {check.state}{place}.")
    steps = [step | {"value": 0.0} if abs(step["value"]) < _NOISE else step for step in map(dict, steps)]
    lines = working_lines(steps, digits_needed(steps))
    header = ["Quantity", "Formula, and the numbers put in", "Result"]
    # Alone at the top of a page, a conclusion would be read as the next check's.
    paper.tabulate(_SHARES, map(_row, lines), header, followed_by=_LINE_ROOM * (1 + len(check.remarks)))
    colour = style.outcome_colour(check.tone)
    remarks = [*map(Text, check.remarks)]
    paper.banner([Text(_conclusion(check), colour=colour, bold=True), *remarks], colour)


def digits_needed(steps: Steps) -> int:
    """The fewest significant digits with which a calculator reproduces every line.

    Five are enough unless a line is the small difference of two large numbers, as t − 2e is near failure.
    """
    return next((digits for digits in _DIGITS if _is_reproduced(steps, digits)), _DIGITS[-1])


def _is_reproduced(steps: Steps, digits: int) -> bool:
    """A checker may take each line's numbers as they are printed, or carry their own results forward."""
    as_printed, carried = Working(""), Working("")
    for step in steps:
        symbol, printed = step["symbol"], float(f"{step['value']:.{digits}g}")
        for working in (as_printed, carried) if step["formula"] else ():
            try:
                found = working.derive(symbol, step["formula"], "", "")
            except (ArithmeticError, ValueError):
                return False
            # The solver takes its ratio from a sampled envelope, so more digits would not bring it nearer.
            if symbol != "ratio" and not math.isclose(
                found, printed, rel_tol=_AGREEMENT, abs_tol=1e3 * _NOISE
            ):
                return False
        for working in (as_printed,) if step["formula"] else (as_printed, carried):
            working.given(symbol, printed, "", "")
    return True


def _row(line: WorkingLine) -> Row:
    formula = line.formula and f"{line.symbol} = {line.formula}"
    if formula and line.numbers:
        # A dot between two numbers is too like a decimal point.
        formula += "\n= " + line.numbers.replace("·", " × ")
    unit = line.unit if line.unit in ("", "%", "°") else f" {line.unit}"
    return (
        Text(line.meaning, SMALL_SIZE, style.MUTED, symbols=True),
        Text(formula, _FORMULA_SIZE, symbols=True) if formula else None,
        Text(
            f"{line.symbol} = {line.figure}{unit}", _FORMULA_SIZE, bold=line.symbol == "ratio", symbols=True
        ),
    )


def _conclusion(check: CheckRow) -> str:
    if check.ratio >= HIGHEST_UTILISATION:
        return f"{check.result}: little or nothing resists, so the ratio is held at {rounded(check.ratio)}."
    if check.ratio > 1:
        return f"{check.result}: the ratio of {check.figure} is over the limit of 1."
    if check.judged:
        return f"{check.result}: the ratio of {check.figure} is within the limit of 1."
    return f"{check.result}: this ratio leaves something out, so it proves no pass."
