"""From an upload's files to requests. It is all CPU work of any length, for a helper process."""

import hashlib
import json
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from typing import Any

from pydantic import ValidationError

from app.api.forms import BatchUpload, CasesUpload, Form, RawForm, Upload
from app.api.intake import checked_variations, submit_one, submit_several
from app.api.origins import Origins
from app.api.problems import Problem, field_error
from app.formats.readers import (
    NO_FILE,
    CaseTable,
    FileSection,
    Reading,
    build_request,
    draft_request,
    only_section,
    read_cases,
    read_sections,
)
from app.jobs.check import Entry, FieldFault, InSteps, Submission, field_faults
from cavitymap.models import Note, ReadOutline, limits
from cavitymap.models.batches import ReadCases
from cavitymap.models.cases import Variation
from cavitymap.models.messages import option
from solver import InputError

_Identity = tuple[tuple[str | int, ...], str]


@dataclass(frozen=True)
class _Found:
    """A section, with the name that its job takes if it has no other, and its file's digest."""

    section: FileSection
    name: str | None = None
    digest: bytes = b""


def check_upload(raw: RawForm, key: str | None) -> Submission:
    return submit_one(_only_entry(raw), key)


def describe_upload(raw: RawForm) -> str:
    entry = _only_entry(raw)
    # The file's name is the caller's to add, or their repeat of an earlier release's request would differ.
    request = replace(entry, implied={"chainage": entry.implied["chainage"]}).labelled()
    notes = [Note(**note.to_dict()) for note in entry.notes]
    return ReadOutline(request=request, notes=notes).model_dump_json()


def describe_cases(raw: RawForm) -> str:
    form = raw.parse(CasesUpload)
    try:
        table = read_cases(form.files[0].data, form.fields.get("unit"), form.options)
    except InputError as error:
        error.path = ("file",) if error.path == ("cases",) else error.path
        raise
    answer = ReadCases(cases=table.cases, notes=[Note(**note.to_dict()) for note in table.notes])
    # A JSON list of cases may hold lone surrogates, which only an escape can carry back.
    return json.dumps(answer.model_dump())


def check_batch_upload(raw: RawForm, key: str | None) -> Submission | InSteps:
    form = raw.parse(BatchUpload)
    on_invalid, cases, vary = (form.fields.pop(name, None) for name in ("on_invalid", "cases", "vary"))
    found = _all_sections(form)
    if len(found) > 1 and "chainage" in form.fields:
        message = f" cannot serve {len(found)} sections. Give the file a column of them."
        raise Problem.at("/chainage", "several_sections", "One " + option("chainage") + message)
    table = _table_of_cases(cases.data, form, found) if cases else CaseTable([])
    requests = [each.section.outcome.request for each in found if isinstance(each.section.outcome, Reading)]
    variations = checked_variations(table.cases, vary, requests, len(found))
    of_the_form, entries = _faults_of(form.fields), []
    for each in found:
        fields = form.fields
        if len(found) > 1 and "name" in fields:
            fields = fields | {"name": _label(f"{fields['name']} {each.name or ''}")}
        each = replace(each, section=each.section.then(lambda reading: reading.after(*table.notes)))
        for variation in variations:
            entry = _entry(each, fields, variation)
            # Such a fault is not the section's own, so it is told once and never recorded.
            if shared := [fault for fault in entry.faults if _identity(fault) in of_the_form]:
                raise Problem.invalid([*map(field_error, shared)])
            entries.append(entry)
    return submit_several(entries, on_invalid or "refuse", key, Origins.of(variations * len(found)))


def _only_entry(raw: RawForm) -> Entry:
    form = raw.parse(Upload)
    found = _Found(NO_FILE)
    for file in form.files:
        section = only_section(read_sections(file.data, file.name, form.options, form.fields))
        found = _Found(section, _name_of(file.name, section))
    entry = _entry(found, form.fields)
    if entry.faults:
        first = entry.faults[0]
        raise Problem.invalid([*map(field_error, entry.faults)]) if isinstance(first, FieldFault) else first
    return entry


def _all_sections(form: Form) -> list[_Found]:
    """An unreadable file counts as one section."""
    found: list[_Found] = []
    for file in form.files:
        try:
            sections = read_sections(file.data, file.name, form.options, form.fields)
        except InputError as error:
            sections = [FileSection(None, None, error.with_traceback(None))]
        digest = hashlib.sha256(file.data).digest()
        found += [_Found(section, _name_of(file.name, section), digest) for section in sections]
        if len(found) > limits.MAX_BATCH_JOBS:
            message = f"A batch's limit is {limits.MAX_BATCH_JOBS} sections. Send a group in parts."
            raise Problem.at("/file", "too_many_sections", message)
    return found or [_Found(NO_FILE)]


def _table_of_cases(data: bytes, form: Form, found: list[_Found]) -> CaseTable:
    readings = (each.section.outcome for each in found if isinstance(each.section.outcome, Reading))
    unit = form.fields.get("unit") or next((reading.unit for reading in readings), None)
    # Beside a file of outlines, `sheet` and `encoding` are that file's.
    options = form.options.model_copy(update={"sheet": None, "encoding": None} if form.files else {})
    return read_cases(data, unit, options)


def _entry(found: _Found, fields: dict[str, Any], variation: Variation | None = None) -> Entry:
    implied = {"name": found.name, "chainage": found.section.chainage}
    reading = found.section.outcome
    if variation and variation.name and not (isinstance(reading, Reading) and reading.request.get("name")):
        fields = {"name": found.name} | fields
    faults: list[InputError]
    if isinstance(reading, InputError):
        faults = [reading]
        reading = Reading({"profile": {}})
    else:
        try:
            return Entry(build_request(reading, fields, variation), notes=reading.notes, implied=implied)
        except ValidationError as error:
            faults = [*field_faults(error)]
        except InputError as error:
            faults = [error]
    sent = found.digest
    if variation and variation.values:
        sent += json.dumps(variation.values, sort_keys=True).encode()
    return replace(Entry.unreadable(draft_request(reading, fields, variation), faults, sent), implied=implied)


def _faults_of(fields: dict[str, Any]) -> set[_Identity]:
    """What is wrong with a form's fields whatever the file, unless the file supplies what they lack."""
    try:
        build_request(Reading({"profile": {"points": []}}), fields)
    except ValidationError as error:
        return {*map(_identity, field_faults(error))}
    return set()


def _identity(fault: InputError) -> _Identity:
    return fault.path, fault.code


def _name_of(filename: str, section: FileSection) -> str | None:
    # A Windows path splits at either kind of slash.
    return _label(section.name or PureWindowsPath(filename).stem)


def _label(text: str) -> str | None:
    return text.replace("\0", "").encode(errors="replace").decode().strip()[: limits.MAX_LABEL_LENGTH] or None
