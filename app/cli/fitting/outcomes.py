"""What became of one file, and the exit code that tells it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from pathlib import Path
from typing import Any, Literal, Self


class ExitCode(IntEnum):
    """Apart from OK, the lower code is the graver. BAD_INPUT is also Typer's code for a bad flag."""

    OK = 0
    TROUBLE = 1
    BAD_INPUT = 2
    FAILED = 3
    TOLERANCE_MISSED = 4
    INTERRUPTED = 130


@dataclass(frozen=True, slots=True)
class Outcome:
    """`result` and `error` have their wire forms. A success has an error too if a file was not written.

    `refused` is bad input. `error` is trouble that says nothing about the outline, such as a lost service.
    """

    file: Path
    name: str | None
    status: Literal["succeeded", "refused", "failed", "canceled", "error"]
    result: dict[str, Any] | None = None
    error: dict[str, Any] | None = None
    job: str | None = None

    def with_error(self, code: str, message: str) -> Self:
        return replace(self, error={"code": code, "message": message})

    @property
    def exit_code(self) -> ExitCode:
        if self.status == "refused":
            return ExitCode.BAD_INPUT
        if self.status in ("failed", "canceled"):
            return ExitCode.FAILED
        if self.error or not self.result:
            return ExitCode.TROUBLE
        return ExitCode.OK if self.result["fit"]["tolerance_met"] else ExitCode.TOLERANCE_MISSED


def gravest(codes: Iterable[ExitCode]) -> ExitCode:
    return min(filter(None, codes), default=ExitCode.OK)
