"""Every file that can be made from one job, by its name. The API and the command line both write them here.

To add an export, write its function and list it in `EXPORTS`. Then give it a route and a flag, which only
pass on its name and its options. The pictures are imported where they are drawn, since Matplotlib is slow
to load.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache, partial
from typing import Any, Literal

import numpy as np

import solver
from app.formats import exports
from app.formats.exports import Dialect
from app.formats.grid import DEFAULT_RAYS, DEFAULT_RINGS
from cavitymap.models import JobRequest
from cavitymap.models.pictures import Format, Layout
from solver.arrays import Reals
from solver.site.analysis import give_solution

DEFAULT_WALL_POINTS, DEFAULT_SURFACE_POINTS = 360, 401


@dataclass(frozen=True)
class JobContents:
    """What a job's files are made from. `result` and `trace` are in their wire forms.

    A stored job has its `id`, and its request as JSON that is parsed only where it is needed. A job that was
    solved in this process has `solved` instead, so that nothing is computed twice. For the same reason a
    server gives a stored site the `solution` that one of its helpers found.
    """

    # A job that has succeeded never changes, so its id alone tells it from another.
    id: str | None
    name: str | None = field(compare=False)
    result: Mapping[str, Any] = field(compare=False)
    sent: JobRequest | bytes = field(default=b"", compare=False)
    trace: Sequence[Mapping[str, Any]] = field(default=(), compare=False)
    finished_at: datetime | None = field(default=None, compare=False)
    solved: solver.Result | None = field(default=None, compare=False)
    solution: bytes | None = field(default=None, compare=False)

    def request(self) -> JobRequest:
        return self.sent if isinstance(self.sent, JobRequest) else JobRequest.model_validate_json(self.sent)

    def map(self) -> solver.ConformalMap:
        return solver.ConformalMap.from_dict(self.result["map"])

    def outline(self) -> solver.Outline:
        own = self.solved.outline if self.solved else None
        return own or solver.read_outline(**self.request().profile.keywords())

    def analysis(self) -> solver.Analysis:
        if self.solved and self.solved.analysis:
            return self.solved.analysis
        analysis = _restored_analysis(self)
        if self.solution:
            give_solution(analysis, self.solution)
        return analysis

    @property
    def is_deep(self) -> bool:
        return self.result.get("deep_map") is not None


# An analysis keeps its samples, and callers tend to ask for the wall, the surface and the ground in a row.
# A large site's samples take hundreds of megabytes, so only one is kept.
@lru_cache(maxsize=1)
def _restored_analysis(job: JobContents) -> solver.Analysis:
    return solver.restore_analysis(job.result, **job.request().keywords())


@dataclass(frozen=True)
class Export:
    """`write` takes the job's contents, and then options that are named as the route's query parameters.

    `needs` is the least that the job must have: any job has a trace, and one that succeeded has a map.
    `reads` names the parts besides the result that must be fetched for it. It `has_fields` if it reads the
    stresses or movements of any analysis that the job has.
    """

    write: Callable[..., bytes]
    needs: Literal["trace", "map", "analysis"] = "map"
    reads: tuple[Literal["request", "trace"], ...] = ()
    has_fields: bool = False

    @property
    def options(self) -> list[str]:
        return [*inspect.signature(self.write).parameters][1:]


def wall_columns(
    job: JobContents, points: int = DEFAULT_WALL_POINTS, opening: int | None = None, stage: int | None = None
) -> Mapping[str, Reals]:
    return job.analysis().wall(points, opening=opening or 0, stage=stage)


def surface_columns(
    job: JobContents,
    points: int = DEFAULT_SURFACE_POINTS,
    stage: int | None = None,
    x_min: float | None = None,
    x_max: float | None = None,
) -> Mapping[str, Reals]:
    """Without both ends, the range covers the trough."""
    if x_min is None or x_max is None:
        return job.analysis().surface(points=points, stage=stage)
    columns = job.analysis().surface(np.linspace(x_min, x_max, points), stage=stage)
    too_far = "The range ends too far from the cavity for any movement to be computed. Shorten it."
    # Without a ground, the elastic columns are empty throughout.
    moved = columns["uy" if job.result["analysis"]["trough"] else "peck_uy"]
    if np.isnan(moved[0]):
        raise solver.InputError("greater_than", too_far, ("x_min",))
    if np.isnan(moved[-1]):
        raise solver.InputError("less_than", too_far, ("x_max",))
    return columns


def _coefficients_csv(job: JobContents, dialect: Dialect = "comma") -> bytes:
    return exports.coefficients_csv(exports.map_to_export(job.result), dialect)


def _coefficients_json(job: JobContents) -> bytes:
    return exports.coefficients_json(exports.map_to_export(job.result))


def _trace_csv(job: JobContents, dialect: Dialect = "comma") -> bytes:
    return b"".join(exports.trace_csv([job.trace], dialect))


def _trace_json(job: JobContents) -> bytes:
    return b"".join(exports.trace_json([job.trace]))


def _wall_csv(job: JobContents, points: int | None = None, dialect: Dialect = "comma") -> bytes:
    return exports.wall_csv(job.map(), points, dialect, job.is_deep)


def _wall_dxf(job: JobContents, points: int | None = None) -> bytes:
    return exports.wall_dxf(job.map(), points, job.is_deep)


def _grid_csv(
    job: JobContents, rings: int = DEFAULT_RINGS, rays: int = DEFAULT_RAYS, dialect: Dialect = "comma"
) -> bytes:
    return exports.grid_csv(job.map(), rings, rays, dialect, job.is_deep)


def _grid_dxf(job: JobContents, rings: int = DEFAULT_RINGS, rays: int = DEFAULT_RAYS) -> bytes:
    return exports.grid_dxf(job.map(), rings, rays, job.is_deep)


def _python_function(job: JobContents) -> bytes:
    return exports.python_function(exports.map_to_export(job.result), job.name)


def _matlab_function(job: JobContents, function: str) -> bytes:
    return exports.matlab_function(exports.map_to_export(job.result), job.name, function)


def _wall_field(
    job: JobContents,
    points: int = DEFAULT_WALL_POINTS,
    opening: int | None = None,
    stage: int | None = None,
    dialect: Dialect = "comma",
) -> bytes:
    return exports.field_csv(wall_columns(job, points, opening, stage), dialect)


def _surface_field(
    job: JobContents,
    points: int = DEFAULT_SURFACE_POINTS,
    stage: int | None = None,
    x_min: float | None = None,
    x_max: float | None = None,
    dialect: Dialect = "comma",
) -> bytes:
    return exports.field_csv(surface_columns(job, points, stage, x_min, x_max), dialect)


def _fit_picture(format: Format, job: JobContents, layout: Layout = "wide") -> bytes:
    from app.pictures import draw_fit

    return draw_fit(job.result, job.outline(), job.trace, format, job.name, layout)


def _analysis_picture(
    format: Format,
    job: JobContents,
    layout: Layout = "wide",
    opening: int | None = None,
    stage: int | None = None,
) -> bytes:
    from app.pictures import draw_analysis

    warnings = [note["message"] for note in job.result["notes"] if note["level"] == "warning"]
    return draw_analysis(job.analysis(), format, job.name, layout, warnings, opening, stage)


def _calculation_sheet(job: JobContents) -> bytes:
    from app.pictures.calculation.contents import draw_calculation_sheet

    analysis = job.analysis() if job.result.get("analysis") else None
    return draw_calculation_sheet(
        job.request(), job.result, job.trace, job=job.id, solved_at=job.finished_at, analysis=analysis
    )


EXPORTS = {
    "trace.csv": Export(_trace_csv, "trace", ("trace",)),
    "trace.json": Export(_trace_json, "trace", ("trace",)),
    "coefficients.csv": Export(_coefficients_csv),
    "coefficients.json": Export(_coefficients_json),
    "wall.csv": Export(_wall_csv),
    "wall.dxf": Export(_wall_dxf),
    "grid.csv": Export(_grid_csv),
    "grid.dxf": Export(_grid_dxf),
    "map.py": Export(_python_function),
    "map.m": Export(_matlab_function),
    "plot.svg": Export(partial(_fit_picture, "svg"), "map", ("request", "trace")),
    "plot.png": Export(partial(_fit_picture, "png"), "map", ("request", "trace")),
    "report.pdf": Export(_calculation_sheet, "map", ("request", "trace"), has_fields=True),
    "field/wall.csv": Export(_wall_field, "analysis", ("request",), has_fields=True),
    "field/surface.csv": Export(_surface_field, "analysis", ("request",), has_fields=True),
    "analysis.svg": Export(partial(_analysis_picture, "svg"), "analysis", ("request",), has_fields=True),
    "analysis.png": Export(partial(_analysis_picture, "png"), "analysis", ("request",), has_fields=True),
}
