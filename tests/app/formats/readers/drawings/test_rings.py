"""GeoJSON and WKT."""

import json

import pytest

from tests.support.drawings import read, refused, warnings

SECTION = [(-4, 0), (4, 0), (4, 3), (0, 6), (-4, 3), (-4, 0)]
AREA = 36


def wkt(points, kind="POLYGON"):
    text = "(" + ", ".join(" ".join(map(str, point)) for point in points) + ")"
    return (f"POLYGON ({text})" if kind == "POLYGON" else f"{kind} {text}").encode()


def geojson(points, kind="Polygon"):
    return json.dumps({"type": kind, "coordinates": [points] if kind == "Polygon" else points}).encode()


@pytest.mark.parametrize("written", [wkt, geojson])
@pytest.mark.parametrize(
    "placed",
    [
        lambda x, y: (x, y, 120),
        lambda x, y: (x, y, 0.01 * (x == 0)),
        lambda x, y: (x, 7, y),
        lambda x, y: (5e5 + 0.6 * x, 4e6 + 0.8 * x, y),
        lambda x, y: (x, 0.8 * y, 0.6 * y),
    ],
)
def test_a_ring_in_space_keeps_its_shape(written, placed):
    found, notes = read(written([placed(x, y) for x, y in SECTION]))
    assert found.area == pytest.approx(AREA)
    assert found.bounds[2] - found.bounds[0] == pytest.approx(8)
    assert not warnings(notes)


def test_a_ring_in_no_plane_is_warned_of():
    assert "not_flat" in warnings(read(wkt([(x, y, 2 * (y == 3)) for x, y in SECTION]))[1])


def test_longitude_and_latitude_are_not_lengths():
    assert refused(geojson([(8.5 + x * 1e-5, 47.1, 400 + y) for x, y in SECTION])).code == "degrees"


@pytest.mark.parametrize("between", [b";", b"\n", b";\nSRID=2056;"])
def test_each_geometry_of_a_text_is_a_choice(between):
    data = wkt(SECTION) + between + wkt([(x / 2, y / 2) for x, y in SECTION])
    assert [choice["index"] for choice in refused(data).choices] == [1, 2]
    assert read(data, index=2)[0].area == pytest.approx(AREA / 4)


def test_open_lines_are_joined_and_closed_by_their_floor():
    assert read(geojson([SECTION[1:4], SECTION[:2:-1]], "MultiLineString"))[0].area == pytest.approx(AREA)


def test_a_box_is_not_taken_in_silence_beside_an_open_arch():
    data = wkt(SECTION[1:], "LINESTRING") + wkt([(-2, 0), (2, 0), (2, 3), (-2, 3), (-2, 0)])
    assert "1 open line" in warnings(read(data)[1])["lines_ignored"]
