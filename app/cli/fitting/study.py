"""The variations that a run makes of each section: the rows of --cases, with each combination of values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self

from typer import BadParameter

from app.cli.fitting.wording import with_flags
from app.formats.readers import NO_FILE, FileSection, Reading, read_cases
from cavitymap.models.cases import CasesError, Variation, variations
from solver import InputError


class Case(NamedTuple):
    """A section that has been read, with the changes that make one job of it."""

    section: FileSection
    variation: Variation | None = None

    def labels(self) -> tuple[str | None, float | None]:
        """Its name and its chainage."""
        labels: dict[str, Any] = {"name": self.section.name, "chainage": self.section.chainage}
        varied = self.variation.applied_to(labels) if self.variation else labels
        return varied.get("name"), varied.get("chainage")


@dataclass(frozen=True, slots=True)
class Study:
    """`table` is the content of the file of cases, and `vary` has each varied flag's values by path."""

    file: Path | None
    table: bytes | None
    vary: Mapping[str, Sequence[Any]]

    @classmethod
    def of(cls, file: str | None, vary: Mapping[str, Sequence[Any]], unit: str | None) -> Self | None:
        """A fault in the table or too many jobs is told now, before any work."""
        if not (file or vary):
            return None
        try:
            study = cls(Path(file), Path(file).read_bytes(), vary) if file else cls(None, None, vary)
            study.cases_of([NO_FILE], unit)
        except OSError as error:
            raise BadParameter(f"{file} cannot be read: {error.strerror}.", param_hint="--cases") from None
        except InputError as error:
            hint = "--cases" if error.path[0] == "cases" else None
            raise BadParameter(with_flags(error.message), param_hint=hint) from None
        return study

    def cases_of(self, sections: Sequence[FileSection], unit: str | None) -> list[Case]:
        """Raises InputError. The table's lengths are turned into `unit`, or else into the file's own."""
        readings = [each.outcome for each in sections if isinstance(each.outcome, Reading)]
        unit = unit or next((reading.unit for reading in readings), None)
        table = None if self.table is None else read_cases(self.table, unit)
        try:
            changes = variations(table.cases if table else None, self.vary, sections=len(sections))
        except CasesError as error:
            raise InputError(error.code, error.message, error.path) from None
        noted = [
            each.then(lambda reading: reading.after(*table.notes)) if table else each for each in sections
        ]
        return [Case(section, change) for section in noted for change in changes]
