"""A message's cures are data that work when they are applied, also where it is wrapped in another."""

import pytest

from app.formats.readers import build_request
from solver import InputError
from tests.support.drawings import D_SHAPE as D_ROWS
from tests.support.drawings import box, polyline, saved
from tests.support.tables import D_SHAPE, csv, cures, points, reading, refusal, warned


def applied(message):
    return {pointer.rpartition("/")[2]: value for pointer, value in cures(message) if value is not None}


@pytest.mark.parametrize(
    "text",
    [
        csv("first thing,beta", D_SHAPE),
        csv("x,y,dx", [(x, y, (7 * n) % 5 / 10) for n, (x, y) in enumerate(D_SHAPE)]),
        csv("angle,distance", [(angle, 3) for angle in range(0, 200, 10)]),
    ],
)
def test_the_cures_of_a_warning_end_it_and_change_no_point(text):
    doubtful = reading(text)
    [message] = warned(doubtful).values()
    confirmed = reading(text, **applied(message))
    assert (warned(confirmed), points(confirmed)) == ({}, points(doubtful))


def test_a_refusal_under_strict_keeps_the_cures_of_its_warning():
    with pytest.raises(InputError) as caught:
        build_request(reading(csv("first thing,beta", D_SHAPE)), {"strict": True})
    assert cures(caught.value.message) == [("/x_column", "1"), ("/y_column", "2")]


def test_a_header_that_is_spelled_like_an_option_is_no_cure():
    assert cures(refusal(csv("x,y,set half to true", [(0, 0, 0)] * 3), x_column="u").message) == [
        ("/x_column", None)
    ]


def test_several_sections_are_counted_and_say_what_tells_them_apart():
    error = refusal(csv("chainage,x,y", [(at, x, y) for at in range(0, 300, 10) for x, y in D_SHAPE]))
    assert error.count == 30
    assert "told apart by column 1 'chainage'" in error.message


def test_a_choice_names_its_layer_only_if_it_is_alone_there():
    def draw(space):
        polyline(space, D_ROWS, layer="WALL")
        for left in (10, 20):
            polyline(space, box(left, 0, left + 5, 5), layer="BOXES")

    assert [choice["layer"] for choice in refusal(saved(draw)).choices] == ["WALL", None, None]
