"""From a file's bytes to its text."""

import codecs
import re

from app.formats.readers.messages import quoted, refusal
from app.formats.readers.tables.vocabulary import has_a_role
from cavitymap.models.messages import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "big5")
_HEAD = 2000
_WORD = re.compile(r"[^\W\d_]++")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def decode(data: bytes, encoding: str | None) -> str:
    encoding = encoding or wide_encoding(data)
    try:
        content = data.decode(encoding or "utf-8")
    except (LookupError, ValueError):
        if encoding:
            cure = "Name its " + option("encoding") + ", or save it as UTF-8."
            message = f"The file cannot be read as {quoted(encoding)}. " + cure
            raise refusal("bad_encoding", message, "encoding") from None
        content = _decode_legacy(data)
    if "\0" in content.rstrip("\0"):
        raise refusal("unknown_format", "The file is not text, a workbook or DXF. Save the points as CSV.")
    return content.rstrip("\0").translate(_INVISIBLE)


def wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that pads each digit.
    head = data[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


def _decode_legacy(data: bytes) -> str:
    """Numbers read alike in all these code pages, so a wrong guess can only garble a header."""
    from charset_normalizer import from_bytes

    # A header's one or two odd letters are too few for statistics, but may spell a word that tables use.
    known = {page: _known_words(data[:_HEAD].decode(page, "replace")) for page in _CODE_PAGES}
    pages = [page for page in _CODE_PAGES if known[page] == max(known.values())]
    best = from_bytes(data, cp_isolation=pages).best()
    return str(best) if best else data.decode(pages[0], "replace")


def _known_words(text: str) -> int:
    return sum(map(has_a_role, {word for word in _WORD.findall(text) if not word.isascii()}))
