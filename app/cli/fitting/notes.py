"""The notes of many sections, with each kind told once, and the files that were skipped."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from app.cli.fitting.outcomes import Outcome
from cavitymap.answers.drives import gravity_of_a_warning
from cavitymap.answers.numbers import counted
from cavitymap.answers.render import paragraph
from cavitymap.answers.verdicts import FAILURE_CODES

# These say what the answers hold for, so they are shown even where other notes are left out.
QUALIFYING_NOTES = ("scan_detail", "corners_left_out", "section_reading")
_SHOWN_NAMES = 3


def without_their_failures(outcomes: Iterable[Outcome]) -> Iterator[Outcome]:
    """A search tries values that fail, and its schedule tells of those. So their warnings need not."""
    for each in outcomes:
        if each.result and each.verdict == "fails":
            notes = [note for note in each.result["notes"] if note["code"] not in FAILURE_CODES]
            yield replace(each, result=each.result | {"notes": notes})
        else:
            yield each


def warning_lines(outcomes: Iterable[Outcome], said: str = "") -> Iterator[str]:
    """Those that have been `said` word for word are left out."""
    return _by_kind(outcomes, "warning", "WARNING: ", said=said)


def qualifying_lines(outcomes: Iterable[Outcome]) -> Iterator[str]:
    return _by_kind(outcomes, "info", "Note: ", QUALIFYING_NOTES)


def skipped_lines(paths: Sequence[Path]) -> Iterator[str]:
    folders = [path for path in paths if path.is_dir()]
    files = [path for path in paths if not path.is_dir()]
    for noun, skipped in (("file", files), ("subfolder", folders)):
        if skipped:
            yield f"Skipped {counted(len(skipped), noun)}: {_some([path.name for path in skipped])}."


def _by_kind(
    outcomes: Iterable[Outcome], level: str, lead: str, codes: Collection[str] = (), said: str = ""
) -> Iterator[str]:
    """Each kind once. A warning is in the words that its worst section got, and a note in the first's."""
    kinds: defaultdict[str, dict[str, tuple[tuple[float, ...], str]]] = defaultdict(dict)
    for outcome in outcomes:
        for note in outcome.notes(level):
            code = note["code"]
            if (not codes or code in codes) and note["message"] not in said:
                gravity = gravity_of_a_warning(code, outcome.result or {}) if level == "warning" else ()
                kinds[code].setdefault(outcome.label, (gravity, note["message"]))
    for told in kinds.values():
        worst, (_, message) = max(told.items(), key=lambda each: each[1][0])
        others = [label for label in told if label != worst]
        likewise = f" Likewise {_some(others)}." if others else ""
        yield paragraph(lead, f"{worst}: {message}{likewise}")


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _SHOWN_NAMES} more" if len(names) > _SHOWN_NAMES else ""
    # The names of a study's jobs hold commas.
    return ("; " if any("," in name for name in names) else ", ").join(names[:_SHOWN_NAMES]) + more
