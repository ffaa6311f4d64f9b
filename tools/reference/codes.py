"""The page of errors, notes and stop reasons. The web page links each warning to its row."""

from collections.abc import Mapping

from cavitymap.models import codes
from tools.reference.markdown import paragraphs, table

_INTRODUCTION = """\
# Warnings and errors

Each warning, note and error has a code, which is a stable name for its cause. The message beside the code gives
the particulars and the cure. A later release may add codes, so a program should treat an unknown error by its HTTP
status, and an unknown note by its `level`.

A fault in a field, a file or an outline is answered with a 422. In a batch with `on_invalid: "record"` it becomes
the job's `error` instead. With `profile.strict`, a warning about the input is a refusal with the same code."""


def page() -> str:
    return paragraphs(
        _INTRODUCTION,
        *(_section(title, meanings, "note") for title, meanings in codes.NOTE_TABLES.items()),
        *(_section(title, meanings, "error") for title, meanings in codes.ERROR_TABLES.items()),
        _section("Stop reasons", codes.STOP_REASONS, "stop"),
    )


def _section(title: str, meanings: Mapping[str, str], kind: str) -> str:
    rows = ((f'<a id="{kind}-{code}"></a>`{code}`', meaning) for code, meaning in meanings.items())
    return paragraphs(f"## {title}", table(("Code", "Meaning"), rows))
