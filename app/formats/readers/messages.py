"""The parts that the readers' refusals and warnings are made of."""

from collections.abc import Sequence

from solver import InputError, Note

MOST_LISTED = 20
_LONGEST_QUOTE = 40


def refusal(code: str, message: str, field: str = "file") -> InputError:
    return InputError(code, message, (field,))


def warning(code: str, message: str) -> Note:
    return Note(code, message, "warning")


def some(items: Sequence[object], most: int = MOST_LISTED) -> str:
    """The first few, for a message."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def quoted(text: object) -> str:
    """A user's text, cut short and with control characters escaped."""
    whole = str(text)
    return repr(whole if len(whole) <= _LONGEST_QUOTE else whole[:_LONGEST_QUOTE] + "…")
