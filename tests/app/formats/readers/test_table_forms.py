"""Tables that give an outline otherwise than by x and y."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.tables import (
    D_SHAPE,
    RIGHT_HALF,
    csv,
    cures,
    is_shape,
    points,
    reading,
    refusal,
    said,
    warned,
    xlsx,
)

CENTRED = [[x, y - 2] for x, y in D_SHAPE]
ZEROS = {"right": 0, "crown": 90, "left": 180, "invert": 270}
QUARTER = math.tan(math.pi / 8)


def polar(shape, zero, clockwise, turn=360):
    bearings = [(math.degrees(math.atan2(y, x)) - ZEROS[zero]) * (-1 if clockwise else 1) for x, y in shape]
    return [[round(b, 9) % 360 * turn / 360, math.hypot(*p)] for b, p in zip(bearings, shape, strict=True)]


def surveyed(bearing, east=402150, north=5103270):
    way = math.radians(bearing)
    return [[east + x * math.sin(way), north + x * math.cos(way), 312 + y] for x, y in D_SHAPE]


def enclosed(read):
    """The polygon's area, and that of the circular segment on each of its edges."""
    ring, area = [complex(*point) for point in points(read)], 0
    for start, end, bulge in zip(ring, ring[1:] + ring[:1], read.request["profile"]["bulges"], strict=True):
        area += (start.conjugate() * end).imag / 2
        if angle := 4 * math.atan(bulge):
            area += abs(end - start) ** 2 * (angle - math.sin(angle)) / (8 * math.sin(angle / 2) ** 2)
    return abs(area)


@pytest.mark.parametrize(
    ("zero", "clockwise"), [("right", False), ("right", True), ("crown", True), ("invert", False)]
)
@pytest.mark.parametrize(
    ("header", "turn"),
    [
        ("Angle (deg),Radius (m)", 360),
        ("Winkel [gon],Abstand [m]", 400),
        ("Winkel [Grad],Radius", 360),
        ("theta (rad),r", math.tau),
        ("angle,distance", 400),
        ("Angle (°),Pituus", 360),
        ("角度,半径", math.tau),
    ],
)
def test_a_polar_profile_is_stood_upright_with_a_warning(zero, clockwise, header, turn):
    read = reading(csv(header, polar(CENTRED, zero, clockwise, turn)))
    assert is_shape(points(read), CENTRED)
    assert ("/angle_from", zero) in cures(warned(read)["polar"])


def test_options_or_the_header_settle_a_polar_profile():
    leaning = [[x + y / 3, y] for x, y in CENTRED]
    text = csv("Distance,Angle", [row[::-1] for row in polar(leaning, "left", False, 400)])
    told = reading(text, angle_from="left", clockwise=False, angle_unit="gon")
    headed = reading(csv("Angle clockwise from crown (°),Range", polar(leaning, "crown", True)))
    for read in (told, headed):
        assert is_shape(points(read), leaning)
        assert not warned(read)


def test_half_a_polar_profile_keeps_its_ends_on_the_axis():
    half = [[x, y - 2] for x, y in RIGHT_HALF]
    found = points(reading(csv("Angle,Radius", polar(half, "crown", True))))
    assert np.allclose(found, half)
    assert found[0][0] == found[-1][0] == 0


def test_polar_numbers_without_a_header_are_warned_of():
    assert "looks_polar" in warned(reading(csv("", sorted(polar(CENTRED, "right", False)))))


def test_raw_observations_are_not_taken_for_a_profile():
    text = csv("Horizontal angle,Vertical angle,Slope distance", [[n, 2 * n, 4] for n in range(9)])
    assert "one angle and one distance" in refusal(text).message


LEVELS = RIGHT_HALF[4:]


@pytest.mark.parametrize(
    "text",
    [
        csv("Height,Width", [[y, 2 * x] for x, y in LEVELS]),
        csv("Breite [m];Höhe [m]", [[2 * x, y] for x, y in LEVELS[::-1]], ";"),
        csv("Level,Half width", [[y, x] for x, y in LEVELS]),
        csv("Width,Height", D_SHAPE),
        csv("Height,Left,Right", [[y, x, x] for x, y in LEVELS]),
        csv("Level,Offset left,Offset right", [[y, -x, x] for x, y in LEVELS]),
        csv("Left X,Left Y,Right X,Right Y", [[-x, y, x, y] for x, y in LEVELS]),
        csv("Side,Offset,Height", [["R" if x >= 0 else "L", abs(x), y] for x, y in D_SHAPE]),
        xlsx(Widths=[["高度", "宽度"], *([y, 2 * x] for x, y in LEVELS)]),
    ],
    ids=range(9),
)
def test_widths_and_sides_make_the_whole_outline(text):
    read = reading(text)
    assert is_shape(points(read), D_SHAPE)
    assert not warned(read)


def test_widths_that_come_first_and_run_from_axis_to_axis_stay_x():
    read = reading(csv("Width,Elevation", RIGHT_HALF))
    assert (points(read), list(warned(read))) == (RIGHT_HALF, ["widths"])


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("Horizontal width", 2),
        ("Width across", 2),
        ("Width/2", 1),
        ("Width from CL", 1),
        ("Width each side", 1),
    ],
)
def test_a_header_says_whether_a_width_is_whole_or_half(header, factor):
    assert is_shape(
        points(reading(csv(f"Level,{header}", [[y, factor * x] for x, y in RIGHT_HALF[4:]]))), D_SHAPE
    )


def test_widths_that_could_be_x_are_warned_of():
    text = csv("Height,Width", [[y, 2 * x] for x, y in RIGHT_HALF])
    assert is_shape(points(reading(text)), D_SHAPE)
    assert "set half to true" in warned(reading(text))["widths"]
    assert points(reading(text, half=True)) == [[2 * x, y] for x, y in RIGHT_HALF]
    box = [[2, 0], [8, 0], [8, 4], [2, 4]]
    assert points(reading(csv("Width,Height", box))) == box


def test_sides_in_true_coordinates_are_left_as_they_are():
    moved = [[x + 50, y] for x, y in D_SHAPE]
    assert is_shape(points(reading(csv("Level,Left,Right", [[y, 50 - x, 50 + x] for x, y in LEVELS]))), moved)
    assert points(reading(csv("Side,x,y", [["L" if x > 50 else "R", x, y] for x, y in moved]))) == moved


CORNERS = [[-4, 0], [4, 0], [4, 3], [0, 7], [-4, 3]]


@pytest.mark.parametrize(
    ("corners", "radii", "bulges"),
    [
        (CORNERS, [0, 0, 4, 4, 0], [0, 0, QUARTER, QUARTER, 0]),
        (CORNERS, ["", "", "", 4, 4], [0, 0, QUARTER, QUARTER, 0]),
        (CORNERS[::-1], [4, 4, "-", "-", "-"], [-QUARTER, -QUARTER, 0, 0, 0]),
        (CORNERS, [-5, 0, 4, 4, 0], [-0.5, 0, QUARTER, QUARTER, 0]),
        ([[-4, 0], [4, 0], [4, 3], [-4, 3]], [0, 0, 3.999, 0], [0, 0, 1, 0]),
    ],
)
def test_a_radius_column_gives_arcs_with_a_warning(corners, radii, bulges):
    read = reading(csv("X,Y,Radius", [[*point, r] for point, r in zip(corners, radii, strict=True)]))
    assert read.request["profile"] == {"points": corners, "bulges": pytest.approx(bulges)}
    assert "'Radius'" in warned(read)["radii"]


def test_radii_that_are_no_arcs_leave_the_points_alone():
    distances = reading(csv("x,y,r", [[x, y, math.hypot(x, y - 2)] for x, y in D_SHAPE]))
    assert distances.request == {"profile": {"points": D_SHAPE}}
    assert not warned(distances)
    fillets = reading(csv("x,y,radius", [[*point, 0.5] for point in CORNERS]))
    assert fillets.request == {"profile": {"points": CORNERS}}
    assert "fillet" in warned(fillets)["column_ignored"]


def test_radii_that_cannot_be_used_are_never_dropped_in_silence():
    assert "'R4'" in refusal(csv("x,y,radius", [[*point, "R4"] for point in CORNERS])).message
    in_space = csv("x,y,z,radius", [[x, x, y, 4 * (y > 0)] for x, y in CORNERS])
    assert "'radius'" in warned(reading(in_space))["column_ignored"]


ARC_HEADER = "Centre X,Centre Y,Radius,Start angle,End angle"
# The lens between two circles of radius 2, each through the other's centre.
LENS = [[0, -1, 2, 30, 150], [0, 1, 2, -150, -30]]
LENS_AREA = 4 * (2 * math.pi / 3 - math.sqrt(3) / 2)


@pytest.mark.parametrize(
    ("header", "arcs", "area"),
    [
        (ARC_HEADER, LENS, LENS_AREA),
        (ARC_HEADER, [[0, 0, 3, 180, 0]], 4.5 * math.pi),
        ("xc,yc,R,Start (gon),End (gon)", [[0, 0, 3, 100, 200], [0, 0, 3, 0, 100]], 4.5 * math.pi),
        (ARC_HEADER, [[1, 1, 3, 0, 360]], 9 * math.pi),
    ],
)
def test_a_table_of_arcs_is_chained(header, arcs, area):
    read = reading(csv(header, arcs))
    assert enclosed(read) == pytest.approx(area)
    assert not warned(read)


def test_long_arcs_that_would_also_close_as_short_ones_are_warned_of():
    read = reading(csv(ARC_HEADER, [[x, y, r, end, start] for x, y, r, start, end in LENS]))
    assert enclosed(read) == pytest.approx(8 * math.pi - LENS_AREA)
    assert "clockwise too" in warned(read)["arcs"]


def test_arcs_that_cannot_be_chained_are_named():
    apart = csv(ARC_HEADER, [[0, 3, 4, 0, 180], [0, 3, 5, -143.13, -36.87]])
    for text in (apart, csv("Centre X,Centre Y,Radius", [[0, 1, 4], [1, 2, 6], [-1, 2, 6]])):
        assert "arc centres" in refusal(text).message


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    st.integers(0, 359),
    st.sampled_from(["Easting,Northing,Elevation", "X,Y,Z", "E,N,H", "Rechtswert,Hochwert,Höhe", ""]),
    st.permutations(range(3)),
)
def test_three_coordinates_are_read_in_their_own_plane(bearing, header, order):
    order = order if header else range(3)
    names = ",".join(header.split(",")[at] for at in order) if header else ""
    read = reading(csv(names, [[round(row[at], 6) for at in order] for row in surveyed(bearing)]))
    found = np.array(points(read))
    if "columns_by_order" not in warned(read):
        assert is_shape(found - [found[0, 0], 312], D_SHAPE)
        assert not warned(read)
    else:
        assert bearing % 180 == 0


def test_a_point_clouds_export():
    pts = f"{len(D_SHAPE)}\n" + csv(
        "", [[*row, n * 7 % 50, 9, 9, 9] for n, row in enumerate(surveyed(55))], " "
    )
    for read in (reading(pts), reading(json.dumps(surveyed(55)))):
        assert np.allclose(points(read), [[x, 312 + y] for x, y in D_SHAPE])
        assert not warned(read)


def test_a_named_column_does_not_foreshorten_a_skew_section_in_silence():
    text = csv("Easting,Northing,Elevation", surveyed(55))
    read = reading(text, x_column="Easting", y_column="Elevation")
    assert np.ptp(points(read), axis=0) == pytest.approx([8, 7])
    assert "'Northing'" in warned(read)["plane"]

    lettered = reading(csv("x,y,z", surveyed(55)), x_column="x", y_column="z")
    assert np.ptp(points(lettered), axis=0) == pytest.approx([8 * math.sin(math.radians(55)), 7])
    assert "column 2 'y'" in warned(lettered)["column_ignored"]

    square = reading(csv("Easting,Northing,Elevation", surveyed(1)), x_column="2", y_column="3")
    assert points(square) == [row[1:] for row in surveyed(1)]
    assert not warned(square)


def test_a_cloud_is_not_one_section():
    cloud = [[x, n % 7, y] for n, (x, y) in enumerate(D_SHAPE)]
    assert refusal(csv("x,y,z", cloud)).code == "not_planar"
    assert refusal(csv("", cloud)).code == "ambiguous_columns"


def test_an_offset_and_a_level_are_preferred_to_the_grid():
    rows = [[*grid, x] for grid, (x, _) in zip(surveyed(55), D_SHAPE, strict=True)]
    assert points(reading(csv("Easting,Northing,Level,Offset", rows))) == [[x, 312 + y] for x, y in D_SHAPE]


def test_a_level_beside_x_and_y_does_not_tilt_the_section():
    read = reading(csv("x,y,Höhe", [[x, y, 312 + y] for x, y in D_SHAPE]))
    assert points(read) == D_SHAPE
    assert "'Höhe'" in warned(read)["column_ignored"]


@pytest.mark.parametrize(("label", "at"), [("CL", 0), ("Achse", 9), ("中线", len(D_SHAPE))])
def test_a_labelled_centre_point_is_left_out(label, at):
    rows = [[f"P{n}", *point] for n, point in enumerate(D_SHAPE, 1)]
    rows.insert(at, [label, 0, 2])
    read = reading(csv("Code,Offset,Height", rows))
    assert points(read) == D_SHAPE
    assert f"{label!r} of line {at + 2}" in said(read)


def test_centre_line_points_on_the_wall_stay():
    rows = [["CL" if x == 0 else "W", x, y] for x, y in D_SHAPE]
    assert points(reading(csv("Code,x,y", rows))) == D_SHAPE
