"""Headings, paragraphs, tables and pictures on numbered pages of A4."""

import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import pairwise

from fpdf import Align
from matplotlib.figure import Figure
from PIL import Image

from app.pictures import style
from app.pictures.calculation.typesetting import SMALL_SIZE, Text, Typesetter
from app.pictures.sheet import saved, shortened

Row = Sequence[str | Text | None]

# Lengths are in mm, and the sizes of type in points.
_MARGIN, _FOOTER_HEIGHT, _GAP = 15, 20, 1.5
_HEADING_SIZE, _SUBHEADING_SIZE = 12, 9.5
# A heading starts a new page unless there is this much room for it and what follows it.
_ROOM_FOR_A_HEADING = 32
_TALLEST_UNBROKEN = 60
_COLUMN_GAP, _ROW_PADDING, _INDENT = 2.5, 0.5, 4
_RULE = "#d5d9de"
# The page count replaces this wherever it stands. No user's text holds it, since its thin space is removed.
_PAGE_COUNT = "000\u2009"
_PAGE_NUMBER_WIDTH, _LONGEST_FOOTER_TITLE = 24, 40


class Paper(Typesetter):
    """Every page ends with the `reference`, the title and the page's number."""

    def __init__(self, title: str, reference: str, creator: str, date: datetime) -> None:
        super().__init__()
        self.alias_nb_pages(_PAGE_COUNT)
        self.set_margins(_MARGIN, _MARGIN)
        self.set_auto_page_break(True, _FOOTER_HEIGHT)
        self.set_title(self.printable(title))
        self.set_creator(creator)
        self.set_creation_date(date)
        self.set_lang("en")
        footer = Text(f"{reference}  ·  {shortened(title, _LONGEST_FOOTER_TITLE)}  ·  {creator}", SMALL_SIZE)
        self._footer = footer._replace(colour=style.MUTED)
        self._footer_lines = self.wrapped(footer, self.epw - _PAGE_NUMBER_WIDTH)
        self._after_a_heading = 0, 0.0
        self.add_page()

    def footer(self) -> None:
        top, height = self.h - _MARGIN, self.line_height(self._footer)
        self.rule(top - _GAP)
        for index, line in enumerate(self._footer_lines):
            self.set_line(line, self._footer, _MARGIN, top + index * height, self.epw)
        number, x = f"Page {self.page_no()} of {_PAGE_COUNT}", self.w - _MARGIN - _PAGE_NUMBER_WIDTH + _INDENT
        self.set_line(number, self._footer, x, top, _PAGE_NUMBER_WIDTH)

    @property
    def room_left(self) -> float:
        return self.page_break_trigger - self.y

    def heading(self, words: str, room: float = 0) -> None:
        """`room` is the height of what must follow it on the same page."""
        self.make_room(max(_ROOM_FOR_A_HEADING, room + 8 * _GAP), 2 * _GAP)
        self.start_section(self.printable(words))
        self.paragraph(Text(words, _HEADING_SIZE, bold=True))
        self._after_a_heading = self.page, self.y

    def subheading(self, words: str, room: float = 0) -> None:
        # A new page here would leave the heading just above alone at the foot of this one.
        if (self.page, self.y) != self._after_a_heading:
            self.make_room(max(_ROOM_FOR_A_HEADING - 8 * _GAP, room + 6 * _GAP), _GAP)
        self.paragraph(Text(words, _SUBHEADING_SIZE, bold=True))

    def paragraph(self, text: str | Text, bullet: bool = False) -> None:
        text, indent = _as_text(text), _INDENT * bullet
        for index, line in enumerate(self.wrapped(text, self.epw - indent)):
            self.make_room(self.line_height(text))
            if bullet and not index:
                self.set_line("•", text, _MARGIN, self.y, indent)
            self.set_line(line, text, _MARGIN + indent, self.y, self.epw - indent)
            self.y += self.line_height(text)
        self.y += _GAP / 2 if bullet else _GAP

    def remark(self, words: str) -> None:
        self.paragraph(Text(words, SMALL_SIZE, style.MUTED))

    def banner(self, texts: Sequence[Text], colour: str) -> None:
        """A few lines beside a bar of this colour."""
        set_lines = [(line, text) for text in texts for line in self.wrapped(text, self.epw - _INDENT)]
        height = sum(self.line_height(text) for _, text in set_lines)
        self.make_room(height, _GAP)
        self.set_fill_color(colour)
        self.rect(_MARGIN, self.y, _GAP, height, "F")
        for line, text in set_lines:
            self.set_line(line, text, _MARGIN + _INDENT, self.y, self.epw - _INDENT)
            self.y += self.line_height(text)
        self.y += 1.5 * _GAP

    def tabulate(
        self,
        shares: Sequence[float],
        rows: Iterable[Row],
        header: Row = (),
        title: str = "",
        note: str = "",
        followed_by: float = 0,
    ) -> None:
        """A table whose columns have these shares of the width. Each page of it begins with the header.

        A cell that is None gives its room to the one before. A short table with a `title` stays on one page.
        Its last row stays with the `followed_by` mm that come next.
        """
        widths = [self.epw * share / sum(shares) for share in shares]
        header = [
            _as_text(each or "")._replace(size=SMALL_SIZE, bold=True, colour=style.MUTED) for each in header
        ]
        header_cells, header_height = self._cells(header, widths)
        laid_out = [self._cells(row, widths) for row in rows]
        if title:
            whole = header_height + sum(height for _, height in laid_out) + 6 * _GAP * bool(note)
            self.subheading(title, whole if whole <= _TALLEST_UNBROKEN else 0)
        if note:
            self.remark(note)
        page = None
        for number, (cells, height) in enumerate(laid_out, 1):
            self.make_room(
                height + header_height * (page != self.page) + followed_by * (number == len(laid_out))
            )
            if header and page != self.page:
                self._set_row(header_cells, header_height)
            page = self.page
            self._set_row(cells, height)
        self.y += _GAP

    def least_width_under(self, heading: str) -> float:
        """Of a table's column, if no word of its heading is to be broken."""
        look = Text("", SMALL_SIZE, bold=True)
        return _COLUMN_GAP + max(self.width_of(word, look) for word in self.printable(heading).split(" "))

    def picture(
        self, figure: Figure, caption: str, heading: str | None = None, least_scale: float = 1
    ) -> None:
        """As wide as the text, unless it fits the rest of this page at `least_scale` of that or more."""
        image = Image.open(io.BytesIO(saved(figure, "png"))).convert("RGB")
        height = min(self.epw * image.height / image.width, self.eph - _ROOM_FOR_A_HEADING)
        below = 6 * _GAP
        if least_scale * height <= (left := self.room_left - below - (11 if heading else 2) * _GAP):
            height = min(height, left)
        if heading:
            self.heading(heading, height + below)
        else:
            self.make_room(height + below, _GAP)
        self.image(image, x=Align.C, h=height, alt_text=self.printable(caption))
        self.remark(caption)

    def make_room(self, needed: float, gap: float = 0) -> None:
        """Leave a gap, or begin a new page if what is needed would then not fit this one."""
        if needed + gap > self.room_left - 1e-6:
            self.add_page()
        else:
            self.y += gap

    def rule(self, y: float) -> None:
        self.set_draw_color(_RULE)
        self.set_line_width(0.1)
        self.line(_MARGIN, y, self.w - _MARGIN, y)

    def _cells(self, row: Row, widths: Sequence[float]) -> tuple[list[tuple[Text, list[str], float]], float]:
        """Each cell's text, lines and width, and the height of the row."""
        starts = [index for index, each in enumerate(row) if each is not None]
        spans = (sum(widths[start:end]) for start, end in pairwise([*starts, len(widths)]))
        texts = zip((_as_text(each) for each in row if each is not None), spans, strict=True)
        cells = [(text, self.wrapped(text, width - _COLUMN_GAP), width) for text, width in texts]
        heights = (len(lines) * self.line_height(text) + 2 * _ROW_PADDING for text, lines, _ in cells)
        return cells, max(heights, default=0)

    def _set_row(self, cells: Sequence[tuple[Text, list[str], float]], height: float) -> None:
        x: float = _MARGIN
        for text, lines, width in cells:
            for index, line in enumerate(lines):
                top = self.y + _ROW_PADDING + index * self.line_height(text)
                self.set_line(line, text, x, top, width - _COLUMN_GAP)
            x += width
        self.y += height
        self.rule(self.y)


def _as_text(text: str | Text) -> Text:
    return Text(text) if isinstance(text, str) else text
