"""Curves that few points record, and the true polygons that must not be taken for them."""

import numpy as np
import pytest
import shapely

import solver
from tests.support.shapes import box, circle, rows

GROUND = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3}
LINING = {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2}


def on_ring(degrees, noise=0.0, seed=0):
    """Points of a circle of radius 3 whose centre is 12 deep, to the millimetre."""
    radii = 3 + np.random.default_rng(seed).normal(0, noise, len(degrees))
    return rows(radii * np.exp(1j * np.radians(degrees)) - 12j).round(3)


def chamfered(width, height, chamfer):
    x, y = width / 2, height / 2
    quarter = np.array([x + 1j * (y - chamfer), x - chamfer + 1j * y])
    upper = np.r_[quarter, -quarter[::-1].conj()]
    return rows(np.r_[upper, -upper] - 12j)


def spaced(polygon, step, start=0.0):
    ring = polygon.exterior
    stations = start + np.linspace(0, ring.length, round(ring.length / step), endpoint=False)
    return shapely.get_coordinates(shapely.line_interpolate_point(ring, stations % ring.length))


def rounded(polygon, radius):
    return polygon.buffer(-radius, quad_segs=512).buffer(radius, quad_segs=512)


def read(points, **profile):
    outline = solver.read_outline(points, **profile)
    return outline, {note.code: note for note in outline.notes if note.level == "warning"}


def area(outline):
    return outline.curve.area * outline.size**2


def cures(note):
    return [(cure.pointer, cure.value) for cure in note.cures]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("count", range(6, 11))
def test_a_ring_surveyed_at_a_few_points_is_a_circle(count, seed):
    random = np.random.default_rng([count, seed])
    degrees = 360 * (np.arange(count) + random.uniform(-0.15, 0.15, count) + random.random()) / count
    outline, warnings = read(on_ring(degrees, 0.003, seed))
    assert area(outline) == pytest.approx(9 * np.pi, rel=0.003)
    assert not len(outline.sharp_corners)
    assert not warnings


def test_a_surveyed_ring_has_the_moment_of_the_circle():
    analysis = {"ground": GROUND, "lining": LINING}
    surveyed = solver.fit(on_ring([3, 50, 88, 140, 178, 230, 268, 310], 0.003), analysis=analysis)
    exact = solver.fit([(3, -12), (-3, -12)], bulges=[1, 1], analysis=analysis)
    assert surveyed.analysis.lining.max_moment.value == pytest.approx(
        exact.analysis.lining.max_moment.value, rel=0.005
    )


@pytest.mark.parametrize(
    "degrees", [[28, 2, -25, -50, 230, 207, 181, 150], [53, 17, -17, -62, 242, 197, 163, 127]]
)
def test_a_ring_surveyed_only_on_its_sides_gets_its_crown_and_its_invert(degrees):
    outline, _ = read(on_ring(degrees, 0.003))
    assert area(outline) == pytest.approx(9 * np.pi, rel=0.004)


def test_a_flat_floor_under_a_few_points_is_kept_and_the_whole_circle_offered():
    points = on_ring(np.linspace(-30, 210, 7))
    outline, warnings = read(points)
    assert area(outline) == pytest.approx(9 * (2 * np.pi / 3 + np.sqrt(3) / 4), rel=1e-3)
    assert cures(warnings["looks_like_ring"]) == [("/profile/join", "smooth")]
    assert area(read(points, join="smooth")[0]) == pytest.approx(9 * np.pi, rel=1e-3)
    assert not read(np.r_[points, [(0, -13.5)]])[1]


@pytest.mark.parametrize("step", [3, 10])
def test_an_arch_is_carried_over_an_unsurveyed_crown(step):
    side = on_ring(np.arange(0, 51, step))
    points = np.r_[[(3, -14)], side, side[::-1] * (-1, 1), [(-3, -14)]]
    outline, warnings = read(points)
    assert area(outline) == pytest.approx(12 + 4.5 * np.pi, rel=1e-3)
    assert len(outline.sharp_corners) == 2
    assert list(warnings) == ["crown_unsurveyed"]
    assert area(read(points, join="straight")[0]) == pytest.approx(shapely.Polygon(points).area)


def test_an_unsurveyed_crown_that_no_one_arc_spans_is_warned_of():
    phi = np.radians(np.r_[125:415:5])
    outline, warnings = read(np.c_[5 * np.cos(phi), 3 * np.sin(phi) - 12] @ [[1, 0], [0.3, 1]])
    assert "straight roof" in warnings["crown_unsurveyed"].message
    assert len(outline.sharp_corners) == 2


@pytest.mark.parametrize("join", ["auto", "straight"])
@pytest.mark.parametrize("step", [None, 0.25, 0.5])
@pytest.mark.parametrize("dimensions", [(6, 6, 1), (6, 6, 1.5), (6, 6, 0.3), (10, 6, 0.5), (6, 5.9, 1.2)])
def test_a_chamfered_box_stays_one(dimensions, step, join):
    points = chamfered(*dimensions)
    if step:
        points = shapely.get_coordinates(shapely.segmentize(shapely.LinearRing(points), step))
    outline, warnings = read(points, join=join)
    width, height, chamfer = dimensions
    assert area(outline) == pytest.approx(width * height - 2 * chamfer**2)
    assert (len(outline.sharp_corners), warnings) == (8, {})


@pytest.mark.parametrize("degrees", [np.arange(22.5, 360, 45), np.arange(0, 360, 60), np.arange(0, 360, 90)])
def test_a_regular_polygon_that_may_be_meant_stays_one_and_the_circle_is_offered(degrees):
    points = on_ring(degrees)
    outline, warnings = read(points)
    assert len(outline.sharp_corners) == len(points)
    assert ("/profile/join", "smooth") in cures(warnings["looks_like_ring"])
    assert area(read(points, join="smooth")[0]) == pytest.approx(9 * np.pi, rel=1e-3)
    assert not read(points, join="straight")[1]


def test_a_ring_whose_points_happen_to_make_upright_walls_is_warned_of():
    assert list(read(on_ring([25, 90, 155, 205, 245, 295, 335], 0.003))[1]) == ["looks_like_ring"]


def test_a_few_points_of_another_curve_are_warned_of():
    phi = np.radians(np.arange(10, 360, 45))
    assert list(read(np.c_[4 * np.cos(phi), 3 * np.sin(phi) - 12])[1]) == ["looks_like_chords"]


@pytest.mark.parametrize(
    "points", [circle(3, 12, 24), circle(3, 12, 10), on_ring([3, 50, 88, 140, 178, 230, 268, 310], 0.003)]
)
def test_chords_that_are_to_be_straight_stay_so_and_the_curve_is_offered(points):
    outline, warnings = read(points, join="straight")
    assert area(outline) == pytest.approx(shapely.Polygon(points).area)
    assert cures(warnings["looks_like_chords"]) == [("/profile/join", "auto")]
    outline, warnings = read(points)
    assert (area(outline), warnings) == (pytest.approx(9 * np.pi, rel=2e-3), {})


@pytest.mark.parametrize("start", [0, 0.13, 0.31])
@pytest.mark.parametrize("radius", [0.5, 0.75, 1])
@pytest.mark.parametrize("digits", [9, 3])
def test_a_fillet_that_few_points_lie_on_is_restored(radius, start, digits):
    truth = rounded(shapely.Polygon(box(10, 6, 25)), radius)
    outline, warnings = read(spaced(truth, 0.5, start).round(digits))
    assert shapely.hausdorff_distance(shapely.LinearRing(outline.polyline()), truth.exterior) < 0.006
    assert (len(outline.sharp_corners), warnings) == (0, {})


def test_a_fillet_between_curved_sides_is_restored():
    lens = shapely.Point(0, -12).buffer(5, quad_segs=512) & shapely.Point(0, -6).buffer(5, quad_segs=512)
    truth = rounded(lens, 0.6)
    outline, _ = read(spaced(truth, 0.5))
    assert shapely.hausdorff_distance(shapely.LinearRing(outline.polyline()), truth.exterior) < 0.005
    assert not len(outline.sharp_corners)


@pytest.mark.parametrize("start", [0, 0.13, 0.31])
def test_a_sharp_corner_that_the_points_miss_is_no_fillet(start):
    outline, _ = read(spaced(shapely.Polygon(box(10, 6, 25)), 0.5, start))
    assert "fillets_restored" not in [note.code for note in outline.notes]
