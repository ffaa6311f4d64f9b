"""A result's verdict in words: its lead, a row for each check and each building, and what it leaves out."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from cavitymap.answers.answer import BuildingRow, CheckRow, Tone, WordedVerdict
from cavitymap.answers.entry import WireResult, length_unit_of
from cavitymap.answers.numbers import counted, digits_to_tell_from, gradient, rounded
from cavitymap.answers.site import MAIN_OPENING, listed
from cavitymap.answers.units import MOVEMENT, STRAIN, shown_unit, with_unit
from cavitymap.answers.verdicts import (
    CHECK_LABELS,
    DEFAULT_K_REMARK,
    HIGHEST_UTILISATION,
    NOT_JUDGED,
    OUTCOME_TONES,
)
from cavitymap.answers.working import working_lines

WireCheck = Mapping[str, Any]

_PLURALS = {"passes": "pass", "fails": "fail", "incomplete": "incomplete"}
_OF_A_SUBJECT = {
    "bending": "bending in the lining of {}",
    "shear": "shear in the lining of {}",
    "uplift": "uplift of {}",
    "ground": "the ground round {}",
    "damage": "damage to {}",
}


def wire_verdict(result: WireResult) -> Mapping[str, Any] | None:
    """None for a map alone, where no check applies, and in a result of an earlier release."""
    verdict: Mapping[str, Any] | None = (result.get("analysis") or {}).get("verdict")
    return verdict


def governing_check(result: WireResult) -> WireCheck | None:
    """The check with the highest ratio. One that is not judged governs only if it fails."""
    return next(filter(counts, checks_of(result)), None)


def checks_of(result: WireResult) -> list[WireCheck]:
    """The highest ratio is first."""
    return verdict["checks"] if (verdict := wire_verdict(result)) else []


def counts(check: WireCheck) -> bool:
    """Whether its ratio says anything. One that leaves something out can show a failure, but no pass."""
    return bool(check["judged"] or check["ratio"] > 1)


def ratio_figure(ratio: float) -> str:
    if ratio >= HIGHEST_UTILISATION:
        return f"Over {rounded(HIGHEST_UTILISATION)}"
    return rounded(ratio, digits_to_tell_from(1, ratio, 3))


def check_name(check: WireCheck) -> str:
    """Its kind and its subject, short enough for a table's cell."""
    label = CHECK_LABELS[check["kind"]]
    return label if check["subject"] == MAIN_OPENING else f"{label}, {check['subject']}"


def what_governs(result: WireResult) -> str:
    """Words to follow the outcome, as in "shear in the lining of the main opening has a ratio of ..."."""
    verdict, check = wire_verdict(result), governing_check(result)
    assert verdict
    parts = []
    if verdict["outcome"] == "incomplete":
        count = len(verdict["open_questions"])
        parts.append(f"{counted(count, 'question')} {'stays' if count == 1 else 'stay'} open")
    if check:
        subject = "the main opening" if check["opening"] == 0 else check["subject"]
        governs = "governs what was judged" if parts else "governs"
        parts.append(
            f"{_OF_A_SUBJECT[check['kind']].format(subject)} {governs}, with a ratio of "
            f"{ratio_figure(check['ratio']).lower()} {check['state']}"
        )
    return ", and ".join(parts) if check else f"{parts[0]}, and nothing could be judged"


def verdict_of(result: WireResult) -> WordedVerdict | None:
    """The verdict of a whole result, worded once for every front end. None if it has none."""
    if not (verdict := wire_verdict(result)):
        return None
    checks, governing = verdict["checks"], governing_check(result)
    title = verdict["outcome"].capitalize()
    beyond = buildings_beyond(result)
    but = ", but not every building was judged" * bool(beyond and verdict["outcome"] == "passes")
    return WordedVerdict(
        outcome=verdict["outcome"],
        title=title,
        tone="doubtful" if but else OUTCOME_TONES[verdict["outcome"]],
        lead=f"{title}{but}: {what_governs(result)}.",
        governing=checks.index(governing) if governing else None,
        checks=[*map(_check_row, checks)],
        buildings=[building_row(result, index) for index in range(len(listed(result, "buildings")))],
        open_questions=verdict["open_questions"],
        not_checked=[each for each in verdict["not_checked"] if each not in verdict["open_questions"]],
        remarks=[*beyond, *remarks_on(result)],
    )


def buildings_beyond(result: WireResult) -> list[str]:
    """The warning of buildings beyond the drive's ends. They change the lead, but not the outcome."""
    return [note["message"] for note in result.get("notes", ()) if note["code"] == "buildings_beyond"]


def outcomes_in_words(outcomes: Iterable[str | None]) -> str:
    """Such as "5 pass, 1 fails". None stands for no verdict, and is not counted."""
    found = Counter(outcomes)
    return ", ".join(
        f"{found[one]:,} {one if found[one] == 1 else many}" for one, many in _PLURALS.items() if found[one]
    )


def remarks_on(result: WireResult) -> list[str]:
    """Those of its checks' remarks that must stand beside the verdict itself."""
    return [DEFAULT_K_REMARK] * any(DEFAULT_K_REMARK in each["remarks"] for each in checks_of(result))


def building_row(result: WireResult, index: int) -> BuildingRow:
    """One building of a result that has a verdict, in the state that strains it most."""
    building, unit = listed(result, "buildings")[index], length_unit_of(result)
    check, worst = next(each for each in checks_of(result) if each["building"] == index), building["worst"]
    strain, settlement = (
        with_unit(rounded(value * shown.factor), shown.name)
        for value, shown in (
            (worst["tensile_strain"], shown_unit(STRAIN, unit)),
            (building["max_settlement"], shown_unit(MOVEMENT, unit)),
        )
    )
    slope = gradient(building["max_slope"])
    opening = "Tensile strain" if check["judged"] else "From volume loss alone, tensile strain"
    return BuildingRow(
        name=building["name"],
        judged=check["judged"],
        category=worst["category"] if counts(check) else None,
        damage=f"{worst['category']}, {worst['damage']}" if counts(check) else NOT_JUDGED,
        ratio=_figure(check),
        tone=_tone(check),
        state=worst["state"],
        strain=strain,
        settlement=settlement,
        slope=slope,
        detail=f"{opening} {strain} {worst['state']}; final settlement {settlement}, slope {slope.lower()}",
    )


def _check_row(check: WireCheck) -> CheckRow:
    return CheckRow(
        **{name: check[name] for name in ("kind", "subject", "ratio", "state", "x", "y", "judged")},
        **{name: check[name] for name in ("opening", "building", "source", "remarks")},
        label=CHECK_LABELS[check["kind"]],
        figure=_figure(check),
        result="Fails" if check["ratio"] > 1 else "Passes" if check["judged"] else NOT_JUDGED,
        tone=_tone(check),
        # A group's digest of a result has no working.
        working=working_lines(check.get("working", ())),
    )


def _figure(check: WireCheck) -> str:
    return ratio_figure(check["ratio"]) if counts(check) else NOT_JUDGED


def _tone(check: WireCheck) -> Tone | None:
    return "failed" if check["ratio"] > 1 else None if check["judged"] else "doubtful"
