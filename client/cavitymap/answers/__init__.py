"""The one place that turns a result into ordered, labelled and formatted answers.

`entries.py` lists every answer, so a new result needs one entry there. `entry.py` says what an entry is,
`units.py` and `numbers.py` write its figure, `topics.py` orders the subjects, `gather.py` builds the answers
of one result or the worst of many, and `render.py` writes them as text or HTML. `given.py` words a
request's inputs.

A result is given in its wire form, as `JobResult.model_dump()` or `solver.Result.to_dict()` gives it.
"""

from cavitymap.answers.entries import CHARTS, ENTRIES
from cavitymap.answers.entry import Chart, Entry, Kind, WireResult, kind_of
from cavitymap.answers.gather import (
    answer_of,
    answers_of,
    charts_for,
    headline_keys,
    values_of,
    worst_answers,
    worst_sections,
)
from cavitymap.answers.given import Given, inputs_given
from cavitymap.answers.numbers import rounded
from cavitymap.answers.render import as_html, as_text, in_ascii, text_lines
from cavitymap.answers.units import MOVEMENT_UNITS, Unit

__all__ = [
    "CHARTS",
    "ENTRIES",
    "MOVEMENT_UNITS",
    "Chart",
    "Entry",
    "Given",
    "Kind",
    "Unit",
    "WireResult",
    "answer_of",
    "answers_of",
    "as_html",
    "as_text",
    "charts_for",
    "headline_keys",
    "in_ascii",
    "inputs_given",
    "kind_of",
    "rounded",
    "text_lines",
    "values_of",
    "worst_answers",
    "worst_sections",
]
