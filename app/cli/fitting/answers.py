"""An analysis's summary in an engineer's words, in plain ASCII, which every console and pipe can take."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from app.report.units import MOVEMENT_UNITS
from cavitymap.models.summary import AnalysisSummary, Peak

COLUMNS = ("compression", "settlement")

_MM_PER_INCH = 25.4
_QUESTION_WIDTH = 23
_LEVEL_SLOPE = 1e-9


class _Answer(NamedTuple):
    """`severity` ranks the same answer over the sections of a drive, and is None where none is worst."""

    question: str
    text: str
    severity: float | None = None


def of_a_section(analysis: Mapping[str, Any]) -> Iterator[str]:
    summary = AnalysisSummary.model_validate(analysis)
    for title, answers in _TOPICS.items():
        if lines := [_line(answer.question, answer.text) for answer in answers(summary)]:
            yield title.format(unit=summary.unit)
            yield from lines


def of_a_drive(analyses: Sequence[tuple[str, Mapping[str, Any]]]) -> Iterator[str]:
    """The worst of each answer, with the label of the section that has it."""
    ranked: dict[str, list[tuple[float, str]]] = {}
    for label, analysis in analyses:
        summary = AnalysisSummary.model_validate(analysis)
        for question, text, severity in (each for answers in _TOPICS.values() for each in answers(summary)):
            candidates = ranked.setdefault(question, [])
            if severity is not None:
                candidates.append((severity, f"{text} in {label}"))
    yield "The worst of the sections (tension is positive)"
    for question, candidates in ranked.items():
        if candidates:
            yield _line(question, max(candidates, key=itemgetter(0))[1])
    if any(analysis["datum_distance"] for _, analysis in analyses):
        yield "  Settlement and heave depend on --datum-distance, even in sign. Digging tends to lift"
        yield "  elastic ground, so for settlement use --volume-loss."


def cells(analysis: Mapping[str, Any]) -> list[str]:
    """A section's values under COLUMNS."""
    summary = AnalysisSummary.model_validate(analysis)
    compression, settlement = summary.max_compression, summary.trough.max_settlement
    return [
        f"{_figure(compression.value)} kPa" if compression else "none",
        _movement(summary, settlement.value) if settlement else "none",
    ]


def _line(question: str, text: str) -> str:
    return f"  {question:<{_QUESTION_WIDTH}}{text}"


def _wall(summary: AnalysisSummary) -> Iterator[_Answer]:
    doubt = f"+/- {_figure(summary.uncertainty, 2)} kPa"
    for kind, peak in (("compression", summary.max_compression), ("tension", summary.max_tension)):
        if peak:
            yield _Answer(f"peak hoop {kind}", f"{_figure(peak.value)} {doubt} {_at(peak)}", abs(peak.value))
        else:
            yield _Answer(f"peak hoop {kind}", "none")
    yield _Answer("uncertainty", f"{doubt} in hoop stress", summary.uncertainty)
    if contact := summary.contact:
        for question, peak, sign in (
            ("lowest normal stress", contact.min_normal, -1),
            ("highest normal stress", contact.max_normal, 1),
            ("largest shear stress", contact.max_shear, math.copysign(1, contact.max_shear.value)),
        ):
            yield _Answer(question, f"{_figure(peak.value)} kPa {_at(peak)}", sign * peak.value)
    if summary.sharp_corners:
        yield _Answer("sharp corners", f"{summary.sharp_corners} left out, as stress there is infinite")
    if strength := summary.strength:
        lowest, share = strength.lowest_factor, strength.overstressed_percent
        yield _Answer("lowest strength factor", f"{_figure(lowest.value, 3)} {_at(lowest)}", -lowest.value)
        text = f"{_figure(share, 2)}% of the wall, where elasticity no longer holds" if share else "nowhere"
        yield _Answer("overstressed", text, share)
    closure = summary.closure
    for way, length in (("vertical", closure.vertical), ("horizontal", closure.horizontal)):
        yield _Answer(f"{way} closure", _movement(summary, length), abs(_millimetres(summary, length)))
    yield _Answer("area lost", f"{_figure(closure.area_percent, 3)}%")


def _surface(summary: AnalysisSummary) -> Iterator[_Answer]:
    surface = summary.trough
    for kind, peak in (("settlement", surface.max_settlement), ("heave", surface.max_heave)):
        if peak:
            text = f"{_movement(summary, peak.value)} {_along(peak)}"
            yield _Answer(f"greatest {kind}", text, _millimetres(summary, peak.value))
        else:
            yield _Answer(f"greatest {kind}", "none")
    slope = surface.max_slope
    yield _Answer("steepest slope", f"{_gradient(slope.value)} {_along(slope)}", abs(slope.value))
    for kind, strain in (("horizontal", surface.max_strain), ("tensile", surface.max_tensile_strain)):
        if strain:
            text = f"{_figure(100 * strain.value, 3)}% {_along(strain)}"
            yield _Answer(f"{kind} strain", text, abs(strain.value))
    if peck := summary.peck:
        depth, width = _movement(summary, peck.max_settlement), _figure(peck.inflection_distance, 3)
        text = f"{depth}, with i = {width} {summary.unit} and a slope of {_gradient(peck.max_slope)}"
        yield _Answer("Peck's settlement", text, _millimetres(summary, peck.max_settlement))
    if summary.datum_distance is not None:
        yield _Answer("datum", f"the surface {_figure(summary.datum_distance)} {summary.unit} to each side")


def _lining(summary: AnalysisSummary) -> Iterator[_Answer]:
    if lining := summary.lining:
        for question, peak, unit, severity in (
            ("heaviest thrust", lining.min_thrust, "kN/m", -lining.min_thrust.value),
            ("lightest thrust", lining.max_thrust, "kN/m", lining.max_thrust.value),
            ("lowest moment", lining.min_moment, "kNm/m", -lining.min_moment.value),
            ("highest moment", lining.max_moment, "kNm/m", lining.max_moment.value),
            ("largest shear force", lining.max_shear_force, "kN/m", abs(lining.max_shear_force.value)),
        ):
            yield _Answer(question, f"{_figure(peak.value)} {unit} {_at(peak)}", severity)


_TOPICS: dict[str, Callable[[AnalysisSummary], Iterator[_Answer]]] = {
    "The wall (tension is positive; places are in {unit})": _wall,
    "The surface": _surface,
    "The lining (a positive moment stretches its inner face)": _lining,
}


def _movement(summary: AnalysisSummary, length: float) -> str:
    unit, factor = MOVEMENT_UNITS[summary.unit]
    return f"{_figure(length * factor, 3)} {unit}"


def _millimetres(summary: AnalysisSummary, length: float) -> float:
    """For ranking sections whose units differ."""
    unit, factor = MOVEMENT_UNITS[summary.unit]
    return length * factor * (_MM_PER_INCH if unit == "in" else 1)


def _gradient(slope: float) -> str:
    return f"1 in {_figure(1 / abs(slope), 3)}" if abs(slope) > _LEVEL_SLOPE else "level"


def _at(peak: Peak) -> str:
    return f"at ({_coordinate(peak.x)}, {_coordinate(peak.y)})"


def _along(peak: Peak) -> str:
    return f"at x = {_coordinate(peak.x)}"


def _coordinate(value: float) -> str:
    # Adding 0 turns -0 into 0.
    return f"{round(value, 2) + 0:.12g}"


def _figure(value: float, digits: int = 4) -> str:
    """At least this many significant digits, with no exponent in the range that engineers meet."""
    if not 1e-5 <= abs(value) < 1e10:
        return f"{value + 0:.{digits}g}"
    return f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
