"""The answers of one result, and the worst of many."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any, TypeVar

from cavitymap.answers.entries import CHARTS, ENTRIES
from cavitymap.answers.entry import Chart, Entry, Kind, Reading, WireResult, kind_of, length_unit_of, value_at
from cavitymap.answers.numbers import coordinate, honest_uncertainty
from cavitymap.answers.topics import SUBJECTS
from cavitymap.answers.units import with_unit
from cavitymap.models.answers import Answer, Answers, Tone, Topic
from cavitymap.models.results import Note

Section = TypeVar("Section")

# For each kind of result, its entries in the order shown.
_ORDERED = {
    kind: [entry for topic in subjects for entry in ENTRIES.values() if entry.topic == topic]
    for kind, subjects in SUBJECTS.items()
}
_LEADING = {kind: [entry for entry in entries if kind in entry.leads] for kind, entries in _ORDERED.items()}
_RANKED = {
    kind: [entry for entry in entries if entry.worse and not SUBJECTS[kind][entry.topic].forced]
    for kind, entries in _ORDERED.items()
}
# The topics whose places lie on the surface, so that x alone tells them.
_ON_THE_SURFACE = ("peck", "surface")


def answers_of(result: WireResult) -> Answers:
    """Everything that the result says, with what matters most first."""
    found = {key: answer for key in ENTRIES if (answer := answer_of(key, result))}
    notes = map(Note.model_validate, result["notes"])
    return _arranged(found, kind_of(result), [note.message for note in notes if note.level == "warning"])


def answer_of(key: str, result: WireResult) -> Answer | None:
    """One answer, or None if the result has no such thing."""
    entry, length_unit = ENTRIES[key], length_unit_of(result)
    if not (reading := entry.read(result)):
        return None
    shown: dict[str, Any] = {"key": key, "label": entry.label, "headline": _leads(entry, result)}
    if (value := reading.value) is None:
        none = {"figure": entry.if_null, "text": entry.if_null, "unit": "", "detail": ""}
        return Answer(**shown, **none, value=None, uncertainty=None, tone=None)
    figure, unit = entry.figure(value, length_unit), entry.shown_unit(length_unit)
    error = value_at(result, entry.uncertainty) if entry.uncertainty else None
    if error is not None:
        error = honest_uncertainty(unit.factor * value, unit.factor * error, entry.digits)
    remarks = (_place(entry, reading, result), entry.detail(value, result) if entry.detail else "")
    return Answer(
        **shown,
        value=value,
        figure=figure,
        unit=unit.name,
        uncertainty=error,
        text=with_unit(f"{figure} ± {error}" if error else figure, unit.name),
        detail=_capitalised(", ".join(filter(None, remarks))),
        tone=_tone(entry, value, result),
    )


def values_of(result: WireResult) -> dict[str, Any]:
    """Every entry's value as it is stored, by key, with None for what the result lacks."""
    return {key: entry.value(result) for key, entry in ENTRIES.items()}


def headline_keys(result: WireResult) -> list[str]:
    """The keys of the result's headlines, in order. It formats nothing, so it is cheap."""
    return [entry.key for entry in _LEADING[kind_of(result)] if _leads(entry, result) and entry.read(result)]


def charts_for(kinds: Collection[Kind]) -> list[Chart]:
    """The charts that are worth drawing for results of these kinds, with the leading topic first."""
    first: Kind = next((kind for kind in reversed(SUBJECTS) if kind in kinds), "map")
    topics = {chart.title: ENTRIES[next(iter(chart.series))].topic for chart in CHARTS}
    real = [
        chart for chart in CHARTS if not all(SUBJECTS[kind][topics[chart.title]].forced for kind in kinds)
    ]
    return sorted(real, key=lambda chart: topics[chart.title] != next(iter(SUBJECTS[first])))


def worst_sections(sections: Iterable[tuple[Section, WireResult]]) -> dict[str, tuple[Section, WireResult]]:
    """For each answer that can be worse, the first section that has its worst value."""
    severities: dict[str, float] = {}
    worst: dict[str, tuple[Section, WireResult]] = {}
    for section, result in sections:
        length_unit = length_unit_of(result)
        for entry in _RANKED[kind_of(result)]:
            if (value := entry.value(result)) is None:
                continue
            severity = entry.severity(value, length_unit)
            if entry.key not in worst or severity > severities[entry.key]:
                severities[entry.key], worst[entry.key] = severity, (section, result)
    return worst


def worst_answers(sections: Iterable[tuple[str, WireResult]]) -> Answers:
    """The worst of each answer over named sections. Each detail says which section has it."""
    found, kinds = {}, set()
    for key, (name, result) in worst_sections(sections).items():
        kinds.add(kind_of(result))
        if answer := answer_of(key, result):
            answer.detail = ". ".join(filter(None, (f"In {name}", answer.detail)))
            found[key] = answer
    # The wall's stress is ranked only where it is real, so with any such section its topic is the plain one.
    return _arranged(found, next((kind for kind in ("lined", "bare") if kind in kinds), "volume_loss"), [])


def _arranged(found: Mapping[str, Answer], kind: Kind, warnings: list[str]) -> Answers:
    repeated = {
        other
        for key, answer in found.items()
        for other in ENTRIES[key].repeats
        if other in found and found[other].value == answer.value
    }
    listed = [found[entry.key] for entry in _ORDERED[kind] if entry.key in found.keys() - repeated]
    topics = [
        Topic(key=key, title=subject.title, note=subject.note, answers=answers)
        for key, subject in SUBJECTS[kind].items()
        if (answers := [answer for answer in listed if ENTRIES[answer.key].topic == key])
    ]
    return Answers(headlines=[each for each in listed if each.headline], topics=topics, warnings=warnings)


def _leads(entry: Entry, result: WireResult) -> bool:
    return kind_of(result) in entry.leads and (entry.leads_if is None or entry.leads_if(result))


def _tone(entry: Entry, value: Any, result: WireResult) -> Tone | None:
    if entry.limit is None or SUBJECTS[kind_of(result)][entry.topic].forced:
        return None
    return "failed" if entry.has_failed(value) else None


def _place(entry: Entry, reading: Reading, result: WireResult) -> str:
    if reading.x is None or reading.y is None:
        return ""
    x, y = (coordinate(each, _size_of(result)) for each in (reading.x, reading.y))
    return f"at x = {x}" if entry.topic in _ON_THE_SURFACE else f"at ({x}, {y})"


def _size_of(result: WireResult) -> float:
    if size := value_at(result, "section.size"):
        return float(size)
    # The first release did not store it. This is the diameter of the circle that the map starts from.
    alpha, c0 = result["map"]["alpha"], result["map"]["c0"]
    return float(4 * abs(c0) * alpha / (1 - alpha**2))


def _capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]
