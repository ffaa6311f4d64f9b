"""A flag's values: one, or several for a study."""

import re
from collections.abc import Sequence
from typing import Any

from typer import BadParameter

# 0,5 and 100,000 may each be one number or two.
_DECIMAL_COMMA_OR_THOUSANDS = re.compile(
    r"[-+]?(\d+,\d+([eE][-+]?\d+)?|\d{1,3}(,\d{3})+(\.\d*)?|\d{1,3}(\.\d{3})+,\d+)"
)
_READERS = {"number": (float, "a number"), "integer": (int, "a whole number"), "choice": (str, "a choice")}


def values_of(texts: Sequence[str] | None, kind: str, flag: str) -> list[Any]:
    """From each time that the flag was given, and from each list with commas."""
    read, wanted = _READERS[kind]
    values = []
    for text in texts or ():
        if _DECIMAL_COMMA_OR_THOUSANDS.fullmatch(text.strip()):
            raise BadParameter(
                f"{text} may be one number or several. Write one number with a point and no comma. For "
                f"several, give {flag} once for each, or put a space after each comma.",
                param_hint=flag,
            )
        for word in text.split(","):
            try:
                values.append(read(word.strip()))
            except ValueError:
                raise BadParameter(f"{word.strip()!r} is not {wanted}.", param_hint=flag) from None
    return [*dict.fromkeys(values)]
