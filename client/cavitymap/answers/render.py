"""Answers as plain text, and as HTML for a notebook."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from textwrap import fill, wrap

from cavitymap.answers.answer import Answer, Answers, CheckRow, Tone, Topic, WordedVerdict

_WIDTH = 100
# A longer name pushes its own line along, and no other.
_WIDEST_LABEL = 32
# The brief form lists so many checks. The highest ratios come first.
_BRIEF_CHECKS = 6
_ASCII = str.maketrans({"−": "-", "±": "+/-", "α": "alpha", "²": "2", "³": "3"})
_THOUSANDS = re.compile(r"(?<=\d),(?=\d{3})")
_PASS_COLOUR = "#0f8a6a"
_COLOURS = {"doubtful": "#b86e00", "failed": "#d43c3c"}
_LEFT = "text-align:left"


def in_ascii(words: str) -> str:
    """An answer's words as every console can take them, with numbers that can be pasted into a program."""
    return _THOUSANDS.sub("", words).translate(_ASCII)


def paragraph(lead: str, text: str) -> str:
    """Wrapped under its first words, with the rest indented past the `lead`."""
    text, indent = "".join(each if each.isprintable() else " " for each in text), " " * len(lead)
    return fill(text, _WIDTH, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False)


def aligned(rows: Iterable[Sequence[str]], indent: str = "") -> Iterator[str]:
    """A table's rows, with its columns lined up on the left."""
    cells = [[*map(_on_one_line, row)] for row in rows]
    widths = [min(max(map(len, column)), _WIDEST_LABEL) for column in zip(*cells, strict=True)]
    for row in cells:
        yield (indent + "  ".join(map(str.ljust, row, widths))).rstrip()


def verdict_lines(verdict: WordedVerdict, brief: bool = False) -> Iterator[str]:
    """The lead, the checks, and what must stand beside them."""
    mark, _, words = verdict.lead.removeprefix(verdict.title).partition(" ")
    yield paragraph(f"{verdict.title.upper()}{mark} ", words)
    shown = verdict.checks[: _BRIEF_CHECKS if brief else None]
    yield from aligned((_cells_of(check, verdict) for check in shown), "  ")
    if rest := verdict.checks[len(shown) :]:
        yield f"  and {len(rest)} more, of which {sum(each.ratio > 1 for each in rest) or 'none'} fail"
    yield from (paragraph("  Open: ", each) for each in verdict.open_questions)
    yield from (paragraph("  ", each) for each in verdict.remarks)
    if verdict.not_checked:
        yield paragraph("  ", " ".join(verdict.not_checked))


def headline_lines(answers: Answers) -> Iterator[str]:
    """The few answers that follow the verdict."""
    rows = ([each.label, in_ascii(each.text), each.detail] for each in answers.after_the_verdict)
    return aligned(rows, "  ")


def text_lines(answers: Answers) -> Iterator[str]:
    """Each topic's title, then its answers in aligned columns, then its note. Warnings are left out."""
    listed = [answer for topic in answers.topics for answer in topic.answers]
    labels = min(max((len(_on_one_line(answer.label)) for answer in listed), default=0), _WIDEST_LABEL)
    figures = max((len(in_ascii(answer.text)) for answer in listed), default=0)
    for topic in answers.topics:
        yield _on_one_line(topic.title)
        for answer in topic.answers:
            text, detail = in_ascii(answer.text), _on_one_line(answer.detail)
            yield f"  {_on_one_line(answer.label):<{labels}}  {text:<{figures}}  {detail}".rstrip()
        note = f"{topic.note} {answers.statement}".strip() if topic.key == "checks" else topic.note
        yield from wrap(note.translate(_ASCII), _WIDTH, initial_indent="  ", subsequent_indent="  ")


def as_text(answers: Answers) -> str:
    verdict = verdict_lines(answers.verdict) if answers.verdict else ()
    warnings = (wrap(f"WARNING: {each}", _WIDTH, subsequent_indent="  ") for each in answers.warnings)
    return "\n".join([*verdict, *(line for lines in warnings for line in lines), *text_lines(answers)])


def as_html(answers: Answers) -> str:
    """The verdict, the warnings and the headlines, with every topic folded under them. Text is escaped."""
    colour = _COLOURS["doubtful"]
    warnings = "".join(f'<p style="color:{colour}"><b>Warning:</b> {escape(w)}</p>' for w in answers.warnings)
    verdict = _verdict_html(answers.verdict) if answers.verdict else ""
    headlines, topics = "".join(map(_row, answers.after_the_verdict)), "".join(map(_rows, answers.topics))
    folded = f"<details><summary>All answers</summary><table>{topics}</table></details>"
    statement = f"<p><i>{escape(answers.statement)}</i></p>" if answers.statement else ""
    return f"<div>{verdict}{warnings}<table>{headlines}</table>{statement}{folded}</div>"


def _cells_of(check: CheckRow, verdict: WordedVerdict) -> list[str]:
    detail = check.state
    if check.building is not None and (building := verdict.buildings[check.building]).category is not None:
        detail = f"category {building.damage}, {detail}"
    is_judged = check.figure != check.result
    return [check.label, check.subject, check.figure * is_judged, check.result, detail * is_judged]


def _verdict_html(verdict: WordedVerdict) -> str:
    colour = _COLOURS[verdict.tone] if verdict.tone else _PASS_COLOUR
    checks = "".join(_html_row(map(escape, _cells_of(each, verdict)), each.tone) for each in verdict.checks)
    beside = "".join(f"<p>{escape(each)}</p>" for each in (*verdict.open_questions, *verdict.remarks))
    omitted = "".join(f"<li>{escape(each)}</li>" for each in verdict.not_checked)
    folded = f"<details><summary>Not checked</summary><ul>{omitted}</ul></details>" if omitted else ""
    lead = f'<p style="color:{colour}"><b>{escape(verdict.lead)}</b></p>'
    return f"{lead}<table>{checks}</table>{beside}{folded}"


def _on_one_line(words: str) -> str:
    """A user's name for a building or an opening may hold line breaks, or a terminal's control codes."""
    return "".join(each if each.isprintable() else " " for each in words.translate(_ASCII))


def _rows(topic: Topic) -> str:
    title = f'<tr><th colspan="3" style="{_LEFT}">{escape(topic.title)}</th></tr>'
    note = f'<tr><td colspan="3" style="{_LEFT}"><i>{escape(topic.note)}</i></td></tr>' if topic.note else ""
    return title + "".join(map(_row, topic.answers)) + note


def _row(answer: Answer) -> str:
    return _html_row(
        (escape(answer.label), f"<b>{escape(answer.text)}</b>", escape(answer.detail)), answer.tone
    )


def _html_row(cells: Iterable[str], tone: Tone | None) -> str:
    colour = f";color:{_COLOURS[tone]}" if tone else ""
    return "<tr>" + "".join(f'<td style="{_LEFT}{colour}">{cell}</td>' for cell in cells) + "</tr>"
