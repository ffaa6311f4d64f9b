"""The check of a building for damage. It is a deep beam on Peck's trough, after Mair, Taylor and Burland.

Lengths are in the caller's unit and coordinates, except in the working, which is in metres.
"""

import math
from bisect import bisect_right
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cavitymap.answers.verdicts import DAMAGE_WORDS, DEFAULT_K_REMARK
from cavitymap.models.analysis import VolumeLoss
from cavitymap.models.checks import USUALLY_ALLOWED, Building
from cavitymap.models.verdicts import BuildingDamage
from solver.arrays import Reals
from solver.checks.finding import HIGHEST_RATIO, Failure, Finding, require_numbers
from solver.checks.peck import PeckCurve, SummedTrough
from solver.checks.working import Working

# These are the tensile strains at which categories 0 to 3 end.
_CATEGORY_STRAINS = (0.0005, 0.00075, 0.0015, 0.003)
# A part of a wall is sampled here, besides at the trough's own samples, which a short part may fall between.
_ALONG_A_PART = np.linspace(0, 1, 65)
# A part shorter than this share of the trough's width has strains that are only rounding.
_SHORTEST_PART = 1e-7
# The working leaves out a tunnel that is more than this many of its widths i away.
_OUT_OF_REACH = 6
_FAILURE = Failure("building_damaged", "The wall is strained too far")


class _Part(NamedTuple):
    """A length of wall that bends one way. It is farthest from its chord at `deepest`."""

    strain: float
    hogging: bool
    start: float
    end: float
    deepest: float


def damage_of(building: Building, name: str, trough: SummedTrough) -> BuildingDamage:
    """The settlement, slope, tensile strain and category of a building on one trough."""
    worst, cuts = _worst_part(building, trough), trough.inflections
    cuts = cuts[(building.start < cuts) & (cuts < building.end)]
    moved = trough.at(np.append(_points(trough, building.start, building.end), cuts))
    category = category_of(worst.strain)
    return BuildingDamage(
        name=name,
        start=building.start,
        end=building.end,
        height=building.height,
        max_settlement=float(moved.settlement.max()),
        max_slope=float(np.abs(moved.slope).max()),
        tensile_strain=worst.strain,
        category=category,
        damage=DAMAGE_WORDS[category],
        bending="hogging" if worst.hogging else "sagging",
        worst_start=worst.start,
        worst_end=worst.end,
    )


def check_damage(building: Building, trough: SummedTrough, ground_level: float, metres: float) -> Finding:
    """Set a building's tensile strain against the upper limit of its allowed category.

    `ground_level` is the surface's y, and the caller's unit of length is `metres` long.
    """
    worst = _worst_part(building, trough)
    ratio = min(worst.strain / _CATEGORY_STRAINS[_allowed(building)], HIGHEST_RATIO)
    working = partial(_working, building, trough, worst, metres, ratio)
    return Finding(
        ratio, complex(worst.deepest, ground_level), working, _FAILURE, partial(_advice, building, worst)
    )


def category_of(strain: float) -> int:
    """Burland's category, from 0 to 4, for a tensile strain that is given as a ratio."""
    return bisect_right(_CATEGORY_STRAINS, strain)


def _allowed(building: Building) -> int:
    return USUALLY_ALLOWED if building.allowed_category is None else building.allowed_category


def _worst_part(building: Building, trough: SummedTrough) -> _Part:
    (left, right), inflections = trough.edges, trough.inflections

    def parts(start: float, end: float) -> set[tuple[float, float]]:
        margin = _SHORTEST_PART * (right - left)
        cuts = inflections[(start + margin < inflections) & (inflections < end - margin)]
        # Twins that are exactly 2i apart have two cuts at one place, where their curvature just touches zero.
        cuts = cuts[np.diff(cuts, prepend=start) > margin]
        return set(pairwise([start, *cuts, end])) if start < end else set()

    whole = parts(building.start, building.end)
    # A long wall would dilute its strain over ground that hardly moves.
    stretches = {trough.edges, *trough.troughs}
    over_each = (parts(max(building.start, first), min(building.end, last)) for first, last in stretches)
    found = [_bent(building, trough, *ends) for ends in whole.union(*over_each)]
    require_numbers(*(each.strain for each in found))
    return max(found)


def _bent(building: Building, trough: SummedTrough, start: float, end: float) -> _Part:
    x, length, height = _points(trough, start, end), end - start, building.height
    settlement, _, curvature, sideways, _ = trough.at(x)
    departures = np.abs(settlement - settlement[0] - (settlement[1] - settlement[0]) * (x - start) / length)
    deflection_ratio = departures.max() / length
    horizontal = (sideways[1] - sideways[0]) / length
    hogging = bool(curvature.sum() >= 0)
    # In hogging the foundations hold the bottom of the wall, so it bends about that and not its middle.
    fibre, inertia = (height, height**3 / 3) if hogging else (height / 2, height**3 / 12)
    shear_flexibility = inertia * building.stiffness_ratio / height
    bending = deflection_ratio * 12 * fibre * length / (length**2 + 18 * shear_flexibility)
    diagonal = deflection_ratio * 18 * shear_flexibility / (length**2 + 18 * shear_flexibility)
    strain = max(horizontal + bending, 0.35 * horizontal + math.hypot(0.65 * horizontal, diagonal))
    return _Part(float(strain), hogging, float(start), float(end), float(x[departures.argmax()]))


def _points(trough: SummedTrough, start: float, end: float) -> Reals:
    """`start` and `end` first, and then enough between them, however long or short the stretch."""
    within = trough.samples[(start < trough.samples) & (trough.samples < end)]
    return np.concatenate(([start, end], start + (end - start) * _ALONG_A_PART, within))


def _working(building: Building, trough: SummedTrough, part: _Part, metres: float, ratio: float) -> Working:
    working, allowed = Working("Mair, Taylor and Burland (1996), on Peck's curves"), _allowed(building)
    _movement_lines(working, _within_reach(trough, part), part, metres)
    working.derive("L", "x_b − x_a", "m", "Length of that part")
    working.derive("Δ", "abs(S_m − S_a − (S_b − S_a)·(x_m − x_a)/L)", "m", "Departure from its chord")
    working.derive("DR", "Δ/L", "", "Deflection ratio, Δ/L")
    if working.derive("ε_h", "(u_b − u_a)/L", "", "Mean horizontal strain, with stretching positive") < 0:
        working.remarks.append(
            "This part takes credit for the ground's horizontal compression, which a wall that slides on its "
            "foundations would not get."
        )
    working.given("H", building.height * metres, "m", "Wall's height")
    working.given("r", building.stiffness_ratio, "", "Wall's E/G")
    working.derive(
        "t", "H" if part.hogging else "H/2", "m", "Distance from the neutral axis to the stretched edge"
    )
    working.derive(
        "I", "H³/3" if part.hogging else "H³/12", "m³", "Second moment of area, for unit thickness"
    )
    working.derive("ε_b", "DR/(L/(12·t) + 3·I·r/(2·t·L·H))", "", "Bending strain")
    working.derive("ε_d", "DR/(1 + H·L²/(18·I·r))", "", "Diagonal strain")
    category = category_of(part.strain)
    meaning = f"Tensile strain, which is in category {category}, {DAMAGE_WORDS[category]}"
    working.derive("ε_t", "max(ε_h + ε_b, 0.35·ε_h + √((0.65·ε_h)² + ε_d²))", "", meaning)
    working.given(
        "ε_lim", _CATEGORY_STRAINS[allowed], "", f"Upper limit of category {allowed}, which is allowed"
    )
    if any(each.trough_width == VolumeLoss.model_fields["trough_width"].default for each in trough.curves):
        working.remarks.insert(0, DEFAULT_K_REMARK)
    return working.conclude(ratio, "ε_t/ε_lim" if ratio < HIGHEST_RATIO else None)


def _within_reach(trough: SummedTrough, part: _Part) -> list[PeckCurve]:
    def widths_away(curve: PeckCurve) -> float:
        return max(part.start - curve.x, curve.x - part.end, 0) / curve.width

    reach = min(map(widths_away, trough.curves)) + _OUT_OF_REACH
    return [each for each in trough.curves if widths_away(each) <= reach]


def _movement_lines(working: Working, curves: list[PeckCurve], part: _Part, metres: float) -> None:
    """Add the settlement S and the sideways movement u at a part's ends a and b, and S at its point m."""
    origin, numbers = curves[0].x, range(1, len(curves) + 1)
    for n, curve in zip(numbers, curves, strict=True):
        meaning = f"Axis of the tunnel at the outline's x = {curve.x:z.10g}" + (
            ", from which x counts here" if n == 1 else ""
        )
        working.given(f"x_{n}", (curve.x - origin) * metres, "m", meaning)
        working.given(f"z_{n}", curve.depth * metres, "m", "Its centroid's depth")
        working.given(f"A_{n}", curve.face_area * metres**2, "m²", "Its area")
        working.given(f"V_{n}", curve.percent, "%", "Its volume loss")
        working.given(f"K_{n}", curve.trough_width, "", "Its trough width, K")
        working.derive(f"i_{n}", f"K_{n}·z_{n}", "m", "Distance to its point of inflection")
        working.derive(f"S_{n}", f"V_{n}/100·A_{n}/(2.50663·i_{n})", "m", "Its greatest settlement")
    for point, x, meaning in (
        (
            "a",
            part.start,
            f"Start of the part that governs, which is {'hogging' if part.hogging else 'sagging'}",
        ),
        ("b", part.end, "End of that part"),
        ("m", part.deepest, "Point where it is farthest from its chord"),
    ):
        working.given(f"x_{point}", (x - origin) * metres, "m", meaning)
        terms = {n: f"S_{n}·exp(−(x_{point} − x_{n})²/(2·i_{n}²))" for n in numbers}
        working.derive(f"S_{point}", " + ".join(terms.values()), "m", "Settlement there")
        if point != "m":
            sideways = " + ".join(f"(x_{n} − x_{point})/z_{n}·{term}" for n, term in terms.items())
            working.derive(f"u_{point}", sideways, "m", "Sideways movement there")


def _advice(building: Building, worst: _Part, path: str) -> str:
    category = category_of(worst.strain)
    return (
        f"Expect damage of category {category}, {DAMAGE_WORDS[category]}, where category "
        f"{_allowed(building)} is allowed. Assess it in detail, with the building's own stiffness, or lose "
        "less ground."
    )
