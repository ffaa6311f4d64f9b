"""A section of a file, as `cavitymap.read` gives it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from app.formats.readers import Reading, draft_request
from app.intake import Draft, File, Given, NamedSection, drafts_of, sections_of
from solver import InputError, Note
from solver.arrays import Reals


class SourceFile:
    """A file that has been read, and is read again when one of its sections is fitted.

    How a file is read depends on the fit's keywords. For example, its unit and its columns of the ground's
    properties are used only if there is an analysis.
    """

    def __init__(self, file: File, given: Given) -> None:
        self.given = given
        self.sections = sections_of([file], given)
        self._file = file
        self._latest = self._key(given.fields), self.sections

    def draft(self, index: int, fields: Mapping[str, Any]) -> Draft:
        given = replace(self.given, fields={**self.given.fields, **fields})
        key, sections = self._latest
        if key != self._key(given.fields):
            sections = sections_of([self._file], given)
            self._latest = self._key(given.fields), sections
        if len(sections) != len(self.sections):
            message = "With these keywords the file holds other sections. Give its path to cavitymap.fit."
            raise sections[0].error or InputError("several_sections", message, ("file",))
        return Draft(sections[index], given.fields)

    def _key(self, fields: Mapping[str, Any]) -> str:
        """Several sections are read alike whatever the keywords' numbers, so a loop reads the file once."""
        text = json.dumps(fields, default=repr, skipkeys=True)
        return text if len(self.sections) == 1 else repr(json.loads(text, parse_int=bool, parse_float=bool))


class CasesFile:
    """A table of cases that has been read over an outline, and is read again if a fit's keywords differ."""

    def __init__(self, outlines: Sequence[File], given: Given) -> None:
        self.given, self._outlines = given, outlines
        self.drafts = drafts_of(outlines, given, to_run=False)
        self.sections = [*map(_with_its_case, self.drafts)]
        self._latest: tuple[Mapping[str, Any], list[Draft]] = {}, self.drafts

    def draft(self, index: int, fields: Mapping[str, Any]) -> Draft:
        if fields != self._latest[0]:
            given = replace(self.given, fields={**self.given.fields, **fields})
            self._latest = fields, drafts_of(self._outlines, given)
        return self._latest[1][index]


def _with_its_case(draft: Draft) -> NamedSection:
    values = draft.variation.values if draft.variation else {}
    section = draft.source.section.then(lambda read: replace(read, inputs={**read.inputs, **values}))
    return replace(draft.source, section=section)


@dataclass(frozen=True, repr=False)
class Section:
    """One cross-section of a file. Give it to `cavitymap.fit`.

    Attributes:
        name: The name that the file gives it, if any.
        chainage: Its place along the drive, if the file has one.
    """

    name: str | None
    chainage: float | None
    _file: SourceFile | CasesFile = field(compare=False)
    _index: int = field(compare=False)

    @property
    def error(self) -> InputError | None:
        """Why it cannot be read, or None. Fitting it raises this."""
        return self._as_read.error

    @property
    def notes(self) -> tuple[Note, ...]:
        """The reader's decisions and doubts."""
        return reading.notes if (reading := self._as_read.reading) else ()

    @property
    def request(self) -> dict[str, Any]:
        """What it holds, shaped as a job's request. Raises its `error`, if it has one."""
        if not isinstance(outcome := self._as_read.section.outcome, Reading):
            raise outcome
        return draft_request(outcome, self._file.given.fields)

    @property
    def points(self) -> Reals:
        """Its (x, y) rows. The bulges of any arcs are in `request`. Raises its `error`, if it has one."""
        return np.array(self.request["profile"].get("points") or (), float).reshape(-1, 2)

    @property
    def _as_read(self) -> NamedSection:
        return self._file.sections[self._index]

    def __repr__(self) -> str:
        labels = [
            f" {self.name!r}" * bool(self.name),
            "" if self.chainage is None else f" at {self.chainage:.12g}",
        ]
        if self.error:
            state = f"refused as {self.error.code}"
        else:
            state = f"{len(self.points):,} points" if len(self.points) else "a shape"
        return f"<Section{''.join(labels)}: {state}>"


def draft_of(section: Section, fields: Mapping[str, Any]) -> Draft:
    return section._file.draft(section._index, fields)
