"""Tables of buildings."""

import pytest

from app.formats.readers import ReadOptions, read_building_table
from solver import InputError
from tests.support.tables import warned, xlsx

BAKERY = {"name": "Bäckerei Süd", "start": 4.5, "end": 28, "height": 9.5}


def read(data, unit=None, **options):
    return read_building_table(data.encode() if isinstance(data, str) else data, unit, ReadOptions(**options))


@pytest.mark.parametrize(
    "data",
    [
        "name,start,end,height\nBäckerei Süd,4.5,28,9.5",
        "Building;Offset from (m);Offset to (m);H (cm)\nBäckerei Süd;4,5;28;950".encode("cp1252"),
        "Address\tFar offset\tNear offset\tEaves height\nBäckerei Süd\t4.5m\t28m\t9.5m".encode("utf-16"),
        xlsx(
            Long=[["Chainage", "Cover"], [0, 9]],
            Houses=[["Survey"], ["Name", "d_min", "d_max", "Height"], BAKERY.values()],
        ),
    ],
    ids=["plain", "German", "units in cells", "a workbook"],
)
def test_a_list_of_buildings_reads_alike_however_it_is_saved(data):
    table = read(data)
    assert (table.at(None), warned(table)) == ([BAKERY], {})


def test_lengths_are_turned_into_the_outlines_unit():
    assert read("from (m),to (m),height (ft),E/G\n1,2,10,12.5", "mm").at(0) == [
        {"name": "Line 2", "start": 1000, "end": 2000, "height": 3048, "stiffness_ratio": 12.5}
    ]


def test_a_building_stands_over_the_sections_between_its_chainages():
    table = read("Name,From,To,Height,Ch start,Ch end\nA,0,9,6,0+100,0+150\nB,0,9,6,190,160\nC,0,9,6,,")
    names = {at: [each["name"] for each in table.at(at)] for at in (99, 100, 150, 170, None)}
    assert names == {99: ["C"], 100: ["A", "C"], 150: ["A", "C"], 170: ["B", "C"], None: ["A", "B", "C"]}

    def missed(*chainages):
        return {at: [note.code for note in notes] for at, notes in table.unjudged(chainages).items() if notes}

    assert missed(0, 100, 200, 300) == {100: ["buildings_unjudged"], 200: ["buildings_unjudged"]}
    assert "'B'" in table.unjudged([100, 200])[200][0].message
    assert missed(100) == {100: ["buildings_beyond"]}
    assert missed(190) == {190: ["buildings_beyond"]}
    assert missed(100, 170) == missed(100, None) == {}


def test_a_building_that_cannot_be_read_is_left_out_with_a_warning():
    table = read("Name;From;To;Height\nA;0;9;6\nB;0;9;unknown\nC;0;;6\nMill;2;0;9;6")
    assert [each["name"] for each in table.at(None)] == ["A"]
    assert "line 3, 4, 5. Line 3: column 4 'Height' is 'unknown'" in warned(table)["buildings_left_out"]


def test_the_choices_that_are_not_for_the_buildings_are_left_for_the_cases():
    columns = "z=axis level; Traufe=height; 2=cover; buildings.5=ignore"
    table = read("Name,From,To,Traufe,z\nA,0,9,6,31", columns=columns)
    assert (table.at(0)[0]["height"], warned(table), table.other_columns) == (6, {}, "z=axis level; 2=cover")


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("Name,From,To,Traufe\nA,0,9,6", "unknown_input", "'Traufe'"),
        ("Name,From,To,Height", "no_buildings", "headers"),
        ("Name,From,To,Height\nA,0,9,#N/A", "bad_row", "Line 2"),
        ("Name,From,To,Height\nA,0,9,-6", "bad_row", "column 4 'Height': Give a number above 0"),
        ("Name,From,To,Height,PK min,PK max\nA,0,9,6,100,", "bad_row", "both"),
    ],
)
def test_a_refusal_names_the_place_and_the_cure(text, code, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert (caught.value.code, caught.value.path, words in caught.value.message) == (
        code,
        ("buildings",),
        True,
    )


def test_offsets_that_may_be_chainages_are_doubted_until_they_are_named():
    text = "Name,Start,End,Height\nA,480,530,10"
    assert "offsets_in_doubt" in warned(read(text))
    assert "offsets_in_doubt" in warned(read("Name,From,To,Offset,Height\nA,10,30,8,10"))
    assert not warned(read(text, columns="Start=offset from"))
    assert not warned(read("Name,Start,End,Height\nA,-8,30,10"))


@pytest.mark.parametrize(
    ("headers", "first", "second", "names"),
    [
        ("Structure,ID", "Masonry,B1", "Frame,B2", ["B1", "B2"]),
        ("Building,Ref", "House,B1", "House,B2", ["B1", "B2"]),
        ("ID,Building", "B1,Hall", "B2,Mill", ["Hall", "Mill"]),
        ("Structure,Name", "Masonry,Hall", "Frame,Hall", ["Hall", "Hall"]),
        ("No. of storeys,Building ID", "2,B1", "3,B2", ["B1", "B2"]),
        ("Survey ID,Structure", "B1,Masonry", "B2,Frame", ["B1", "B2"]),
        ("Structure,Use", "Masonry,Shop", "Masonry,Flat", ["Line 2", "Line 3"]),
        ("Post code,Use", "N1,Shop", "N2,Flat", ["Line 2", "Line 3"]),
    ],
)
def test_a_building_is_named_by_the_column_that_tells_it_from_the_others(headers, first, second, names):
    table = read(f"{headers},From,To,Height\n{first},0,9,6\n{second},0,9,6")
    assert [each["name"] for each in table.at(None)] == names
