"""Text that is safe to write to any console or pipe."""

import codecs
import re
import unicodedata

_SIGNS = {
    "−": "-",
    "–": "-",
    "±": "+/-",
    "·": "*",
    "×": "x",
    "²": "2",
    "³": "3",
    "°": " deg",
    "≤": "<=",
    "≥": ">=",
}
SPELL_OUT = "cavitymap.spell_out"


def printable(text: str, encoding: str | None) -> str:
    """A name must neither steer the terminal nor crash a console that lacks its letters."""
    text = re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
    return text.encode(encoding or "utf-8", SPELL_OUT).decode(encoding or "utf-8")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """The field's symbols go by their names, and any other letter as its escape."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower(), error.start + 1
    return _SIGNS.get(letter) or letter.encode("ascii", "backslashreplace").decode(), error.start + 1


codecs.register_error(SPELL_OUT, _spell_out)
