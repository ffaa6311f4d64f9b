"""Sections by their dimensions. The horseshoe's and the egg's areas are those of EPA SWMM's tables."""

import numpy as np
import pytest

import solver
from cavitymap.models import Profile

ANALYSIS = {
    "ground": {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3},
    "lining": {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2},
}


def arcs(*pairs, **more):
    return {"kind": "arcs", "arcs": [{"radius": radius, "angle": angle} for radius, angle in pairs]} | more


def segment(radius, half_chord):
    angle = np.arcsin(half_chord / radius)
    return radius**2 * (angle - np.sin(2 * angle) / 2)


@pytest.mark.parametrize(
    ("shape", "area", "width", "height", "corners"),
    [
        ({"kind": "circle", "diameter": 6}, 9 * np.pi, 6, 6, 0),
        ({"kind": "ellipse", "width": 10, "height": 4}, 10 * np.pi, 10, 4, 0),
        ({"kind": "box", "width": 10, "height": 6}, 60, 10, 6, 4),
        ({"kind": "arch", "width": 8, "height": 7}, 24 + 8 * np.pi, 8, 7, 2),
        ({"kind": "arch", "width": 8, "height": 4}, 8 * np.pi, 8, 4, 2),
        ({"kind": "arch", "width": 8, "height": 7, "rise": 2}, 40 + segment(5, 4), 8, 7, 4),
        ({"kind": "horseshoe", "width": 5}, 0.8293 * 25, 5, 5, 2),
        ({"kind": "egg", "height": 3}, 0.5105 * 9, 2, 3, 0),
        (arcs((3, 180)), 9 * np.pi, 6, 6, 0),
        (arcs((1, 90), (3, 36.87), (0.5, 53.13)), 0.5105 * 9, 2, 3, 0),
        (arcs((4, 30), (4, 60)), 8 * np.pi, 8, 4, 2),
        (arcs((4, 90), invert_radius=5), 8 * np.pi + segment(5, 4), 8, 6, 2),
    ],
)
def test_a_shape_has_its_area_and_stands_on_the_origin(shape, area, width, height, corners):
    outline = solver.read_outline(shape=shape, cover=5, strict=True)
    curve, size = outline.curve, outline.size
    assert curve.area * size**2 == pytest.approx(area, rel=1e-4)
    assert (*outline.to_caller(complex(curve.left, curve.bottom)), outline.ground_level) == pytest.approx(
        (-width / 2, 0, height + 5), abs=1e-5
    )
    assert (outline.symmetric, len(outline.sharp_corners)) == (True, corners)


@pytest.mark.parametrize("fillet", [None, 0.5])
@pytest.mark.parametrize(
    ("shape", "points", "bulges"),
    [
        ({"kind": "circle", "diameter": 6}, [(3, 3), (-3, 3)], [1, 1]),
        ({"kind": "arch", "width": 8, "height": 7}, [(-4, 0), (4, 0), (4, 3), (-4, 3)], [0, 0, 1, 0]),
        (arcs((4, 90), invert_radius=5), [(-4, 2), (4, 2)], [0.5, 1]),
    ],
)
def test_a_shape_has_the_answers_of_the_same_arcs_by_bulges(shape, points, bulges, fillet):
    shaped, drawn = (
        solver.fit(**profile, cover=8, fillet=fillet, analysis=ANALYSIS)
        for profile in ({"shape": shape}, {"points": points, "bulges": bulges})
    )
    assert shaped.map.alpha == pytest.approx(drawn.map.alpha, rel=1e-6)
    for peak in ("min_thrust", "min_moment", "max_moment"):
        expected = getattr(drawn.analysis.lining, peak).value
        assert getattr(shaped.analysis.lining, peak).value == pytest.approx(expected, rel=1e-3)


def test_axis_depth_is_the_depth_of_the_centroid():
    fitted = solver.fit(shape={"kind": "circle", "diameter": 6}, axis_depth=5).map
    assert (fitted.alpha, fitted.c0, *fitted.origin) == pytest.approx((1 / 3, -4, 0, 8))
    assert solver.read_outline([(0, 100), (6, 100), (3, 109)], axis_depth=20).ground_level == pytest.approx(
        123
    )


@pytest.mark.parametrize(
    ("profile", "field"),
    [
        ({"shape": {"kind": "circle"}}, "shape.diameter"),
        ({"shape": {"kind": "circle", "diameter": -6}}, "shape.diameter"),
        ({"shape": {"kind": "circle", "diameter": 1e300}}, "shape.diameter"),
        ({"shape": {"kind": "circle", "width": 6}}, "shape.width"),
        ({"shape": {"kind": "egg", "height": 3, "width": 2}}, "shape.width"),
        ({"shape": {"kind": "box", "width": 1e6, "height": 2}}, "shape.height"),
        ({"shape": {"kind": "arch", "width": 8, "height": 7, "rise": 5}}, "shape.rise"),
        ({"shape": {"kind": "arch", "width": 8, "height": 3}}, "shape.rise"),
        ({"shape": arcs((4, 120), (4, 90))}, "shape.arcs"),
        ({"shape": arcs((4, 1.57))}, "shape.arcs"),
        ({"shape": arcs((1, 90), (9, 80))}, "shape.arcs"),
        ({"shape": arcs((4, 90), invert_radius=3)}, "shape.invert_radius"),
        ({"shape": arcs((4, 180), invert_radius=9)}, "shape.invert_radius"),
        ({"shape": {"kind": "egg", "height": 3}, "points": [(0, 0), (1, 0), (0, 1)]}, "points"),
        ({"shape": {"kind": "egg", "height": 3}, "scan": True}, "scan"),
        ({"shape": {"kind": "circle", "diameter": 6}, "axis_depth": 3}, "axis_depth"),
        ({"shape": {"kind": "circle", "diameter": 6}, "axis_depth": 9, "cover": 6}, "axis_depth"),
    ],
)
def test_what_is_impossible_is_refused_by_name(profile, field):
    with pytest.raises(solver.InputError) as refusal:
        solver.read_outline(**profile)
    assert ".".join(refusal.value.path) == f"profile.{field}"
    assert field.rpartition(".")[2] in refusal.value.message


@pytest.mark.parametrize(
    "shape", [{"kind": "arch", "width": 8, "height": 3}, arcs((4.123, 70), invert_radius=3)]
)
def test_a_refusal_offers_a_dimension_that_fits(shape):
    with pytest.raises(solver.InputError) as refusal:
        solver.read_outline(shape=shape, cover=5)
    (cure,) = refusal.value.cures
    assert solver.read_outline(shape=shape | {cure.pointer.rpartition("/")[2]: cure.value}, cover=5).symmetric


def test_a_profile_needs_points_or_a_shape_and_writes_only_the_one_it_has():
    with pytest.raises(ValueError, match="points\n  Field required"):
        Profile(cover=5)
    written = Profile(shape={"kind": "circle", "diameter": 6}).model_dump()
    assert (written["shape"], "points" in written) == ({"kind": "circle", "diameter": 6}, False)


def test_an_elevation_given_as_a_shapes_ground_level_is_warned_of():
    def warnings(**placing):
        outline = solver.read_outline(shape={"kind": "circle", "diameter": 6}, **placing)
        return [note.message for note in outline.notes if note.level == "warning"]

    [told] = warnings(ground_level=104)
    assert "a cover of 98" in told
    assert warnings(ground_level=18) == warnings(cover=98) == []
