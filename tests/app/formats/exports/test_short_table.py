import io

import openpyxl
import pytest

from app.formats.exports import is_sections_table
from tests.support.command import table_rows
from tests.support.group_tables import sections_csv, short_table, table_csv, table_xlsx
from tests.support.sections import BARE, LINED, NOTES, REFUSED, fitted, losing_volume, request


def as_csv(sections):
    return table_rows(b"".join(table_csv(sections)))


def inputs_of(*requests):
    table = short_table([fitted("a", request=each) for each in requests])
    names = [column.name for column in table.columns if column.kind == "input"]
    return {name: [row.values[index] for row in table.items] for index, name in enumerate(names)}


def test_it_has_the_name_the_inputs_that_differ_the_leading_answers_and_the_warnings():
    sections = [
        fitted("=b", notes=NOTES, analysis=losing_volume(0.01234567), request=request(k0=1), chainage=20.0),
        fitted("a", analysis=losing_volume(0.02), request=request(k0=0.5), chainage=10.0),
        REFUSED,
    ]
    first, second, refused = as_csv(sections)
    assert [*first][:6] == ["Name", "Chainage", "Status", "K0", "Cover (m)", "Peck's settlement (mm)"]
    assert [*first.values()][:6] == ["a", "10.0", "succeeded", "0.5", "2.5", "20.0"]
    assert [*second.values()][:6] == ["'=b", "20.0", "succeeded", "1.0", "2.5", "12.35"]
    assert [row["Warnings"] for row in (first, second, refused)] == [
        "",
        "Is it a half? Missed.",
        "It crosses.",
    ]
    assert len(first) < 20
    header, *rows = openpyxl.load_workbook(io.BytesIO(b"".join(table_xlsx(sections)))).active.values
    assert (header, rows[1][:6]) == ((*first,), ("=b", 20, "succeeded", 1, 2.5, 12.35))


def test_the_stress_that_forces_a_volume_loss_is_not_shown_beside_real_ones():
    assert not any("Hoop" in heading for heading in as_csv([fitted("a", analysis=losing_volume(1.0))])[0])
    rows = as_csv([fitted("a", analysis=BARE), fitted("b", analysis=losing_volume(1.0))])
    assert [row["Hoop compression (kPa)"] for row in rows] == ["-1.0", ""]


def test_sections_in_other_units_are_told_in_the_first_one():
    units = {"m": 0.3, "mm": 300, "ft": 1}
    sections = [
        fitted(unit, analysis=losing_volume(size / 10, unit), request=request(size, {"unit": unit}))
        for unit, size in units.items()
    ]
    rows = as_csv(sections)
    assert [float(row["Lining thickness (m)"]) for row in rows] == [0.3, 0.3, 0.3048]
    assert [float(row["Peck's settlement (mm)"]) for row in rows] == [30, 30, 30.48]


def test_a_part_that_only_some_sections_have_shows_as_its_first_input():
    assert inputs_of(request(), request(0.3)) == {"lining_thickness": [None, 0.3]}
    assert inputs_of(request(0.3), None, request(0.3)) == {}


def test_an_input_that_an_earlier_request_lacks_has_its_default():
    earlier = request()
    del earlier["solver"]["time_limit"]
    assert inputs_of(earlier, request()) == {}


def test_the_items_of_a_list_are_compared_in_order():
    def with_neighbours(*offsets):
        return request(analysis={"neighbours": [{"offset": offset} for offset in offsets] or None})

    found = inputs_of(with_neighbours([9, 0]), with_neighbours([12, 0], [-9, 0]), with_neighbours())
    assert found == {"neighbours": [1, 2, 0], "neighbours.1.offset.x": [9, 12, None]}


def test_a_cover_that_was_not_given_is_the_one_found():
    assert inputs_of(request(profile={"cover": 9}), request()) == {"cover": [9, 2.5]}


def test_each_value_comes_with_its_text():
    sections = [
        fitted(
            "a", notes=NOTES, analysis=LINED, request=request(youngs_modulus=modulus, profile={"join": join})
        )
        for modulus, join in ((1e5, "smooth"), (2.5e6, "straight"))
    ]
    table = short_table([*sections, REFUSED])
    first, second, refused = table.items
    assert [(column.label, column.unit) for column in table.columns[:2]] == [
        ("Between points", None),
        ("Modulus", "kPa"),
    ]
    assert (second.values[:2], second.texts[:2]) == (["straight", 2.5e6], ["Straight edges", "2,500,000"])
    assert [note.code for note in first.warnings] == ["half", "tolerance_missed"]
    assert (refused.error.code, {*refused.values}, {*refused.texts}) == ("crossing", {None}, {""})


@pytest.mark.parametrize("write", [table_csv, sections_csv])
@pytest.mark.parametrize("dialect", ["comma", "semicolon"])
def test_a_table_is_known_by_its_header(write, dialect):
    assert is_sections_table(b"".join(write([fitted("a", analysis=LINED)], dialect)))
    assert not is_sections_table(b"Name,Chainage,Status,x,y\r\nWarnings,1,2,3,4\r\n")


def test_an_earlier_releases_default_is_no_difference_but_is_shown_where_the_input_differs():
    old, new, raised = (
        request() | {"solver": given} for given in ({"max_terms": 512}, {}, {"max_terms": 900})
    )
    assert inputs_of(old, new) == inputs_of(new, old) == {}
    assert inputs_of(old, raised) == {"max_terms": [512, 900]}
    assert inputs_of(old, new, raised) == {"max_terms": [512, None, 900]}
