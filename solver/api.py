"""The solver's front door: check a request, fit its map, measure that map's error, and analyse the site.

The swarm is imported where it is used, so that the default method does not wait for it to load.
"""

import cmath
import math
import secrets
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from cavitymap.models.analysis import AnalysisOptions
from cavitymap.models.messages import option, setting
from cavitymap.models.options import USUAL_TERMS, SolverOptions
from cavitymap.models.profile import Profile
from cavitymap.models.requests import JobRequest
from solver.direct.fewest_terms import fit_fewest_terms
from solver.direct.fixed_terms import fit_fixed_terms
from solver.direct.for_stress import StressFit, fit_for_stress, fit_untraced
from solver.errors import InputError, SolverError
from solver.judge import judge
from solver.maps.conformality import is_conformal
from solver.maps.mapping import ConformalMap
from solver.outline import Outline, read_outline
from solver.outline.ground import no_surface
from solver.recent import RecentFits, memo_after, recalled
from solver.results import Result
from solver.run import Monitor, Run, Solution
from solver.site.analysis import Analysis
from solver.site.assess import assess
from solver.site.layout import Site
from solver.site.neighbours import read_neighbours
from solver.site.refusals import check_site
from solver.validation import validated


class _Request(NamedTuple):
    outline: Outline
    options: SolverOptions
    site: Site | None

    @property
    def for_stress(self) -> bool:
        if self.options.fit_for:
            return self.options.fit_for == "stress"
        wanted = bool(self.site) or self.outline.deep
        return wanted and self.options.method == "auto" and self.options.terms is None


def fit(
    points: ArrayLike | None = None,
    *,
    monitor: Monitor | None = None,
    threads: int = 1,
    recent: RecentFits | None = None,
    **fields: Any,
) -> Result:
    """Fit a checked conformal map to an outline, and analyse the site if that is asked for.

    Args:
        points: The outline as (x, y) rows with y up, or None if `fields` has a `shape`.
        monitor: Is called between steps with the new trace entries and the progress, and may raise to stop.
        threads: How many threads the swarm may use.
        recent: Lets a section that was fitted lately be used again.
        fields: A request's `profile` and `solver` fields, and its `analysis`. See `read_outline`,
            `SolverOptions` and `AnalysisOptions`.

    Returns:
        The map, its error, the notes and any analysis. Lengths are in the outline's own unit and coordinates,
        and all else is in kN and m.

    Raises:
        InputError: The input cannot be used.
        SolverError: No map was found, or the stresses could not be resolved.
    """
    started = time.perf_counter()
    request = _prepare(points, fields, recent)
    outline, options, site = request
    run = Run(outline, options.time_limit, monitor, started, recent)
    seed = secrets.randbits(32) if options.method == "pso" and options.seed is None else options.seed
    stress_fit, solution, result = run.reused(_fit_map, outline, options, request.for_stress, seed, threads)
    if site:
        best = _best_for_stress(stress_fit, outline, run)
        analysis, notes = assess(site, solution, best, options, run, memo_after(recent))
        # That the coefficients are real matters only to a reader who came for the map.
        notes = tuple(note for note in result.notes + notes if note.code != "symmetric")
        result = replace(result, notes=notes, analysis=analysis)
    result = replace(result, fit=replace(result.fit, seconds=run.seconds), trace=tuple(run.trace))
    run.report(1.0)
    return result


def check_request(points: ArrayLike | None = None, **fields: Any) -> Outline:
    """Raise the InputError that `fit` would, without fitting."""
    return _prepare(points, fields).outline


def screen_request(request: JobRequest) -> None:
    """Raise what `check_request` would, but without smoothing a scan that is plainly sound."""
    from solver.outline.screen import is_plainly_sound_scan

    # The swarm and an analysis have limits of their own, which depend on the smooth wall.
    if request.analysis or request.solver.method == "pso" or not is_plainly_sound_scan(request.profile):
        check_request(**request.keywords())


def read_openings(points: ArrayLike | None = None, **fields: Any) -> tuple[Outline, ...]:
    """The main outline and then each neighbour's, after the checks of `check_request`."""
    outline, _, site = _prepare(points, fields)
    return tuple(opening.outline for opening in site.openings) if site else (outline,)


def restore_analysis(result: Mapping[str, Any], points: ArrayLike | None = None, **fields: Any) -> Analysis:
    """The `analysis` of a result in its wire form, given what `fit` was given. Nothing is fitted again."""
    site = _prepare(points, fields).site
    if not (site and result.get("analysis")):
        raise InputError("no_analysis", "This result has no analysis. Fit again with one.", ("analysis",))
    maps = [result["map"], *(each["map"] for each in result["analysis"].get("neighbours", ()))]
    return Analysis._of(result["analysis"], site, [ConformalMap.from_dict(each) for each in maps])


def warm_up() -> None:
    """Compile every CPU kernel, or load it from the cache, so that no fit waits for one."""
    from solver.swarm.method import warm_up_swarm

    corners = [(0, -3), (2, -3), (2.2, -2), (0, -1.8)]
    ground = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3}
    fit(corners, half=False, tolerance=0.1)
    lining = {"thickness": 0.1, "youngs_modulus": 3e7, "poisson_ratio": 0.2, "concrete": {"strength": 30_000}}
    analysis = {"ground": ground, "lining": lining | {"interface": "bonded"}}
    fitted = fit(corners, half=False, max_terms=16, analysis=analysis).map
    # A symmetric outline, its twin and a scan have kernels of their own.
    circle = [cmath.rect(1, step * math.tau / 100) - 3j for step in range(100)]
    fit(circle, max_terms=16, analysis={"ground": ground, "neighbours": [{"offset": (9, 0)}]})
    read_outline(circle, scan=True)
    fitted.inverse(fitted.forward([-1.01 * fitted.alpha]))
    warm_up_swarm()


def _prepare(points: ArrayLike | None, fields: dict[str, Any], recent: RecentFits | None = None) -> _Request:
    profile = {name: fields.pop(name) for name in Profile.model_fields if name in fields}
    analysis = fields.pop("analysis", None)
    options = validated(SolverOptions, fields, "solver")
    loads = None if analysis is None else validated(AnalysisOptions, analysis, "analysis")
    outline = recalled(recent, _read_profile, points, profile)
    if loads and outline.deep:
        raise no_surface()
    if options.method == "pso":
        from solver.swarm.method import check_swarm

        check_swarm(outline, options)
    site = None
    if loads:
        is_placed_by_depth = any(profile.get(name) is not None for name in ("cover", "axis_depth"))
        site = Site.of(loads, [outline, *read_neighbours(outline, loads)], is_placed_by_depth)
        check_site(site)
    return _Request(outline, options, site)


def _read_profile(points: ArrayLike | None, profile: dict[str, Any]) -> Outline:
    return read_outline(points, **profile)


def _fit_map(
    outline: Outline, options: SolverOptions, for_stress: bool, seed: int | None, threads: int, run: Run
) -> tuple[StressFit | None, Solution, Result]:
    """Do all that does not depend on the analysis, so that a study can share it."""
    stress_fit = None
    if for_stress:
        tolerance = options.tolerance / outline.size if options.tolerance else None
        stress_fit = fit_for_stress(outline, options.terms, options.max_terms, tolerance, run)
    solution = stress_fit.solution if stress_fit else _fit_for_shape(outline, options, seed, threads, run)
    return stress_fit, solution, judge(solution, outline, options, seed, run)


def _fit_for_shape(
    outline: Outline, options: SolverOptions, seed: int | None, threads: int, run: Run
) -> Solution:
    if options.method == "pso":
        from solver.swarm.method import fit_by_swarm

        solution = fit_by_swarm(outline, options, run, seed or 0, threads)
    elif options.terms is None:
        tolerance = options.tolerance or outline.default_tolerance
        solution = fit_fewest_terms(outline, tolerance / outline.size, options.max_terms, run)
    else:
        solution = fit_fixed_terms(outline, options.terms, run)
    if not (solution.checked or is_conformal(solution.series)):
        run.report()
        raise SolverError(
            "not_conformal",
            "The best map found is not conformal: its wall has a loop or reaches the ground. "
            + setting("solver.method", "auto", capital=True)
            + ", or for the swarm keep "
            + option("solver.pso.polish", suggest=True)
            + " on or try another "
            + option("solver.seed")
            + ".",
        )
    return solution


def _best_for_stress(own: StressFit | None, outline: Outline, run: Run) -> StressFit:
    """The fit by which stresses are judged: the default one, unless the caller's own is as good."""
    if own and (
        own.solution.stop_reason in ("settled", "noise_limit") or own.solution.series.terms >= USUAL_TERMS
    ):
        return own
    return fit_untraced(outline, None, None, None, run)
