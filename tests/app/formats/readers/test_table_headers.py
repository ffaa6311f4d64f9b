"""What headers say, and what is said of those that are not understood."""

import json

import pytest

from app.formats.readers import build_request, read_points
from solver import InputError
from tests.support.tables import (
    D_SHAPE,
    csv,
    cures,
    is_shape,
    points,
    reading,
    refusal,
    said,
    sections,
    warned,
    xlsx,
)

GROUND = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 1e5, "poisson_ratio": 0.3}
SWAPPED = [[y, x] for x, y in D_SHAPE]
NAMES = [
    ("Horizontal offset", "Vertical offset"),
    ("Offset from CL (m)", "Height above rail (m)"),
    ("Offset left/right", "Height from centre"),
    ("Y (horizontal)", "X (vertical)"),
    ("Northing", "Elevation"),
    ("Y", "Level"),
    ("Station", "Elevation"),
    ("Distance", "RL"),
    ("H", "V"),
    ("PosX", "PosY"),
    ("Achsabstand [m]", "Höhe [m]"),
    ("Déport", "Hauteur"),
    ("Desplazamiento", "Cota"),
    ("Смещение, м", "Отметка, м"),
    ("偏距(m)", "设计高程(m)"),
    ("X坐标", "Y坐标"),
]


@pytest.mark.parametrize(("across", "up"), NAMES)
def test_the_vertical_column_is_y_wherever_it_stands(across, up):
    for text in (csv(f"{across};{up}", D_SHAPE, ";"), csv(f"{up};{across}", SWAPPED, ";")):
        read = reading(text)
        assert points(read) == D_SHAPE
        assert not warned(read)
        assert repr(across) in said(read)


@pytest.mark.parametrize(
    "text",
    [
        "no, x, y, z\n" + "".join(f"{n:<4},{x:10},{y:10},{0.0:8}\n" for n, (x, y) in enumerate(D_SHAPE, 1)),
        csv("x , y", D_SHAPE, " , "),
        csv("", [(n, x, y) for n, (x, y) in enumerate(D_SHAPE, 1)], "\t,"),
        csv("Point No  Vertical offset  Horizontal offset", [(n, *p) for n, p in enumerate(SWAPPED, 1)], " "),
        csv("y,x", SWAPPED, " "),
        csv(",0,1", [(n, *point) for n, point in enumerate(D_SHAPE)]),
        csv("V1,V2", D_SHAPE),
        csv("x,y,Intensity,R,G,B", [(x, y, x * y, 9, n, 7) for n, (x, y) in enumerate(D_SHAPE)]),
        json.dumps([{"colour": "#f00", "Height": y, "Offset": x} for x, y in D_SHAPE]),
        json.dumps({"offset": [x for x, _ in D_SHAPE], "level": [y for _, y in D_SHAPE]}),
    ],
    ids=range(10),
)
def test_plain_tables_are_read_without_a_warning(text):
    read = reading(text)
    assert read.request == {"profile": {"points": D_SHAPE}}
    assert not warned(read)


@pytest.mark.parametrize(
    ("header", "extra", "code", "named"),
    [
        ("Leveys,Syvyys", False, "header_not_understood", "'Leveys'"),
        ("Sivumitta,Elevation", False, "header_not_understood", "'Sivumitta'"),
        ("Offset,Chainage", False, "header_not_understood", "'Chainage'"),
        ("z,y", False, "columns_by_order", "'z'"),
        ("x,y,Säde", True, "column_ignored", "'Säde'"),
        ("Offset,Level,Tiefe", True, "column_ignored", "'Tiefe'"),
        ("x,y,dX", True, "column_ignored", "'dX'"),
    ],
)
def test_a_header_that_is_not_understood_is_warned_of(header, extra, code, named):
    text = csv(header, [[x, y, n % 3 / 2][: 2 + extra] for n, (x, y) in enumerate(D_SHAPE)])
    read = reading(text)
    assert points(read) == D_SHAPE
    assert named in warned(read)[code]
    with pytest.raises(InputError, match=named):
        build_request(read, {"strict": True})
    assert build_request(reading(text, x_column="1", y_column="2"), {"strict": True}).profile.strict


def test_a_depth_in_another_language_is_warned_of():
    text = csv("Abstand,Tiefe", D_SHAPE)
    assert "y_down" in warned(reading(text))["depth_column"]
    assert points(reading(text, y_down=True)) == [[x, -y] for x, y in D_SHAPE]


def test_notes_name_the_sheet_and_the_columns():
    rows = [["Code", "Offset", "Level"], *(["wall", *point] for point in D_SHAPE)]
    told = said(reading(xlsx(Cover=[["North drive"]], Survey=rows)))
    for part in ("'Survey'", "x from column 2 'Offset'", "y from column 3 'Level'", "Not used: column 1"):
        assert part in told


@pytest.mark.parametrize("header", ["x (mm),y (mm)", "x_mm,y_mm", "x,y\n[mm],[mm]"])
def test_the_headers_unit_reaches_an_analysis_and_changes_no_other_request(header):
    text = csv(header, D_SHAPE)
    assert reading(text).request == {"profile": {"points": D_SHAPE}}
    assert reading(text, analysis={"ground": GROUND}).request["profile"]["unit"] == "mm"
    assert cures(warned(reading(text, unit="m"))["unit_differs"]) == [("/profile/unit", "mm")]


def test_a_row_of_units_that_differ_is_refused():
    assert refusal(csv("x,y\nmm,m", D_SHAPE)).code == "mixed_units"


def test_an_analysis_is_merged_over_the_files_own():
    read = reading(json.dumps({"profile": {"points": D_SHAPE}, "analysis": {"ground": GROUND}}))
    ground = build_request(read, {"analysis": {"ground": {"k0": 2}}}).analysis.ground
    assert (ground.k0, ground.unit_weight) == (2, 20)


def test_loose_points_keep_their_order_and_need_no_shape():
    assert read_points(b"y;x\n-1,5;2\n", "at.csv") == [[2, -1.5]]
    assert read_points(b"0 -1\n0 -2\n\n0 -1\n", "at.txt") == [[0, -1], [0, -2], [0, -1]]
    with pytest.raises(InputError, match="Line 2"):
        read_points(b"0,1\n0,?\n1,2\n", "at.csv")


@pytest.mark.parametrize(
    ("data", "name", "cure"),
    [
        ('<?xml version="1.0"?>\n<LandXML>\n<P>1 2 3</P>\n<P>4 5 6</P></LandXML>', "LandXML", "chainage"),
        ("<LandXML version='1.2'/>".encode("utf-16"), "LandXML", "CSV"),
        ("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\n#1=IFCCARTESIANPOINT((0.,1.,2.));", "IFC", "DXF"),
        ('<?xml version="1.0"?><ifcXML/>', "IFC", "DXF"),
        (b"LASF\0\0", "LAS", "scan"),
        (b"AC1032\0", "DWG", "DXF"),
    ],
)
def test_other_formats_are_named_with_what_to_export(data, name, cure):
    error = refusal(data)
    assert error.code == "unknown_format"
    assert name in error.message
    assert cure in error.message


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (csv("x,y (positive down)", D_SHAPE), "depth_column"),
        (csv("Offset,Level below datum", D_SHAPE), "depth_column"),
        (
            csv("Zenith angle (deg),Diameter", [[angle, 10] for angle in range(0, 360, 10)]),
            "header_not_understood",
        ),
        (
            csv("Code,Offset,Level", [*(["WALL", *point] for point in D_SHAPE), ["RAIL", -0.7, 0.5]]),
            "fixture_points",
        ),
    ],
    ids=["down", "below", "diameter", "rails"],
)
def test_words_that_may_change_the_shape_are_warned_of(text, code):
    assert code in warned(reading(text))


def test_a_roof_beside_a_floor_and_feet_beside_metres_are_refused():
    roof = [[x, y, 0] for x, y in D_SHAPE if y > 3]
    assert "floor" in refusal(csv("Offset,Crown level,Invert level", roof)).message
    assert refusal(csv("Offset (ft),Level (mAOD)", D_SHAPE)).code == "mixed_units"


@pytest.mark.parametrize("header", ["Easting,Northing,Elevation,Offset", "X,Y,Z,Horizontal deviation"])
def test_an_offset_that_is_a_deviation_does_not_displace_the_grid(header):
    rows = [[5e5 + 0.6 * x, 5e6 + 0.8 * x, y, 0.01 * (at % 3)] for at, (x, y) in enumerate(D_SHAPE)]
    assert is_shape(points(reading(csv(header, rows))), D_SHAPE)


def test_named_sections_whose_rows_alternate_are_kept_apart():
    rows = [[name, scale * x, scale * y] for x, y in D_SHAPE for name, scale in (("A", 1), ("B", 1.03))]
    first, second = sections(csv("Name,x,y", rows))
    assert (first.name, second.name, points(first.outcome)) == ("A", "B", D_SHAPE)
