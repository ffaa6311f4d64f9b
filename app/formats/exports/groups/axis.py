"""What a group's answers are plotted against: chainage, the input that was varied, or else their order."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from app.formats.exports.groups.inputs import InputColumn
from app.formats.exports.groups.short_table import heading
from cavitymap.answers import rounded
from cavitymap.answers.units import AREA, shown_unit, with_unit
from cavitymap.models.groups import ChartAxis, ChartTick
from cavitymap.models.messages import Value

# Arithmetic on an axis overflows long before a float does.
_FURTHEST_CHAINAGE = 1e15
# With this many sections for each chainage, a drive is a study, and not just one with some sent again.
_STUDY_SHARE = 1.5
_AREA_DIGITS = 4


class Case(NamedTuple):
    """What places a section. A refused one has no `given`, and one without a result has no `area`."""

    chainage: float | None
    given: Sequence[Value | None] | None
    area: float | None


class Arrangement(NamedTuple):
    """Each case's place on the axis, or None, and the label of the line that it is on.

    `lacking` says what a case without a place lacks. `varied` names the input on the axis, if it is one.
    """

    axis: ChartAxis
    places: list[float | None]
    lines: list[str]
    lacking: str = ""
    varied: str | None = None


class Arranger:
    """`inputs` are those that differ, of which each case gives the values."""

    def __init__(self, cases: Sequence[Case], inputs: Sequence[InputColumn], unit: str | None) -> None:
        self._cases, self._inputs, self._unit = cases, inputs, unit

    def arrange(self) -> Arrangement:
        chainages = [
            case.chainage if case.chainage is not None and abs(case.chainage) <= _FURTHEST_CHAINAGE else None
            for case in self._cases
        ]
        distinct = len({*chainages} - {None})
        if distinct < 2 and (study := self._against_an_input()):
            return study
        if distinct:
            return self._along_the_drive(chainages, distinct)
        count, axis = len(self._cases), ChartAxis(label="Section, in the order sent", whole=True)
        return Arrangement(axis, [*map(float, range(1, count + 1))], [""] * count)

    def _along_the_drive(self, chainages: list[float | None], distinct: int) -> Arrangement:
        is_study = len(chainages) - chainages.count(None) >= _STUDY_SHARE * distinct
        indices = range(len(self._inputs) if is_study else 0)
        studied = [
            index
            for index in indices
            if _differs_within(
                chainages, [(case.given[index],) if case.given else None for case in self._cases]
            )
        ]
        return Arrangement(ChartAxis(label="Chainage"), chainages, self._labels(studied), "a usable chainage")

    def _against_an_input(self) -> Arrangement | None:
        """The input that leaves the fewest lines, numbers before words. Lines must have points to join."""
        known = [index for index, case in enumerate(self._cases) if case.given]
        ranked: list[tuple[bool, int, int, Arrangement]] = []
        for arrangement in map(self._against, range(len(self._inputs))):
            if 2 * (lines := len({arrangement.lines[index] for index in known})) <= len(known):
                ranked.append((bool(arrangement.axis.ticks), lines, len(ranked), arrangement))
        return min(ranked)[-1] if ranked else None

    def _against(self, index: int) -> Arrangement:
        column = self._inputs[index]
        axis = ChartAxis(label=heading(column.label, shown_unit(column.unit, self._unit).name))
        values = dict.fromkeys(case.given[index] for case in self._cases if case.given)
        place_of: dict[Value | None, float] = {
            value: value for value in values if isinstance(value, int | float) and not isinstance(value, bool)
        }
        if len(place_of) < len(values):
            place_of = {value: place for place, value in enumerate(values, 1)}
            axis.ticks = [ChartTick(at=at, label=column.text(value)) for value, at in place_of.items()]
        axis.whole = all(isinstance(place, int) for place in place_of.values())
        places = [place_of[case.given[index]] if case.given else None for case in self._cases]
        lines = self._labels([other for other in range(len(self._inputs)) if other != index])
        areas = [self._area_label(case.area) for case in self._cases]
        # No input tells one outline's points from another's, so its area stands for them.
        if _differs_within([*zip(places, lines, strict=True)], areas):
            lines = [", ".join(filter(None, words)) for words in zip(lines, areas, strict=True)]
        return Arrangement(axis, places, lines, "a request", column.name)

    def _labels(self, indices: Sequence[int]) -> list[str]:
        """For each case, its values of these inputs in words."""
        keys = [tuple(case.given[index] for index in indices) if case.given else () for case in self._cases]
        words = {key: ", ".join(map(self._label, indices, key)) for key in set(keys)}
        return [words[key] for key in keys]

    def _label(self, index: int, value: Value | None) -> str:
        column = self._inputs[index]
        if value is None or isinstance(value, str | bool):
            return f"{column.label}: {column.text(value)}"
        return f"{column.label} {with_unit(column.text(value), shown_unit(column.unit, self._unit).name)}"

    def _area_label(self, area: float | None) -> str | None:
        unit = shown_unit(AREA, self._unit).name
        return None if area is None else f"Area {with_unit(rounded(area, _AREA_DIGITS), unit)}"


def _differs_within(places: Sequence[Hashable], values: Sequence[Hashable]) -> bool:
    """Whether two cases at one place have different values. None is no place, and no value."""
    seen = defaultdict(set)
    for place, value in zip(places, values, strict=True):
        if place is not None and value is not None:
            seen[place].add(value)
    return any(len(each) > 1 for each in seen.values())
