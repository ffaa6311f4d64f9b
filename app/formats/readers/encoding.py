"""From a file's bytes to its text."""

import codecs
import re

from app.formats.readers.messages import quoted, refusal
from app.formats.readers.tables.vocabulary import has_a_role
from cavitymap.models.messages import option
from solver import Note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "big5")
_HEAD = 2000
_FIRST_GREEK = "\u0370"
_WORD = re.compile(r"[^\W\d_]++")
# A run of high bytes, a byte that cp1252 lacks, or one of its signs amid letters, as Polish ł would be.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[a-z][\xa1-\xbf][a-z]")
# The letters that cp1250 has where cp1252 has rarer ones, such as ř for ø, ě for ì and š.
_CENTRAL = re.compile(rb"[\x8a\x8c\x8e\x9a\x9c\x9e\x9f\xec\xf8\xfd]")
_CELL = re.compile(r'[^,;|"=\t\r\n]++')
# A text with this many sound letters for each broken one is UTF-8 with a few stray bytes.
_MOSTLY, _MOST_COUNTED = 3, 100_000
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def decode(data: bytes, encoding: str | None) -> str:
    return decode_noted(data, encoding)[0]


def decode_noted(data: bytes, encoding: str | None) -> tuple[str, list[Note]]:
    """With a note if the code page was guessed, for a file whose texts are shown again."""
    encoding, notes = encoding or wide_encoding(data), []
    try:
        content = data.decode(encoding or "utf-8")
    except (LookupError, ValueError):
        if encoding:
            cure = "Name its " + option("encoding") + ", or save it as UTF-8."
            message = f"The file cannot be read as {quoted(encoding)}. " + cure
            raise refusal("bad_encoding", message, "encoding") from None
        content, note = _guessed(data)
        notes.append(note)
    if "\0" in content.rstrip("\0"):
        raise refusal("unknown_format", "The file is not text, a workbook or DXF. Save the points as CSV.")
    return content.rstrip("\0").translate(_INVISIBLE), notes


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


def _guessed(data: bytes) -> tuple[str, Note]:
    """Numbers read alike in all these code pages, so a wrong guess can only garble a header or a name."""
    from charset_normalizer import from_bytes

    # A header's one or two odd letters are too few for statistics, but may spell a word that tables use.
    known = {page: _known_words(data[:_HEAD].decode(page, "replace")) for page in _CODE_PAGES}
    pages = [page for page in _CODE_PAGES if known[page] == max(known.values())]
    page = best.encoding if (best := from_bytes(data, cp_isolation=pages).best()) else pages[0]
    # Western text has a few accented letters among plain ones, where other scripts have runs of them.
    is_western = pages[0] == "cp1252" and not _NOT_WESTERN.search(data)
    if is_western and not (page == "cp1250" and _CENTRAL.search(data)):
        page = "cp1252"
    mended = data.decode("utf-8", "replace")
    if (
        sum(not each.isascii() for each in mended[:_MOST_COUNTED])
        > _MOSTLY * mended[:_MOST_COUNTED].count("\ufffd")
        > 0
    ):
        page, is_western = "utf-8", False
    content = data.decode(page, "replace")
    sample = next((word for word in _CELL.findall(content[:_MOST_COUNTED]) if not word.isascii()), "")
    guess = f"The text is not sound UTF-8, and was read as {page}, which gives {quoted(sample.strip())}. "
    is_sure = (is_western and page == "cp1252") or (known.get(page) and page in pages)
    message = guess + "If that is garbled, name its " + option("encoding") + "."
    return content, Note("encoding", message, "info" if is_sure else "warning")


def _known_words(text: str) -> int:
    # Without its accent, a stray ż in garbled text would pass for the coordinate z.
    words = (word for word in _WORD.findall(text) if len(word) > 1 or word >= _FIRST_GREEK)
    return sum(map(has_a_role, {word for word in words if not word.isascii()}))
