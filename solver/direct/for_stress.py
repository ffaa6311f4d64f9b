"""The default method for `fit_for: "stress"`: a series whose derivatives can be trusted.

Stress on the wall goes through z′. A series that is cut off or fitted for position ripples about the outline,
and its stress ripples far more. So the exact map's series is tapered, b_k·exp(−9·(k/n)⁴), and not refined. n
is doubled until stress settles, or starts to follow the outline's noise.
"""

from dataclasses import dataclass, replace

from solver.direct import settling
from solver.direct.ladder import FEWEST_TERMS, FIRST_TRY_TERMS, Ladder, Step
from solver.maps.repair import make_conformal
from solver.maps.series import Series
from solver.maps.wall import Wall
from solver.notes import Note
from solver.outline import Outline
from solver.outline.distance import measure_gap
from solver.outline.model import THIN_COVER
from solver.run import Run, Solution

# With no tolerance given, wiggles up to this many default tolerances may be noise. A map that smooths them
# also rounds corners further, so its default tolerance is wider.
_NOISE_TOLERANCES, _NOISY_TOLERANCE = 2.5, 0.01


@dataclass(frozen=True, slots=True)
class StressFit:
    """`finer` has twice the terms. Its stresses differ by about 1/`to_come` of the error."""

    solution: Solution
    finer: Series
    to_come: float
    repaired: bool  # the tapered series had loops, so the outline was not resolved


def fit_for_stress(
    outline: Outline, terms: int | None, max_terms: int, tolerance: float | None, run: Run
) -> StressFit:
    """`tolerance` is the caller's own, in the working frame."""
    ladder = Ladder(outline, run)
    if terms is None:
        steps, reason = _search(ladder, outline, max_terms, tolerance)
        ladder.record(steps)
    else:
        steps, reason = ladder.climb([terms // 2, terms]), "tapered"
        ladder.record(steps[-1:])
    step, noisy = steps[-1], reason == "noise_limit"
    series = make_conformal(step.series)
    solution = Solution(series, reason, checked=True, for_stress=True)
    if noisy:
        wider = max(outline.default_tolerance, _NOISY_TOLERANCE * outline.size)
        solution = replace(solution, notes=(_smoothed(step, outline),), default_tolerance=wider)
    return StressFit(solution, step.finer, settling.change_to_come(steps, noisy), series is not step.series)


def _search(
    ladder: Ladder, outline: Outline, max_terms: int, tolerance: float | None
) -> tuple[list[Step], str]:
    """The steps up to the one chosen, and why it was.

    Each try measures the short series again, because its finer grid moves their coefficients a little.
    """
    default = outline.default_tolerance / outline.size
    for levels in _tries(max_terms):
        steps = ladder.climb(levels)
        onset = settling.onset_of_noise(steps, tolerance or _NOISE_TOLERANCES * default)
        corners_explain_it = ladder.is_polygon and (levels[-1] < max_terms or settling.is_quiet(steps[-1]))
        if onset is None or corners_explain_it:
            index = _first_within(steps, settling.first_settled(steps), outline, tolerance or default)
            if index < len(steps):
                return steps[: index + 1], "settled"
        else:
            index = onset + settling.steadiest(steps[onset:])
            index = _first_within(steps, index, outline, tolerance) if tolerance else index
            # Noise that begins at the top of the ladder may yet turn out to be a feature.
            if index < len(steps) - 1:
                return steps[: index + 1], "noise_limit"
    return steps, "max_terms"


def _tries(max_terms: int) -> list[list[int]]:
    """The n of each try. They are halvings of `max_terms`, and each try goes one further than the last."""
    levels = [max_terms >> halvings for halvings in range(max_terms.bit_length(), -1, -1)]
    levels = [level for level in levels if level >= FEWEST_TERMS] or [max_terms]
    tries = [levels[: index + 1] for index, top in enumerate(levels) if top > FIRST_TRY_TERMS // 2]
    return tries or [levels]


def _first_within(steps: list[Step], start: int, outline: Outline, tolerance: float) -> int:
    """From `start`, the first step that meets the tolerance, or one past the last."""
    for index, step in enumerate(steps[start:], start):
        # Under ample cover samples at equal θ miss little, so only a near thing needs the full measure.
        clearly = step.offsets.max() < tolerance / 2 and outline.curve.top < -THIN_COVER
        if clearly or measure_gap(Wall(step.series), outline).largest <= tolerance:
            return index
    return len(steps)


def _smoothed(step: Step, outline: Outline) -> Note:
    return Note(
        "roughness_smoothed",
        f"The outline wiggles by about {step.usual_offset * outline.size:.2g}, as rounded coordinates, "
        "facets and surveys do. The map smooths that over, so that it does not become stress. If the "
        "wiggles are real, give a tolerance below them.",
    )
