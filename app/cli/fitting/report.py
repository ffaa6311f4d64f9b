"""What is printed at the end: the summary of one section or of many, or JSON."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from app.cli.console import printable
from app.cli.fitting.display import warn
from app.cli.fitting.many_sections import many_sections
from app.cli.fitting.notes import skipped_lines, warning_lines, without_their_failures
from app.cli.fitting.one_section import one_section
from app.cli.fitting.outcomes import Outcome
from cavitymap.models.passing import Passing

_JSON_KEYS = ("name", "chainage", "status", "result", "error", "job")


@dataclass(frozen=True)
class Report:
    """`single` is true if one section was asked for, and `passing` is set if values were sought."""

    outcomes: Sequence[Outcome]
    single: bool
    skipped: Sequence[Path]
    passing: Passing | None

    def print_json(self) -> None:
        """Warnings go to stderr as well, where a person sees them whatever reads the JSON."""
        outcomes, passing = self.outcomes, self.passing
        for line in (*warning_lines(self._told()), *skipped_lines(self.skipped)):
            warn(line)
        if passing:
            for warning in passing.warnings:
                warn(f"WARNING: {warning}")
            print(json.dumps(passing.model_dump(mode="json")))
        elif self.single:
            print(json.dumps(outcomes[0].result or {"error": outcomes[0].error}))
        else:
            items = (
                {"file": each.file and str(each.file)} | {key: getattr(each, key) for key in _JSON_KEYS}
                for each in outcomes
            )
            print("[\n" + ",\n".join(map(json.dumps, items)) + "\n]")

    def print_summary(self, everything: bool, seconds: float) -> None:
        if self.single and not self.passing:
            lines = one_section(self.outcomes[0], everything)
        else:
            lines = many_sections(self.outcomes, self.passing, everything, self.skipped, seconds)
        for line in lines:
            print(printable(line, sys.stdout.encoding))

    def _told(self) -> Sequence[Outcome]:
        return [*without_their_failures(self.outcomes)] if self.passing else self.outcomes
