"""Lines of text with subscripts, in fonts that are installed with the package.

fpdf2's own tables cannot hold a subscript, and are too slow for a row for each of a drive's sections.
"""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path
from typing import Literal, NamedTuple

import matplotlib
from fpdf import FPDF
from fpdf.fonts import TTFFont
from noto_cjk_sans_jp_regular import FONT_PATH as CJK_FONT

from app.pictures import style

# Lengths are in mm, and the sizes of type in points.
TEXT_SIZE, SMALL_SIZE = 8.5, 7.5
_MATPLOTLIB_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
_FAMILY, _CJK_FAMILY = "sans", "cjk"
_LINE_SPACING = 1.35
# A subscript is this share of its line's size, and is lowered by the second share.
_SUBSCRIPT_SIZE, _SUBSCRIPT_DROP = 0.8, 0.22
_SUBSCRIPT = re.compile(r"(?<=[^\W_])_([^\W_²³]+)")
# No text that is set holds a control character, so these two can enclose a subscript.
_DOWN, _UP = "\x0e", "\x0f"


class Text(NamedTuple):
    """Only where `symbols` is set does an underscore begin a subscript. It is never set on a user's text."""

    words: str
    size: float = TEXT_SIZE
    colour: str = style.INK
    bold: bool = False
    align: Literal["left", "right"] = "left"
    symbols: bool = False


class Typesetter(FPDF):
    """All text is set as it is given: nothing in it is read as markup."""

    def __init__(self) -> None:
        super().__init__(format="A4")
        self.add_font(_FAMILY, "", _MATPLOTLIB_FONTS / "DejaVuSans.ttf")
        self.add_font(_FAMILY, "B", _MATPLOTLIB_FONTS / "DejaVuSans-Bold.ttf")
        self.c_margin = 0
        # A drive's rows are nearly all in ASCII, whose plain and bold widths are looked up once.
        self._ascii_widths = {
            bold: {
                chr(code): font.cw[code]
                for code in range(32, 127)
                if (font := self._font_with(chr(code), bold))
            }
            for bold in (False, True)
        }

    def line_height(self, text: Text) -> float:
        return _LINE_SPACING * text.size / self.k

    def wrapped(self, text: Text, width: float) -> list[str]:
        """The lines for `set_line`. They break at spaces, and within a word only if they must."""
        lines = []
        for paragraph in map(self.printable, text.words.split("\n") if text.symbols else [text.words]):
            rest = _SUBSCRIPT.sub(rf"{_DOWN}\1{_UP}", paragraph) if text.symbols else paragraph
            while (count := max(1, self._letters_within(width, rest, text))) < len(rest):
                space = rest.rfind(" ", 1, count + 1)
                lines.append(rest[: space if space > 0 else count])
                rest = rest[len(lines[-1]) :].lstrip(" ")
            lines.append(rest)
        return lines

    def set_line(self, line: str, text: Text, x: float, y: float, width: float) -> None:
        """Set one line of `wrapped` with its top at y, and leave the position on the page as it was."""
        before, height = (self.x, self.y), self.line_height(text)
        self.set_text_color(text.colour)
        x += width - self.width_of(line, text) if text.align == "right" else 0
        for index, run in enumerate(re.split(f"[{_DOWN}{_UP}]", line)):
            if run:
                is_subscript = index % 2
                size = text.size * (_SUBSCRIPT_SIZE if is_subscript else 1)
                self.set_font(_FAMILY, "B" if text.bold else "", size)
                self.x, self.y = x, y + is_subscript * _SUBSCRIPT_DROP * text.size / self.k
                if run == line and run.isascii():
                    # This is several times quicker than a cell, and has its baseline, but no other font.
                    self.text(x, y + 0.5 * height + 0.3 * self.font_size, run)
                else:
                    self.cell(h=height, text=run)
                x = self.x
        self.x, self.y = before

    def width_of(self, line: str, text: Text) -> float:
        return sum(self._widths(line, text))

    def printable(self, words: str) -> str:
        """The words without control characters, and with � for a letter that no font has."""
        if words.isascii() and words.isprintable():
            return words
        words = "".join(each if each.isprintable() else " " for each in unicodedata.normalize("NFC", words))
        # The large font takes most of a second to read, so it waits until a letter needs it.
        if _CJK_FAMILY not in self.fonts and not all(map(self._font_with, words)):
            self.add_font(_CJK_FAMILY, "", str(CJK_FONT))
            self.set_fallback_fonts([_FAMILY, _CJK_FAMILY], exact_match=False)
        return "".join(each if self._font_with(each) else "\ufffd" for each in words)

    def _letters_within(self, width: float, line: str, text: Text) -> int:
        if line.isascii() and line.isprintable():
            widths = map(self._ascii_widths[text.bold].__getitem__, line)
            return bisect_right([*accumulate(widths)], (width + 1e-6) * self.k * 1000 / text.size)
        return bisect_right([*accumulate(self._widths(line, text))], width + 1e-6)

    def _widths(self, line: str, text: Text) -> Iterator[float]:
        # A font's widths are in thousandths of its size.
        full = scale = text.size / self.k / 1000
        for letter in line:
            if letter in (_DOWN, _UP):
                scale = full * (_SUBSCRIPT_SIZE if letter == _DOWN else 1)
                yield 0
            else:
                font = self._font_with(letter, text.bold)
                yield scale * font.cw[ord(letter)] if font else 0

    def _font_with(self, letter: str, bold: bool = False) -> TTFFont | None:
        for name in (_FAMILY + "B" * bold, _FAMILY, _CJK_FAMILY):
            if isinstance(font := self.fonts.get(name), TTFFont) and ord(letter) in font.cmap:
                return font
        return None
