"""Analyse a site on its maps, and find out how far the answers can be trusted."""

from collections.abc import Sequence
from typing import Any

from cavitymap.models.options import SolverOptions
from cavitymap.models.summary import AnalysisSummary, NeighbourSummary, WallExtremes, WallSummary
from solver.checks.damage import judge_buildings
from solver.checks.inflow import drained_inflow
from solver.direct.for_stress import StressFit
from solver.elastic.boundary import unresolved
from solver.errors import SolverError
from solver.notes import Note
from solver.run import Run, Solution
from solver.site.analysis import Analysis
from solver.site.history import History
from solver.site.layout import Site
from solver.site.neighbours import fit_neighbours
from solver.site.notes import site_notes
from solver.site.stages import Construction
from solver.site.troughs import peck_curves
from solver.site.uncertainty import Errors, errors_beside, errors_of
from solver.site.wall_notes import WallReport, wall_notes
from solver.site.walls import uplift_on


def assess(
    site: Site, solution: Solution, best: StressFit, options: SolverOptions, run: Run
) -> tuple[Analysis, tuple[Note, ...]]:
    """`best` is the main outline's best fit for stress, which `solution` may or may not be."""
    fits = [best, *fit_neighbours(site, best, options, run)]
    for index, fit in enumerate(fits):
        if fit.repaired:
            failure = unresolved(site.profile_path(index))
            raise SolverError(failure.code, site.about(index, failure.message))
    solutions = [solution, *(fit.solution for fit in fits[1:])]
    history = History(Construction(site, [each.series for each in solutions], run.checkpoint))
    errors = _errors(history, fits, run)
    walls = [_wall_summary(history, index, each) for index, each in enumerate(errors)]
    maps = [
        opening.outline.to_map(each.series) for opening, each in zip(site.openings, solutions, strict=True)
    ]
    last, water, buildings = history.stages[-1], site.options.water, site.options.buildings
    inflow = None
    if water and water.permeability and site.water_level is not None:
        inflow = drained_inflow(site.main.outline, site.water_level, water.permeability, run)
    summary = AnalysisSummary(
        **dict(walls[0]),
        unit=site.unit,
        trough=last.trough,
        peck=last.peck,
        datum_distance=site.datum,
        water_level=site.water_level,
        inflow=inflow,
        neighbours=[
            NeighbourSummary.model_validate(
                dict(wall) | {"name": site.name(index), "map": maps[index].to_dict()}
            )
            for index, wall in enumerate(walls[1:], 1)
        ],
        stages=history.stages if site.reports_stages else [],
        buildings=judge_buildings(buildings, [*peck_curves(site, last.stage).values()]) if buildings else [],
    )
    notes: list[Note] = []
    for index, wall in enumerate(walls):
        notes += wall_notes(WallReport(site, history, index, wall, solutions[index], options))
    return Analysis._of(dict(summary), site, maps), (*notes, *site_notes(history.last, summary))


def _errors(history: History, fits: Sequence[StressFit], run: Run) -> list[Errors]:
    """A map that was fitted for shape, or kept short, adds its difference from the fit for stress."""
    construction, state = history.last.construction, history.last.state
    if construction.maps[0] is fits[0].solution.series:
        return [errors_of(construction, state, index, fit) for index, fit in enumerate(fits)]
    site = construction.site
    construction = Construction(site, [fit.solution.series for fit in fits], run.checkpoint)
    reference = construction.after(site.stages[-1])
    return [
        errors_of(construction, reference, index, fit).plus(
            errors_beside(state.walls[index], reference.walls[index])
        )
        for index, fit in enumerate(fits)
    ]


def _wall_summary(history: History, index: int, errors: Errors) -> WallSummary:
    state, last = history.last.state.walls[index], history.of_opening(index)[-1]
    extremes: dict[str, Any] = {name: getattr(last, name) for name in WallExtremes.model_fields}
    if last.lining:
        uncertainties = {"thrust_uncertainty": errors.thrust, "moment_uncertainty": errors.moment}
        extremes["lining"] = last.lining.model_copy(update=dict(history.verdict(index)) | uncertainties)
    return WallSummary(
        **extremes,
        stage=state.opening.stage,
        uncertainty=errors.hoop,
        sharp_corners=len(state.opening.outline.sharp_corners),
        uplift=uplift_on(state, history.last.construction.site.initial),
    )
