"""The engineer's answers over the panels, and the assumptions and signs under them."""

from collections.abc import Sequence
from typing import Any

from app.pictures.analysis.contours import draw_contours
from app.pictures.analysis.curves import draw_hoop, draw_trough
from app.pictures.analysis.ring import draw_deformed, draw_moment, draw_thrust
from app.pictures.sheet import Panels, Sheet
from app.pictures.words import rounded
from app.report.units import MOVEMENT_UNITS
from cavitymap.models.pictures import Format, Layout
from solver import Analysis
from solver.wording import counted

_WALL_POINTS = 720
# By layout and by whether there is a lining: the panels' height in inches, and their mosaic. Its letters
# stand for Contours, Hoop stress, Surface, Deformed shape, Thrust and Moment.
_PLANS: dict[tuple[Layout, bool], tuple[float, dict[str, Any]]] = {
    ("wide", False): (5.2, {"mosaic": "CHH;CDS", "width_ratios": (2.1, 0.9, 1.1)}),
    ("wide", True): (7.8, {"mosaic": "CCCHHH;CCCSSS;DDTTMM", "height_ratios": (1, 1, 1.5)}),
    ("tall", False): (11.4, {"mosaic": "C;H;S;D", "height_ratios": (2.1, 1, 1, 1.3)}),
    ("tall", True): (16.6, {"mosaic": "C;H;S;D;T;M", "height_ratios": (2.1, 1, 1, 1.3, 1.4, 1.4)}),
}


def draw_analysis(
    analysis: Analysis,
    format: Format,
    title: str | None = None,
    layout: Layout = "wide",
    warnings: Sequence[str] = (),
) -> bytes:
    """Stress contours, hoop stress, the surface trough, the deformed shape and any lining's forces.

    `warnings` are the messages of the result's warnings, which an `Analysis` does not hold.
    """
    wall = analysis.wall(_WALL_POINTS)

    def draw(panels: Panels) -> None:
        draw_contours(panels["C"], analysis, wall, narrow=layout == "tall")
        draw_hoop(panels["H"], analysis, wall)
        draw_trough(panels["S"], analysis, wall)
        draw_deformed(panels["D"], analysis, wall)
        if analysis.lining:
            draw_thrust(panels["T"], analysis.lining, wall)
            draw_moment(panels["M"], analysis.lining, wall)

    height, mosaic = _PLANS[layout, analysis.lining is not None]
    footnote = " ".join(_assumptions(analysis) + _conventions(analysis))
    heading = title or "Stress and displacement"
    return Sheet(layout, heading, _answers(analysis), mosaic, height, footnote, warnings).render(draw, format)


def _answers(analysis: Analysis) -> list[str]:
    unit, factor = MOVEMENT_UNITS[analysis.unit]
    peaks = {"compression": analysis.max_compression, "tension": analysis.max_tension}
    answers = [
        f"Hoop {kind} {rounded(peak.value)} kPa" if peak else f"No hoop {kind}"
        for kind, peak in peaks.items()
    ]
    answers.append(f"Uncertainty ±{rounded(analysis.uncertainty, 2)} kPa")
    if analysis.peck:
        if settlement := analysis.trough.max_settlement:
            answers.append(f"Settlement {rounded(factor * settlement.value)} {unit}")
        answers.append(f"Peck's settlement {rounded(factor * analysis.peck.max_settlement)} {unit}")
    if strength := analysis.strength:
        answers.append(f"Lowest strength factor {rounded(strength.lowest_factor.value, 2)}")
        if strength.overstressed_percent:
            share = rounded(strength.overstressed_percent, 2)
            answers.append(f"{share}% of the wall is overstressed")
    return answers


def _assumptions(analysis: Analysis) -> list[str]:
    options = analysis.options
    ground, lining, loss = options.ground, options.lining, options.volume_loss
    said = [
        f"Elastic ground: γ = {ground.unit_weight:g} kN/m³, K0 = {ground.k0:g}, "
        f"E = {rounded(ground.youngs_modulus / 1e3, 4)} MPa, ν = {ground.poisson_ratio:g}."
    ]
    if strength := ground.strength:
        said.append(f"Strength: c = {strength.cohesion:g} kPa, φ = {strength.friction_angle:g}°.")
    loads = {"Surcharge": ground.surcharge, "Support pressure": options.support_pressure}
    said += [f"{name} {load:g} kPa." for name, load in loads.items() if load]
    if lining:
        modulus = rounded(lining.youngs_modulus / 1e6, 4)
        said.append(
            f"Lining: {lining.thickness:g} {analysis.unit}, E = {modulus} GPa, ν = {lining.poisson_ratio:g}, "
            f"γ = {lining.unit_weight:g} kN/m³, relaxation {lining.relaxation:g}."
        )
    if loss:
        said.append(f"Volume loss {loss.percent:g}%, ovalisation {loss.ovalisation:g}.")
        said.append(f"Peck's K = {loss.trough_width:g}.")
    return said


def _conventions(analysis: Analysis) -> list[str]:
    said = ["Tension is positive, and stresses include the initial ones."]
    if analysis.lining:
        said.append("A positive moment stretches the inner face.")
    if analysis.sharp_corners:
        corners = counted(analysis.sharp_corners, "sharp corner")
        said.append(f"Peaks and scales leave out {corners}, where stress is infinite.")
    if analysis.datum_distance:
        said.append(
            f"Surface movement is relative to the points {rounded(analysis.datum_distance)} {analysis.unit} "
            "to each side: its size and sign depend on that datum, and closure does not."
        )
    return said
