import re

import numpy as np
import pytest
import shapely

import solver
from tests.support.shapes import box, circle, d_shape, l_shape, rows

BOX = box(6, 4, 3)
SEMICIRCLE = {"points": [(-5, -10), (5, -10)], "bulges": [0, 1]}
GOTHIC_HALF = {"points": [(0, -10), (3, -10), (3, -7), (0, -4)], "bulges": [0, 0, 0.1, 0]}


def trace(outline, count=20_000):
    return outline.origin + outline.size * outline.curve.at(np.arange(count) * outline.curve.length / count)


def polygon(outline, count=2000):
    return shapely.Polygon(rows(trace(outline, count)))


def largest_kink(outline):
    _, b, c, d = outline.curve.pieces.T
    return np.abs(np.angle(np.roll(b, -1) / (b + 2 * c + 3 * d))).max()


def rolled(shape, radius):
    """Shapely's opening and closing by a disc."""
    for distance in (-radius, 2 * radius, -radius):
        shape = shape.buffer(distance, quad_segs=64)
    return shape


def double_o(count):
    right = 2 + 3 * np.exp(1j * np.linspace(-1, 1, count) * np.arccos(-2 / 3))
    return rows(np.r_[right, -right[1:-1]] - 10j)


@pytest.mark.parametrize("radius", [1e-3, 0.5, 2])
def test_a_box_loses_the_area_of_its_corners(radius):
    outline = solver.read_outline(BOX, fillet=radius)
    assert polygon(outline, 20_000).area == pytest.approx(24 - (4 - np.pi) * radius**2, rel=1e-7)
    assert outline.curve.length * outline.size == pytest.approx(20 - (8 - 2 * np.pi) * radius)
    assert outline.symmetric
    assert not len(outline.sharp_corners)
    assert "Rounded 4 corners" in next(note.message for note in outline.notes if note.code == "filleted")


def test_a_square_can_become_its_circle():
    assert solver.fit(box(6, 6, 2), fillet=3).map.alpha == pytest.approx(1 / 3, rel=1e-4)


@pytest.mark.parametrize("radius", [0.3, 2.4])
def test_the_arc_between_a_floor_and_an_arch_is_the_tangent_circle(radius):
    wall = trace(solver.read_outline(**SEMICIRCLE, fillet=radius)) + 10j
    centre = np.sqrt((5 - radius) ** 2 - radius**2) + 1j * radius
    on_fillet = (wall.real > centre.real) & (np.angle(wall) < np.angle(centre))
    assert np.abs(wall[on_fillet] - centre) == pytest.approx(radius, abs=1e-9)


@pytest.mark.parametrize(
    ("profile", "kink"),
    [
        ({"points": l_shape()}, 1e-6),
        ({"points": d_shape(12)}, 0.1),
        (SEMICIRCLE, 1e-6),
        (GOTHIC_HALF, 1e-6),
        ({"points": double_o(25)}, 1e-6),
        ({"points": double_o(400), "join": "straight"}, 0.012),
        (
            {
                "points": [(0, -4), (-2, -8), (2, -8)],
                "bulges": [0, np.tan((np.pi + 2 * np.arctan(0.5)) / 4), 0],
            },
            1e-6,
        ),
    ],
)
def test_fillets_are_what_a_rolling_disc_leaves(profile, kink):
    sharp, outline = solver.read_outline(**profile), solver.read_outline(**profile, fillet=0.7)
    assert polygon(outline).symmetric_difference(rolled(polygon(sharp), 0.7)).area < 0.01
    assert largest_kink(outline) < kink
    assert outline.symmetric == sharp.symmetric
    assert outline.curve.at(outline.stations) == pytest.approx(outline.points, abs=1e-12)


@pytest.mark.parametrize("half", [GOTHIC_HALF, {"points": [(0, -9), (3, -10), (3, -5), (0, -6)]}])
def test_a_half_still_runs_from_axis_to_axis(half):
    outline = solver.read_outline(**half, fillet=1, cover=5)
    assert outline.points[[0, -1]].real == pytest.approx(0, abs=1e-9)
    assert outline.stations[[0, -1]] == pytest.approx([0, outline.curve.length / 2])
    assert outline.ground_level - trace(outline).imag.max() == pytest.approx(5, abs=1e-6)


@pytest.mark.parametrize(
    "options", [{}, {"terms": 12}, {"method": "pso", "terms": 8, "seed": 1, "pso": {"max_iterations": 30}}]
)
@pytest.mark.parametrize("points", [BOX, [(0, -7), (3, -7), (3, -3), (0, -3)]])
def test_every_method_fits_the_rounded_shape(points, options):
    wall = solver.fit(points, fillet=1.5, **options).map
    found = wall.forward(wall.alpha * np.exp(2j * np.pi * np.arange(500) / 500))
    truth = rolled(shapely.Polygon(BOX), 1.5).exterior
    assert shapely.distance(shapely.points(rows(found)), truth).max() < 0.05


@pytest.mark.parametrize(
    ("profile", "largest"),
    [({"points": BOX}, 2), ({"points": l_shape()}, 1), (SEMICIRCLE, 2.5), ({"points": d_shape()}, 4)],
)
@pytest.mark.parametrize("radius", [5.5, 1e9])
def test_too_large_a_radius_is_told_the_largest(profile, largest, radius):
    with pytest.raises(solver.InputError, match=r"profile\.fillet") as caught:
        solver.read_outline(**profile, fillet=radius)
    assert caught.value.path == ("profile", "fillet")
    assert np.abs(np.array(profile["points"]) - caught.value.location).sum(axis=1).min() < 1e-9
    advised = float(re.search(r"is (\S+)\.$", caught.value.message)[1])
    assert advised == pytest.approx(largest, rel=0.011)
    solver.read_outline(**profile, fillet=advised)


@pytest.mark.parametrize("seed", range(12))
def test_the_advised_radius_rounds_any_polygon(seed):
    rng = np.random.default_rng(seed)
    star = rows(rng.uniform(1, 4, 9) * np.exp(2j * np.pi * (np.arange(9) + rng.uniform(0, 0.7, 9)) / 9) - 9j)
    with pytest.raises(solver.InputError) as caught:
        solver.read_outline(star, join="straight", fillet=50)
    advised = float(re.search(r"is (\S+)\.$", caught.value.message)[1])
    outline = solver.read_outline(star, join="straight", fillet=advised)
    assert largest_kink(outline) < np.radians(10)
    assert polygon(outline).is_valid
    with pytest.raises(solver.InputError):
        solver.read_outline(star, join="straight", fillet=1.02 * advised)


@pytest.mark.parametrize("decimals", [2, 3])
def test_only_real_corners_of_rounded_coordinates_are_rounded(decimals):
    outline = solver.read_outline(double_o(600).round(decimals), fillet=0.7)
    assert "Rounded 2 corners" in next(note.message for note in outline.notes if note.code == "filleted")
    truth = rolled(shapely.Polygon(double_o(600)), 0.7)
    assert shapely.distance(shapely.points(rows(trace(outline, 500))), truth.exterior).max() < 0.02


def test_a_smooth_outline_is_left_alone():
    outline = solver.read_outline(circle(2, 5), fillet=9)
    assert np.array_equal(outline.curve.pieces, solver.read_outline(circle(2, 5)).curve.pieces)


@pytest.mark.parametrize("radius", [0, -1, np.nan, np.inf, 1e-12])
def test_a_senseless_radius_is_refused(radius):
    with pytest.raises(solver.InputError, match=r"profile\.fillet"):
        solver.read_outline(BOX, fillet=radius)
