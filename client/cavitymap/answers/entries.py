"""Every answer that a result can give, in the order shown within its topic, and the charts of them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from cavitymap.answers.entry import Chart, Entry, Kind, Reading, WireResult, length_unit_of, read_at, value_at
from cavitymap.answers.numbers import counted, gradient, rounded
from cavitymap.answers.units import AREA, MOVEMENT, STRAIN
from cavitymap.models.described import LENGTH

_MAP: tuple[Kind, ...] = ("map",)
_BARE: tuple[Kind, ...] = ("bare",)
_LINED: tuple[Kind, ...] = ("lined",)
_LOADED: tuple[Kind, ...] = ("bare", "lined")
_ANALYSED: tuple[Kind, ...] = ("bare", "lined", "volume_loss")


def _largest(*paths: str) -> Callable[[WireResult], Reading | None]:
    def read(result: WireResult) -> Reading | None:
        readings = [reading for path in paths if (reading := read_at(result, path))]
        return max(readings, key=lambda reading: abs(reading.value), default=None)

    return read


def _settlement(result: WireResult) -> Reading | None:
    reading = read_at(result, "analysis.peck.max_settlement") or read_at(
        result, "analysis.trough.max_settlement"
    )
    return reading if reading and reading.value is not None else None


def _told(key: str, result: WireResult) -> str:
    """Another answer's figure and unit."""
    return ENTRIES[key].text(ENTRIES[key].value(result), length_unit_of(result))


def _without_corners(_: float, result: WireResult) -> str:
    corners = result["analysis"]["sharp_corners"]
    return f"without {counted(corners, 'sharp corner')}" if corners else ""


def _stretched_face(moment: float, _: WireResult) -> str:
    return f"stretching the {'inner' if moment > 0 else 'outer'} face" if moment else ""


def _overstress(_: float, result: WireResult) -> str:
    overstressed = value_at(result, "analysis.strength.overstressed_percent")
    return f"with {_told('overstressed_percent', result)} of the wall overstressed" if overstressed else ""


def _heaves(result: WireResult) -> bool:
    heave, settlement = (ENTRIES[key].value(result) or 0 for key in ("max_heave", "max_settlement"))
    return heave > settlement


def _datum(_: float, result: WireResult) -> str:
    has_datum = result["analysis"]["datum_distance"]
    return f"for a datum {_told('datum_distance', result)} to each side" if has_datum else ""


def _largest_error(result: WireResult) -> Reading | None:
    return Reading(fit["max_error"], *fit["worst_point"]) if (fit := result.get("fit")) else None


def _against_the_tolerance(_: float, result: WireResult) -> str:
    return f"{'within' if result['fit']['tolerance_met'] else 'over'} the tolerance"


def _how_it_ended(_: str, result: WireResult) -> str:
    fit = result["fit"]
    seed = "" if fit["seed"] is None else f", with the seed {fit['seed']}"
    return f"{fit['stop_reason'].replace('_', ' ')} after {rounded(fit['seconds'])} s{seed}"


def _always(words: str) -> Callable[[Any, WireResult], str]:
    return lambda _, __: words


def _in(topic: str, holder: str) -> Callable[..., Entry]:
    """Makes a topic's entries. Each reads the field `name` of `holder`, or else the one named as its key."""

    def entry(key: str, label: str, unit: str = "", name: str | None = None, **rest: Any) -> Entry:
        return Entry(key, topic, label, f"{holder}.{name or key}", unit, **rest)

    return entry


_peck = _in("peck", "analysis.peck")
_lining = _in("lining", "analysis.lining")
_wall = _in("wall", "analysis")
_closure = _in("closure", "analysis.closure")
_surface = _in("surface", "analysis.trough")
_map = _in("map", "map")
_fit = _in("map", "fit")
_section = _in("map", "section")
_hoop = partial(_wall, unit="kPa", leads=_BARE, uncertainty="analysis.uncertainty", if_null="None")
_movement = partial(_surface, unit=MOVEMENT, worse="higher", leads=_ANALYSED, if_null="None", detail=_datum)

_ENTRIES = (
    _peck(
        "peck_max_settlement",
        "Peck's settlement",
        MOVEMENT,
        "max_settlement",
        worse="higher",
        leads=_ANALYSED,
    ),
    _peck("peck_max_slope", "Peck's slope", "", "max_slope", worse="larger", leads=_ANALYSED, write=gradient),
    _peck(
        "peck_inflection_distance",
        "Trough width, i",
        LENGTH,
        "inflection_distance",
        detail=_always("from the centre line to the steepest point"),
    ),
    Entry(
        "heaviest_thrust",
        "lining",
        "Heaviest thrust",
        _largest("analysis.lining.min_thrust", "analysis.lining.max_thrust"),
        "kN/m",
        worse="larger",
        leads=_LINED,
        repeats=("min_thrust", "max_thrust"),
    ),
    Entry(
        "largest_moment",
        "lining",
        "Largest moment",
        _largest("analysis.lining.min_moment", "analysis.lining.max_moment"),
        "kNm/m",
        worse="larger",
        leads=_LINED,
        detail=_stretched_face,
        repeats=("min_moment", "max_moment"),
    ),
    _lining("min_thrust", "Lowest thrust", "kN/m", worse="lower"),
    _lining("max_thrust", "Highest thrust", "kN/m", worse="higher"),
    _lining("min_moment", "Lowest moment", "kNm/m", worse="lower", detail=_stretched_face),
    _lining("max_moment", "Highest moment", "kNm/m", worse="higher", detail=_stretched_face),
    _lining("max_shear_force", "Largest shear force", "kN/m", worse="larger"),
    _hoop("max_compression", "Hoop compression", worse="lower", detail=_without_corners),
    _hoop("max_tension", "Hoop tension", worse="higher"),
    _wall("uncertainty", "Hoop uncertainty", "kPa", worse="higher", digits=2),
    _wall("min_normal", "Lowest normal stress", "kPa", "contact.min_normal", worse="lower", leads=_LINED),
    _wall("max_normal", "Highest normal stress", "kPa", "contact.max_normal", worse="higher"),
    _wall("max_shear", "Largest shear stress", "kPa", "contact.max_shear", worse="larger"),
    _wall(
        "lowest_strength_factor",
        "Lowest strength factor",
        name="strength.lowest_factor",
        worse="lower",
        leads=_LOADED,
        limit=1,
        detail=_overstress,
    ),
    _wall(
        "overstressed_percent",
        "Wall overstressed",
        "%",
        "strength.overstressed_percent",
        worse="higher",
        digits=2,
        detail=lambda share, _: "elasticity no longer holds there" if share else "",
    ),
    _wall(
        "sharp_corners",
        "Sharp corners",
        digits=12,
        detail=lambda count, _: "left out, as stress there is infinite" if count else "",
    ),
    _closure(
        "closure_vertical",
        "Vertical closure",
        MOVEMENT,
        "vertical",
        worse="larger",
        leads=_ANALYSED,
    ),
    _closure("closure_horizontal", "Horizontal closure", MOVEMENT, "horizontal", worse="larger"),
    _closure("closure_area_percent", "Area lost", "%", "area_percent"),
    _movement("max_settlement", "Elastic settlement", leads_if=lambda result: not _heaves(result)),
    _movement("max_heave", "Elastic heave", leads_if=_heaves),
    _surface("max_slope", "Elastic slope", worse="larger", write=gradient),
    _surface("max_strain", "Elastic horizontal strain", STRAIN, worse="larger", digits=2),
    _surface("max_tensile_strain", "Elastic tensile strain", STRAIN, worse="higher", digits=2),
    Entry("datum_distance", "surface", "Datum distance", "analysis.datum_distance", LENGTH),
    # It has no topic, since it only sums up the two troughs for a group.
    Entry("greatest_settlement", "", "Greatest settlement", _settlement, MOVEMENT, worse="higher"),
    _map("terms", "Terms", leads=_MAP, digits=12),
    _map("alpha", "α", leads=_MAP, digits=6),
    Entry(
        "max_error", "map", "Largest error", _largest_error, LENGTH, leads=_MAP, detail=_against_the_tolerance
    ),
    _fit("tolerance", "Tolerance", LENGTH, leads=_MAP),
    _fit("rms_error", "RMS error", LENGTH),
    _fit("lg_penalty", "Penalty, lg F", digits=5),
    _fit("method", "Method", write=str, detail=_how_it_ended),
    _section("cover", "Cover", LENGTH, digits=4),
    _section("area", "Area", AREA, digits=4),
)
ENTRIES: dict[str, Entry] = {entry.key: entry for entry in _ENTRIES}

CHARTS = (
    Chart("Settlement", {"peck_max_settlement": "Peck", "max_settlement": "Elastic"}, downwards=True),
    Chart("Thrust", {"min_thrust": "Lowest", "max_thrust": "Highest"}),
    Chart("Moment", {"min_moment": "Lowest", "max_moment": "Highest"}),
    Chart("Hoop stress", {"max_compression": "Compression", "max_tension": "Tension"}),
    Chart("Elastic heave", {"max_heave": "Heave"}),
    Chart("Cover", {"cover": "Cover"}, downwards=True),
    Chart("Fit error", {"max_error": "Largest error", "tolerance": "Tolerance"}),
)
