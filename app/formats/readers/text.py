"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import re

from app.formats.readers.model import Reading, ReadOptions, quoted, refusal
from app.formats.readers.numbers import looks_numeric, plain
from app.formats.readers.table import COMMENT_MARKS, Row, read_table

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In order of trust: with decimal commas, a comma also seems to separate numbers.
_SEPARATORS = ("\t", ";", "|", " ", ",")
_SAMPLE_LINES = 400
_WORD = re.compile(r'"[^"]*"|\S+(?:\s+[(\[][^\s)\]]*[)\]])?')
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def decode(data: bytes, encoding: str | None) -> str:
    encoding = encoding or _marked_encoding(data)
    try:
        content = data.decode(encoding or "utf-8")
    except (LookupError, ValueError):
        if encoding:
            message = (
                f"The file cannot be read as {quoted(encoding)}. Name its encoding, or save it as UTF-8."
            )
            raise refusal("bad_encoding", message, "encoding") from None
        content = _decode_legacy(data)
    if "\0" in content.rstrip("\0"):
        raise refusal("unknown_format", "The file is not text, a workbook or DXF. Save the points as CSV.")
    return content.rstrip("\0").translate(_INVISIBLE)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(head) / 4:
            return encoding
    return None


def _decode_legacy(data: bytes) -> str:
    """Numbers read alike in all these code pages, so a wrong guess can only garble a header."""
    from charset_normalizer import from_bytes

    pages = ["cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "big5"]
    best = from_bytes(data, cp_isolation=pages).best()
    return str(best) if best else data.decode("cp1252", "replace")


def read_text_table(content: str, options: ReadOptions) -> Reading:
    lines = re.split(r"\r\n|\r|\n", plain(content))
    sample = [line for line in lines if line.strip() and not line.lstrip().startswith(COMMENT_MARKS)]
    sample = sample[:: len(sample) // _SAMPLE_LINES + 1]
    scores = {
        separator: sum(sum(map(looks_numeric, _split(line, separator))) >= 2 for line in sample)
        for separator in _SEPARATORS
    }
    separator = next(mark for mark, score in scores.items() if score >= 0.6 * max(scores.values()))
    return read_table([Row(number, _split(line, separator)) for number, line in enumerate(lines, 1)], options)


def _split(line: str, separator: str) -> list[str]:
    if "#" in line:
        line = re.sub(r"(?<=\d) +# .*", "", line)
    if separator == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]
