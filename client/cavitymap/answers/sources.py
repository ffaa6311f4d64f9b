"""Readings that are not simply one field of a result. Each function here makes an entry's `source`."""

from collections.abc import Callable, Iterable

from cavitymap.answers import checks
from cavitymap.answers.entry import Reading, WireResult, read_at
from cavitymap.answers.site import listed
from cavitymap.answers.verdicts import NOT_JUDGED, OUTCOME_TONES

Source = Callable[[WireResult], Reading | None]


def largest_of(*paths: str) -> Source:
    """The largest in size."""
    return lambda result: _largest(read_at(result, path) for path in paths)


def first_of(*paths: str) -> Source:
    def read(result: WireResult) -> Reading | None:
        readings = (read_at(result, path) for path in paths)
        return next((reading for reading in readings if reading and reading.value is not None), None)

    return read


def under_a_surface(path: str) -> Source:
    """A deep map is fitted under a vast cover, whose own figures mean nothing to its user."""
    return lambda result: None if result.get("deep_map") else read_at(result, path)


def face_stress(end: str, sign: int) -> Source:
    """The greatest tension or compression on either face of the lining. It is None if there is none."""

    def read(result: WireResult) -> Reading | None:
        faces = {face: read_at(result, f"analysis.lining.{face}_face.{end}") for face in ("inner", "outer")}
        found = [each._replace(owner=face) for face, each in faces.items() if each]
        if not found:
            return None
        greatest = max(found, key=lambda each: sign * each.value)
        return greatest if sign * greatest.value > 0 else Reading(None)

    return read


def largest_addition(name: str) -> Source:
    """The most that any one stage adds to the opening after it is dug."""

    def read(result: WireResult) -> Reading | None:
        return _largest(
            Reading(peak["value"], peak["x"], peak["y"], stage)
            for stage in listed(result, "stages")
            for state in stage["openings"]
            if state["opening"] == 0 and state["added"] and (peak := state["added"][name])
        )

    return read


def highest_utilisation(result: WireResult) -> Reading | None:
    """Of every lining. Each one's own is already the highest over the stages."""
    return _of_any_opening(result, "lining.utilisation")


def of_any_lining(force: str) -> Source:
    """The largest thrust or moment of every lining in every state.

    An earlier release stored only the stages, so its result has one only if they give any choice.
    """

    def read(result: WireResult) -> Reading | None:
        if worst := _of_any_opening(result, f"lining.worst_{force}"):
            return worst
        linings = [
            (stage, state)
            for stage in listed(result, "stages")
            for state in stage["openings"]
            if state["lining"]
        ]
        if len(linings) == 1 and linings[0][1]["opening"] == 0:
            return None
        return _largest(
            Reading(peak["value"], peak["x"], peak["y"], stage, _owner(result, state["opening"]))
            for stage, state in linings
            for peak in (state["lining"][f"min_{force}"], state["lining"][f"max_{force}"])
        )

    return read


def worst_building(name: str, by: str = "tensile_strain") -> Source:
    """The field `name` of the building that has the greatest `by`."""

    def read(result: WireResult) -> Reading | None:
        buildings = listed(result, "buildings")
        # An earlier release could store a building without its strain, and the worst is then unknown.
        if not buildings or any(each[by] is None for each in buildings):
            return None
        worst = max(buildings, key=lambda building: building[by])
        reading = Reading(worst[name], holder=worst, owner=worst["name"])
        return reading if worst.get("judged", True) else reading._replace(figure=NOT_JUDGED, tone="doubtful")

    return read


def worst_damage(name: str) -> Source:
    """The field `name` of the most strained building, in its worst state.

    One that fails comes first, and then one that is not judged, so that no milder figure hides either.
    """

    def read(result: WireResult) -> Reading | None:
        buildings = listed(result, "buildings")
        found = [each for each in checks.checks_of(result) if each["building"] is not None and buildings]
        if not found:
            return None
        check = max(
            found,
            key=lambda each: (
                each["ratio"] > 1,
                not checks.counts(each),
                buildings[each["building"]]["worst"]["tensile_strain"],
            ),
        )
        worst = buildings[check["building"]]["worst"]
        return _as_judged(Reading(worst[name], holder=worst, owner=check["subject"]), check)

    return read


def outcome(result: WireResult) -> Reading | None:
    verdict = checks.wire_verdict(result)
    return Reading(verdict["outcome"], tone=OUTCOME_TONES[verdict["outcome"]]) if verdict else None


def governing_check(result: WireResult) -> Reading | None:
    return Reading(checks.check_name(check)) if (check := checks.governing_check(result)) else None


def governing(name: str) -> Source:
    """The field `name` of the check that governs."""

    def read(result: WireResult) -> Reading | None:
        check = checks.governing_check(result)
        return Reading(check[name], holder=check) if check else None

    return read


def highest_ratio(kind: str) -> Source:
    """Of one kind of check. While any of that kind is not judged, there is one only if it fails."""

    def read(result: WireResult) -> Reading | None:
        found = [each for each in checks.checks_of(result) if each["kind"] == kind]
        if not found or not (found[0]["ratio"] > 1 or all(each["judged"] for each in found)):
            return None
        return Reading(found[0]["ratio"], holder=found[0])

    return read


def _as_judged(reading: Reading, check: checks.WireCheck) -> Reading:
    if not checks.counts(check):
        return reading._replace(value=None, figure=NOT_JUDGED, tone="doubtful")
    return reading._replace(tone="failed" if check["ratio"] > 1 else None)


def pecks_settlement(result: WireResult) -> Reading | None:
    peck = (result.get("analysis") or {}).get("peck")
    return Reading(peck["max_settlement"], peck.get("max_settlement_x")) if peck else None


def largest_error(result: WireResult) -> Reading | None:
    return Reading(fit["max_error"], *fit["worst_point"]) if (fit := result.get("fit")) else None


def _of_any_opening(result: WireResult, path: str) -> Reading | None:
    openings = (result["analysis"], *listed(result, "neighbours")) if result.get("analysis") else ()
    return _largest(
        reading._replace(owner=_owner(result, index))
        for index, opening in enumerate(openings)
        if (reading := read_at(opening, path)) and reading.holder
    )


def _owner(result: WireResult, opening: int) -> str:
    """Empty where there is only one."""
    if not (neighbours := listed(result, "neighbours")):
        return ""
    return str(neighbours[opening - 1]["name"]) if opening else "the main opening"


def _largest(readings: Iterable[Reading | None]) -> Reading | None:
    return max(filter(None, readings), key=lambda reading: abs(reading.value), default=None)
