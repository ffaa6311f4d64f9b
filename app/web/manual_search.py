"""Finds the sections of the manual that hold every word of a query."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise

from markdown_it.token import Token

_MOST_WORDS = 12
_MOST_SHOWN = 30
_EXCERPT_LENGTH = 240


@dataclass
class Section:
    """A heading, and the paragraphs, blocks of code and rows of tables under it."""

    address: str
    page: str
    heading: str
    passages: list[str] = field(default_factory=list)


def plain_text(inline: Token) -> str:
    parts = (child for child in inline.children or () if child.type != "html_inline")
    return "".join(" " if part.type == "softbreak" else part.content for part in parts)


def sections_of(address: str, title: str, tokens: list[Token]) -> list[Section]:
    """The headings must have their ids already."""
    sections: list[Section] = []
    for before, token in pairwise(tokens):
        if before.type == "heading_open":
            sections.append(Section(f"{address}#{before.attrGet('id')}", title, plain_text(token)))
        elif sections and token.type in ("inline", "fence", "code_block"):
            passages = sections[-1].passages
            text = plain_text(token) if token.type == "inline" else token.content
            if before.type in ("td_open", "th_open"):
                passages[-1] += f"{text} · " if text else ""
            else:
                passages.append(text)
        elif token.type == "tr_open":
            sections[-1].passages.append("")
    return sections


def results(query: str, sections: Iterable[Section]) -> str:
    """The body of the page of results, as HTML."""
    words = _folded(query).split()[:_MOST_WORDS]
    if not words:
        return "<h1>Search</h1>\n<p>Type a word, a flag, a field or the code of a warning.</p>\n"
    found = sorted(_matches(words, sections), key=lambda match: -match[0])
    count = {0: "No section holds", 1: "One section holds"}.get(len(found), f"{len(found)} sections hold")
    advice = "" if found else " Try fewer words, or the start of one."
    if len(found) > _MOST_SHOWN:
        advice = f" These are the best {_MOST_SHOWN}."
    items = "".join(_item(section, passage, words) for _, section, passage in found[:_MOST_SHOWN])
    return f'<h1>Search</h1>\n<p>{count} “{escape(query)}”.{advice}</p>\n<ol class="found">\n{items}</ol>\n'


def _folded(text: str) -> str:
    """A flag, its field and its label then read alike. Each character keeps its place."""
    return text.replace("İ", "i").lower().replace("-", " ").replace("_", " ").replace("\n", " ")


def _matches(words: list[str], sections: Iterable[Section]) -> Iterator[tuple[int, Section, str]]:
    patterns, phrase = [_starting_with([word]) for word in words], _starting_with([" ".join(words)])

    def score(text: str) -> int:
        folded = _folded(text)
        return sum(bool(each.search(folded)) for each in patterns) + len(words) * bool(phrase.search(folded))

    for section in sections:
        whole = _folded(" ".join([section.heading, *section.passages]))
        if all(each.search(whole) for each in patterns):
            best = max(section.passages, key=score, default="")
            yield 3 * score(section.heading) + 2 * score(best) + score(section.page), section, best


def _starting_with(words: list[str]) -> re.Pattern[str]:
    """Finds any of them at the start of a word, so that "port" does not find "report"."""
    return re.compile(f"(?<![a-z])(?:{'|'.join(map(re.escape, sorted(words, key=len, reverse=True)))})")


def _item(section: Section, passage: str, words: list[str]) -> str:
    place = section.page if section.heading == section.page else f"{section.page} › {section.heading}"
    return (
        f'<li><a href="{escape(section.address)}">{escape(place)}</a><p>{_excerpt(passage, words)}</p></li>\n'
    )


def _excerpt(passage: str, words: list[str]) -> str:
    passage = passage.removesuffix(" · ")
    pattern = _starting_with(words)
    first = pattern.search(_folded(passage))
    start = passage.rfind(" ", 0, max(first.start() - _EXCERPT_LENGTH // 3, 0)) + 1 if first else 0
    shown = "…" * (start > 0) + passage[start : start + _EXCERPT_LENGTH]
    shown += "…" * (start + _EXCERPT_LENGTH < len(passage))
    marked, done = "", 0
    for match in pattern.finditer(_folded(shown)):
        marked += f"{escape(shown[done : match.start()])}<mark>{escape(shown[slice(*match.span())])}</mark>"
        done = match.end()
    return marked + escape(shown[done:])
