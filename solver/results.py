"""What a fit returns. Attributes carry their wire names, and lengths are in the caller's units."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Literal

from solver.arrays import Reals
from solver.maps.mapping import ConformalMap

if TYPE_CHECKING:
    from solver.elastic.analysis import Analysis


@dataclass(frozen=True, slots=True)
class Note:
    """A decision taken on the caller's behalf, or a warning."""

    code: str
    message: str
    level: Literal["info", "warning"] = "info"


@dataclass(frozen=True, slots=True)
class TraceEntry:
    """One step of a fit. `snapshot` is the best map so far, on occasional entries of a swarm."""

    iteration: int
    stage: str
    lg_penalty: float
    seconds: float
    terms: int
    max_error: float | None = None
    snapshot: ConformalMap | None = None

    def to_dict(self) -> dict[str, Any]:
        return {
            "iteration": self.iteration,
            "stage": self.stage,
            "lg_penalty": self.lg_penalty,
            "seconds": self.seconds,
            "terms": self.terms,
            "max_error": self.max_error,
            "snapshot": self.snapshot.to_dict() if self.snapshot else None,
        }


@dataclass(frozen=True, slots=True)
class FitReport:
    """How well the map fits, and how it was found."""

    conformal: bool
    max_error: float
    rms_error: float
    worst_point: tuple[float, float]
    tolerance: float
    tolerance_met: bool
    lg_penalty: float
    method: str
    stop_reason: str
    iterations: int
    seconds: float
    seed: int | None


@dataclass(frozen=True, slots=True, eq=False)
class Correspondence:
    """For each input point, in the order given: θ of the nearest wall point, and the distance to it."""

    theta: Reals
    residual: Reals


@dataclass(frozen=True, slots=True)
class SectionSize:
    """The depth of the crown, the cavity's area, and the larger side of its bounding box."""

    cover: float
    area: float
    size: float


@dataclass(frozen=True, slots=True, eq=False)
class Result:
    """A conformal map with the evidence for it."""

    map: ConformalMap
    fit: FitReport
    notes: tuple[Note, ...]
    correspondence: Correspondence
    trace: tuple[TraceEntry, ...]
    analysis: "Analysis | None" = None
    section: SectionSize | None = None

    def to_dict(self) -> dict[str, Any]:
        """The `result` object of a job. The trace and the correspondence have routes of their own."""
        return {
            "map": self.map.to_dict(),
            "fit": asdict(self.fit) | {"worst_point": list(self.fit.worst_point)},
            "notes": [asdict(note) for note in self.notes],
            "analysis": self.analysis.to_dict() if self.analysis else None,
            "section": asdict(self.section) if self.section else None,
        }
