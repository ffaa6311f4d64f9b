"""The parts that the readers' refusals and warnings are made of."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cavitymap.models.messages import Message, joined, option
from solver import InputError, Note

MOST_LISTED = 20
_LONGEST_QUOTE = 40


def refusal(code: str, message: str, field: str = "file") -> InputError:
    return InputError(code, message, (field,))


def warning(code: str, message: str) -> Note:
    return Note(code, message, "warning")


def question(message: str) -> Note:
    """A doubt that could turn a fail into a pass, so that no section passes until it is settled."""
    return warning("reading_in_doubt", message)


def merged_by_code(notes: Iterable[Note]) -> list[Note]:
    """A report of many jobs tells each code once, so two doubts of one kind must be one note."""
    kinds: dict[tuple[str, str], list[Note]] = {}
    for note in notes:
        kinds.setdefault((note.code, note.level), []).append(note)
    return [replace(own[0], message=joined(" ", (each.message for each in own))) for own in kinds.values()]


def refuse_doubts(notes: Iterable[Note]) -> None:
    """What `strict` asks for."""
    for note in notes:
        if note.level == "warning":
            message = note.message + " With " + option("profile.strict", cure=False)
            raise refusal(note.code, message + ", this doubt is a refusal.", "strict")


def column_options(x: int | None = None, y: int | None = None) -> Message:
    """The words "x_column and y_column", which may suggest the columns at these places, from 0."""
    first, second = (
        option(name, suggest=None if place is None else str(place + 1))
        for name, place in (("x_column", x), ("y_column", y))
    )
    return first + " and " + second


def some(items: Sequence[object], most: int = MOST_LISTED) -> str:
    """The first few, for a message."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def quoted(text: object) -> str:
    """A user's text, cut short and with control characters escaped."""
    whole = str(text)
    return repr(whole if len(whole) <= _LONGEST_QUOTE else whole[:_LONGEST_QUOTE] + "…")
