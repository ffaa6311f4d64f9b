"""What became of one section, and the exit code that tells it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from pathlib import Path
from typing import Any, Literal, Self

from app.cli.fitting.wording import with_flags
from app.formats.exports import Section
from cavitymap.answers.drives import (
    has_nothing_to_check,
    leading_questions,
    outcome_of_a_drive,
    questions_of_the_drive,
)
from cavitymap.answers.notes import notes_of
from cavitymap.errors import RefusalError
from cavitymap.models.messages import from_wire, pointer_of, to_wire

# `refused` is bad input. `error` is trouble that says nothing about the outline, such as a lost service.
Status = Literal["succeeded", "refused", "failed", "canceled", "error"]


class ExitCode(IntEnum):
    """After OK, the gravest is first. BAD_INPUT is also Typer's code for a bad flag."""

    OK = 0
    TROUBLE = 1
    BAD_INPUT = 2
    FAILED = 3
    VERDICT_FAILS = 5
    NOT_JUDGED = 6
    TOLERANCE_MISSED = 4
    INTERRUPTED = 130


@dataclass(frozen=True, slots=True)
class Outcome:
    """`result` and `error` have their wire forms. A success has an error too if a file was not written."""

    file: Path | None
    section: int | None
    name: str | None
    chainage: float | None
    metadata: Mapping[str, Any]
    status: Status
    result: dict[str, Any] | None = None
    error: dict[str, Any] | None = None
    job: str | None = None
    # This is the request without the outline's points. A refused section has none.
    request: Mapping[str, Any] | None = None

    def with_error(self, code: str, message: str) -> Self:
        return replace(self, error={"code": code} | to_wire(message))

    def with_job_error(self, code: str, message: str, pointer: str | None = None) -> Self:
        """For a message that speaks of a request's fields, which are then spelled as flags."""
        return self.with_error(code, with_flags(message, pointer))

    def refused(self, error: RefusalError) -> Self:
        return replace(self, status="refused").with_job_error(error.code, str(error), pointer_of(error.path))

    def with_result(self, result: dict[str, Any]) -> Self:
        notes = [
            note if note.get("parts") == [] else note | to_wire(with_flags(from_wire(note)))
            for note in result["notes"]
        ]
        return replace(self, status="succeeded", result=result | {"notes": notes})

    @property
    def label(self) -> str:
        if self.file is None:
            return str(self.name)
        return str(self.file) if self.section is None else f"{self.file} ({self.name})"

    def notes(self, level: str) -> list[Mapping[str, str]]:
        return [note for note in notes_of(self.result) if note["level"] == level] if self.result else []

    @property
    def verdict(self) -> str | None:
        """The outcome of its verdict, if it has one."""
        return self.as_section().outcome

    @property
    def has_nothing_to_check(self) -> bool:
        return has_nothing_to_check(self.result or {})

    def as_section(self) -> Section:
        """As a group's tables take it."""
        file = str(self.file) if self.file else None
        ending = self.status, self.result, self.error
        return Section(self.name, *ending, file, self.job, self.chainage, self.metadata, self.request)

    @property
    def exit_code(self) -> ExitCode:
        if self.status == "refused":
            return ExitCode.BAD_INPUT
        if self.status in ("failed", "canceled"):
            return ExitCode.FAILED
        if self.error or not self.result:
            return ExitCode.TROUBLE
        return ExitCode.OK if self.result["fit"]["tolerance_met"] else ExitCode.TOLERANCE_MISSED


def open_questions(outcomes: Iterable[Outcome]) -> list[str]:
    """What no section's verdict covers."""
    return leading_questions(
        asked for each in outcomes for asked in questions_of_the_drive(each.result or {})
    )


def verdict_on_all(outcomes: Sequence[Outcome]) -> str | None:
    verdicts = Counter(each.verdict for each in outcomes if each.verdict)
    to_check = sum(not each.has_nothing_to_check for each in outcomes)
    return outcome_of_a_drive(verdicts, to_check, bool(open_questions(outcomes)))


def gravest(codes: Iterable[ExitCode]) -> ExitCode:
    return min(filter(None, codes), key=[*ExitCode].index, default=ExitCode.OK)
