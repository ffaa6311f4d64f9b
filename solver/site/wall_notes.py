"""What the reader must be told about one opening."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cavitymap.answers.numbers import counted
from cavitymap.models.messages import option, setting
from cavitymap.models.options import MAX_TERMS, SolverOptions
from cavitymap.models.summary import WallSummary
from solver.elastic.opening import Opening
from solver.notes import Note
from solver.outline import Outline
from solver.outline.clearance import CORNER_RADIUS
from solver.outline.listing import rounded
from solver.outline.model import MOST_SMOOTHING
from solver.run import Solution
from solver.site.history import History
from solver.site.input_warnings import wall_input_warnings
from solver.site.layout import Site
from solver.site.neighbours import neighbour_notes
from solver.site.peaks import is_at_a_corners_gap
from solver.site.uncertainty import LARGE_UNCERTAINTY, relative_uncertainty

# A lining thicker than this share of the cavity's lesser width is no thin ring.
_THICK_LINING = 0.12
# A ring that pulls on the ground along this percentage of the wall would part from it.
_REAL_PULL = 10
# The fillet that is offered is this share of the size, where the corners leave room for it.
_USUAL_FILLET = 0.05


class WallReport(NamedTuple):
    """One opening, with its summary and the fit of its map."""

    site: Site
    history: History
    number: int
    summary: WallSummary
    solution: Solution
    options: SolverOptions

    @property
    def opening(self) -> Opening:
        return self.site.openings[self.number]

    @property
    def path(self) -> str:
        return self.site.wall_path(self.number)


def wall_notes(report: WallReport) -> Iterator[Note]:
    """The notes on one opening, with its name if there are others. The verdict warns of failed checks."""
    site, index, opening = report.site, report.number, report.opening
    if index:
        yield from neighbour_notes(site, index, report.solution)
    ground = _on_volume_loss(report) if opening.volume_loss else _on_stress(report)
    for note in (*wall_input_warnings(site, index), *_on_lining(report), *ground):
        yield Note(note.code, site.about(index, note.message), note.level)


def _on_stress(report: WallReport) -> Iterator[Note]:
    summary, uncertainty = report.summary, report.summary.uncertainty or 0
    peaks = [abs(peak.value) for peak in (summary.max_compression, summary.max_tension) if peak]
    if peaks and uncertainty > LARGE_UNCERTAINTY * max(peaks):
        message = (
            f"Hoop stress may be out by {uncertainty:.3g} kPa, which is "
            f"{uncertainty / max(peaks):.0%} of its peak. "
        )
        if (lining := report.opening.lining) and lining.interface in ("slip", "gap"):
            # Only a strength factor rests on the ground's stress behind a lining.
            cause = "A ring that slides presses hard on a few places. Its own forces are far more certain."
            yield Note("stress_uncertain", message + cause, "warning" if summary.strength else "info")
        else:
            yield Note("stress_uncertain", message + _cure(report), "warning")
    yield from _on_elasticity(report)
    if summary.sharp_corners:
        yield _on_corners(report)


def _on_elasticity(report: WallReport) -> Iterator[Note]:
    """Say where real ground would not behave as the elastic model does."""
    site, summary, stages = report.site, report.summary, report.history.of_opening(report.number)
    overstressed = max(each.strength.overstressed_percent if each.strength else 0 for each in stages)
    if overstressed and report.opening.lining:
        is_at_the_end = summary.strength and summary.strength.overstressed_percent == overstressed
        message = (
            f"{overstressed:.3g}% of the wall is stressed beyond the ground's strength"
            f"{'' if is_at_the_end else ' at an earlier stage'}. Elasticity does not hold there: the ground "
            "will move more, and may load the lining more."
        )
        yield Note("overstressed", message, "warning")
    if strain := report.history.most_strained[report.number]:
        message = (
            f"The elastic shear strain at the wall is {strain:.1%}, which no ground bears without yielding. "
            "Give the ground's "
            + option("analysis.ground.strength.cohesion")
            + " and "
            + option("analysis.ground.strength.friction_angle")
            + " to see where it fails, or check its "
            + option("analysis.ground.youngs_modulus")
            + "."
        )
        yield Note("strain_beyond_any_ground", message, "warning")
    if report.opening.is_bare and site.is_under_water(report.opening):
        message = (
            "The bare wall is under water, and is analysed in total stress. Seepage forces are "
            "left out, and they make a wall less stable than is shown."
        )
        yield Note("seepage_left_out", message, "warning")
    if summary.greenfield_settlement is not None:
        added = "forces added to its lining" if report.opening.lining else "stresses added to its wall"
        message = (
            f"By Peck's curves, the later tunnels lower it by {summary.greenfield_settlement:.3g} "
            f"{site.unit}. The {added} come from the elastic movement, which is usually smaller and "
            "smoother, so they may be too low."
        )
        yield Note("elastic_movement_low", message, "warning")


def _on_corners(report: WallReport) -> Note:
    summary, outline = report.summary, report.opening.outline
    radius = _fillet_for(outline)
    fillet = f"{report.site.profile_path(report.number)}.fillet"
    corners = counted(summary.sharp_corners, "corner")
    left_out = (
        "Stress is infinite at a sharp corner, so its peaks and uncertainty leave out the wall within "
        f"{CORNER_RADIUS * outline.size:.3g} {report.site.unit} of {corners}. "
    )
    peaks = {
        "lowest strength factor": summary.strength.lowest_factor if summary.strength else None,
        "greatest compression": summary.max_compression,
        "greatest tension": summary.max_tension,
    }
    if at_a_gap := [
        name for name, peak in peaks.items() if peak and is_at_a_corners_gap(report.opening, peak)
    ]:
        message = (
            f"That gap sets the {' and the '.join(at_a_gap)}, so a real, rounded corner may be worse than is "
            "shown. Give the corners their true radius: for example, "
        )
        return Note("corners_left_out", left_out + message + setting(fillet, radius) + ".", "warning")
    return Note(
        "corners_left_out",
        left_out + "To include them, round them with " + option(fillet, suggest=radius) + ".",
    )


def _fillet_for(outline: Outline) -> float:
    """A round radius in the caller's unit, for which every leg between two corners is long enough."""
    curve = outline.curve
    stations = np.sort(curve.arc_length(curve.nearest(outline.sharp_corners)[0]))
    legs = [end - start for start, end in pairwise([*stations.tolist(), stations[0] + curve.length])]
    # A fillet of unit radius cuts this much from each leg of its corner.
    cuts = [math.tan(abs(turn) / 2) for turn in curve.bend(stations, min(min(legs) / 4, 0.01)).tolist()]
    room = 0.8 * min(
        leg / (sum(ends) + 1e-9) for leg, ends in zip(legs, pairwise([*cuts, cuts[0]]), strict=True)
    )
    radius = min(_USUAL_FILLET * 1.001, room) * outline.size
    step = 10.0 ** math.floor(math.log10(radius))
    return float(f"{radius // step * step:.1g}")


def _cure(report: WallReport) -> str:
    """How to lower the uncertainty."""
    solution, options = report.solution, report.options
    if not report.number and options.method == "pso":
        return "The swarm fits for shape. For stress, " + setting("solver.method", "auto") + "."
    if not report.number and options.terms is not None:
        return "The series is too short, or ripples. For stress, leave " + option("solver.terms") + " unset."
    if not solution.for_stress:
        return "This map was fitted for shape. " + setting("solver.fit_for", "stress", capital=True) + "."
    outline, profile = report.opening.outline, report.site.profile_path(report.number)
    if outline.smoothing and 2 * outline.smoothing < MOST_SMOOTHING:
        size = outline.smoothing * outline.size
        cause = f"The scan is too noisy or rough to give stress at a detail of {size:.2g}. "
        return cause + "For a coarser answer, " + setting(f"{profile}.smoothing", rounded(2 * size, 2)) + "."
    if solution.stop_reason == "max_terms":
        more = option("solver.max_terms", suggest=min(4 * solution.series.terms, MAX_TERMS))
        cure = " Raise " + more + "." if solution.series.terms < MAX_TERMS else ""
        return "The wall bends tightly or has slight kinks, or the cover is thin for the span." + cure
    if solution.stop_reason == "noise_limit":
        return (
            "The outline's roughness hides its finer shape. Give it with more digits or as arcs, or if it "
            "is a survey, " + setting(f"{profile}.scan", True) + "."
        )
    return "It is most uncertain in a thin roof or pillar, behind a flexible lining, and on a noisy survey."


def _on_lining(report: WallReport) -> Iterator[Note]:
    opening, forces, path = report.opening, report.summary.lining, f"{report.path}.lining"
    if not ((lining := opening.lining) and forces):
        return
    if (share := lining.thickness / opening.outline.size / opening.least_width) > _THICK_LINING:
        message = (
            f"The lining's thickness is {share:.0%} of the cavity's width or height. It is treated as a thin "
            "ring, so its forces are rough."
        )
        yield Note("lining_thick", message, "warning")
    if relative_uncertainty(report.summary, opening) > LARGE_UNCERTAINTY:
        errors = forces.thrust_uncertainty, forces.moment_uncertainty
        message = f"The lining's forces may be out by {errors[0]:.3g} kN/m and {errors[1]:.3g} kNm/m. "
        if report.summary.sharp_corners and report.solution.for_stress and report.options.terms is None:
            fillet = f"{report.site.profile_path(report.number)}.fillet"
            cure: str = (
                "Round its sharp corners: for example, " + setting(fillet, _fillet_for(opening.outline)) + "."
            )
        else:
            cure = _cure(report)
        yield Note("lining_uncertain", message + cure, "warning")
    others = report.site.dug_with(report.number)
    # Two linings need the warning only once between them.
    if (
        lining.concrete
        and others
        and not any(each < report.number and report.site.sections[each] for each in others)
    ):
        later = report.site.path(max(report.number, *others))
        message = (
            f"It shares stage {opening.stage} with "
            f"{' and '.join(map(report.site.name_in_a_sentence, others))}, so it is lined only once both are "
            "dug. If it is lined first, as is usual, it takes far more load. To try that, "
        )
        yield Note("lined_together", message + setting(f"{later}.stage", opening.stage + 1) + ".", "warning")
    if lining.interface != "gap" and (pulled := report.history.most_pulled[report.number]) >= _REAL_PULL:
        message = (
            f"The lining pulls on the ground along {pulled:.0f}% of the wall. Unless it is anchored it will "
            "part from the ground there, and its forces may be far greater. To let it, "
        )
        message += setting(f"{path}.interface", "gap") + "."
        if lining.concrete and not lining.interface:
            yield Note("lining_pulls", message + " The verdict has already tried that.")
        else:
            yield Note("lining_pulls", message, "warning")


def _on_volume_loss(report: WallReport) -> Iterator[Note]:
    opening, loss = report.opening, report.opening.volume_loss
    assert loss
    curve, size = opening.outline.curve, opening.outline.size
    # Peck's curve holds the lost area in this width times its greatest settlement.
    trough = np.sqrt(2 * np.pi) * loss.trough_width * -opening.centroid.imag
    if opening.stage and (span := curve.right - curve.left) > trough:
        roof = loss.percent / 100 * curve.area / span
        message = (
            f"The section is too wide and shallow for Peck's curve, which takes it for a point. That curve "
            f"settles by {roof * span / trough * size:.3g} {opening.unit}, but the whole loss would lower "
            f"the roof by only {roof * size:.3g} {opening.unit} on average. Expect a wider, flatter trough."
        )
        yield Note("peck_too_shallow", message, "warning")
    if report.site.is_elastic:
        yield Note(
            "wall_stress_imposed",
            "Under volume loss, the stress at the wall is only what it would take to force that movement on "
            "elastic ground. It is not the ground's real state, so judge no strength or lining by it.",
        )
