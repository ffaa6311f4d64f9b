"""The solver's front door: check a request, run its method, and judge the result."""

import secrets
import time
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError

from cavitymap.models.options import SolverOptions
from solver.direct.fewest_terms import fit_fewest_terms
from solver.direct.fixed_terms import fit_fixed_terms
from solver.errors import InputError, SolverError
from solver.maps.conformality import is_conformal
from solver.maps.distance import Gap, measure_gap
from solver.maps.wall import Wall
from solver.outline import Outline, read_outline
from solver.results import Correspondence, FitReport, Note, Result
from solver.run import Monitor, Run, Solution

_PROFILE_FIELDS = (
    "bulges",
    "half",
    "join",
    "ground_level",
    "cover",
    "scan",
    "detail",
    "unit",
    "fillet",
    "strict",
)


def fit(points: ArrayLike, *, monitor: Monitor | None = None, threads: int = 1, **fields: Any) -> Result:
    """Fit a checked conformal map to an outline of (x, y) points.

    `fields` are a request's `profile` and `solver` fields: see `read_outline` and `SolverOptions`.
    `monitor(new_trace_entries, progress)` is called between steps, and may raise to stop the fit.
    `threads` is for the swarm. Raises InputError for bad input, and SolverError if no map is found.
    """
    started = time.perf_counter()
    outline, options = _prepare(points, fields)
    run = Run(outline, options.time_limit, monitor, started)
    tolerance = options.tolerance or outline.default_tolerance
    seed = options.seed
    if options.method == "pso":
        from solver.swarm.method import fit_by_swarm

        seed = secrets.randbits(32) if seed is None else seed
        solution = fit_by_swarm(outline, options, run, seed, threads)
    elif options.terms is None:
        solution = fit_fewest_terms(outline, tolerance / outline.size, options.max_terms, run)
    else:
        solution = fit_fixed_terms(outline, options.terms, run)
    if not (solution.checked or is_conformal(solution.series)):
        run.report()
        raise SolverError(
            "not_conformal",
            "The best map found is not conformal: its wall has a loop or reaches the ground. "
            'Use method "auto", or for the swarm keep polish on or try another seed.',
        )
    return _judge(solution, outline, options, tolerance, seed, run)


def check_request(points: ArrayLike, **fields: Any) -> Outline:
    """Raise the InputError that `fit` would, without fitting."""
    return _prepare(points, fields)[0]


def warm_up() -> None:
    """Compile every CPU kernel, or load it from the cache, so that no fit waits for one."""
    from solver.swarm.method import warm_up_swarm

    fitted = fit([(0, -3), (2, -3), (2.2, -2), (0, -1.8)], half=False, tolerance=0.1).map
    fitted.inverse(fitted.forward([-0.9]))
    warm_up_swarm()


def _prepare(points: ArrayLike, fields: dict[str, Any]) -> tuple[Outline, SolverOptions]:
    profile = {name: fields.pop(name) for name in _PROFILE_FIELDS if name in fields}
    fields.pop("analysis", None)
    try:
        options = SolverOptions(**fields)
    except ValidationError as error:
        first = error.errors()[0]
        path = ("solver", *first["loc"])
        raise InputError("bad_option", f"{'.'.join(map(str, path))}: {first['msg']}", path) from None
    outline = read_outline(points, **profile)
    if options.method == "pso":
        from solver.swarm.method import check_swarm

        check_swarm(outline, options)
    return outline, options


def _judge(
    solution: Solution, outline: Outline, options: SolverOptions, tolerance: float, seed: int | None, run: Run
) -> Result:
    series, size = solution.series, outline.size
    wall = Wall(series)
    gap = measure_gap(wall, outline)
    theta, residual = wall.locate(outline.given)
    used = residual[outline.kept]
    squares = float(used @ used)
    run.record("check", squares, series.terms, max_error=gap.largest)
    run.report(1.0)

    notes = outline.notes + solution.notes
    met = gap.largest <= tolerance / size
    if not met:
        notes += (_missed(gap, outline, options, tolerance),)
    report = FitReport(
        conformal=True,
        max_error=gap.largest * size,
        rms_error=gap.rms * size,
        worst_point=outline.to_caller(gap.worst_point),
        tolerance=tolerance,
        tolerance_met=met,
        lg_penalty=run.trace[-1].lg_penalty,
        method=options.method,
        stop_reason=solution.stop_reason,
        iterations=len(run.trace) - 1,
        seconds=run.seconds,
        seed=seed,
    )
    # The invert reads 0 even where rounding puts it just short of 2π.
    theta = np.maximum((theta + 1e-9) % (2 * np.pi) - 1e-9, 0)
    return Result(
        outline.to_map(series), report, notes, Correspondence(theta, residual * size), tuple(run.trace)
    )


def _missed(gap: Gap, outline: Outline, options: SolverOptions, tolerance: float) -> Note:
    curve = outline.curve
    station = curve.arc_length(curve.nearest(np.array([gap.worst_point]))[0][0])
    reach = max(2 * gap.largest, 1e-3)
    before, here, after = curve.at(np.array([station - reach, station, station + reach]))
    searched = options.method == "auto" and options.terms is None
    cure = "Raise max_terms or the tolerance." if searched else "Raise terms, or let method auto choose them."
    if np.angle((after - here) * np.conj(here - before)) < -0.5:
        cure += (
            " The rock points sharply into the cavity there, which no series follows closely: a fillet helps."
        )
    x, y = outline.to_caller(gap.worst_point)
    return Note(
        "tolerance_missed",
        f"The error is {gap.largest * outline.size:.3g} near ({x:.8g}, {y:.8g}), "
        f"above the tolerance of {tolerance:.3g}. {cure}",
        "warning",
    )
