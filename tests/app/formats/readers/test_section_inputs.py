"""Columns of a drive's table that give each section its own ground, and numbers that are left unused."""

import pytest
from pydantic import ValidationError

from app.formats.readers import build_request
from cavitymap.models.cases import variations
from solver import InputError
from tests.support.tables import D_SHAPE, csv, cures, points, reading, sections, warned, xlsx

GROUND = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3}
LINING = {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2}
ANALYSIS = {"analysis": {"ground": GROUND}}


def drive(headers, *own, lift=90, separator=","):
    """D-shapes 20 apart, with their floors at `lift` and each with its own cells."""
    rows = [(20 * n, x, round(y + lift, 6), *cells) for n, cells in enumerate(own) for x, y in D_SHAPE]
    return csv(separator.join(("Chainage", "Offset", "Level", headers)), rows, separator)


def requests(data, **fields):
    return [build_request(section.outcome, fields) for section in sections(data, **fields)]


def warnings_of(data, **fields):
    return [warned(section.outcome) for section in sections(data, **fields)]


def test_each_section_takes_its_own_level_and_ground_even_under_strict():
    text = drive("Ground level,E (MPa),K0", (108, 80, 0.5), (105, 80, 0.6), (102.5, 150, 0.7))
    built = requests(text, cover=10, strict=True, **ANALYSIS)
    assert [(r.profile.ground_level, r.profile.cover) for r in built] == [
        (108, None),
        (105, None),
        (102.5, None),
    ]
    assert [r.analysis.ground.youngs_modulus for r in built] == [80_000, 80_000, 150_000]
    assert [r.analysis.ground.k0 for r in built] == [0.5, 0.6, 0.7]
    assert {r.analysis.ground.unit_weight for r in built} == {20}


@pytest.mark.parametrize(
    ("header", "cell", "part", "name", "expected"),
    [
        ("E [GPa]", 0.08, "ground", "youngs_modulus", 80_000),
        ("Young's modulus E (N/mm²)", 80, "ground", "youngs_modulus", 80_000),
        ("E_MPa", 80, "ground", "youngs_modulus", 80_000),
        ("youngs_modulus", 80_000, "ground", "youngs_modulus", 80_000),
        ("analysis.ground.surcharge (bar)", 0.2, "ground", "surcharge", 20),
        ("γ (t/m3)", 2, "ground", "unit_weight", 19.6133),
        ("E", "80 MPa", "ground", "youngs_modulus", 80_000),
        ("ν", 0.25, "ground", "poisson_ratio", 0.25),
        ("K₀", 1.2, "ground", "k0", 1.2),
        ("Lining thickness (mm)", 350, "lining", "thickness", 0.35),
        ("Relaxation %", "30%", "lining", "relaxation", 0.3),
    ],
)
def test_a_header_is_a_name_or_a_symbol_with_its_unit(header, cell, part, name, expected):
    text = drive(header, [cell], [cell])
    [_, built] = requests(text, cover=9, strict=True, analysis={"ground": GROUND, "lining": LINING})
    assert getattr(getattr(built.analysis, part), name) == expected


def test_a_length_is_turned_into_the_outlines_unit():
    rows = [(at, 1000 * x, 1000 * y, cover) for at, cover in ((0, 9), (20, 7.5)) for x, y in D_SHAPE]
    assert [r.profile.cover for r in requests(csv("ch,x (mm),y (mm),cover (m)", rows))] == [9000, 7500]


def test_a_value_may_stand_on_a_sections_first_row_under_a_row_of_units():
    rows = [["Chainage", "x", "y", "Cover", "E"], ["m", "m", "m", "m", "MPa"]]
    for at, *own in ((0, 9, 60), (20, 7, 90)):
        rows += [[at, *D_SHAPE[0], *own], *([None, x, y] for x, y in D_SHAPE[1:])]
    built = requests(xlsx(drive=rows), strict=True, **ANALYSIS)
    assert [(r.profile.cover, r.analysis.ground.youngs_modulus) for r in built] == [(9, 6e4), (7, 9e4)]
    assert {len(r.profile.points) for r in built} == {len(D_SHAPE)}


def test_decimal_commas_hold_for_the_inputs_too():
    text = drive("Cover;K0", (9.5, 0.55), (8, 0.6), separator=";").replace(".", ",")
    assert [(r.profile.cover, r.analysis.ground.k0) for r in requests(text, **ANALYSIS)] == [
        (9.5, 0.55),
        (8, 0.6),
    ]


def test_a_modulus_is_no_easting_beside_a_point_number():
    rows = [(at, n, x, y, e) for at, e in ((0, 60), (20, 90)) for n, (x, y) in enumerate(D_SHAPE, 1)]
    built = requests(csv("Chainage,N,x,y,E (MPa)", rows), cover=9, **ANALYSIS)
    assert [r.analysis.ground.youngs_modulus for r in built] == [6e4, 9e4]
    assert built[0].profile.points == [tuple(point) for point in D_SHAPE]


def test_two_levels_place_a_section_that_is_in_local_coordinates():
    text = drive("Ground level,Crown level", (104, 93), (101, 93.2), lift=0)
    assert [(r.profile.cover, r.profile.ground_level) for r in requests(text, strict=True)] == [
        (11, None),
        (7.8, None),
    ]
    assert "ground_datum" in warnings_of(drive("Ground level", [104], [101], lift=0))[0]


@pytest.mark.parametrize(
    ("header", "own", "expected"),
    [
        ("Ground level,Water level", [(108, 104), (106, 103)], [(104, None), (103, None)]),
        ("Cover,Water depth (mm)", [(9, 2500), (8, -1000)], [(None, 2.5), (None, -1)]),
        ("Ground level,Cover,GWL (m AOD)", [(108, 9, 104), (106, 8, 103)], [(None, 4), (None, 3)]),
    ],
)
@pytest.mark.parametrize("given", [{}, {"water": {"depth": 1}}, {"water": {"level": 1}}])
def test_each_section_takes_its_own_water_table(header, own, expected, given):
    built = requests(drive(header, *own), strict=True, analysis={"ground": GROUND} | given)
    assert [(r.analysis.water.level, r.analysis.water.depth) for r in built] == expected


def test_a_dotted_path_reaches_into_a_list():
    text = drive("Cover,analysis.neighbours.0.offset.0 (mm)", (9, 14_000), (8, 15_500))
    built = requests(text, analysis={"ground": GROUND, "neighbours": [{"offset": [20, 1]}]})
    assert [r.analysis.neighbours[0].offset for r in built] == [(14, 1), (15.5, 1)]


def test_what_is_varied_goes_over_the_column():
    [section, _] = sections(drive("K0", [0.6], [0.7]), **ANALYSIS)
    [variation] = variations(None, {"k0": [2]})
    assert build_request(section.outcome, ANALYSIS, variation).analysis.ground.k0 == 2


def test_a_flag_overrides_the_column_of_a_single_section_with_a_warning():
    text = drive("Cover", [9])
    assert [r.profile.cover for r in (*requests(text), *requests(text, cover=12))] == [9, 12]
    assert cures(warned(reading(text, cover=12))["column_ignored"]) == [("/profile/cover", None)]
    assert warned(reading(text, cover=9)) == {}


def test_the_grounds_columns_ask_for_no_analysis():
    built = requests(drive("E (MPa),K0", (80, 0.5), (90, 0.6)), cover=9, strict=True)
    assert [request.analysis for request in built] == [None, None]


@pytest.mark.parametrize(
    ("header", "cells", "analysis", "code", "words"),
    [
        ("RMR", (40, 55), {}, "column_ignored", "differ between the sections"),
        ("Surchage", (10, 20), {}, "column_ignored", "such as 'surcharge'"),
        ("E (furlongs)", (80, 90), {}, "column_ignored", "differ between the sections"),
        ("Tolerance (mm)", (50, 60), {}, "column_ignored", "differ between the sections"),
        ("E", (80, 90), {}, "column_unit", "read as kPa"),
        ("Volume loss", (0.01, 0.015), {}, "reading_in_doubt", "1.5%"),
        ("Lining thickness", (0.3, 0.4), {}, "column_ignored", "lining_youngs_modulus"),
        ("Volume loss", (1, 2), {"lining": LINING}, "column_ignored", "has lining"),
        ("E", ("soft", "stiff"), {}, "column_ignored", "no plain numbers"),
        ("K0", ("", 0.6), {}, "column_ignored", "is empty"),
    ],
)
def test_a_number_that_is_unused_or_doubtful_is_warned_of(header, cells, analysis, code, words):
    text, fields = drive(header, *zip(cells)), {"cover": 9, "analysis": {"ground": GROUND} | analysis}
    assert words in warnings_of(text, **fields)[0][code]
    with pytest.raises(InputError):
        requests(text, strict=True, **fields)


@pytest.mark.parametrize(
    ("header", "cells"), [("Ring", (7, 19)), ("Date", (20240105, 20240109)), ("RMR", (40, 40))]
)
def test_a_label_or_a_constant_is_not_warned_of(header, cells):
    assert warnings_of(drive(header, *zip(cells))) == [{}, {}]


def test_a_bad_value_spoils_only_its_own_section():
    good, text, far = sections(drive("K0", [0.6], ["high"], [99]), **ANALYSIS)
    assert points(good.outcome)
    assert (text.outcome.code, "'high'" in text.outcome.message) == ("bad_row", True)
    with pytest.raises(ValidationError, match="k0"):
        build_request(far.outcome, ANALYSIS)


def test_the_caller_says_what_a_column_of_a_drive_holds():
    text = drive("Es,RMR,Cover", (80, 40, 1), (90, 55, 2))
    fields = {"cover": 9, "strict": True, **ANALYSIS}
    found = sections(text, columns="Es=E (MPa); RMR=ignore; Cover=ignore", **fields)
    built = [build_request(section.outcome, fields) for section in found]
    assert [(r.analysis.ground.youngs_modulus, r.profile.cover) for r in built] == [(8e4, 9), (9e4, 9)]


def test_an_invert_level_places_only_a_section_that_is_not_at_its_levels():
    own = (108, 90), (105, 90)
    assert [r.profile.cover for r in requests(drive("Ground level,Invert level", *own, lift=0))] == [11, 8]
    assert [r.profile.ground_level for r in requests(drive("Ground level,Invert level", *own))] == [108, 105]


def test_a_drives_chainage_in_km_is_in_metres():
    text = csv("Chainage (km),x,y", [(at, x, y) for at in (12.34, 12.345) for x, y in D_SHAPE])
    assert [section.chainage for section in sections(text)] == [12340, 12345]


@pytest.mark.parametrize(
    ("header", "cells", "options", "questioned"),
    [
        ("Water depth", (3, "", "Dry"), {}, [False, True, False]),
        ("Water depth", ("dry", "?", "-"), {}, [False, True, True]),
        ("Water level", ("", ""), {}, [True, True]),
        ("Water level", ("",), {}, [True]),
        ("Water depth", ("high", "low"), {}, [True, True]),
        ("Water level", (95, 96), {"y_down": True}, [True, True]),
        ("Water level (m below OD)", (3, 3), {}, [True, True]),
        ("Pore pressure (kPa)", (80, 80), {}, [True, True]),
        ("Pore pressure (kPa)", (80, 80), {"columns": "4=ignore"}, [False, False]),
    ],
)
def test_a_section_that_its_table_leaves_without_water_is_questioned(header, cells, options, questioned):
    found = warnings_of(drive(header, *zip(cells)), cover=9, **ANALYSIS, **options)
    assert ["water_missing" in each for each in found] == questioned


def test_dry_takes_away_the_water_that_was_given_and_an_empty_cell_keeps_it():
    text, wet = drive("Water depth", [3], [""], ["dry"]), {"ground": GROUND, "water": {"depth": 1}}
    built = requests(text, cover=9, analysis=wet)
    assert [r.analysis.water and r.analysis.water.depth for r in built] == [3, 1, None]
    assert [[*each] for each in warnings_of(text, cover=9, analysis=wet)] == [[], ["cell_empty"], []]
    assert warnings_of(text, cover=9) == [{}, {}, {}]


def test_a_stratums_thickness_is_not_the_linings():
    text, analysis = (
        drive("Stratum,Thickness (m)", ("Clay", 2), ("Clay", 3)),
        {"ground": GROUND, "lining": LINING},
    )
    assert [r.analysis.lining.thickness for r in requests(text, cover=9, analysis=analysis)] == [0.3, 0.3]
    assert "column_guessed" in warnings_of(text, cover=9, analysis=analysis)[0]
