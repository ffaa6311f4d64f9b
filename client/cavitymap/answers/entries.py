"""Every answer that a result can give, in the order shown within its topic, and the charts of them.

A plain new result needs one line here, such as `_closure("closure_diagonal", "Diagonal closure", MOVEMENT)`.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from cavitymap.answers import details, sources
from cavitymap.answers.entry import (
    Chart,
    Entry,
    Kind,
    WireResult,
    is_from_an_earlier_release,
    kind_of,
    value_at,
)
from cavitymap.answers.numbers import gradient
from cavitymap.answers.units import AREA, FLOW, MOVEMENT, STRAIN
from cavitymap.answers.verdicts import CHECK_LABELS, DAMAGE_WORDS, HIGHEST_UTILISATION
from cavitymap.units import LENGTH

_MAP: tuple[Kind, ...] = ("map",)
_BARE: tuple[Kind, ...] = ("bare",)
_LINED: tuple[Kind, ...] = ("lined",)
_LOADED: tuple[Kind, ...] = ("bare", "lined")
_ALL: tuple[Kind, ...] = ("bare", "lined", "volume_loss")


def _in(topic: str, holder: str) -> Callable[..., Entry]:
    """Makes a topic's entries. `source` is a function or a field of `holder`, which is `key` by default."""

    def entry(key: str, label: str, unit: str = "", source: str | sources.Source = "", **rest: Any) -> Entry:
        found = f"{holder}.{source or key}" if isinstance(source, str) else source
        return Entry(key, topic, label, found, unit, **rest)

    return entry


def _heaves(result: WireResult) -> bool:
    heave, settlement = (
        value_at(result, f"analysis.trough.max_{way}") or 0 for way in ("heave", "settlement")
    )
    return heave > settlement


def _has_a_verdict(result: WireResult) -> bool:
    return value_at(result, "analysis.verdict.outcome") is not None


def _judges_the_bare_wall(result: WireResult) -> bool:
    return _has_a_verdict(result) and kind_of(result) == "bare"


def _settles_with_the_ground(result: WireResult) -> bool:
    return value_at(result, "analysis.greenfield_settlement") is not None


def _moves_under_gravity(result: WireResult) -> bool:
    """Real ground stiffens with depth, so such movements are out by several times, and often in sign.

    A result from before 0.4.0 keeps the headlines that it had.
    """
    return not is_from_an_earlier_release(result) and value_at(result, "analysis.datum_distance") is not None


def _has_no_concrete(result: WireResult) -> bool:
    return value_at(result, "analysis.lining.utilisation") is None


def _exceeds(key: str, other: str, result: WireResult) -> bool:
    """By enough to show in three digits."""
    size, others = (abs(ENTRIES[each].value(result) or 0) for each in (key, other))
    return bool(size > 1.001 * others)


def _damage(category: int) -> str:
    return f"{category}, {DAMAGE_WORDS[category]}"


_verdict = partial(_in("verdict", ""), listed=False)
_ratio = partial(_verdict, worse="higher", limit=1, ceiling=HIGHEST_UTILISATION, detail=details.which_check)
_peck = _in("peck", "analysis.peck")
_lining = _in("lining", "analysis.lining")
_check = partial(_in("checks", "analysis"), worse="higher")
_as_given = partial(_check, headline_for=_ALL, yields_if=_has_a_verdict)
_damaged = partial(_in("damage", ""), worse="higher", detail=details.owner_and_stage)
_wall = _in("wall", "analysis")
_water = _in("water", "analysis")
_closure = _in("closure", "analysis.closure")
_surface = _in("surface", "analysis.trough")
_map = _in("map", "map")
_fit = _in("map", "fit")
_section = _in("map", "section")
_thrust = partial(_lining, unit="kN/m", uncertainty="analysis.lining.thrust_uncertainty")
_moment = partial(
    _lining, unit="kNm/m", uncertainty="analysis.lining.moment_uncertainty", detail=details.stretched_face
)
_linings = partial(_in("linings", ""), worse="larger", headline_for=_ALL, detail=details.owner_and_stage)
_face = partial(_in("faces", "analysis.lining"), unit="kPa", detail=details.on_a_face)
_face_headline = partial(
    _face, headline_for=_LINED, headline_if=_has_no_concrete, if_null="None", listed=False
)
_added = partial(_in("added", ""), worse="larger", detail=details.stage_of)
_hoop = partial(_wall, unit="kPa", headline_for=_BARE, uncertainty="analysis.uncertainty", if_null="None")
_movement = partial(
    _surface,
    unit=MOVEMENT,
    worse="higher",
    headline_for=_ALL,
    yields_if=_moves_under_gravity,
    if_null="None",
    detail=details.datum,
)

# fmt: off
_ENTRIES = (
    _verdict("outcome", "Verdict", "", sources.outcome, headline_for=_ALL, write=str.capitalize,
             detail=details.what_governs),
    _verdict("governing_check", "Governing check", "", sources.governing_check, write=str),
    _ratio("governing_ratio", "Governing ratio", "", sources.governing("ratio")),
    _verdict("governing_state", "Governing state", "", sources.governing("state"), write=str),
    *(_ratio(f"{kind}_ratio", f"{label} ratio", "", sources.highest_ratio(kind))
      for kind, label in CHECK_LABELS.items()),

    _damaged("worst_damage", "Worst damage", "", sources.worst_damage("category"), headline_for=_ALL,
             write=_damage),
    _damaged("worst_building_strain", "Worst strain in a building", STRAIN,
             sources.worst_damage("tensile_strain"), headline_for=_ALL),

    _peck("peck_max_settlement", "Peck's settlement", MOVEMENT, sources.pecks_settlement,
          worse="higher", headline_for=_ALL),
    _peck("peck_max_slope", "Peck's slope", "", "max_slope", worse="larger", headline_for=_ALL,
          write=gradient),
    _peck("peck_max_tensile_strain", "Peck's tensile strain", STRAIN, "max_tensile_strain",
          worse="higher", headline_for=_ALL),
    _peck("peck_max_compressive_strain", "Peck's compressive strain", STRAIN, "max_compressive_strain",
          worse="lower"),
    _peck("peck_max_horizontal_movement", "Peck's horizontal movement", MOVEMENT, "max_horizontal_movement",
          worse="larger"),
    _peck("peck_inflection_distance", "Trough width, i", LENGTH, "inflection_distance",
          detail=details.saying("from the centre line to the steepest point")),

    _thrust("heaviest_thrust", "Heaviest thrust",
            source=sources.largest_of("analysis.lining.min_thrust", "analysis.lining.max_thrust"),
            worse="larger", headline_for=_LINED, repeats=("min_thrust", "max_thrust")),
    _moment("largest_moment", "Largest moment",
            source=sources.largest_of("analysis.lining.min_moment", "analysis.lining.max_moment"),
            worse="larger", headline_for=_LINED, repeats=("min_moment", "max_moment")),
    _thrust("min_thrust", "Lowest thrust", worse="lower"),
    _thrust("max_thrust", "Highest thrust", worse="higher", detail=details.least_compressed),
    _moment("min_moment", "Lowest moment", worse="lower"),
    _moment("max_moment", "Highest moment", worse="higher"),
    _lining("max_shear_force", "Largest shear force", "kN/m", worse="larger"),
    _lining("thrust_uncertainty", "Thrust uncertainty", "kN/m", digits=2, listed=False),
    _lining("moment_uncertainty", "Moment uncertainty", "kNm/m", digits=2, listed=False),
    _in("lining", "analysis.contact")("touching_percent", "Ring in contact", "%", worse="lower",
                                      headline_for=_LINED, detail=details.saying("of the wall's length")),

    _as_given("utilisation", "Utilisation", "", sources.highest_utilisation,
              limit=1, ceiling=HIGHEST_UTILISATION, detail=details.utilised),
    _as_given("damage_category", "Damage category", "", sources.worst_building("category"),
              caution=1, limit=2, write=_damage, detail=details.owner),
    _as_given("building_strain", "Building's tensile strain", STRAIN,
              sources.worst_building("tensile_strain"), detail=details.owner),
    _check("building_settlement", "Building's settlement", MOVEMENT,
           sources.worst_building("max_settlement", by="max_settlement"), detail=details.owner),
    _check("building_slope", "Building's slope", "", sources.worst_building("max_slope", by="max_slope"),
           write=gradient, detail=details.owner),

    _linings("site_thrust", "Worst thrust of all", "kN/m", sources.of_any_lining("thrust"),
             headline_if=partial(_exceeds, "site_thrust", "heaviest_thrust")),
    _linings("site_moment", "Worst moment of all", "kNm/m", sources.of_any_lining("moment"),
             headline_if=partial(_exceeds, "site_moment", "largest_moment")),

    _face_headline("lining_compression", "Compression in the lining", source=sources.face_stress("min", -1),
                   worse="lower"),
    _face_headline("lining_tension", "Tension in the lining", source=sources.face_stress("max", 1),
                   worse="higher"),
    _face("inner_face_min", "Inner face, lowest", source="inner_face.min", worse="lower"),
    _face("inner_face_max", "Inner face, highest", source="inner_face.max", worse="higher"),
    _face("outer_face_min", "Outer face, lowest", source="outer_face.min", worse="lower"),
    _face("outer_face_max", "Outer face, highest", source="outer_face.max", worse="higher"),

    _added("added_thrust", "Added thrust", "kN/m", sources.largest_addition("thrust"), headline_for=_LINED),
    _added("added_moment", "Added moment", "kNm/m", sources.largest_addition("moment"), headline_for=_LINED),
    _added("added_hoop", "Added hoop stress", "kPa", sources.largest_addition("hoop"), headline_for=_BARE),
    _added("added_displacement", "Added movement", MOVEMENT, sources.largest_addition("displacement"),
           headline_for=_LOADED, yields_if=_settles_with_the_ground),

    _hoop("max_compression", "Hoop compression", worse="lower", detail=details.without_corners),
    _hoop("max_tension", "Hoop tension", worse="higher"),
    _wall("uncertainty", "Hoop uncertainty", "kPa", worse="higher", digits=2),
    _wall("min_normal", "Lowest normal stress", "kPa", "contact.min_normal", worse="lower"),
    _wall("max_normal", "Highest normal stress", "kPa", "contact.max_normal", worse="higher"),
    _wall("max_shear", "Largest shear stress", "kPa", "contact.max_shear", worse="larger"),
    _wall("lowest_strength_factor", "Lowest strength factor", "", "strength.lowest_factor",
          worse="lower", headline_for=_LOADED, yields_if=_judges_the_bare_wall, limit=1,
          detail=details.overstress),
    _wall("overstressed_percent", "Wall overstressed", "%", "strength.overstressed_percent",
          worse="higher", digits=2, detail=details.saying("elasticity no longer holds there")),
    _wall("sharp_corners", "Sharp corners", digits=12, listed="unless_0",
          detail=details.saying("left out, as stress there is infinite")),

    _water("uplift_factor", "Factor against uplift", "", "uplift.factor", worse="lower",
           headline_for=_ALL, yields_if=_has_a_verdict, limit=1,
           detail=details.saying("the weight of ring and cover over the uplift, without friction")),
    _water("uplift_force", "Uplift", "kN/m", "uplift.force", worse="higher"),
    _water("ring_weight", "Ring's weight", "kN/m", "uplift.ring_weight"),
    _water("cover_weight", "Cover's buoyant weight", "kN/m", "uplift.cover_weight"),
    _water("inflow", "Inflow", FLOW, worse="higher", headline_for=_ALL,
           detail=details.saying("if the opening were alone and left to drain")),
    _water("water_table", "Water table's y", LENGTH, "water_level", digits=8),

    _in("closure", "analysis")("greenfield_settlement", "Greenfield settlement", MOVEMENT, worse="higher",
                               headline_for=_ALL, detail=details.saying("by Peck's curves at its centroid")),
    _closure("closure_vertical", "Vertical closure", MOVEMENT, "vertical", worse="larger", headline_for=_ALL,
             yields_if=_settles_with_the_ground),
    _closure("closure_horizontal", "Horizontal closure", MOVEMENT, "horizontal", worse="larger"),
    _closure("closure_area_percent", "Area lost", "%", "area_percent"),

    _movement("max_settlement", "Elastic settlement", headline_if=lambda result: not _heaves(result)),
    _movement("max_heave", "Elastic heave", headline_if=_heaves),
    _surface("max_slope", "Elastic slope", worse="larger", write=gradient),
    _surface("max_strain", "Elastic horizontal strain", STRAIN, worse="larger"),
    _surface("max_tensile_strain", "Elastic tensile strain", STRAIN, worse="higher"),
    _in("surface", "analysis")("datum_distance", "Datum distance", LENGTH),
    _surface("greatest_settlement", "Greatest settlement", MOVEMENT,
             sources.first_of("analysis.peck.max_settlement", "analysis.trough.max_settlement"),
             worse="higher", listed=False),

    _map("terms", "Terms", headline_for=_MAP, digits=12),
    _map("alpha", "α", "", sources.under_a_surface("map.alpha"), headline_for=_MAP, digits=6),
    _in("map", "deep_map")("radius", "Map's radius", LENGTH, headline_for=_MAP, digits=6),
    _fit("max_error", "Largest error", LENGTH, sources.largest_error,
         headline_for=_MAP, detail=details.against_the_tolerance),
    _fit("tolerance", "Tolerance", LENGTH, headline_for=_MAP),
    _fit("rms_error", "RMS error", LENGTH),
    _fit("lg_penalty", "Penalty, lg F", digits=5),
    _fit("method", "Method", write=str, detail=details.how_it_ended),
    _section("cover", "Cover", LENGTH, sources.under_a_surface("section.cover"), digits=4),
    _section("area", "Area", AREA, digits=4),
)
# fmt: on
ENTRIES: dict[str, Entry] = {entry.key: entry for entry in _ENTRIES}

CHARTS = (
    Chart("Ratio", {f"{kind}_ratio": label for kind, label in CHECK_LABELS.items()}),
    Chart("Settlement", {"peck_max_settlement": "Peck", "max_settlement": "Elastic"}, downwards=True),
    Chart(
        "Tensile strain",
        {
            "peck_max_tensile_strain": "Surface, by Peck",
            "worst_building_strain": "Buildings, at worst",
            "building_strain": "Buildings, at the end",
        },
    ),
    Chart("Thrust", {"min_thrust": "Lowest", "max_thrust": "Highest", "site_thrust": "Worst of all"}),
    Chart("Moment", {"min_moment": "Lowest", "max_moment": "Highest", "site_moment": "Worst of all"}),
    Chart("Utilisation", {"utilisation": "As given"}),
    Chart("Damage category", {"worst_damage": "At worst", "damage_category": "At the end"}),
    Chart("Hoop stress", {"max_compression": "Compression", "max_tension": "Tension"}),
    Chart("Elastic heave", {"max_heave": "Heave"}),
    Chart("Cover", {"cover": "Cover"}, downwards=True),
    Chart("Fit error", {"max_error": "Largest error", "tolerance": "Tolerance"}),
)
