"""From an upload's files to requests. It is all CPU work of any length, for a helper process."""

import hashlib
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from pydantic import ValidationError

from app.api.forms import BatchUpload, File, Form, RawForm, Upload
from app.api.intake import submit_one, submit_several
from app.api.problems import Problem, field_error
from app.formats.readers import FileSection, Reading, build_request, only_section, read_sections
from app.jobs.check import Entry, FieldFault, Submission, field_faults
from cavitymap.models import Note, ReadOutline, limits
from cavitymap.models.messages import option
from solver import InputError

_Identity = tuple[tuple[str | int, ...], str]


def check_upload(raw: RawForm, key: str | None) -> Submission:
    return submit_one(_only_entry(raw), key)


def describe_upload(raw: RawForm) -> str:
    entry = _only_entry(raw)
    # The file's name is the caller's to add, or their repeat of an earlier release's request would differ.
    request = replace(entry, implied={"chainage": entry.implied["chainage"]}).labelled()
    notes = [Note(**note.to_dict()) for note in entry.notes]
    return ReadOutline(request=request, notes=notes).model_dump_json()


def check_batch_upload(raw: RawForm, key: str | None) -> Submission:
    form = raw.parse(BatchUpload)
    on_invalid = form.fields.pop("on_invalid", "refuse")
    found = _all_sections(form)
    if len(found) > 1 and "chainage" in form.fields:
        message = f" cannot serve {len(found)} sections. Give the file a column of them."
        raise Problem.at("/chainage", "several_sections", "One " + option("chainage") + message)
    of_the_form, entries = _faults_of(form.fields), []
    for file, digest, section in found:
        fields = form.fields
        if len(found) > 1 and "name" in fields:
            fields = fields | {"name": _label(f"{fields['name']} {_name_of(file, section) or ''}")}
        entry = _entry(file, section, fields, digest)
        # Such a fault is not the section's own, so it is told once and never recorded.
        if shared := [fault for fault in entry.faults if _identity(fault) in of_the_form]:
            raise Problem.invalid([*map(field_error, shared)])
        entries.append(entry)
    return submit_several(entries, on_invalid, key)


def _only_entry(raw: RawForm) -> Entry:
    form = raw.parse(Upload)
    [file] = form.files
    section = only_section(read_sections(file.data, file.name, form.options, form.fields))
    entry = _entry(file, section, form.fields)
    if entry.faults:
        first = entry.faults[0]
        raise Problem.invalid([*map(field_error, entry.faults)]) if isinstance(first, FieldFault) else first
    return entry


def _all_sections(form: Form) -> list[tuple[File, bytes, FileSection]]:
    """Each with its file and that file's digest. An unreadable file counts as one section."""
    found: list[tuple[File, bytes, FileSection]] = []
    for file in form.files:
        try:
            sections = read_sections(file.data, file.name, form.options, form.fields)
        except InputError as error:
            sections = [FileSection(None, None, error.with_traceback(None))]
        digest = hashlib.sha256(file.data).digest()
        found += [(file, digest, section) for section in sections]
        if len(found) > limits.MAX_BATCH_JOBS:
            message = f"A batch's limit is {limits.MAX_BATCH_JOBS} sections. Send a group in parts."
            raise Problem.at("/file", "too_many_sections", message)
    return found


def _entry(file: File, section: FileSection, fields: dict[str, Any], digest: bytes = b"") -> Entry:
    implied = {"name": _name_of(file, section), "chainage": section.chainage}
    reading = section.outcome
    if isinstance(reading, InputError):
        return replace(Entry.unreadable(fields, [reading], digest), implied=implied)
    try:
        return Entry(build_request(reading, fields), notes=reading.notes, implied=implied)
    except ValidationError as error:
        faults: list[InputError] = [*field_faults(error)]
    except InputError as error:
        faults = [error]
    return replace(Entry.unreadable(reading.request | fields, faults, digest), implied=implied)


def _faults_of(fields: dict[str, Any]) -> set[_Identity]:
    """What is wrong with a form's fields whatever the file, unless the file supplies what they lack."""
    try:
        build_request(Reading({"profile": {"points": []}}), fields)
    except ValidationError as error:
        return {*map(_identity, field_faults(error))}
    return set()


def _identity(fault: InputError) -> _Identity:
    return fault.path, fault.code


def _name_of(file: File, section: FileSection) -> str | None:
    # A Windows path splits at either kind of slash.
    return _label(section.name or PureWindowsPath(file.name).stem)


def _label(text: str) -> str | None:
    return text.replace("\0", "").encode(errors="replace").decode().strip()[: limits.MAX_LABEL_LENGTH] or None
