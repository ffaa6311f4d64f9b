import numpy as np
import pytest
import shapely

import solver
from tests.support.shapes import box, circle, d_shape, paper_ellipse

BOX = box(6, 4, 3)


def area(points, **profile):
    return shapely.Polygon(solver.read_outline(points, **profile).polyline()).area


def codes(points, **profile):
    return [note.code for note in solver.read_outline(points, **profile).notes]


def test_four_points_are_a_rectangle_and_thirty_an_ellipse():
    assert area(BOX) == pytest.approx(24)
    assert area(paper_ellipse(30)) == pytest.approx(6 * np.pi, rel=2e-4)
    assert area(paper_ellipse(30), join="straight") == pytest.approx(6 * 29 * np.sin(np.pi / 29))
    assert area(BOX, join="smooth") > 30


def test_long_walls_beside_an_arch_stay_straight():
    assert area(d_shape(25)) == pytest.approx(30 + 12.5 * np.pi, rel=1e-4)


@pytest.mark.parametrize(
    ("points", "bulges"),
    [
        ([(-5, -15), (5, -15), (5, -12), (-5, -12)], [0, 0, 1, 0]),
        ([(-5, -12), (5, -12), (5, -15), (-5, -15)], [-1, 0, 0, 0]),
        ([(0, -15), (5, -15), (5, -12), (0, -7)], [0, 0, np.tan(np.pi / 8), 0]),
        ([(0, -7), (-5, -12), (-5, -15), (0, -15)], [np.tan(np.pi / 8), 0, 0, 0]),
        ([(-5, -15), (5, -15), (5, -12), (5, -12), (-5, -12), (-5, -15)], [0, 0, 0, 1, 0, 0]),
    ],
)
def test_bulges_are_exact_arcs(points, bulges):
    x, y = solver.read_outline(points, bulges=bulges).polyline().T
    assert np.hypot(x, y + 12)[y > -12] == pytest.approx(5, abs=1e-12)
    assert area(points, bulges=bulges) == pytest.approx(30 + 12.5 * np.pi, rel=1e-4)


@pytest.mark.parametrize("flip", [(1, 1), (-1, 1)])
@pytest.mark.parametrize("step", [1, -1])
def test_either_half_in_either_direction_is_the_same_cavity(flip, step):
    result = solver.fit(paper_ellipse(90)[::step] * flip, terms=10)
    assert result.fit.lg_penalty == pytest.approx(-0.7594, abs=0.005)


def test_a_half_may_stand_on_another_axis_or_be_declared_whole():
    assert solver.fit(paper_ellipse(30) + np.array([7, 0]), half=True).map.origin == pytest.approx((7, 0))
    assert area(paper_ellipse(60), half=False) == pytest.approx(3 * np.pi, rel=1e-3)


def test_each_decision_is_told():
    assert codes(paper_ellipse(30)) == ["mirrored"]
    assert codes(BOX) == ["closed", "symmetric"]
    assert codes(BOX[[0, 1, 1, 2, 3, 0]]) == ["duplicates_dropped", "symmetric"]
    assert codes(BOX[:3]) == ["closed"]


def test_cover_puts_the_ground_above_the_crown():
    local = solver.fit(BOX + np.array([0, 20]), cover=3).map
    assert local.origin == (0, 20)
    assert local.alpha == pytest.approx(0.30519, abs=2e-4)


@pytest.mark.parametrize(
    ("points", "fields", "code", "advice"),
    [
        ([], {}, "too_few_points", "at least 3"),
        ([(0, -1), (1, -2)], {}, "too_few_points", "at least 3"),
        ([(1, -1)] * 5, {}, "too_few_points", "at least 3"),
        ([(0, -1, 0)] * 3, {}, "bad_points", "pairs"),
        ([(0, -1), (1, np.nan), (2, -3)], {}, "not_finite", "index 1"),
        ([(0, -1), (1, -2), (np.inf, -3)], {}, "not_finite", "index 2"),
        ([(1, -1), (2, -2), (3, -3)], {}, "zero_area", "one line"),
        (BOX[[0, 1, 3, 2]], {}, "self_intersection", "(0, -5)"),
        (box(6, 4, 0), {}, "touches_ground", "Lower it"),
        (circle(2, 1), {}, "touches_ground", "Lower it"),
        ([(2, -1), (-2, -1)], {"bulges": [1, 1]}, "touches_ground", "reaches (0, 1). Lower it"),
        (circle(2, -5), {}, "above_ground", "cover"),
        (BOX, {"cover": 0}, "bad_cover", "positive"),
        (BOX, {"cover": 1, "ground_level": 2}, "ground_given_twice", "not both"),
        (BOX, {"cover": 1e12}, "too_much_cover", "units"),
        (BOX, {"bulges": [1]}, "bad_bulges", "one number a point"),
        (BOX[:3], {"half": True}, "bad_half", "axis"),
        (BOX, {"join": "round"}, "bad_join", "smooth"),
        (BOX, {"terms": -1}, "bad_option", "terms"),
        (BOX, {"trems": 3}, "bad_option", "trems"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_cure(points, fields, code, advice):
    with pytest.raises(solver.InputError) as caught:
        solver.check_request(points, **fields)
    assert caught.value.code == code
    assert advice in caught.value.message
