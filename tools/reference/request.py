"""The page of a request's fields."""

import json
from collections.abc import Sequence

from pydantic.fields import FieldInfo

from cavitymap.models import BatchRequest, JobRequest
from cavitymap.models.inputs import input_at
from cavitymap.models.reading import ReadOptions
from tools.reference.markdown import paragraphs
from tools.reference.models import sections

_INTRODUCTION = """\
# The request

These are the fields of `POST /v1/jobs`. An upload, `cavitymap.fit` and the file of `--analysis` use the
same names. Where a field has a name under "Flag or column", that is its [flag](flags.md), with hyphens
for underscores, and its header in a table of cases. `/openapi.json` has each field's bounds.

`batch` is the body of `POST /v1/jobs/batch`, and `reading` has the options for reading a file."""
_HEADINGS = ("Flag or column", "Default", "Meaning")


def page() -> str:
    shown: dict[type, str] = {}
    of_a_job = [*sections(JobRequest, "", _HEADINGS, _row, shown)]
    shown[JobRequest] = "the-top-level"
    return paragraphs(
        _INTRODUCTION,
        *of_a_job,
        *sections(BatchRequest, "batch", _HEADINGS, _row, shown),
        *sections(ReadOptions, "reading", _HEADINGS, _row, shown),
    )


def _row(path: str, field: FieldInfo) -> Sequence[str]:
    described = input_at("/" + path.removeprefix("reading.").replace(".", "/"))
    meaning = field.description or ""
    if described and described.kind == "choice":
        meaning += f" One of {', '.join(f'`{each.value}`' for each in described.choices)}."
    has_a_flag = described and described.kind not in ("list", "point")
    default = f"`{json.dumps(field.default)}`" if isinstance(field.default, str | int | float) else ""
    return (
        f"`{described.name}`" if described and has_a_flag else "",
        "required" if field.is_required() else default,
        meaning,
    )
