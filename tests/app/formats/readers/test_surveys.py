"""Files as instruments, scanners and other programs write them, and tables that are easily misread."""

import io
import math
import zipfile

import numpy as np
import openpyxl
import pytest
import shapely
import xlwt

import solver
from app.formats.readers import build_request
from tests.support.tables import (
    D_SHAPE,
    RIGHT_HALF,
    csv,
    cures,
    is_shape,
    points,
    reading,
    refusal,
    sections,
    warned,
    xlsx,
)

RING = [(3 * math.cos(t), 3 * math.sin(t)) for t in np.arange(12) * math.pi / 6]


def on_the_grid(section, along=0.0, bearing=0.7):
    """Eastings, northings and elevations of a section that stands square to a drive."""
    way = complex(math.sin(bearing), math.cos(bearing))
    plan = (4000 + 7000j + way * (along - 1j * x) for x, _ in section)
    return [
        (round(z.real, 4), round(z.imag, 4), round(y + 20, 4))
        for z, (_, y) in zip(plan, section, strict=True)
    ]


def is_the_d_shape(found, within=1e-3):
    wall = shapely.Polygon(np.subtract(found, (0, 20)))
    return shapely.hausdorff_distance(wall.exterior, shapely.Polygon(D_SHAPE).exterior) < within


def applied(message, which=0):
    pointer, value = cures(message)[which]
    return {pointer[1:]: value}


@pytest.mark.parametrize("header", ["X,Y", "", "Offset,Height"])
def test_a_section_on_its_side_is_warned_of_and_the_cure_stands_it_up(header):
    text = csv(header, [(y, x) for x, y in D_SHAPE[5:] + D_SHAPE[:5]])
    message = warned(reading(text))["axes_swapped"]
    assert is_shape(points(reading(text, **applied(message))), D_SHAPE)
    assert warned(reading(text, **applied(message, 1))) == {}


@pytest.mark.parametrize(
    "outline",
    [D_SHAPE, RIGHT_HALF, RING, RING[9:] + RING[:4], [(0, 0), (9, 0), (9, 2), (3, 3), (2, 8), (0, 7)]],
    ids=["upright", "half", "round", "half a circle", "lopsided both ways"],
)
def test_an_upright_section_is_not(outline):
    assert warned(reading(csv("x,y", np.round(outline, 6)))) == {}


def test_widths_by_height_without_such_headers_are_warned_of():
    curve = [(0, 0), (0.3, 1.3), (0.6, 1.8), (1, 2.3), (1.5, 2.7), (2, 3), (2.5, 2.8), (2.8, 2), (3, 0)]
    assert "SWMM" in warned(reading(csv("", curve)))["looks_like_widths"]
    arch = [(round(3 - 3 * math.cos(t), 3), round(3 * math.sin(t), 3)) for t in np.linspace(0, math.pi, 13)]
    assert warned(reading(csv("", arch))) == {}


@pytest.mark.parametrize(
    ("name", "first"),
    [("{}.{:02}", "7"), ("R{}-{}", "R7"), ("{}_P{}", "7"), ("{}{:02}", "7"), ("TBM1/{:04}/{}", "TBM1/0007")],
)
@pytest.mark.parametrize("in_a_workbook", [False, True])
def test_rings_are_told_apart_by_their_points_names(name, first, in_a_workbook):
    rows = [
        (name.format(ring, point), *place)
        for ring in range(7, 13)
        for point, place in enumerate(on_the_grid(RING, 1.4 * ring), 1)
    ]
    header = ["Point", "Easting", "Northing", "Elevation"]
    as_typed = [[float(label) if label.replace(".", "").isdigit() else label, *rest] for label, *rest in rows]
    found = sections(xlsx(rings=[header, *as_typed]) if in_a_workbook else csv(",".join(header), rows))
    assert (len(found), found[0].name) == (6, first)
    for section in found:
        assert np.hypot(*np.subtract(points(section.outcome), (0, 20)).T) == pytest.approx([3] * 12, abs=1e-3)


def test_names_that_number_the_parts_of_one_outline_divide_nothing():
    rows = [(f"{n // 8 + 1}.{n % 8 + 1}", x, y) for n, (x, y) in enumerate(D_SHAPE)]
    assert points(reading(csv("Point,x,y", rows))) == D_SHAPE


@pytest.mark.parametrize(
    ("rings", "turn"), [(40, 0), (400, 0), (400, 0.004)], ids=["short", "long", "curved"]
)
def test_rings_that_nothing_tells_apart_are_refused_as_a_drive(rings, turn):
    rows = [place for n in range(rings) for place in on_the_grid(RING, 1.4 * n, 0.7 + turn * n)]
    assert "along a drive" in refusal(csv("Easting,Northing,Elevation", rows)).message


def test_a_prisms_offset_is_not_passed_over_in_silence():
    rows = [(*place, 0.04) for place in on_the_grid(RING)]
    assert "prism" in warned(reading(csv("Easting,Northing,Elevation,Offset", rows)))["column_ignored"]


def test_a_thick_slice_of_a_scan_needs_no_headers():
    turns, along = (
        np.linspace(0, math.tau, 600, endpoint=False),
        np.random.default_rng(1).uniform(-0.8, 0.8, 600),
    )
    rows = [
        on_the_grid([(3 * math.cos(t), 3 * math.sin(t))], a)[0] for t, a in zip(turns, along, strict=True)
    ]
    read = reading(csv("", [*rows, (0, 0, 0)], " "), scan=True)
    assert np.hypot(*np.subtract(points(read), (0, 20)).T) == pytest.approx([3] * 600, abs=0.03)
    assert warned(read) == {}


@pytest.mark.parametrize("above", ["//X Y Z\n{}", "{}", "Slice 12\n{}\nX Y Z", "# exported\n99999"])
def test_a_count_above_a_scans_points_is_no_point(above):
    assert is_the_d_shape(points(reading(csv(above.format(len(D_SHAPE)), on_the_grid(D_SHAPE), " "))))


@pytest.mark.parametrize("form", ["ascii", "binary_little_endian", "binary_big_endian"])
def test_the_vertices_of_a_ply_file_are_read(form):
    rows = [(9, *place) for place in on_the_grid(D_SHAPE)]
    properties = "property uchar red\n" + "".join(f"property double {axis}\n" for axis in "xyz")
    faces = "element face 1\nproperty list uchar int vertex_indices\n"
    head = (
        f"ply\nformat {form} 1.0\ncomment 1 2 3\nelement vertex {len(rows)}\n{properties}{faces}end_header\n"
    )
    record = "u1,>f8,>f8,>f8" if "big" in form else "u1,<f8,<f8,<f8"
    body = csv("", rows, " ").encode() if form == "ascii" else np.array(rows, record).tobytes()
    assert is_the_d_shape(points(reading(head.encode() + body + b"3 0 1 2\n")))
    assert refusal(head.encode() + body[:100]).code == "bad_ply"


@pytest.mark.parametrize(("mark", "digits", "setting", "per_metre"), [("*", 16, 0, 1e3), ("", 8, 6, 1e4)])
def test_the_coordinates_of_a_gsi_file_are_read(mark, digits, setting, per_metre):
    def line(number, place, first=81):
        words = (f"{first + n}..0{setting}{round(v * per_metre):+0{digits + 1}}" for n, v in enumerate(place))
        return f"{mark}11{number:04}+{number:0{digits}} {' '.join(words)} \r\n"

    lines = [line(n, place) for n, place in enumerate(on_the_grid(D_SHAPE), 1)]
    lines.insert(9, line(900, (4000, 7000, 21.5), first=84))
    assert is_the_d_shape(points(reading("".join(lines))), within=2e-3)


SWMM = """[OPTIONS]
FLOW_UNITS CFS
[XSECTIONS]
C1 CUSTOM 4 Kite 0 0 1
C2 CUSTOM 4 KITE 0 0 1
C3 CIRCULAR 2 0 0 0 1
[CURVES]
;;Name Type X-Value Y-Value
Pump1 Pump3 0 9
Pump1 5 2
Kite Shape 0 0 0.25 1.5 ; widest
Kite 1 0
"""


def test_a_swmm_shape_curve_is_scaled_by_its_conduits_height():
    read = reading(SWMM, analysis={"ground": {}})
    assert is_shape(points(read), [(0, 0), (3, 1), (0, 4), (-3, 1)])
    assert (read.request["profile"]["unit"], warned(read)) == ("ft", {})
    two_sizes = SWMM.replace("4 KITE", "2 KITE")
    assert refusal(two_sizes).count == 2
    assert is_shape(points(reading(two_sizes, index=2)), [(0, 0), (1.5, 0.5), (0, 2), (-1.5, 0.5)])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("110001+00000001 21.322+03496940 22.322+09364360 31..00+00030485 \n", "Leica GSI"),
        ("[XSECTIONS]\nC3 EGG 2 0 0 0 1\n", "SWMM"),
        ("# .PCD v0.7\nVIEWPOINT 0 0 0 1 0 0 0\nDATA ascii\n1 2 3\n", "PCD"),
        ("solid tunnel\nfacet normal 0 0 1\nvertex 1 2 3\n", "STL"),
        ("00NMSDR33 V04-04.02\n", "SDR"),
        ('<?xml version="1.0"?><JOBFile jobName="a">', "JobXML"),
    ],
)
def test_what_is_not_read_is_named(text, words):
    assert words in refusal(text).message


WITH_STRAYS = [["x", "y"], *D_SHAPE[:10], [1, 1], [2, 2], *D_SHAPE[10:]]


def hiding_xlsx(filtered):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(points=WITH_STRAYS)))
    sheet = book["points"]
    sheet.row_dimensions[12].hidden = sheet.row_dimensions[13].hidden = True
    if filtered:
        sheet.auto_filter.ref = sheet.dimensions
        sheet.auto_filter.add_filter_column(0, ["4"])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def hiding_xls(_):
    book = xlwt.Workbook()
    sheet = book.add_sheet("points")
    for number, row in enumerate(WITH_STRAYS):
        sheet.row(number).hidden = number in (11, 12)
        for place, value in enumerate(row):
            sheet.write(number, place, value)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def hiding_ods(filtered):
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    hidden = f' table:visibility="{"filter" if filtered else "collapse"}"'
    rows = "".join(
        f"<table:table-row{hidden * (n in (10, 11))}>{cell.format(x)}{cell.format(y)}</table:table-row>"
        for n, (x, y) in enumerate(WITH_STRAYS[1:])
    )
    table = f'<table:table table:name="points">{rows}</table:table>'
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f"<office:spreadsheet>{table}</office:spreadsheet>")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("saved", "filtered"),
    [(hiding_xlsx, True), (hiding_xlsx, False), (hiding_xls, False), (hiding_ods, True), (hiding_ods, False)],
)
def test_rows_that_a_filter_hides_are_left_out_and_others_read(saved, filtered):
    book = saved(filtered)
    assert points(reading(book)) == (D_SHAPE if filtered else WITH_STRAYS[1:])
    assert cures(warned(reading(book))["hidden_rows"]) == [("/hidden_rows", True), ("/hidden_rows", False)]
    for read_them, expected in ((True, WITH_STRAYS[1:]), (False, D_SHAPE)):
        read = reading(book, hidden_rows=read_them)
        assert (points(read), warned(read)) == (expected, {})


@pytest.mark.parametrize(
    ("header", "page"),
    [
        ("Høyde;Avstand", "cp1252"),
        ("Höjd;Offset", "cp1252"),
        ("Wysokość;x", "cp1250"),
        ("Высота;x", "cp1251"),
    ],
)
def test_a_known_word_tells_the_code_page(header, page):
    read = reading(csv(header, [(y, x) for x, y in D_SHAPE], ";").encode(page))
    assert (points(read), warned(read)) == (D_SHAPE, {})


@pytest.mark.parametrize(("missed", "level"), [({40, 200}, "info"), (set(range(240, 301, 10)), "warning")])
def test_a_distance_of_zero_is_no_return(missed, level):
    rows = [(angle, 0 if angle in missed else 3) for angle in range(0, 360, 10)]
    read = reading(csv("angle,distance", rows), angle_from="right")
    assert np.hypot(*np.transpose(points(read))) == pytest.approx([3] * (36 - len(missed)))
    assert [note.level for note in read.notes if note.code == "no_return"] == [level]


def test_a_sweep_from_a_point_of_the_wall_keeps_that_point():
    rows = [(angle, round(6 * math.sin(math.radians(angle)), 6)) for angle in range(0, 181, 10)]
    assert [0, 0] in points(reading(csv("angle (deg),distance", rows), angle_from="right"))


@pytest.mark.parametrize(
    "text",
    [
        "centre x,centre y,radius\n2,-10,3",
        "x;y;R\n2;-10;3,0",
        "xc,yc,Diameter (m)\n2,-10,6",
        "CL easting,CL northing,CL elevation,radius\n2,500,-10,3",
    ],
)
def test_one_centre_and_radius_is_a_circle(text):
    read = reading(text)
    wall = solver.read_outline(**build_request(read, {"strict": True}).profile.keywords()).polyline()
    assert np.hypot(*np.subtract(wall, (2, -10)).T) == pytest.approx(3)


def test_a_circle_at_each_chainage_is_a_drive():
    found = sections("chainage,centre x,centre y,radius,ground level\n0,0,90,3,104\n20,0,90.5,3.1,102\n")
    assert [(each.chainage, points(each.outcome)[0]) for each in found] == [(0, [3, 90]), (20, [3.1, 90.5])]
    assert [each.outcome.inputs for each in found] == [
        {"profile.ground_level": level} for level in (104, 102)
    ]
