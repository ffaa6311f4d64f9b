"""A result's notes as they are shown today, whichever release calculated it."""

from collections.abc import Mapping
from typing import Any

from cavitymap.answers.entry import WireResult, is_from_an_earlier_release

_WARNINGS_WITHOUT_A_LEVEL = ("tolerance_missed",)
CHECKED_BEFORE_VERDICTS = {
    "code": "checks_outdated",
    "level": "warning",
    "message": (
        "An earlier release calculated this result, and tried fewer checks and states than today's. Its "
        "figures may be on the unsafe side, so run the job again with today's release, under a new key."
    ),
}


def level_of(note: Mapping[str, Any]) -> Any:
    """A note's level. The first release stored and sent its notes without one, so their codes decide."""
    return note.get("level", "warning" if note.get("code") in _WARNINGS_WITHOUT_A_LEVEL else "info")


def notes_of(result: WireResult) -> list[Mapping[str, Any]]:
    """Those that are stored, and a warning if its checks are not today's."""
    return [*result["notes"], *[CHECKED_BEFORE_VERDICTS] * lacks_its_verdict(result)]


def lacks_its_verdict(result: WireResult) -> bool:
    """Whether an earlier release calculated something that today's would have judged."""
    if not (analysis := result.get("analysis")) or not is_from_an_earlier_release(result):
        return False
    walls = [analysis, *(analysis.get("neighbours") or ())]
    return bool(analysis.get("buildings")) or any(
        each.get("lining") or each.get("uplift") or (each.get("strength") and not each.get("contact"))
        for each in walls
    )
