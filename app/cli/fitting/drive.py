"""The outputs that hold every section: the table, and the picture by chainage."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from app.cli.fitting.destinations import Destinations, by_suffix
from app.cli.fitting.display import warn
from app.cli.fitting.flags import Flags
from app.cli.fitting.outcomes import ExitCode, Outcome
from app.cli.fitting.saving import cannot_write, save
from app.formats.exports import Dialect, Section, chart_of, sections_csv, sections_xlsx


@dataclass(frozen=True, slots=True)
class DriveOutputs:
    table: Path | None
    picture: Path | None
    dialect: Dialect
    coefficients: bool
    title: str | None

    @classmethod
    def of(cls, flags: Flags) -> Self:
        table, picture = (Path(flags[name]) if flags[name] else None for name in ("csv", "drive_plot"))
        return cls(table, picture, flags["dialect"], not flags["no_coefficients"], flags["group"])

    def claim(self, destinations: Destinations) -> None:
        if self.table:
            destinations.claim(self.table, "--csv")
        if self.picture:
            by_suffix(str(self.picture), {".png": "png", ".svg": "svg"}, "--drive-plot")
            destinations.claim(self.picture, "--drive-plot")

    def save(self, outcomes: Sequence[Outcome]) -> ExitCode:
        sections = [
            Section(
                o.name, o.status, o.result, o.error, str(o.file), o.job, o.chainage, o.metadata, o.request
            )
            for o in outcomes
        ]
        code = ExitCode.OK
        for path, render in ((self.table, self._table), (self.picture, self._picture)):
            if path is None:
                continue
            try:
                save(path, render(sections, path.suffix.lower()))
            except OSError as error:
                warn(cannot_write(path, error))
                code = ExitCode.TROUBLE
        return code

    def _table(self, sections: Iterable[Section], suffix: str) -> Iterator[bytes]:
        if suffix == ".xlsx":
            return sections_xlsx(sections, self.coefficients)
        return sections_csv(sections, self.dialect, self.coefficients)

    def _picture(self, sections: Iterable[Section], suffix: str) -> Iterator[bytes]:
        from app.pictures import draw_drive

        yield draw_drive(chart_of(sections), "svg" if suffix == ".svg" else "png", self.title)
