"""What a section's result means for its whole drive, and the drive's own outcome."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping

from cavitymap.answers.checks import checks_of, governing_check, wire_verdict
from cavitymap.answers.entry import WireResult, is_from_an_earlier_release
from cavitymap.answers.governing import ranks_of
from cavitymap.answers.verdicts import FAILURE_CODES

NOTHING_TO_CHECK = "Nothing to check"
# These warnings of a table's reading keep a section from passing.
SECTION_QUESTION_CODES = (
    *("reading_in_doubt", "water_missing", "water_datum"),
    *("offsets_in_doubt", "buildings_left_out", "buildings_unjudged"),
)
# These keep its drive from passing, even if the section has no verdict.
OPEN_QUESTION_CODES = (*SECTION_QUESTION_CODES, "buildings_beyond", "length_left_out")
_MOST_IN_A_LEAD = 3


def has_nothing_to_check(result: WireResult) -> bool:
    """Whether it is a volume loss that no check applies to, as under open land.

    A bare wall without a strength has no verdict either, nor has a map alone. But they lack the inputs for
    their checks, perhaps by an oversight, so they are not excused.
    """
    analysis = result.get("analysis") or {}
    return bool(analysis.get("peck")) and not (wire_verdict(result) or is_from_an_earlier_release(result))


def questions_of_the_drive(result: WireResult) -> list[str]:
    """What keeps its drive from passing even if every section does, such as a building between two."""
    return [note["message"] for note in result.get("notes", ()) if note["code"] in OPEN_QUESTION_CODES]


def is_apart(end: float, start: float) -> bool:
    """Whether a length lies between one stretch's end and the next one's start, and not just rounding."""
    return end < start and not math.isclose(end, start, rel_tol=1e-12, abs_tol=1e-9)


def lengths_left_out(
    stretches: Iterable[tuple[float, float]], others: Iterable[float]
) -> Iterator[tuple[float, float]]:
    """Those between the stretches. One that holds any of the `others`, the lone sections, is judged there."""
    lone, reach = sorted(others), None
    for start, end in sorted(stretches):
        if reach is not None and is_apart(reach, start):
            after = bisect_right(lone, reach)
            if after == len(lone) or lone[after] >= start:
                yield reach, start
        reach = end if reach is None else max(reach, end)


def question_of_a_length(start: float, end: float) -> str:
    return (
        f"Chainage {start:.12g} to {end:.12g} was not judged, since no stretch covers it. Add a row for it."
    )


def leading_questions(questions: Iterable[str]) -> list[str]:
    """Each once, and no more than a lead has room for."""
    distinct = [*dict.fromkeys(questions)]
    more = ["The sections' own warnings name more."] * (len(distinct) > _MOST_IN_A_LEAD)
    return [*distinct[:_MOST_IN_A_LEAD], *more]


def outcome_of_a_drive(outcomes: Mapping[str, int], to_check: int, is_open: bool) -> str | None:
    """`outcomes` counts the verdicts, and `to_check` all sections but those with nothing to check."""
    passes = outcomes.get("passes", 0)
    if outcomes.get("fails"):
        return "fails"
    if is_open or outcomes.get("incomplete") or 0 < passes < to_check:
        return "incomplete"
    return "passes" if passes else None


def gravity_of_a_warning(code: str, result: WireResult) -> tuple[float, float]:
    """Ranks the sections that share a warning, by the ratio that it is about.

    One that is about no ratio goes by the governing ratio, and then by settlement.
    """
    if code == "tolerance_missed":
        return result["fit"]["max_error"] / (result["fit"]["tolerance"] or 1), 0
    check = governing_check(result)
    if kind := FAILURE_CODES.get(code):
        check = next((each for each in checks_of(result) if each["kind"] == kind), None)
    return check["ratio"] if check else 0, ranks_of(result)["settlement"] or 0
