"""Tables of cases, such as a long section."""

import pytest

from app.formats.readers import ReadOptions, read_cases
from solver import InputError
from tests.support.tables import D_SHAPE, csv, refusal, warned, xlsx

HEADERS = ["Chainage", "cover", "E (MPa)", "Volume loss (%)", "name"]
ROWS = [["12+340", 11, 80, 1.5, "under the river"], ["12+360", 7.5, 150, "", ""]]
E, LOSS = "analysis.ground.youngs_modulus", "analysis.volume_loss.percent"
CASES = [
    {"chainage": 12340, "profile.cover": 11, E: 80_000, LOSS: 1.5, "name": "under the river"},
    {"chainage": 12360, "profile.cover": 7.5, E: 150_000},
]


@pytest.mark.parametrize(
    "data",
    [
        csv(",".join(HEADERS), ROWS).encode(),
        csv("Long section, north drive\n\n" + ";".join(HEADERS), ROWS, ";")
        .replace(".", ",")
        .encode("cp1252"),
        csv("\t".join(HEADERS), ROWS, "\t").encode("utf-16"),
        csv("Chainage,cover,E,volume loss,name\n,m,MPa,%,", ROWS).encode("utf-8-sig"),
        xlsx(points=[["chainage", "x", "y"], *([0, *point] for point in D_SHAPE)], long=[[], HEADERS, *ROWS]),
    ],
    ids=["plain", "semicolons under a title", "tabs in UTF-16", "a row of units", "a workbook"],
)
def test_a_long_section_reads_alike_however_it_is_saved(data):
    table = read_cases(data)
    assert (table.cases, warned(table)) == (CASES, {})


def test_a_line_break_in_a_cell_starts_no_case_and_a_remark_is_doubted():
    table = read_cases(b'name,"E\r\n(MPa)"\r\n"soft\r\nclay",80\r\nFrom the survey of May\r\n')
    assert table.cases[0] == {"name": "soft clay", E: 80_000}
    assert "no number in line 3" in warned(table)["cases"]


def test_a_case_may_hold_one_number():
    assert read_cases(b"k0\n0.5\n1\n").cases == [{"analysis.ground.k0": 0.5}, {"analysis.ground.k0": 1}]
    assert read_cases(b"name,cover\nA,5\n").cases == [{"name": "A", "profile.cover": 5}]


def test_every_kind_of_input_has_its_type():
    [case] = read_cases(b"terms,join,strict,metadata.stratum\n12,Straight edges,yes,clay\n").cases
    assert case == {
        "solver.terms": 12,
        "profile.join": "straight",
        "profile.strict": True,
        "metadata.stratum": "clay",
    }
    assert type(case["solver.terms"]) is int


def test_lengths_are_turned_into_the_outlines_unit():
    text = b"cover (m),thickness (mm)\n9,300\n"
    assert [*read_cases(text).cases[0].values()] == [9, 0.3]
    assert [*read_cases(text, "mm").cases[0].values()] == [9000, 300]


def test_two_levels_give_a_depth():
    assert read_cases(b"ground level (m AOD),crown level\n104.3,93.1\n").cases == [{"profile.cover": 11.2}]
    assert read_cases(b"ground level,cover\n104.3,9\n").cases == [{"profile.cover": 9}]


def test_a_comma_before_three_digits_is_doubted():
    text = b'cover,E (kPa)\n9,"80,000"\n'
    assert "decimal_comma" in warned(read_cases(text))
    assert read_cases(text, None, ReadOptions(decimal=".")).cases[0][E] == 80_000


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("chainage,covr\n1,2", "unknown_input", "nearest name is 'cover'"),
        ("chainage,volum los (%)\n1,2", "unknown_input", "nearest name is 'volume loss'"),
        ("foo,bar\n1,2", "unknown_input", "'foo'"),
        ("cover\n1;2\n3,4,5", "bad_row", "Line 2"),
        ("cover,k0\n9,0,5", "unknown_input", "no header"),
        ("cover,E (kg)\n9,80", "bad_unit", "kPa"),
        ("cover,overburden\n9,9", "given_twice", "column 2"),
        ("cover,k0\n9,0.5\ndeep,0.5", "bad_row", "Line 3: column 1 'cover' is 'deep'"),
        ("axis level\n90", "unknown_input", "ground level"),
        ("ground level,crown level\n104,90\n103,", "bad_row", "Line 3"),
        ("name,cover\nA,9\nTotal,9", "bad_row", "summary"),
        ("cover,k0", "no_cases", "headers"),
        ("9,0.5", "no_cases", "headers"),
        ("[1, 2]", "no_cases", "objects"),
    ],
)
def test_a_refusal_names_the_place_and_the_cure(text, code, words):
    with pytest.raises(InputError) as caught:
        read_cases(text.encode())
    assert (caught.value.code, caught.value.path) == (code, ("cases",))
    assert words in caught.value.message


def test_a_table_of_cases_is_not_read_as_an_outline():
    assert (
        refusal(csv("chainage,cover,E (MPa)", [(n, 9 + n % 3, 80 + n) for n in range(9)])).code
        == "table_of_cases"
    )
