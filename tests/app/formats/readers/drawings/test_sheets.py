"""Drawings at a plot scale or in paper space, and DXF text that other programs have saved."""

import re

import pytest

from tests.support.drawings import apart, polyline, read, refused, region, saved, warnings
from tests.support.tables import cures

# No coordinate is whole, so none survives the loss of its decimals.
ARCH = [(-3.6, 0.25, 0), (3.6, 0.25, 0), (3.6, 2.45, 0.8), (-3.6, 2.45, 0)]


def is_the_arch(wall):
    return apart(wall, region(ARCH)) < 2e-3


def dimensioned(drawn, text="<>", factor=1):
    def draw(space):
        polyline(space, [(x * drawn, y * drawn, bulge) for x, y, bulge in ARCH])
        ends = (-3.6 * drawn, 0), (3.6 * drawn, 0)
        space.add_linear_dim(
            (0, -drawn), *ends, text=text, dimstyle="Standard", override={"dimlfac": factor}
        ).render()

    return draw


@pytest.mark.parametrize(
    ("drawn", "text", "factor"),
    [(10, "B=7.200 m", 1), (10, "7200", 1), (20, "7,20", 1), (20, "<>", 50), (5, "<> mm", 200)],
)
@pytest.mark.parametrize("unit", ["m", None])
def test_dimensions_tell_a_plot_scale_and_the_cure_gives_the_true_size(drawn, text, factor, unit):
    data = saved(dimensioned(drawn, text, factor), units=4)
    message = warnings(read(data, unit=unit)[1])["plot_scale"]
    assert cures(message) == [("/scale", 1 / drawn), ("/scale", 1)]
    wall, notes = read(data, unit=unit, scale=1 / drawn)
    assert (is_the_arch(wall), warnings(notes)) == (True, {})


@pytest.mark.parametrize(
    ("drawn", "text", "factor", "unit"),
    [
        (1, "<>", 1, "m"),
        (1, "7200", 1, "m"),
        (1, "<>", 100, "m"),
        (1000, "7.2 m", 1, "mm"),
        (1, "Lane 1", 1, "m"),
    ],
)
def test_dimensions_in_another_unit_are_no_plot_scale(drawn, text, factor, unit):
    assert "plot_scale" not in warnings(read(dimensioned(drawn, text, factor), unit=unit, cover=5 * drawn)[1])


def test_paper_space_is_read_if_it_alone_holds_lines():
    data = saved(lambda space: polyline(space.doc.layout("Layout1"), ARCH))
    wall, notes = read(data)
    assert is_the_arch(wall)
    assert ("/sheet", "Layout1") in cures(warnings(notes)["paper_space"])
    assert warnings(read(data, sheet="layout1")[1]) == {}


def test_a_refusal_names_the_layout_that_was_not_read():
    def draw(space):
        space.add_line((0, 0), (1, 1))
        polyline(space.doc.layouts.new("Section A"), ARCH)

    assert ("/sheet", "Section A") in cures(refused(draw).message)
    assert is_the_arch(read(draw, sheet="Section A")[0])


@pytest.mark.parametrize(
    "saved_again",
    [
        lambda text: re.sub(r"(?m)^(-?\d+)\.(\d+)$", r"\1,\2", text).encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "  \r\n").encode(),
        lambda text: ("\n" + text.replace("\n", "\t\r")).encode("utf-8-sig"),
    ],
    ids=["decimal commas", "UTF-16", "UTF-16 with no mark", "trailing spaces", "carriage returns"],
)
def test_a_drawing_reads_alike_however_its_text_is_saved(saved_again):
    text = saved(lambda space: polyline(space, ARCH, layer="Tünnel")).decode()
    wall, notes = read(saved_again(text), layer="tünnel")
    assert (is_the_arch(wall), warnings(notes)) == (True, {})


def test_a_coordinate_that_is_no_number_is_warned_of():
    data = saved(lambda space: polyline(space, ARCH)).replace(b"\n2.45\n", b"\n2.4S\n", 1)
    assert "'2.4S'" in warnings(read(data)[1])["bad_number"]
