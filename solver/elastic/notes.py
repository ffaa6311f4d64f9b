"""What the reader of an analysis must be told."""

from collections.abc import Iterator

import numpy as np

from cavitymap.models.messages import offer, option
from cavitymap.models.summary import AnalysisSummary
from solver.elastic.site import Site
from solver.elastic.state import State
from solver.notes import Note
from solver.outline.clearance import CORNER_RADIUS
from solver.progress import FitReport

# Of the peak hoop stress.
_LARGE_UNCERTAINTY = 0.05
# Of the cavity's size.
_LARGE_DISPLACEMENT = 0.1
# Of the cavity's lesser width.
_THICK_LINING = 0.12
# In kPa: softer than mud, stiffer than any rock, and softer than any lining.
_SOFTEST_GROUND, _STIFFEST_GROUND, _SOFTEST_LINING = 500, 2e8, 5e5
# In percent. A loss of 1% that was given as 0.01 is below it.
_LEAST_LIKELY_LOSS = 0.05
_KPA = "It is in kPa: 100 MPa is 100000, and 30 GPa is 30000000."


def analysis_notes(state: State, summary: AnalysisSummary, fit: FitReport, cure: str) -> Iterator[Note]:
    """`cure` says how to lower the uncertainty."""
    site = state.site
    yield from _on_moduli(state)
    yield from _on_loads(site)
    peaks = [abs(peak.value) for peak in (summary.max_compression, summary.max_tension) if peak]
    if peaks and summary.uncertainty > _LARGE_UNCERTAINTY * max(peaks):
        yield Note(
            "stress_uncertain",
            f"Hoop stress may be out by {summary.uncertainty:.3g} kPa, which is "
            f"{summary.uncertainty / max(peaks):.0%} of its peak. " + cure,
            "warning",
        )
    if not fit.tolerance_met:
        yield from _on_missed_outline(state, fit.max_error)
    if summary.strength and summary.strength.overstressed_percent:
        yield Note(
            "overstressed",
            f"{summary.strength.overstressed_percent:.3g}% of the wall is stressed beyond the ground's "
            "strength. Elasticity does not hold there: real stresses will be lower, and movements larger.",
            "warning",
        )
    if corners := summary.sharp_corners:
        yield Note(
            "corners_left_out",
            f"Stress is infinite at a sharp corner, so its peaks and uncertainty leave out the wall within "
            f"{CORNER_RADIUS * site.outline.size:.3g} {site.unit} of {corners} "
            f"corner{'' if corners == 1 else 's'}. To include them, round them with "
            + option("profile.fillet")
            + ".",
        )
    yield from _on_datum(site, summary.datum_distance)


def _on_moduli(state: State) -> Iterator[Note]:
    site, modulus = state.site, state.site.options.ground.youngs_modulus
    moved = 0.0 if site.options.volume_loss else float(np.abs(state.displacement).max())
    if moved > _LARGE_DISPLACEMENT:
        yield Note(
            "displacement_absurd",
            f"The wall moves by {moved * site.outline.size:.3g} {site.unit}, {moved:.0%} of the cavity's "
            f"size, which is beyond small strains. Check the ground's "
            + _modulus("ground", modulus)
            + f" of {modulus:g}. {_KPA}",
            "warning",
        )
    elif not _SOFTEST_GROUND <= modulus <= _STIFFEST_GROUND:
        message = "No ground has a " + _modulus("ground", modulus) + f" of {modulus:g}. {_KPA}"
        yield Note("modulus_unlikely", message, "warning")
    if (lining := site.options.lining) and lining.youngs_modulus < _SOFTEST_LINING:
        named = _modulus("lining", lining.youngs_modulus)
        message = "A lining with a " + named + f" of {lining.youngs_modulus:g} carries little. {_KPA}"
        yield Note("modulus_unlikely", message, "warning")


def _modulus(owner: str, given: float) -> str:
    """The option's name, with the value in kPa where the given one is clearly in MPa, GPa or Pa."""
    low, high = (_SOFTEST_GROUND, _STIFFEST_GROUND) if owner == "ground" else (_SOFTEST_LINING, np.inf)
    meant = (given * factor for factor in (1e3, 1e6, 1e-3) if not low <= given <= high)
    likely = next((value for value in meant if low <= value <= high), None)
    return option(f"analysis.{owner}.youngs_modulus", suggest=likely)


def _on_missed_outline(state: State, missed: float) -> Iterator[Note]:
    """A ring that lies off the outline carries its thrust at the wrong lever."""
    site, lining = state.site, state.site.options.lining
    if lining and state.forces:
        # Times a length in the outline's unit, this is a moment in kNm/m.
        thrust = float(np.abs(state.forces.thrust).max()) * site.metres / site.outline.size
        # A moment counts as at least that which puts the thrust at the edge of the middle third.
        moment = max(float(np.abs(state.forces.moment).max()), thrust * lining.thickness / 6)
        if thrust * missed > _LARGE_UNCERTAINTY * moment:
            yield Note(
                "lining_uncertain",
                f"The lining follows the mapped wall, which misses the outline by {missed:.3g} {site.unit}, "
                f"so its moment may be out by {thrust * missed:.3g} kNm/m. Fit the outline more closely."
                + offer("solver.terms"),
                "warning",
            )


def _on_loads(site: Site) -> Iterator[Note]:
    lining, loss = site.options.lining, site.options.volume_loss
    if lining and (share := lining.thickness / site.outline.size / site.least_width) > _THICK_LINING:
        yield Note(
            "lining_thick",
            f"The lining's thickness is {share:.0%} of the cavity's width or height. It is treated as a thin "
            "ring, so its forces are rough.",
            "warning",
        )
    if loss and loss.percent < _LEAST_LIKELY_LOSS:
        message = f"The volume loss is only {loss.percent:g}%. It is a percentage: for 1%, give 1."
        meant = offer("analysis.volume_loss.percent", float(f"{100 * loss.percent:.10g}"))
        yield Note("volume_loss_unlikely", message + meant, "warning")


def _on_datum(site: Site, distance: float | None) -> Iterator[Note]:
    datum = option("analysis.datum_distance", cure=False)
    if distance is None:
        if site.options.datum_distance:
            yield Note("datum", "Under volume loss the far ground is at rest, so " + datum + " is not used.")
        return
    yield Note(
        "datum",
        f"Displacements are measured from the surface {distance:g} {site.unit} to each side. Their size and "
        "even their sign depend on that "
        + datum
        + "; closure does not. Digging unloads elastic ground and tends to lift it, so for settlement use "
        + option("analysis.volume_loss.percent", text="volume_loss", cure=False)
        + ".",
    )
    if distance < site.outline.size:
        yield Note(
            "datum_near",
            f"The datum, {distance:g} {site.unit} to each side, moves with the ground over the cavity. "
            + option("analysis.datum_distance")
            + " is in the outline's unit.",
            "warning",
        )
