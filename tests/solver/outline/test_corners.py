import numpy as np
import pytest
import shapely

import solver
from solver.outline.corners import measure_roughness
from tests.support.shapes import blob, box, circle, d_shape, l_shape, paper_ellipse, rows


def dense(points, spacing=0.05):
    return shapely.get_coordinates(shapely.segmentize(shapely.LinearRing(points), spacing))[:-1]


def corners(points, **profile):
    outline = solver.read_outline(points, **profile)
    return np.sort_complex((outline.origin + outline.size * outline.sharp_corners).round(9))


def roughness(points):
    return measure_roughness(points @ (1, 1j), np.ptp(points, axis=0).max())


@pytest.mark.parametrize(
    "points",
    [box(6, 4, 3), dense(l_shape()), d_shape(), paper_ellipse(30), blob(np.random.default_rng(0), 1)],
)
def test_exact_points_have_no_roughness(points):
    assert roughness(points) < 1e-6


@pytest.mark.parametrize("step", [0.01, 0.001])
@pytest.mark.parametrize("points", [dense(d_shape(400)), circle(4, 9.0123, 201), circle(4, 9, 3000)])
def test_rounding_has_the_roughness_of_a_uniform_error(points, step):
    assert roughness(np.round(points / step) * step) == pytest.approx(step / np.sqrt(12), rel=0.25)


@pytest.mark.parametrize("join", ["auto", "straight"])
@pytest.mark.parametrize("decimals", [9, 3, 2])
def test_corners_are_found_among_the_zigzag_of_rounding(decimals, join):
    found = corners(dense(d_shape(400)).round(decimals), join=join)
    assert found == pytest.approx([-5 - 15j, 5 - 15j], abs=0.01)
    assert not len(corners(circle(4, 9, 900).round(decimals), join=join))


@pytest.mark.parametrize(("turn", "count"), [(9, 4), (11, 5)])
def test_a_sharp_corner_turns_by_over_ten_degrees(turn, count):
    ridge = (0, -3 + 3 * np.tan(np.radians(turn / 2)))
    assert len(corners(np.insert(box(6, 4, 3), 3, ridge, axis=0), join="straight")) == count


def test_a_mild_corner_shows_through_noise_and_a_tight_bend_is_none():
    rng = np.random.default_rng(0)
    roof = dense(np.insert(box(10, 6, 3), 3, (0, -2), axis=0))
    assert len(corners(roof + rng.normal(0, 0.003, roof.shape))) == 5
    rounded = shapely.Polygon(box(10, 6, 3)).buffer(0.5, quad_segs=16).exterior.coords
    assert not len(corners(dense(rounded).round(2)))


def test_the_stairs_of_a_rounded_crossfall_are_no_corners():
    tilted = np.array([(-4, -9), (4, -8.92), (4, -4), (-4, -4)])
    assert len(corners(dense(tilted, 0.03).round(2))) == 4


def test_facets_are_corners_only_if_the_edges_are_straight():
    coarse = rows(4 * np.exp(2j * np.pi * np.arange(24) / 24) - 9j)
    assert [len(corners(coarse, join=join)) for join in ("straight", "auto", "smooth")] == [24, 0, 0]
