import json

import pytest

from app.formats.readers import ReadOptions, read_profile
from solver import InputError
from tests.support.tables import xls, xlsx

POINTS = [[-3.5, -7.25], [3.0, -7.25], [4.125, -3.0], [-2.5, -2.75]]


def read(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return read_profile(data, "section", ReadOptions(**options)).request["profile"]["points"]


def refused(data, **options):
    with pytest.raises(InputError) as caught:
        read(data, **options)
    return caught.value.message


def table(pattern, head="", end="\n", decimal="."):
    rows = [
        pattern.format(x=str(x).replace(".", decimal), y=str(y).replace(".", decimal), n=n)
        for n, (x, y) in enumerate(POINTS, 1)
    ]
    return head + end.join(rows) + end


CLEAN = table("{x},{y}", "x,y\n")
SAME = [
    CLEAN,
    table("{x},{y}"),
    table("{x}, {y}", end="\r\n"),
    table("{x}\t{y}", end="\r"),
    table("{x};{y}", "sep=;\nX (m);Y (m)\n", decimal=","),
    table("  {x}   {y}", decimal=","),
    table('"{x}","{y}"', '"x","y"\n', decimal=","),
    table("{x} {y}", "Section 12 at km 340\n\nx [m]  y [m]\n"),
    table("{y} {x}", "# y x\n"),
    table("{y}|{x}", "Elevation|Offset\nm|m\n"),
    table("{n},{x},{y}"),
    table("P{n},{x},{y},wall", "Point,X,Y,Code\n"),
    table("{n};{x};12340;{y}", "No;x;y;z\n"),
    table("{x},{y},,", "North drive,,,\n,,,\nx,y,,\n", end="\n,,,\n") + "Surveyed in May\n",
    CLEAN.replace("-", "−"),
    CLEAN.encode("utf-8-sig"),
    xlsx(Text=[[str(x).replace("3", "３"), str(y)] for x, y in POINTS]),
    CLEAN.encode("utf-16"),
    CLEAN.encode("utf-16-be"),
    ("# 隧道断面\n" + CLEAN).encode("gbk"),
    ("Querschnitt Süd\n" + CLEAN).encode("cp1252"),
    json.dumps(POINTS),
    json.dumps([{"X": x, "Y": y} for x, y in POINTS]),
    json.dumps({"x": [x for x, _ in POINTS], "y": [y for _, y in POINTS]}),
    json.dumps({"profile": {"points": POINTS}}).encode("utf-16"),
    xlsx(
        Notes=[["Surveyed"]], Section=[["km 3"], [], [None, "X (m)", "Y (m)"], *[[None, *p] for p in POINTS]]
    ),
]


@pytest.mark.parametrize("data", SAME, ids=range(len(SAME)))
def test_every_form_gives_the_same_points(data):
    assert read(data) == POINTS


def test_an_old_workbook():
    rows = [[row + 1, *point] for row, point in enumerate(POINTS)]
    assert read(xls({(r, c): value for r, row in enumerate(rows) for c, value in enumerate(row)})) == POINTS


def test_geojson_and_wkt_rings():
    ring = [*POINTS, POINTS[0]]
    feature = {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [ring]}}
    assert read(json.dumps(feature)) == ring
    assert read("polygon((" + ", ".join(f"{x} {y}" for x, y in ring) + "))") == ring
    both = json.dumps({"type": "FeatureCollection", "features": [feature, feature]})
    assert "2 closed outlines" in refused(both)
    assert read(both, index=2) == ring


def test_choices_are_asked_for_and_honoured():
    three = table("{x},{y},{x}5", "a,b,c\n")
    assert "x_column" in refused(three)
    assert read(three, x_column="A", y_column="2") == POINTS

    depths = "x,depth\n0,5\n2,5\n1,3\n"
    assert "y_down" in refused(depths)
    assert read(depths, y_down=True) == [[0, -5], [2, -5], [1, -3]]

    grouped = "1,250\t-860\n2,500\t-1,700\n300\t-900\n"
    assert "decimal" in refused(grouped)
    assert read(grouped, decimal=".") == [[1250, -860], [2500, -1700], [300, -900]]

    book = xlsx(North=POINTS, South=POINTS[::-1])
    assert "'North', 'South'" in refused(book)
    assert read(book, sheet="south") == POINTS[::-1]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (CLEAN.replace("4.125", "4.l25"), "Line 4"),
        (CLEAN.replace("-3.5", ""), "Line 2"),
        (CLEAN.replace("-2.75", "NaN"), "Line 5"),
        (CLEAN.replace("3.0,", "#N/A,"), "Line 3"),
        (table("{x},{y}").replace("-3.5", "-3.5x"), "Line 1"),
        (table("{x},{y}", "x,y\n", decimal=","), "decimal commas"),
        (table("{x},{y}", decimal=","), "decimal commas"),
        (CLEAN.replace("4.125", "Battery changed\n4.125"), "Line 4"),
        (CLEAN.replace("4.125", "1e300"), "beyond"),
        (table("{x},{y}", "x (mm),y (m)\n"), "different units"),
        ("[[1, 2], [3, true]]", "index 1"),
        (table("{n}\t{x}\t{y}", "no\tx\ty\n").replace("-3.5", "#DIV/0!"), "Line 2"),
        (CLEAN + "NaN,NaN\n", "Line 6"),
        (table("{n},{x}", "point,x\n"), "x_column"),
        ("", "No rows"),
        (table("{x} m;{y} m"), "Line 3 holds '4.125 m"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_line(data, cause):
    assert cause in refused(data)
