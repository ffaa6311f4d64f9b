"""A row for each building of a drive, found a batch of sections at a time.

A job knows a building only as one of its own list. So one building is a name and a size that recur at
adjacent chainages, and only its worst job is kept.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from app.formats.exports.groups.passing import Sought
from app.formats.exports.groups.passing.schedule import value_text
from app.formats.exports.groups.passing.trials import is_ruled_out
from app.formats.exports.groups.section import Section
from app.formats.exports.groups.short_table import converted
from cavitymap.answers.checks import checks_of, counts, ratio_figure
from cavitymap.answers.numbers import as_typed, counted, rounded
from cavitymap.answers.site import listed
from cavitymap.answers.verdicts import DAMAGE_WORDS, NOT_JUDGED, OUTCOME_TONES
from cavitymap.models.checks import Building
from cavitymap.models.drive_buildings import DriveBuilding, DriveBuildings
from cavitymap.models.messages import Value
from cavitymap.models.passing import Passing, PassingAt
from cavitymap.models.verdicts import Outcome
from cavitymap.units import METRES

# These warnings name buildings that no job was given.
_LEFT_OUT = ("buildings_unjudged", "buildings_beyond", "buildings_left_out")
_ORDER = [*OUTCOME_TONES]
_USUAL_STIFFNESS, _USUALLY_ALLOWED = Building.model_fields["stiffness_ratio"].default, 2


class _Identity(NamedTuple):
    """`repeat` tells apart those of one section that are alike in all else."""

    name: str
    start: float
    end: float
    height: float
    stiffness_ratio: float
    allowed: int
    unit: str
    repeat: int = 0


class _Judgement(NamedTuple):
    """How a building fares in one job."""

    outcome: Outcome
    ratio: float | None
    category: int | None
    detail: str
    job: str | None
    section: str | None
    chainage: float | None


class _Run(NamedTuple):
    """The numbers of the first and the last chainage that a building stands over, and its worst job."""

    first: int
    last: int
    worst: _Judgement


@dataclass
class Standing:
    """The buildings of some sections. It grows with the buildings and chainages, and not with the jobs."""

    chainages: list[float | None] = field(default_factory=list)
    runs: dict[_Identity, list[_Run]] = field(default_factory=dict)
    left_out: dict[str, None] = field(default_factory=dict)
    refused: int = 0

    def add(self, later: "Standing") -> None:
        """The sections must come in order of chainage."""
        shared = bool(self.chainages) and later.chainages[:1] == self.chainages[-1:]
        shift = len(self.chainages) - shared
        self.chainages += later.chainages[shared:]
        self.left_out |= later.left_out
        self.refused += later.refused
        for building, found in later.runs.items():
            runs = self.runs.setdefault(building, [])
            for first, last, worst in found:
                if runs and first + shift <= runs[-1].last + 1:
                    runs[-1] = _Run(runs[-1].first, last + shift, max(runs[-1].worst, worst, key=_gravity))
                else:
                    runs.append(_Run(first + shift, last + shift, worst))


class BuildingFinder:
    """Finds batches in any process, and then makes the rows of their sum.

    A search tries values that are meant to fail. So with its `passing`, a building is judged by the values
    that pass at its chainages, or else by the nearest.
    """

    def __init__(self, passing: Passing | None) -> None:
        self._sought = Sought.named(passing.of) if passing else None
        self._unit = passing.unit if passing and passing.unit in METRES else None
        self._scheduled: dict[float | None, set[Value]] = {
            each.chainage: _values_that_count(each) for each in (passing.items if passing else ())
        }

    def standing(self, sections: Iterable[Section]) -> Standing:
        batch = Standing()
        for section in sections:
            found = _buildings_of(section) if self._is_scheduled(section) else ()
            notes = (section.result or {}).get("notes", ())
            batch.add(
                Standing(
                    [section.chainage],
                    {building: [_Run(0, 0, judgement)] for building, judgement in found},
                    dict.fromkeys(note["message"] for note in notes if note["code"] in _LEFT_OUT),
                    not section.request,
                )
            )
        return batch

    def buildings(self, standing: Standing) -> DriveBuildings:
        runs = [(building, run) for building, runs in standing.runs.items() for run in runs]
        runs.sort(key=lambda each: each[1].first)
        items = [_row(building, run, standing.chainages) for building, run in runs]
        lead = _lead(items, bool(standing.left_out), is_a_search=bool(self._sought))
        items += map(_left_out, standing.left_out)
        return DriveBuildings(lead=lead, items=items, remarks=[*self._remarks(standing)] if items else [])

    def _is_scheduled(self, section: Section) -> bool:
        if not (self._sought and section.request):
            return True
        value, unit = self._sought.value_in(section.request), self._sought.described.unit or ""
        value = converted(value, unit, section.unit or self._unit, self._unit)
        # A job without the input takes no part in the search, so nothing excuses its buildings.
        return value is None or value in self._scheduled.get(section.chainage, {value})

    def _remarks(self, standing: Standing) -> Iterator[str]:
        if self._sought:
            yield (
                "Each building is shown at its worst among the values that pass, or might, at its sections. "
                "Where every value fails, it is shown with the nearest."
            )
        else:
            yield "Each building is shown at its worst among the sections that it stands over."
        if standing.refused:
            yield (
                f"The rows leave out {counted(standing.refused, 'refused job')}, whose inputs are not kept. "
                "A building that stands only over a refused section is not judged, and is not listed."
            )


def _values_that_count(item: PassingAt) -> set[Value]:
    """Where nothing was judged, the nearest value alone would flatter a building."""
    if item.fails and item.nearest:
        return {item.nearest.value}
    return {*item.values} or {each.value for each in item.tried if not is_ruled_out(each)}


def _buildings_of(section: Section) -> Iterator[tuple[_Identity, _Judgement]]:
    """They are taken from the request, so that those of a job without a result are listed too."""
    given = ((section.request or {}).get("analysis") or {}).get("buildings") or ()
    result, seen = section.result or {}, Counter[_Identity]()
    checks = {each["building"]: each for each in checks_of(result) if each["kind"] == "damage"}
    is_in_doubt = any(
        note["code"] in ("offsets_in_doubt", "reading_in_doubt") for note in result.get("notes", ())
    )
    for index, each in enumerate(given):
        allowed = each.get("allowed_category")
        building = _Identity(
            each.get("name") or f"Building {index + 1}",
            *(each["start"], each["end"], each["height"], each.get("stiffness_ratio", _USUAL_STIFFNESS)),
            _USUALLY_ALLOWED if allowed is None else allowed,
            section.unit or "m",
        )
        labels, check = (section.job, section.name, section.chainage), checks.get(index)
        if check and counts(check) and (check["ratio"] > 1 or not is_in_doubt):
            category = listed(result, "buildings")[index]["worst"]["category"]
            outcome: Outcome = "fails" if check["ratio"] > 1 else "passes"
            state = check["state"][:1].upper() + check["state"][1:]
            judgement = _Judgement(outcome, check["ratio"], category, state, *labels)
        else:
            judgement = _Judgement("incomplete", None, None, _why_not_judged(section, check), *labels)
        yield building._replace(repeat=seen[building]), judgement
        seen[building] += 1


def _why_not_judged(section: Section, check: Mapping[str, Any] | None) -> str:
    if check:
        return (
            "A table may be misread, as when offsets may be chainages."
            if check["judged"]
            else str(check["remarks"][0])
        )
    if section.result:
        return "An earlier release ran this job, and gave no verdict."
    return "This job was not solved." if section.status == "failed" else "This job did not finish."


def _gravity(judgement: _Judgement) -> tuple[int, float]:
    return _ORDER.index(judgement.outcome), judgement.ratio or 0


def _row(building: _Identity, run: _Run, chainages: list[float | None]) -> DriveBuilding:
    ends = (chainages[run.first], chainages[run.last])
    start, end, height = (rounded(as_typed(each, 3), 12) for each in building[1:4])
    size = f"x = {start} to {end} {building.unit}, {height} {building.unit} high"
    if building.stiffness_ratio != _USUAL_STIFFNESS:
        size += f", E/G {rounded(building.stiffness_ratio, 6)}"
    worst, category = run.worst, run.worst.category
    return DriveBuilding(
        **worst._asdict(),
        name=building.name,
        where=" to ".join(dict.fromkeys(value_text(each) for each in ends if each is not None)),
        size=size,
        damage=""
        if category is None
        else f"{category}, {DAMAGE_WORDS[category]} ({building.allowed} allowed)",
        figure="" if worst.ratio is None else ratio_figure(worst.ratio),
        result=NOT_JUDGED if worst.outcome == "incomplete" else worst.outcome.capitalize(),
        tone=OUTCOME_TONES[worst.outcome],
    )


def _left_out(warning: str) -> DriveBuilding:
    return DriveBuilding(
        **_Judgement("incomplete", None, None, warning, None, None, None)._asdict(),
        **dict.fromkeys(("where", "size", "damage", "figure"), ""),
        name=None,
        result=NOT_JUDGED,
        tone="doubtful",
    )


def _lead(items: Iterable[DriveBuilding], has_others: bool, is_a_search: bool) -> str:
    found = Counter(each.outcome for each in items)
    if not found:
        return "No building was judged." * has_others
    words: dict[Outcome, tuple[str, str]] = {
        "fails": ("fails", "fail"),
        "incomplete": ("is not judged", "are not judged"),
        "passes": ("passes", "pass"),
    }
    parts = (f"{found[key]:,} {each[found[key] > 1]}" for key, each in words.items() if found[key])
    others = " Others were left out, and are not judged." * has_others
    values = " with the schedule's values" * is_a_search
    return f"Of {counted(found.total(), 'building')} over the sections, {', '.join(parts)}{values}.{others}"
