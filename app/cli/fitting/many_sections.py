"""What the terminal says of a drive or a study: its verdicts or its schedule, a table, and the worst."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from app.cli.fitting.notes import qualifying_lines, skipped_lines, warning_lines, without_their_failures
from app.cli.fitting.outcomes import ExitCode, Outcome, open_questions, verdict_on_all
from app.formats.exports import buildings_of
from cavitymap.answers import ENTRIES, answer_of, headline_keys, in_ascii, worst_sections
from cavitymap.answers.checks import outcomes_in_words, remarks_on, verdict_of, what_governs
from cavitymap.answers.numbers import counted
from cavitymap.answers.render import aligned, paragraph
from cavitymap.answers.verdicts import (
    FOR_PRELIMINARY_DESIGN,
    VERDICT_KEYS,
    gravity_of_an_outcome,
)
from cavitymap.models.drive_buildings import DriveBuilding, DriveBuildings
from cavitymap.models.passing import Passing

_ENDINGS = {
    ExitCode.OK: "met the tolerance",
    ExitCode.TOLERANCE_MISSED: "missed the tolerance",
    ExitCode.FAILED: "failed",
    ExitCode.BAD_INPUT: "refused as bad input",
    ExitCode.TROUBLE: "not completed",
}
_SHOWN_SECTIONS, _SHOWN_BUILDINGS = 40, 5
# This many answers fit on a line. The three of a verdict are short, so one more fits beside them.
_SHOWN_ANSWERS = 4


def many_sections(
    outcomes: Sequence[Outcome],
    passing: Passing | None,
    everything: bool,
    skipped: Sequence[Path],
    seconds: float,
) -> Iterator[str]:
    """The schedule of a search takes the place of its rows."""
    buildings = buildings_of((each.as_section() for each in outcomes), passing)
    warned = _warned(outcomes)
    if passing:
        outcomes = [*without_their_failures(outcomes)]
    outcomes = _without_what_they_share(_without_their_folder(outcomes))
    if passing:
        yield from passing.lines()
        yield ""
    else:
        yield from _lead(outcomes)
    yield from _buildings(buildings, everything)
    if everything or not passing:
        yield from _listed(outcomes)
        yield from _worst(outcomes, everything)
    yield from warning_lines(outcomes, passing.lead if passing else "")
    yield from qualifying_lines(outcomes)
    yield from skipped_lines(skipped)
    yield _tally(outcomes, seconds, bool(passing), warned)


def _lead(outcomes: Sequence[Outcome]) -> Iterator[str]:
    """The drive's verdict, its worst section, and what must stand beside them."""
    if not (title := verdict_on_all(outcomes)):
        return
    lead, questions = f"{title.upper()}: ", open_questions(outcomes)
    if not (judged := [each for each in outcomes if each.verdict]):
        yield paragraph(lead, " ".join(questions))
        return
    worst = max(judged, key=_gravity)
    verdict = verdict_of(worst.result or {})
    assert worst.result
    assert verdict
    unchecked = sum(each.has_nothing_to_check for each in outcomes)
    others = {
        "with nothing to check": unchecked,
        "without a verdict": len(outcomes) - len(judged) - unchecked,
    }
    counts = [outcomes_in_words(each.verdict for each in judged)]
    counts += [f"{count:,} {words}" for words, count in others.items() if count]
    found = f"{', '.join(counts)}. In {worst.label}, {what_governs(worst.result)}."
    yield paragraph(lead, " ".join([found, *questions] if title == "fails" else [*questions, found]))
    yield from (paragraph("  Open: ", each) for each in verdict.open_questions if each not in questions)
    remarks = dict.fromkeys(remark for each in judged for remark in remarks_on(each.result or {}))
    yield paragraph("  ", " ".join([*remarks, *verdict.not_checked, FOR_PRELIMINARY_DESIGN]))


def _buildings(buildings: DriveBuildings, everything: bool) -> Iterator[str]:
    """The count, and the few that are furthest from passing. Warnings tell of those that were left out."""
    if not (named := [each for each in buildings.items if each.name]):
        return
    named.sort(key=lambda each: gravity_of_an_outcome(each.outcome, each.ratio), reverse=True)
    shown = named if everything else named[:_SHOWN_BUILDINGS]
    yield paragraph("", buildings.lead)
    rows = ([str(each.name), each.result, each.figure, each.damage, each.section or ""] for each in shown)
    for line, building in zip(aligned(rows, "  "), shown, strict=True):
        yield line
        yield from _beneath(building)
    if more := len(named) - len(shown):
        yield f"  and {more:,} more, which --all-answers lists"
    yield ""


def _beneath(building: DriveBuilding) -> Iterator[str]:
    """The value that its row is for, where it stands, and why it is not judged if it is not."""
    judged = f", judged at {building.where}" * bool(building.where)
    sentences = (
        building.with_value,
        building.stands and f"Stands over {building.stands}{judged}",
        building.detail.removesuffix(".") * (building.outcome == "incomplete"),
    )
    if words := ". ".join(filter(None, sentences)):
        yield paragraph("    ", f"{words}.")


def _gravity(outcome: Outcome) -> tuple[int, float]:
    ratio = ENTRIES["governing_ratio"].value(outcome.result or {})
    return gravity_of_an_outcome(outcome.verdict or "passes", ratio)


def _listed(outcomes: Sequence[Outcome]) -> Iterator[str]:
    if listed := outcomes if len(outcomes) <= _SHOWN_SECTIONS else _needing_a_look(outcomes):
        yield from _table(listed[:_SHOWN_SECTIONS])
        if len(listed) > _SHOWN_SECTIONS:
            yield f"and {len(listed) - _SHOWN_SECTIONS} more to look at"
        yield ""


def _needing_a_look(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """The gravest first, so that they are never cut off, and those with only a warning last."""
    doubtful = [each for each in outcomes if each.exit_code or each.notes("warning") or _gravity(each)[0]]
    return sorted(sorted(doubtful, key=_gravity, reverse=True), key=lambda each: each.exit_code or math.inf)


def _worst(outcomes: Sequence[Outcome], everything: bool) -> Iterator[str]:
    """The worst of each answer, under the name of the section that has it."""
    analysed = [(each.label, each.result) for each in outcomes if each.result and each.result.get("analysis")]
    leading = {key for _, result in analysed for key in headline_keys(result)}
    by_section = defaultdict(list)
    for key, (label, result) in worst_sections(analysed).items():
        if (everything or key in leading) and (answer := answer_of(key, result)):
            by_section[label].append([answer.label, in_ascii(answer.text), answer.detail])
    lines = aligned((row for rows in by_section.values() for row in rows), "  ")
    for label, rows in by_section.items():
        yield f"Worst in {label}"
        yield from (next(lines) for _ in rows)
    if by_section:
        yield ""


def _warned(outcomes: Sequence[Outcome]) -> int:
    return sum(bool(each.notes("warning")) for each in outcomes)


def _tally(outcomes: Sequence[Outcome], seconds: float, is_a_search: bool, warned: int) -> str:
    """`warned` is counted as the report and the page count it, with the warnings that a search leaves out."""
    counts = Counter(outcome.exit_code for outcome in outcomes)
    tally = ", ".join(f"{counts[code]} {words}" for code, words in _ENDINGS.items() if counts[code])
    untold = warned - _warned(outcomes)
    only = f", {untold} of them only for failing a check" * bool(untold)
    ending = f" {warned} with a {'WARNING' if warned > untold else 'warning'}{only}." if warned else ""
    if verdicts := outcomes_in_words(each.verdict for each in outcomes):
        tally = f"{'of all the values tried, ' * is_a_search}{verdicts}. Of their maps, {tally}"
    return f"{counted(len(outcomes), 'section')} in {seconds:.1f} s: {tally}.{ending}"


def _without_their_folder(outcomes: Sequence[Outcome]) -> Sequence[Outcome]:
    """A folder that holds every file, or a file that holds every section, only makes the lines long."""
    files = {each.file for each in outcomes if each.file}
    if len({file.parent for file in files}) > 1:
        return outcomes
    if len(files) == 1 and len(outcomes) > 1:
        return [replace(each, file=None) for each in outcomes]
    return [replace(each, file=each.file and Path(each.file.name)) for each in outcomes]


def _without_what_they_share(outcomes: Sequence[Outcome]) -> Sequence[Outcome]:
    """Every job of a study begins with its section's name, which tells none of them apart."""
    names = [each.name or "" for each in outcomes]
    shared, comma, _ = names[0].partition(", ")
    if len(outcomes) < 2 or not (comma and all(name.startswith(shared + comma) for name in names)):
        return outcomes
    return [
        replace(each, name=name.removeprefix(shared + comma))
        for each, name in zip(outcomes, names, strict=True)
    ]


def _table(outcomes: Sequence[Outcome]) -> Iterator[str]:
    leading = [key for each in outcomes if each.result for key in headline_keys(each.result)]
    keys = [*dict.fromkeys([*VERDICT_KEYS * ("outcome" in leading), *leading])][:_SHOWN_ANSWERS]
    rows = [["section", *(in_ascii(ENTRIES[key].label) for key in keys), "outcome"]]
    rows += [[each.label, *(_cell(each, key) for key in keys), _ending(each)] for each in outcomes]
    if "outcome" in leading:
        rows[0][-1] = "remarks" * any(row[-1] for row in rows[1:])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for label, *figures, ending in rows:
        yield "  ".join([label.ljust(widths[0]), *map(str.rjust, figures, widths[1:]), ending]).rstrip()


def _cell(outcome: Outcome, key: str) -> str:
    answer = answer_of(key, outcome.result) if outcome.result else None
    return in_ascii(answer.text) if answer else ""


def _ending(outcome: Outcome) -> str:
    ending = _ENDINGS[outcome.exit_code] + (f" ({outcome.error['code']})" if outcome.error else "")
    codes = {note["code"] for note in outcome.notes("warning")} - {"tolerance_missed"}
    # Beside a verdict or a warning, "met the tolerance" would read as a pass.
    parts = [ending] if outcome.exit_code or not (codes or outcome.verdict) else []
    # The warnings follow the table, in words.
    return ", ".join(parts + [counted(len(codes), "warning").upper()] * bool(codes))
