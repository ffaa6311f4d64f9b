"""Files of several sections, and sections of several outlines."""

import json
import math
import pickle
import random

import numpy as np
import pytest

from app.formats.readers import build_request, parse_chainage
from solver import InputError
from tests.support.tables import D_SHAPE, csv, cures, points, reading, refusal, said, sections, warned, xlsx

SHAPES = [[[round(x * scale, 6), round(y * scale, 6)] for x, y in D_SHAPE] for scale in (1, 1.1, 0.9)]
PLACES = [12340, 12345.5, 12350]
PLUS_FORMS = ["K12+340", "K12+345.5", "K12+350"]


def rows(keys, shapes=SHAPES):
    return [[key, *point] for key, shape in zip(keys, shapes, strict=False) for point in shape]


def blocks(titles, header=""):
    return "".join(f"{title}\n{csv(header, shape)}" for title, shape in zip(titles, SHAPES, strict=False))


def first_only(keys):
    return [[key * (not n), *p] for key, shape in zip(keys, SHAPES, strict=True) for n, p in enumerate(shape)]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12+340", 12340),
        ("K12+340.5", 12340.5),
        ("DK 12+040,25", 12040.25),
        ("K1+40", 1040),
        ("Sta. 12+34.56", 1234.56),
        ("-0+050", -50),
        ("CH 1200 m", 1200),
        ("１２＋３４０", 12340),
        ("-7.5", -7.5),
        ("P12", None),
        ("12+", None),
        ("nan", None),
        ("", None),
    ],
)
def test_chainages(text, value):
    assert parse_chainage(text) == value


PLACED = {
    "numbers": csv("Chainage,Offset,Elevation", rows(PLACES)),
    "plus forms": csv("桩号,偏距,高程", rows(PLUS_FORMS)),
    "decimal commas": csv("Station;x;y", rows(PLACES), ";").replace(".", ","),
    "merged cells": csv("Station,x,y", first_only(PLUS_FORMS)),
    "mixed up": csv(
        "Chainage,x,y", [r for n in range(len(D_SHAPE)) for r in rows(PLACES)[n :: len(D_SHAPE)]]
    ),
    "no header": csv("", rows(PLACES)),
    "no header, plus forms": csv("", rows(PLUS_FORMS), " "),
    "numbered points": csv("", [[c, n % len(D_SHAPE) + 1, x, y] for n, (c, x, y) in enumerate(rows(PLACES))]),
    "slices along y": csv("x,y,z", [[x, c, y] for c, x, y in rows(PLACES)]),
    "a distance": csv("Distance,Offset,Level", rows(PLACES)),
    "a name column": csv("Name,x,y", rows(PLUS_FORMS)),
    "titles": blocks([f"Chainage,{place}" for place in PLACES], "x,y"),
    "comments": blocks([f"# section at {form}" for form in PLUS_FORMS]),
    "a workbook": xlsx(Drive=[["Chainage", "x", "y"], *rows(PLACES)]),
    "records": json.dumps([{"chainage": c, "x": x, "y": y} for c, x, y in rows(PLUS_FORMS)]),
    "a batch": json.dumps(
        {"jobs": [{"chainage": c, "profile": {"points": s}} for c, s in zip(PLACES, SHAPES, strict=True)]}
    ),
    "a list": json.dumps([{"chainage": c, "points": s} for c, s in zip(PLUS_FORMS, SHAPES, strict=True)]),
}


@pytest.mark.parametrize("kind", PLACED)
def test_sections_are_told_apart_and_placed(kind):
    found = pickle.loads(pickle.dumps(sections(PLACED[kind])))
    assert [points(section.outcome) for section in found] == SHAPES
    assert [section.chainage for section in found] == PLACES
    for section in found:
        request = build_request(section.outcome, {"strict": True})
        assert (request.name, request.chainage) == (section.name, section.chainage)
    assert len({section.name for section in found}) == 3


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (csv("Section,x,y", rows("ABC")), list("ABC")),
        (csv("Name,x,y", rows(["north", "middle", "south"])), ["north", "middle", "south"]),
        (csv("Poikkileikkaus,x,y", rows("ABC")), list("ABC")),
        (csv("Ring,x,y", rows([7, 8, 9])), list("789")),
        (csv("Chainage,Profile,x,y", [[c, f"S{c}", *p] for c, *p in rows([1, 2, 3])]), ["S1", "S2", "S3"]),
        (csv("Chainage,Name,x,y", [[c, "North", *p] for c, *p in rows([1, 2, 3])]), list("123")),
        (blocks(["Section 1", "Section 2", "Section 3"]), ["Section 1", "Section 2", "Section 3"]),
    ],
    ids=range(7),
)
def test_sections_take_their_names(text, names):
    found = sections(text)
    assert [(each.name, points(each.outcome)) for each in found] == list(zip(names, SHAPES, strict=True))


def test_open_arches_at_other_levels_are_sections():
    arches = [[[x, y + level] for x, y in D_SHAPE if y > 0] for level in (0, 20)]
    assert [points(section.outcome) for section in sections(csv("Section,x,y", rows("AB", arches)))] == arches


def test_one_is_wanted_and_there_are_several():
    error = pickle.loads(pickle.dumps(refusal(PLACED["numbers"])))
    assert error.code == "several_sections"
    for part in ("holds 3 sections", "'Chainage'", "/v1/jobs/upload/batch"):
        assert part in error.message
    assert [choice["points"][:-1] for choice in error.choices] == SHAPES


def test_a_bad_section_spoils_no_other():
    table = rows(PLACES)
    table[len(D_SHAPE) + 3][1] = "3.O"
    good, bad, last = sections(csv("Chainage,x,y", table), y_down=True)
    assert (bad.chainage, bad.outcome.code) == (PLACES[1], "bad_row")
    assert f"Line {len(D_SHAPE) + 5}" in bad.outcome.message
    assert [points(each.outcome) for each in (good, last)] == [
        [[x, -y] for x, y in SHAPES[n]] for n in (0, 2)
    ]

    jobs = sections(json.dumps({"jobs": [{"profile": {"points": D_SHAPE}}, 7]}))
    assert [isinstance(job.outcome, InputError) for job in jobs] == [False, True]


@pytest.mark.parametrize(("header", "keys"), [("Chainage", [10, 20]), ("Name", ["S1", "S2"])])
def test_a_section_of_two_points_is_not_added_to_its_neighbour(header, keys):
    found = sections(csv(f"{header},x,y", rows(keys, [D_SHAPE, [[-0.6, -0.1], [-0.3, -0.1]]])))
    assert [len(points(section.outcome)) for section in found] == [len(D_SHAPE), 2]


@pytest.mark.parametrize(("at", "cell"), [(0, ""), (0, "#REF!"), (40, "n/a")])
def test_a_broken_chainage_costs_its_section_no_point(at, cell):
    table = rows(PLACES)
    table[at][0] = cell
    found = [section.outcome for section in sections(csv("Chainage,x,y", table))]
    assert list(map(points, found)) == SHAPES
    assert [n for n, read in enumerate(found) if "chainage_missing" in warned(read)] == [at // len(D_SHAPE)]


def test_a_chainage_measured_at_each_point():
    scatter = random.Random(1)
    table = [[round(c + scatter.uniform(-0.05, 0.05), 2), x, y] for c, x, y in rows(PLACES)]
    found = sections(csv("Chainage,x,y", table))
    assert [points(section.outcome) for section in found] == SHAPES
    assert [section.chainage for section in found] == pytest.approx(PLACES, abs=0.05)
    assert reading(csv("Chainage,x,y", table[: len(D_SHAPE)])).request == {"profile": {"points": D_SHAPE}}


def test_sections_in_millimetres_a_metre_apart():
    table = [[c, round(1000 * x), round(1000 * y)] for c, x, y in rows([100, 101, 102])]
    random.Random(1).shuffle(table)
    assert sorted(section.chainage for section in sections(csv("Chainage,x,y", table))) == [100, 101, 102]


def test_each_section_of_a_curved_drive_has_its_own_plane():
    table = [
        [f"S{n}", 5000 + (90 + x) * math.cos(n), 8000 + (90 + x) * math.sin(n), 300 + 9 * n + y]
        for n in range(1, 5)
        for x, y in D_SHAPE
    ]
    found = sections(csv("Name,Easting,Northing,Elevation", table))
    assert np.allclose([np.ptp(points(section.outcome), axis=0) for section in found], [[8, 7]] * 4)


def part(x, y):
    return "floor" if y == 0 else "arch" if y >= 3 else "right wall" if x > 0 else "left wall"


@pytest.mark.parametrize(
    ("header", "label"),
    [
        ("Name", lambda n, x, y: f"P{n}"),
        ("Station", lambda n, x, y: n),
        ("Station", lambda n, x, y: f"P{n}"),
        ("Name", lambda n, x, y: part(x, y)),
        ("Name", lambda n, x, y: "right" if n < 17 else "left"),
        ("Code", lambda n, x, y: ["rock", "shotcrete"][n % 2]),
        ("Chainage", lambda n, x, y: "K12+340"),
    ],
)
def test_labels_of_points_or_of_parts_divide_nothing(header, label):
    text = csv(f"{header},x,y", [[label(n, x, y), x, y] for n, (x, y) in enumerate(D_SHAPE, 1)])
    (section,) = sections(text)
    assert section.name is None
    assert section.chainage == (12340 if header == "Chainage" else None)
    assert section.outcome.request == {"profile": {"points": D_SHAPE}}
    assert not warned(section.outcome)


def test_blank_rows_and_comments_between_parts_divide_nothing():
    read = reading(
        f"# right\n{csv('', D_SHAPE[:9])}\n# arch\n{csv('', D_SHAPE[9:24])}\n{csv('', D_SHAPE[24:])}"
    )
    assert points(read) == D_SHAPE
    assert not warned(read)


def test_groups_that_may_be_sections_are_never_merged_in_silence():
    parts = csv("Section,x,y", [[n // 8, *point] for n, point in enumerate(D_SHAPE)])
    for read in (reading(parts), reading(blocks(["", ""]), scan=True)):
        assert "chainage column" in warned(read)["groups_merged"]


@pytest.mark.parametrize(
    "text",
    [
        csv("Surface,x,y", rows(["inner", "outer"])),
        csv("Name;x;y", rows(["Innen", "Außen"]), ";"),
        csv("Layer,x,y", rows([1, 2])),
        csv("Type,x,y", [r for n in range(32) for r in rows(["intrados", "extrados"])[n::32]]),
        blocks(["Inner", "Outer"], "x,y"),
        blocks(["", ""]),
    ],
    ids=range(6),
)
def test_inner_and_outer_outlines_are_offered(text):
    error = refusal(text)
    assert (error.code, error.path) == ("several_outlines", ("index",))
    assert [choice["points"][:-1] for choice in error.choices] == SHAPES[:2]
    assert points(reading(text, index=2)) == SHAPES[1]
    assert refusal(text, index=3).code == "no_such_outline"


def test_index_chooses_within_each_section():
    text = csv("Chainage,Line,x,y", [[c, *row] for c in (5, 10) for row in rows(["inner", "outer"])])
    assert [section.outcome.code for section in sections(text)] == ["several_outlines"] * 2
    for section in sections(text, index=2):
        assert points(section.outcome) == SHAPES[1]
        assert "'outer'" in said(section.outcome)


def test_every_sheet_as_a_section():
    book = xlsx(Notes=[["North drive"]], **dict(zip(PLUS_FORMS, SHAPES, strict=True)))
    assert cures(refusal(book).message) == [("/sheet", None), ("/sheet", "*")]
    found = [(each.name, each.chainage, points(each.outcome)) for each in sections(book, sheet="*")]
    assert found == list(zip(PLUS_FORMS, PLACES, SHAPES, strict=True))


def test_a_thousand_sections():
    found = sections(csv("Chainage,x,y", rows(range(1000), [D_SHAPE] * 1000)))
    assert [(each.chainage, points(each.outcome)) for each in found] == [(n, D_SHAPE) for n in range(1000)]
