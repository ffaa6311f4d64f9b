"""The manual's pages, and the blocks of code in them."""

import re

from tests.support.processes import ROOT

DOCS = ROOT / "docs"


def fenced_blocks(page):
    """Each block's words after its fence, such as a language and a file's name, and its text."""
    found = re.findall(r"^```(.+?)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    return [(words.split(), text) for words, text in found]


def blocks(page, language):
    return [text for words, text in fenced_blocks(page) if words[0] == language]
