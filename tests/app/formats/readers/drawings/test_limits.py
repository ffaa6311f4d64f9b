"""A small drawing that unfolds into much work is refused, with the limit that it passes."""

import numpy as np
import pytest

from tests.support.drawings import lines, polyline, read, refused, warnings

SKEW_LINES = np.random.default_rng(0).random((20, 2, 3))


def array(space, draw, rows, columns, spacing=(1, 1)):
    draw(space.doc.blocks.new("part"))
    space.add_blockref("part", (20, 0)).grid((rows, columns), spacing)


def nested(space, depth, copies):
    polyline(space.doc.blocks.new("b0"))
    for level in range(1, depth):
        block = space.doc.blocks.new(f"b{level}")
        for _ in range(copies):
            block.add_blockref(f"b{level - 1}", (0, 0))
    space.add_blockref(f"b{depth - 1}", (0, 0))


def zigzag(count):
    return [(step % 2 * count, step, 0) for step in range(count)]


def grid(space, count):
    polyline(space, zigzag(count), close=False)
    polyline(space, [(y, x, 0) for x, y, _ in zigzag(count)], close=False)


def wild_spline(space):
    space.add_open_spline(np.random.default_rng(0).random((60, 2)))


@pytest.mark.parametrize(
    ("draw", "limit"),
    [
        (lambda s: array(s, polyline, 32767, 32767, (0, 1)), "20,000 copies"),
        (lambda s: nested(s, 15, 9), "100,000 entities"),
        (lambda s: nested(s, 20, 1), "nested over 16"),
        (lambda s: array(s, lambda b: b.add_blockref("part", (0, 0)), 1, 1), "hold themselves"),
        (lambda s: array(s, lambda b: b.add_ellipse((0, 0), (1, 0), 0.5), 40, 40), "ellipses and splines"),
        (lambda s: array(s, wild_spline, 40, 40), "ellipses and splines"),
        (lambda s: array(s, lambda b: polyline(b, zigzag(300)), 40, 40), "vertices in copies"),
        (
            lambda s: array(s, lambda b: b.add_hatch().paths.add_polyline_path(zigzag(99)), 40, 40),
            "vertices in",
        ),
        (lambda s: grid(s, 200), "crossings"),
        (lambda s: array(s, lambda b: [b.add_line(*ends) for ends in SKEW_LINES], 15, 20), "main plane"),
        (lambda s: lines(s, *((n, 0, n + 5000, 5000) for n in range(2000))), "close together"),
    ],
)
def test_the_refusal_names_the_limit(draw, limit):
    assert limit in refused(draw).message


def test_arrays_of_what_is_never_read_cost_nothing():
    found, _ = read(lambda s: (polyline(s), array(s, lambda b: b.add_text("bolt"), 32767, 32767)))
    assert found.bounds == pytest.approx((-4, 0, 4, 7), abs=1e-3)


def test_an_array_without_spacing_is_one_copy():
    found, _ = read(lambda s: array(s, polyline, 32767, 32767, (0, 0)))
    assert found.bounds == pytest.approx((16, 0, 24, 7), abs=1e-3)


def test_a_closed_outline_beside_a_tangle_is_read_with_a_warning():
    _, notes = read(lambda s: (s.add_circle((0, 0), 400), grid(s, 200)), cover=500)
    assert "lines_unchecked" in warnings(notes)
