"""Analyse a map, and find out how far its hoop stress can be trusted by solving on a better one."""

import numpy as np

from cavitymap.models.messages import option, setting
from cavitymap.models.options import MAX_TERMS, SolverOptions
from solver.arrays import Reals
from solver.direct.for_stress import StressFit
from solver.elastic.analysis import Analysis
from solver.elastic.boundary import unresolved
from solver.elastic.lining import ConvergedRing, converge_ring
from solver.elastic.notes import analysis_notes
from solver.elastic.site import Site
from solver.elastic.state import ROUGH, SUMMARY, State
from solver.elastic.summary import summarise
from solver.maps.chain import Chain
from solver.maps.conformality import has_no_small_loop
from solver.maps.repair import make_conformal
from solver.maps.series import Series
from solver.notes import Note
from solver.outline.model import THIN_COVER
from solver.progress import FitReport
from solver.run import Run, Solution

# The ring's error falls at least fourfold with each doubling of its modes.
_RING_REMAINING_ERROR = 1 / 3
# A thin roof bends as a beam, whose stress goes inversely as the square of its thickness.
_ROOF_POWER = 2
# A wiggle changes hoop stress by twice its slope, and the worst one is steeper than the RMS.
_HOOP_PER_SLOPE = 3


def assess(
    site: Site, solution: Solution, best: StressFit, options: SolverOptions, fit: FitReport, run: Run
) -> tuple[Analysis, tuple[Note, ...]]:
    """`best` is the outline's best fit for stress, which `solution` may or may not be."""
    if best.repaired:
        raise unresolved()
    state, lined = _solved(site, best.solution.series, run)
    uncertainty = _own_error(state, lined, best)
    if solution is not best.solution:
        reference = state
        state, lined = _solved(site, solution.series, run)
        uncertainty += float(max(_differences(state, reference).max(), _differences(reference, state).max()))
    summary = summarise(state, uncertainty)
    notes = (*analysis_notes(state, summary, fit, _cure(solution, options)), *(lined.notes if lined else ()))
    return Analysis._of(dict(summary), site, site.outline.to_map(solution.series), state.ring), notes


def _cure(solution: Solution, options: SolverOptions) -> str:
    """How to lower the uncertainty."""
    if options.method == "pso":
        return "The swarm fits for shape. For stress, " + setting("solver.method", "auto") + "."
    if options.terms is not None:
        return "The series is too short, or ripples. For stress, leave " + option("solver.terms") + " unset."
    if not solution.for_stress:
        return "This map was fitted for shape. " + setting("solver.fit_for", "stress", capital=True) + "."
    if solution.stop_reason == "max_terms":
        more = option("solver.max_terms", suggest=min(4 * options.max_terms, MAX_TERMS))
        cure = " Raise " + more + "." if options.max_terms < MAX_TERMS else ""
        return "The wall bends tightly or has slight kinks, or the cover is thin for the span." + cure
    if solution.stop_reason == "noise_limit":
        return "The outline's roughness hides its finer shape. Give it with more digits, or as arcs."
    return "It is most uncertain under thin cover, behind a flexible lining, and on a noisy survey."


def _solved(site: Site, series: Series, run: Run) -> tuple[State, ConvergedRing | None]:
    run.checkpoint()
    lining = site.options.lining
    lined = converge_ring(site, series, lining, run.checkpoint) if lining else None
    return State.solve(site, series, lined.ring if lined else None, SUMMARY), lined


def _own_error(state: State, lined: ConvergedRing | None, best: StressFit) -> float:
    """Of a fit for stress: from its n, the ring's modes, a thin roof's thickness and a survey's noise."""
    site = state.site
    longer = best.finer if has_no_small_loop(best.finer) else make_conformal(best.finer)
    errors = best.to_come * _differences(state, State.solve(site, longer, state.ring, ROUGH))
    if lined:
        coarser = State.solve(site, state.boundary.series, lined.coarser, ROUGH)
        errors += _RING_REMAINING_ERROR * _differences(state, coarser)
    clear = state.clearance >= 0
    z, hoop = state.z[clear], state.hoop[clear]
    if site.outline.curve.top > -THIN_COVER:
        missed = site.outline.curve.nearest(z)[1] / -z.imag * (z.imag > -THIN_COVER)
        errors = np.maximum(errors, _ROOF_POWER * missed * np.abs(hoop))
    return float(errors.max() + _HOOP_PER_SLOPE * site.outline.slope_error * np.abs(hoop).max())


def _differences(state: State, other: State) -> Reals:
    """Between hoop stress on one wall, clear of corners, and at the nearest places of another."""
    clear = state.clearance >= 0
    places = Chain.through(other.z).nearest(state.z[clear])[0]
    there = np.interp(places, np.arange(len(other.z) + 1), np.append(other.hoop, other.hoop[0]))
    return np.asarray(np.abs(state.hoop[clear] - there))
