"""A search in one call, with and without a service, and the ranges that it takes."""

import random

import pytest

import cavitymap
from cavitymap.models.ranges import values_in_range
from tests.support.shapes import circle

BORE = {"shape": {"kind": "circle", "diameter": 6}}
STREET = {"buildings": [{"start": 5, "end": 30, "height": 8, "allowed_category": 1}]}


def test_a_search_is_the_same_here_and_on_a_service_and_agrees_with_single_fits(service, tmp_path):
    (cases := tmp_path / "drive.csv").write_text("chainage,axis depth\n0,12\n50,25\n90,2\n")
    asked = BORE | {"cases": cases, "vary": {"trough_width": "0.4:0.5:0.1"}, "analysis": STREET}
    here = cavitymap.find("volume_loss", "0.5:2.5:0.5", **asked)
    with cavitymap.Client(service.url) as client:
        assert str(client.find("volume_loss", "0.5:2.5:0.5", **asked)) == str(here)

    def passes(depth, percent, width):
        analysis = STREET | {"volume_loss": {"percent": percent, "trough_width": width}}
        return cavitymap.fit(**BORE, axis_depth=depth, analysis=analysis).analysis.verdict.outcome == "passes"

    for item, depth in zip(here.items, (12, 25), strict=False):
        tried = (0.5, 1, 1.5, 2, 2.5)
        assert item.values == [
            each for each in tried if passes(depth, each, 0.4) and passes(depth, each, 0.5)
        ]
    shallow, deep, above_ground = here.items
    assert 0 < len(shallow.values) < len(deep.values)
    assert (above_ground.values, above_ground.nearest.reason[:7]) == ([], "Refused")
    assert repr(here) == (
        "<Passing: Incomplete: Volume loss (%) that passes along the whole drive: not judged. "
        "No value could be judged at 1 of 3 chainages; 1 WARNING>"
    )
    assert cavitymap.plot(here).axes[0].get_xlabel() == "Chainage"


def test_points_may_be_an_array_and_a_result_shows_its_verdict_first():
    found = cavitymap.find("volume_loss", [0.5, 9], circle(3, 15, 90), analysis=STREET)
    assert (found.items[0].values, "<td" in found._repr_html_()) == ([0.5], True)
    failing = cavitymap.fit(**BORE, axis_depth=15, analysis=STREET | {"volume_loss": {"percent": 9}})
    assert (repr(failing)[:29], str(failing)[:13]) == ("<Result: FAILS, damage ratio ", "FAILS: damage")


@pytest.mark.parametrize(
    ("of", "values", "more", "code"),
    [
        ("volume_los", [1], {}, "unknown_input"),
        ("volume_loss", "1:2", {}, "bad_range"),
        ("volume_loss", [], {}, "too_short"),
        ("volume_loss", [1, 2], {"vary": {"volume_loss": [3]}}, "given_twice"),
        ("volume_loss", [-1, -2], {}, "bad_option"),
        ("volume_loss", [1, 2], {"axis_depth": 1}, "touches_ground"),
    ],
)
def test_a_search_that_cannot_be_run_raises(of, values, more, code):
    with pytest.raises(cavitymap.InputError) as raised:
        cavitymap.find(of, values, **BORE | {"axis_depth": 15, "analysis": STREET} | more)
    assert raised.value.code == code


def test_a_range_has_no_floating_point_dust_and_reaches_its_end():
    rng = random.Random(3)
    for _ in range(300):
        first, step, count = rng.randrange(-900, 900), rng.randrange(1, 200), rng.randrange(2, 40)
        expected = [(first + step * index) / 1000 for index in range(count)]
        assert values_in_range(f"{expected[0]}:{expected[-1]}:{step / 1000}") == expected


def test_a_batch_takes_a_range_and_points_at_a_bad_one(client):
    def post(values):
        batch = {"base": {"profile": BORE | {"axis_depth": 15}}, "vary": {"volume_loss": values}}
        return client.post("/v1/jobs/batch", json=batch).json()

    assert [job["name"] for job in post("0.1:0.3:0.1")["items"]] == [
        f"Volume loss 0.{n} %" for n in (1, 2, 3)
    ]
    [error] = post("0.3:0.1:0.1")["errors"]
    assert (error["pointer"], error["code"]) == ("/vary/volume_loss", "bad_range")
    assert "must rise" in error["message"]
