"""Answers as plain text, and as HTML for a notebook."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from textwrap import wrap

from cavitymap.models.answers import Answer, Answers, Topic

_WIDTH = 100
_ASCII = str.maketrans({"−": "-", "±": "+/-", "α": "alpha", "²": "2", "³": "3"})
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3})")
_COLOURS = {"doubtful": "#b86e00", "failed": "#d43c3c"}
_LEFT = "text-align:left"


def in_ascii(words: str) -> str:
    """An answer's words as every console can take them, with numbers that can be pasted into a program."""
    return _THOUSANDS.sub("", words).translate(_ASCII)


def text_lines(topics: Sequence[Topic]) -> Iterator[str]:
    """Each topic's title, then its answers in aligned columns, then its note."""
    answers = [answer for topic in topics for answer in topic.answers]
    labels = max((len(in_ascii(answer.label)) for answer in answers), default=0)
    figures = max((len(in_ascii(answer.text)) for answer in answers), default=0)
    for topic in topics:
        yield topic.title
        for answer in topic.answers:
            label, text, detail = (
                in_ascii(answer.label),
                in_ascii(answer.text),
                answer.detail.translate(_ASCII),
            )
            yield f"  {label:<{labels}}  {text:<{figures}}  {detail}".rstrip()
        yield from wrap(topic.note.translate(_ASCII), _WIDTH, initial_indent="  ", subsequent_indent="  ")


def as_text(answers: Answers) -> str:
    warnings = (wrap(f"WARNING: {each}", _WIDTH, subsequent_indent="  ") for each in answers.warnings)
    return "\n".join([*(line for lines in warnings for line in lines), *text_lines(answers.topics)])


def as_html(answers: Answers) -> str:
    """The warnings and the headlines, with every topic folded under them. All text is escaped."""
    colour = _COLOURS["doubtful"]
    warnings = "".join(f'<p style="color:{colour}"><b>Warning:</b> {escape(w)}</p>' for w in answers.warnings)
    headlines, topics = "".join(map(_row, answers.headlines)), "".join(map(_rows, answers.topics))
    folded = f"<details><summary>All answers</summary><table>{topics}</table></details>"
    return f"<div>{warnings}<table>{headlines}</table>{folded}</div>"


def _rows(topic: Topic) -> str:
    title = f'<tr><th colspan="3" style="{_LEFT}">{escape(topic.title)}</th></tr>'
    note = f'<tr><td colspan="3" style="{_LEFT}"><i>{escape(topic.note)}</i></td></tr>' if topic.note else ""
    return title + "".join(map(_row, topic.answers)) + note


def _row(answer: Answer) -> str:
    colour = f";color:{_COLOURS[answer.tone]}" if answer.tone else ""
    cells = (escape(answer.label), f"<b>{escape(answer.text)}</b>", escape(answer.detail))
    return "<tr>" + "".join(f'<td style="{_LEFT}{colour}">{cell}</td>' for cell in cells) + "</tr>"
