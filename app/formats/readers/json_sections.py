"""The sections of a JSON file: a batch of requests, a table as records or as columns, or one outline."""

import json
from typing import Any

from pydantic import ValidationError

from app.formats.readers.chainage import chainage_of
from app.formats.readers.json_points import read_json_outline
from app.formats.readers.messages import quoted, refusal
from app.formats.readers.model import Fields, FileSection, Reading
from app.formats.readers.numbers import Cell, plain
from app.formats.readers.tables.limits import MAX_SECTIONS, check_extent, check_sections
from app.formats.readers.tables.read import read_table
from app.formats.readers.tables.rows import Row
from cavitymap.models import BatchRequest, Profile
from cavitymap.models.cases import CasesError, expand
from cavitymap.models.reading import ReadOptions
from cavitymap.models.wording import faults

_BATCH_KEYS = ("jobs", "sections")
# A bare list is a batch if one of its first so many items is a request.
_ITEMS_TRIED = 10


def read_json_sections(content: str, options: ReadOptions, fields: Fields) -> list[FileSection]:
    document = _parsed(content)
    if jobs := _jobs(document):
        check_sections(len(jobs))
        return [_section(job, number, len(jobs) > 1) for number, job in enumerate(jobs, 1)]
    if rows := _table(document):
        return read_table(rows, options, fields, "Item")
    return [FileSection(None, None, read_json_outline(document, options, fields))]


def read_json_cases(content: str) -> list[dict[str, Any]]:
    """A list of cases, or what `POST /v1/cases/read` answers."""
    document = _parsed(content)
    cases = document.get("cases") if isinstance(document, dict) else document
    if not (isinstance(cases, list) and cases and all(isinstance(case, dict) for case in cases)):
        raise refusal("no_cases", 'Give the cases as a list of objects, such as [{"profile.cover": 11}].')
    return cases


def _parsed(content: str) -> object:
    try:
        return json.loads(content)
    except json.JSONDecodeError as error:
        message = f"Line {error.lineno}, column {error.colno}: {error.msg}. Correct the JSON."
    except (RecursionError, ValueError):
        message = "The JSON is nested too deeply, or has a number too long to read."
    raise refusal("bad_json", message)


def _jobs(document: object) -> list[Any]:
    if isinstance(document, dict) and isinstance(document.get("base"), dict):
        return _expanded(document)
    if isinstance(document, dict) and "profile" not in document:
        return next((document[key] for key in _BATCH_KEYS if isinstance(document.get(key), list)), [])
    if isinstance(document, list) and any(map(_as_request, document[:_ITEMS_TRIED])):
        return document
    return []


def _expanded(document: dict[str, Any]) -> list[Any]:
    try:
        batch = BatchRequest.model_validate(document)
        return expand(batch.base or {}, batch.cases, batch.vary, MAX_SECTIONS)
    except ValidationError as error:
        path, code, message = faults(error, 1)[0]
    except CasesError as error:
        path, code, message = error.path, error.code, error.message
    raise refusal(code, f"{'.'.join(map(str, path))}: " + message)


def _as_request(job: object) -> dict[str, Any] | None:
    if not isinstance(job, dict) or not isinstance(job.get("solver", {}), dict):
        return None
    if isinstance(job.get("profile"), dict):
        return job
    if not (isinstance(job.get("points"), list) or isinstance(job.get("shape"), dict)):
        return None
    profile = {key: value for key, value in job.items() if key in Profile.model_fields}
    return {key: value for key, value in job.items() if key not in profile} | {"profile": profile}


def _section(job: object, number: int, one_of_several: bool) -> FileSection:
    own = job if isinstance(job, dict) else {}
    name = own["name"] if isinstance(own.get("name"), str) and own["name"] else f"section {number}"
    chainage = chainage_of(_cell(own.get("chainage")), ".")
    if request := _as_request(job):
        return FileSection(
            name if one_of_several else None,
            chainage,
            Reading(request | ({} if chainage is None else {"chainage": chainage})),
        )
    message = f'Item {number} is {quoted(job)}. Give each section as a request, with a "profile" object.'
    return FileSection(name, chainage, refusal("no_points", message))


def _table(document: object) -> list[Row]:
    """No rows if the document is no table, or one of just x and y."""
    if isinstance(document, list) and all(isinstance(item, list) and len(item) == 3 for item in document):
        return [Row.trimmed(number, list(map(_cell, item))) for number, item in enumerate(document, 1)]
    if isinstance(document, list) and all(isinstance(item, dict) for item in document):
        keys = list(dict.fromkeys(key for item in document for key in item))
        check_extent(len(document), len(keys))
        records = [[item.get(key, "") for key in keys] for item in document]
    elif isinstance(document, dict) and document.keys().isdisjoint(("profile", "points", "shape", "type")):
        columns = {key: value for key, value in document.items() if isinstance(value, list)}
        longest = max(map(len, columns.values()), default=0)
        keys = [key for key, column in columns.items() if len(column) == longest]
        check_extent(longest, len(keys))
        records = list(map(list, zip(*(columns[key] for key in keys), strict=True)))
    else:
        return []
    if len(keys) < 2 or {key.strip().casefold() for key in keys} == {"x", "y"}:
        return []
    return [Row.trimmed(number, list(map(_cell, cells))) for number, cells in enumerate([keys, *records])]


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    if isinstance(value, str):
        # JSON has no comments, so a text that starts like one must not hide its row.
        return plain(value.encode(errors="replace").decode()).strip().lstrip("#/%!")
    return str(value) if isinstance(value, int) else "null" if value is None else type(value).__name__
