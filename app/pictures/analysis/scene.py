"""What a picture shows: one opening of a site, after one stage."""

from dataclasses import dataclass
from functools import cached_property

from app.pictures.analysis.wall import FieldColumns
from cavitymap.answers import MOVEMENT_UNITS, Kind, Unit, WireResult, kind_of, part_of
from cavitymap.models.summary import AnalysisSummary
from cavitymap.models.verdicts import Check
from solver import Analysis, SiteOpening

WALL_POINTS = 720


@dataclass(frozen=True)
class Scene:
    """The opening numbered `index`, after `stage`. A `stage` of None means the end."""

    analysis: Analysis
    index: int = 0
    stage: int | None = None

    @cached_property
    def whole(self) -> WireResult:
        """As much of the wire result as an analysis holds."""
        return {"map": self.analysis.map.to_dict(), "analysis": self.analysis.to_dict(), "notes": []}

    @cached_property
    def result(self) -> WireResult:
        return part_of(self.whole, self.index, self.stage)

    @cached_property
    def summary(self) -> AnalysisSummary:
        """The summary, with this opening and stage in place of the main opening and the end."""
        return AnalysisSummary.model_validate(self.result["analysis"])

    @cached_property
    def openings(self) -> tuple[SiteOpening, ...]:
        return self.analysis.openings

    @property
    def opening(self) -> SiteOpening:
        return self.openings[self.index]

    @cached_property
    def wall(self) -> FieldColumns:
        return self.analysis.wall(WALL_POINTS, opening=self.index, stage=self.stage)

    @property
    def kind(self) -> Kind:
        return kind_of(self.result)

    @property
    def is_elastic(self) -> bool:
        """Without a ground there are only Peck's curves, and no stress or movement of a wall."""
        return self.analysis.options.ground is not None

    @property
    def bending_check(self) -> Check | None:
        """The verdict's for this opening. A result that an earlier release stored has none."""
        checks = self.analysis.verdict.checks if self.analysis.verdict else []
        return next((each for each in checks if (each.kind, each.opening) == ("bending", self.index)), None)

    @property
    def unit(self) -> str:
        return self.analysis.unit

    @property
    def movement_unit(self) -> Unit:
        return MOVEMENT_UNITS[self.unit]

    @property
    def ground(self) -> float:
        return self.analysis.map.origin[1]

    @property
    def dug(self) -> list[SiteOpening]:
        return [each for each in self.openings if self.has_reached(each.stage)]

    def has_reached(self, stage: int) -> bool:
        return self.stage is None or stage <= self.stage
