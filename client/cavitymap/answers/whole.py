"""The answers of a whole result: its main opening's, and a topic for its buildings, neighbours and stages."""

from collections.abc import Iterator

from cavitymap.answers.answer import Answer, Answers, Tone, Topic, WordedVerdict
from cavitymap.answers.checks import verdict_of
from cavitymap.answers.details import joined
from cavitymap.answers.entries import ENTRIES
from cavitymap.answers.entry import WireResult, kind_of, length_unit_of
from cavitymap.answers.gather import answer_of, arranged, headline_keys, tabled_keys
from cavitymap.answers.notes import lacks_its_verdict, level_of, notes_of
from cavitymap.answers.site import listed, opening_names, part_of, stage_name
from cavitymap.answers.verdicts import NOT_JUDGED

# The headlines that tell how a wall stands after a stage, and those that every opening of a site shares.
_OF_A_STAGE = ("heaviest_thrust", "largest_moment", "max_compression", "utilisation")
_OF_THE_SITE = ("verdict", "peck", "surface")


def answers_of(result: WireResult, opening: int | None = None, stage: int | None = None) -> Answers:
    """Everything that the result says, with what matters most first.

    With `opening` or `stage`, it is only what the result says of that opening after that stage, though
    the verdict stays whole. Either raises NotInTheSiteError if the site has no such thing.
    """
    is_whole = opening is None and stage is None
    part = result if is_whole else part_of(result, opening or 0, stage)
    answers = arranged(
        {key: (each, part) for key in ENTRIES if (each := answer_of(key, part))}, kind_of(part)
    )
    answers.warnings = [note["message"] for note in notes_of(result) if level_of(note) == "warning"]
    answers.verdict, answers.checks_outdated = verdict_of(result), lacks_its_verdict(result)
    if buildings := [*(_judged_buildings(answers.verdict) if answers.verdict else _stored_buildings(part))]:
        topic = Topic(key="buildings", title="Damage to each building", note="", answers=buildings)
        _insert(answers, [topic], after="damage" if answers.verdict else "checks")
    if is_whole:
        _qualify_titles(answers, result)
        _insert(answers, [*_neighbours(result), *_stages(result)], after=None)
    return answers


def _qualify_titles(answers: Answers, result: WireResult) -> None:
    """In a site, the topics that are of one opening at one time say which."""
    whose = ["for the main opening"] if listed(result, "neighbours") else []
    when = ["at the end"] if len(listed(result, "stages")) > 1 else []
    for topic in answers.topics:
        if topic.key in ("lining", "wall", "closure"):
            topic.title = joined(topic.title, *whose, *when)
        elif topic.key in ("faces", "added", "water"):
            topic.title = joined(topic.title, *whose)


def _insert(answers: Answers, topics: list[Topic], after: str | None) -> None:
    """After the topic with this key, or else last but for the map."""
    keys = [topic.key for topic in answers.topics]
    place = keys.index(after) + 1 if after in keys else keys.index("map") if "map" in keys else len(keys)
    answers.topics[place:place] = topics


def _judged_buildings(verdict: WordedVerdict) -> Iterator[Answer]:
    for number, row in enumerate(verdict.buildings, 1):
        yield _of_a_building(number, row.name, row.category, row.damage, row.detail, row.tone)


def _of_a_building(
    number: int, name: str, category: int | None, words: str, detail: str, tone: Tone | None
) -> Answer:
    return Answer(
        key=f"building_{number}.damage_category",
        label=name,
        value=category,
        figure=words,
        unit="",
        uncertainty=None,
        text=words,
        detail=detail,
        tone=tone,
        headline=False,
    )


def _stored_buildings(result: WireResult) -> Iterator[Answer]:
    """Those of an earlier release's result, which has only the final trough."""
    unit = length_unit_of(result)
    for index, building in enumerate(listed(result, "buildings")):
        if building["tensile_strain"] is None:
            detail = "An earlier release found no strain for it. Run the job again"
            yield _of_a_building(index + 1, building["name"], None, NOT_JUDGED, detail, "doubtful")
            continue
        alone = {**result, "analysis": result["analysis"] | {"buildings": [building]}}
        settlement, slope, strain = (
            ENTRIES[key].text(ENTRIES[key].value(alone), unit)
            for key in ("building_settlement", "building_slope", "building_strain")
        )
        bending = building["bending"]
        detail = f"Tensile strain {strain} in {bending}, settlement {settlement}, slope {slope.lower()}"
        damage = answer_of("damage_category", alone)
        assert damage, "every building has a category"
        yield _within(f"building_{index + 1}", damage, label=building["name"], detail=detail)


def _neighbours(result: WireResult) -> Iterator[Topic]:
    for opening, name in list(enumerate(opening_names(result)))[1:]:
        part, key = part_of(result, opening), f"opening_{opening}"
        part["analysis"]["buildings"] = []
        # What leads comes first, and the released keys that now yield to it follow.
        keys = dict.fromkeys([*headline_keys(part), *tabled_keys(part)])
        own = [each for each in keys if ENTRIES[each].topic not in _OF_THE_SITE]
        answers = [_within(key, answer) for each in own if (answer := answer_of(each, part))]
        if answers:
            yield Topic(key=key, title=f"Opening {opening}: {name}", note="", answers=answers)


def _stages(result: WireResult) -> Iterator[Topic]:
    stages, names = listed(result, "stages"), opening_names(result)
    for stage in stages if len(stages) > 1 else ():
        key, part = f"stage_{stage['stage']}", None
        answers: list[Answer] = []
        for opening in (state["opening"] for state in stage["openings"]):
            part = part_of(result, opening, stage["stage"])
            answers += _after_a_stage(part, f"{key}.opening_{opening}", names[opening] * (len(names) > 1))
        if part and (settlement := answer_of("peck_max_settlement", part)):
            answers.append(_within(key, settlement))
        if answers:
            yield Topic(
                key=key, title=f"After {stage_name(result, stage['stage'])}", note="", answers=answers
            )


def _after_a_stage(part: WireResult, key: str, name: str) -> Iterator[Answer]:
    """An opening's headline figures, each with what the stage added to it."""
    shown = tabled_keys(part)
    for each, addition in zip(_OF_A_STAGE, ("added_thrust", "added_moment", "added_hoop", None), strict=True):
        if each in shown and (answer := answer_of(each, part)):
            added = answer_of(addition, part) if addition else None
            label = f"{name}: {answer.label.lower()}" if name else answer.label
            yield _within(key, answer, label=label, detail=f"Changed by up to {added.text}" if added else "")


def _within(holder: str, answer: Answer, **changes: str) -> Answer:
    return answer.model_copy(update={"key": f"{holder}.{answer.key}", "headline": False, **changes})
