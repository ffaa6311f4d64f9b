"""Mend the text of a DXF file where ezdxf would refuse it, or would misread it in silence.

The file is pairs of lines: a group code, then its value. ezdxf reads the value 5,4 as 5, and takes a keyword
with a space after it for another word.
"""

import io
from collections.abc import Iterator

from ezdxf.lldxf.types import TYPE_TABLE

from app.formats.readers.encoding import decode, wide_encoding
from app.formats.readers.messages import quoted, warning
from app.formats.readers.numbers import parse
from solver import Note

_REAL_CODES = frozenset(b"%d" % code for code, kind in TYPE_TABLE.items() if kind is float)
_DRAWN_SECTIONS = (b"ENTITIES", b"BLOCKS")


def mended(data: bytes) -> tuple[bytes, list[Note]]:
    """With plain line ends, no padding and decimal points."""
    out, section, has_commas = io.BytesIO(), b"", False
    bad: tuple[int, bytes] | None = None
    previous = b""
    for number, code, value in _pairs(data):
        if code in _REAL_CODES and not _is_real(value):
            text = value.decode("ascii", "replace")
            real = next((real for mark in ",." if (real := parse(text, mark)) is not None), None)
            if real is not None:
                value, has_commas = repr(real).encode(), has_commas or "," in text
            elif section in _DRAWN_SECTIONS:
                bad = bad or (number, value)
        section = value if previous == b"SECTION" else section
        previous = value if code == b"0" else b""
        out.write(b"%b\n%b\n" % (code, value))
    notes = [Note("decimal_comma", "Read the comma as the decimal mark.")] if has_commas else []
    if bad:
        message = (
            f"Line {bad[0]} holds {quoted(bad[1].decode('ascii', 'replace'))} where a number belongs, and "
            "only its leading digits were read. Check the outline, or open the file in CAD and save it again."
        )
        notes.append(warning("bad_number", message))
    return out.getvalue(), notes


def _pairs(data: bytes) -> Iterator[tuple[int, bytes, bytes]]:
    """Each code and its value, with the value's line number."""
    if wide_encoding(data):
        # DXF's own escapes hold in whichever code page the header names.
        text = decode(data, None)
        escapes = {
            ord(letter): f"\\U+{min(ord(letter), 0xFFFD):04X}" for letter in set(text) if not letter.isascii()
        }
        data = text.translate(escapes).encode()
    data = data.removeprefix(b"\xef\xbb\xbf")
    # A line may end in two returns and a line feed, or in a return alone.
    if data.count(b"\r") > 3 * data.count(b"\n"):
        data = data.replace(b"\r", b"\n")
    lines = enumerate(io.BytesIO(data), 1)
    for _, code in lines:
        # A value may be empty, but a blank line where a code belongs is only padding.
        if code := code.strip():
            number, value = next(lines, (0, b""))
            yield number, code, value.strip()


def _is_real(value: bytes) -> bool:
    try:
        float(value)
    except ValueError:
        return False
    return True
