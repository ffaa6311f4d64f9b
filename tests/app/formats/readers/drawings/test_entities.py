"""Each kind of entity, in blocks, mirrored and in other planes; and the drawing's units."""

import numpy as np
import pytest
import shapely
from ezdxf.math import Matrix44

from app.formats.readers import ReadOptions, read_profile
from tests.support.drawings import (
    D_SHAPE,
    apart,
    box,
    exploded,
    lines,
    polyline,
    read,
    refused,
    region,
    saved,
    warnings,
)

SHIFTED = [(x + 4, y, bulge) for x, y, bulge in D_SHAPE]
D_AREA = 24 + 8 * np.pi
SQUARE = [(-3, -3), (3, -3), (3, 3), (-3, 3)]
# At each corner a quadratic spline leaves out a third of the triangle between the middles of two sides.
ROUNDED_SQUARE_AREA = 36 - 4 * 4.5 / 3
ON_A_CIRCLE = [(3 * np.cos(angle), 3 * np.sin(angle)) for angle in np.arange(24) * np.pi / 12]


def in_blocks(space, draw=polyline, **attributes):
    draw(space.doc.blocks.new("inner"), SHIFTED)
    space.doc.blocks.new("outer").add_blockref("inner", (0, 0))
    space.add_blockref("outer", (0, 0), dxfattribs=attributes)


def periodic(space, points, knots):
    spline = space.add_spline(degree=2)
    spline.control_points, spline.knots, spline.closed = points, knots, True


def closed_fit(space, points):
    space.add_spline(points).closed = True


def hatch_edges(space, rows=None, **attributes):
    path = space.add_hatch(dxfattribs=attributes).paths.add_edge_path()
    path.add_line((8, 0), (0, 0))
    path.add_line((0, 0), (0, 3))
    path.add_arc((4, 3), 4, 0, 180, ccw=False)
    path.add_line((8, 3), (8, 0))


def hatch_spline(space):
    path = space.add_hatch().paths.add_edge_path()
    path.add_spline(control_points=[(0, 0), (3, 6), (6, 0)], knot_values=[0, 0, 0, 1, 1, 1], degree=2)
    path.add_line((6, 0), (0, 0))


@pytest.mark.parametrize(
    ("draw", "area", "bounds"),
    [
        (lambda s: polyline(s, SHIFTED), D_AREA, (0, 0, 8, 7)),
        (lambda s: exploded(s, SHIFTED), D_AREA, (0, 0, 8, 7)),
        (lambda s: s.add_polyline2d(SHIFTED, "xyb", close=True), D_AREA, (0, 0, 8, 7)),
        (lambda s: polyline(s, SHIFTED, extrusion=(0, 0, -1)), D_AREA, (-8, 0, 0, 7)),
        (lambda s: in_blocks(s, xscale=-1), D_AREA, (-8, 0, 0, 7)),
        (lambda s: in_blocks(s, exploded, xscale=-1), D_AREA, (-8, 0, 0, 7)),
        (lambda s: in_blocks(s, hatch_edges, xscale=-1), D_AREA, (-8, 0, 0, 7)),
        (lambda s: in_blocks(s, xscale=2), 2 * D_AREA, (0, 0, 16, 7)),
        (lambda s: s.add_circle((1, -5), 2), 4 * np.pi, (-1, -7, 3, -3)),
        (lambda s: s.add_ellipse((0, 0), (3, 0), 2 / 3), 6 * np.pi, (-3, -2, 3, 2)),
        (lambda s: s.add_ellipse((0, 0), (3, 0), 2 / 3, -np.pi, np.pi), 6 * np.pi, (-3, -2, 3, 2)),
        (lambda s: s.add_ellipse((0, 0), (3, 0), 2 / 3, 1, 7.283186), 6 * np.pi, (-3, -2, 3, 2)),
        (
            lambda s: (s.add_open_spline([(0, 0), (3, 6), (6, 0)], 2), lines(s, (0, 0, 6, 0))),
            12,
            (0, 0, 6, 3),
        ),
        (lambda s: periodic(s, SQUARE + SQUARE[:2], range(9)), ROUNDED_SQUARE_AREA, (-3, -3, 3, 3)),
        (lambda s: closed_fit(s, ON_A_CIRCLE), 9 * np.pi, (-3, -3, 3, 3)),
        (lambda s: closed_fit(s, ON_A_CIRCLE + ON_A_CIRCLE[:1]), 9 * np.pi, (-3, -3, 3, 3)),
        (hatch_edges, D_AREA, (0, 0, 8, 7)),
        (lambda s: hatch_edges(s, extrusion=(0, 0, -1)), D_AREA, (-8, 0, 0, 7)),
        (hatch_spline, 12, (0, 0, 6, 3)),
        (
            lambda s: s.add_hatch().paths.add_edge_path().add_ellipse((0, 0), (3, 0), 2 / 3),
            6 * np.pi,
            (-3, -2, 3, 2),
        ),
    ],
)
def test_each_way_of_drawing_gives_the_true_shape(draw, area, bounds):
    found, notes = read(draw)
    assert found.area == pytest.approx(area, rel=1e-4)
    assert found.bounds == pytest.approx(bounds, abs=1e-3)
    assert not warnings(notes)


def test_a_binary_drawing():
    assert read(saved(polyline, binary=True))[0].area == pytest.approx(D_AREA, rel=1e-4)


def test_several_outlines_are_listed_and_chosen():
    data = saved(lambda s: (polyline(s, layer="Lining"), s.add_circle((0, 3), 1)))
    assert "1: layer 'Lining'" in refused(data).message
    assert read(data, layer="lining")[0].area == pytest.approx(D_AREA, rel=1e-4)
    assert read(data, index=2)[0].area == pytest.approx(np.pi, rel=1e-3)
    assert refused(data, index=3).code == "no_such_outline"
    assert "'Lining'" in refused(data, layer="rock").message


def turned(draw, bearing, place=(0, 0, 0)):
    def drawn(space):
        before = len(space)
        draw(space)
        across = np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing)), 0]).round(15)
        for entity in list(space)[before:]:
            entity.transform(Matrix44.ucs(across, (0, 0, 1), np.cross(across, (0, 0, 1)), place))

    return drawn


@pytest.mark.parametrize(
    "draw", [polyline, exploded, lambda s: s.add_hatch().paths.add_polyline_path(D_SHAPE)]
)
@pytest.mark.parametrize(
    ("bearing", "plane"), [(90, "xz"), (270, "xz"), (0, "yz"), (215, "bearing of 35.0°")]
)
def test_a_section_in_a_vertical_plane(draw, bearing, plane):
    found, notes = read(turned(draw, bearing))
    assert apart(found, region(D_SHAPE)) < 1e-3
    assert plane in notes[0].message
    assert not warnings(notes)


def test_a_noisy_survey_line_in_a_skew_plane():
    rng = np.random.default_rng(0)
    x, y = shapely.get_coordinates(region(box(-4, 0, 4, 3)).segmentize(0.5))[:-1].T
    off = rng.normal(0, 0.003, len(x))
    points = np.column_stack((5e5 + 0.6 * x + 0.8 * off, 4e6 + 0.8 * x - 0.6 * off, y))
    assert read(lambda s: s.add_polyline3d(points, close=True))[0].area == pytest.approx(24, rel=1e-4)


@pytest.mark.parametrize(("z", "warned"), [(0.02, set()), (120, {"not_flat"})])
def test_a_stray_height_is_laid_flat(z, warned):
    def draw(space):
        exploded(space)
        space[0].dxf.end = (4, 0, z)

    found, notes = read(draw)
    assert apart(found, region(D_SHAPE)) < 1e-3
    assert set(warnings(notes)) == warned


def test_a_vertical_section_is_found_beside_a_plan():
    def draw(space):
        polyline(space, [(-200, -900, 0.05), (0, 0, 0.02), (100, 900, 0)], close=False)
        space.add_line((-9, 1, 0), (9, 4, 2.5))
        turned(polyline, 90)(space)

    assert apart(read(draw)[0], region(D_SHAPE)) < 1e-3


def test_sections_along_a_drive_are_listed():
    def draw(space):
        for station, bearing in enumerate((90, 90, 80)):
            turned(polyline, bearing, (0, 20 * station, station))(space)

    data = saved(draw)
    assert refused(data).code == "several_outlines"
    assert [read(data, index=n)[0].bounds[1] for n in (1, 2, 3)] == pytest.approx([0, 1, 2])


def test_nothing_on_another_layer_stops_the_chosen_one():
    def draw(space):
        polyline(space, layer="TUNNEL")
        space.add_line((0, 0, 0), (1e300, 1, 2.5))
        space.doc.blocks.new("bolt").add_circle((0, 0), 1)
        space.add_blockref("bolt", (0, 0)).grid((3000, 3000), (1, 1))

    assert read(draw, layer="tunnel")[0].area == pytest.approx(D_AREA, rel=1e-4)


@pytest.mark.parametrize("framed", [False, True])
def test_points_are_read_as_a_survey(framed):
    points = shapely.get_coordinates(region(D_SHAPE).segmentize(0.05))[:-1]

    def draw(space):
        for x, y in np.random.default_rng(0).permutation(points):
            space.add_point((x, 7, y))
        if framed:
            turned(lambda s: polyline(s, box(-30, -20, 30, 14)), 90, (0, 7, 0))(space)

    found, notes = read(draw, scan=True)
    assert found.area == pytest.approx(D_AREA, rel=0.01)
    assert bool(warnings(notes)) == framed


@pytest.mark.parametrize(
    ("scale", "insunits", "fields", "named"),
    [
        (100, 5, {"cover": 40}, "a cover of 40 was taken as cm"),
        (3, 2, {"cover": 7}, 'set unit to "ft"'),
        (1000, 4, {"cover": 7000, "analysis": {}}, 'set unit to "mm"'),
        (1000, 4, {"cover": 7000, "analysis": {}, "unit": "mm"}, None),
        (1000, 4, {"cover": 7000}, None),
        (1, 4, {"cover": 7}, None),
        (1, 6, {"cover": 7, "analysis": {}}, None),
    ],
)
def test_units_are_warned_of_and_never_set(scale, insunits, fields, named):
    data = saved(lambda s: polyline(s, [(scale * x, scale * y, b) for x, y, b in D_SHAPE]), units=insunits)
    reading = read_profile(data, "a.dxf", ReadOptions(), fields)
    said = warnings(reading.notes)
    assert named in said["drawing_unit"] if named else not said
    assert "unit" not in reading.request["profile"]


def test_a_drawing_in_mm_with_its_cover_in_metres_is_warned_of_once():
    data = saved(lambda s: polyline(s, [(1000 * x, 1000 * y, b) for x, y, b in D_SHAPE]), units=4)
    assert list(warnings(read(data, cover=7)[1])) == ["cover_units"]
