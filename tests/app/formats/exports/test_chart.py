import itertools
import random

import pytest

from app.formats.exports import Section, chart_of
from tests.support.sections import BARE, LINED, NOTES, REFUSED, fitted, losing_volume, peak, request


def lined(moment, given, **labels):
    analysis = LINED | {"lining": LINED["lining"] | {"max_moment": peak(float(moment))}}
    return fitted("a", analysis=analysis, request=given, **labels)


def curves(chart, key):
    """Each line's label, with its points."""
    return {
        chart.lines[series.colour] if chart.lines else "": [
            (chart.sections[index].at, value)
            for index, value in zip(series.sections, series.values, strict=True)
        ]
        for strip in chart.strips
        for series in strip.series
        if series.name == key
    }


def test_a_drive_goes_by_chainage_whatever_else_changes_along_it():
    sections = [lined(at, request(0.3, k0=at / 100), chainage=at) for at in (30.0, 10.0, 20.0)]
    chart = chart_of([*sections, Section("late", "queued", chainage=15.0), REFUSED])
    assert chart.axis.label == "Chainage"
    assert curves(chart, "max_moment") == {"": [(10, 10), (15, None), (20, 20), (30, 30)]}
    assert chart.facts == [
        "5 sections",
        "1 failed",
        "1 not finished",
        "1 not drawn, for want of a usable chainage",
    ]


@pytest.mark.parametrize("chainage", [None, 120.0])
def test_a_study_goes_by_the_input_with_most_values_and_has_a_line_for_each_of_the_other(chainage):
    grid = [*itertools.product((0.2, 0.3, 0.4), (0.5, 1))]
    random.Random(1).shuffle(grid)
    chart = chart_of([lined(100 * t + k0, request(t, k0=k0), chainage=chainage) for t, k0 in grid])
    assert chart.axis.label == "Lining thickness (m)"
    assert curves(chart, "max_moment") == {
        "K0 0.5": [(0.2, 20.5), (0.3, 30.5), (0.4, 40.5)],
        "K0 1": [(0.2, 21), (0.3, 31), (0.4, 41)],
    }
    assert not curves(chart, "cover")


def test_a_drive_that_is_run_with_several_values_has_a_line_for_each():
    grid = itertools.product((10.0, 20.0), (0.2, 0.3))
    chart = chart_of([lined(at + 100 * t, request(t, k0=at / 20), chainage=at) for at, t in grid])
    assert curves(chart, "max_moment") == {
        "Lining thickness 0.2 m": [(10, 30), (20, 40)],
        "Lining thickness 0.3 m": [(10, 40), (20, 50)],
    }


def test_two_outlines_of_one_study_are_not_joined():
    grid = itertools.product((28.0, 50.0), (0.2, 0.3))
    chart = chart_of([lined(area, request(t), area=area) for area, t in grid])
    assert curves(chart, "max_moment") == {
        "Area 28 m²": [(0.2, 28), (0.3, 28)],
        "Area 50 m²": [(0.2, 50), (0.3, 50)],
    }


def test_inputs_that_change_together_are_not_passed_off_as_one():
    chart = chart_of([lined(n, request(n / 10, k0=n)) for n in (3, 1, 2)])
    assert (chart.axis.label, chart.axis.whole) == ("Section, in the order sent", True)
    assert curves(chart, "max_moment") == {"": [(1, 3), (2, 1), (3, 2)]}


def test_values_that_are_not_all_numbers_are_named_on_the_axis_and_not_joined():
    chart = chart_of([lined(1, request(0.3, {"fillet": fillet})) for fillet in (None, 0.5)])
    assert [(tick.at, tick.label) for tick in chart.axis.ticks] == [(1, "none"), (2, "0.5")]
    assert {series.kind for strip in chart.strips for series in strip.series} == {"dots"}


def test_more_lines_than_colours_become_dots():
    chart = chart_of([lined(1, request(t, k0=k0)) for t, k0 in itertools.product(range(1, 10), range(8))])
    assert (chart.lines, len(curves(chart, "max_moment")[""])) == ([], 72)
    assert {series.kind for strip in chart.strips for series in strip.series} == {"dots"}
    assert "8 variations" in chart.facts[-1]


def test_volume_loss_leads_with_pecks_settlement_and_has_no_hoop_stress():
    losing = [fitted("a", analysis=losing_volume(0.02)), fitted("b", analysis=losing_volume(30.0, "mm"))]
    first = chart_of(losing).strips[0]
    assert (first.unit, first.downwards, first.series[0].values) == ("mm", True, pytest.approx([20, 30]))
    assert [series.label for series in first.series] == ["Peck", "Elastic"]
    assert not curves(chart_of(losing), "max_compression")
    mixed = chart_of([*losing, fitted("c", analysis=BARE)])
    assert curves(mixed, "max_compression") == {"": [(1, None), (2, None), (3, -1)]}


def test_each_section_has_its_state():
    missed = fitted("missed")
    missed.result["fit"]["tolerance_met"] = False
    others = [Section("x", status) for status in ("refused", "canceled", "running")]
    chart = chart_of([fitted("good"), fitted("warned", notes=NOTES), missed, *others])
    states = [None, "with a warning", "over the tolerance", "failed", "canceled", "not finished"]
    assert [section.state for section in chart.sections] == states
