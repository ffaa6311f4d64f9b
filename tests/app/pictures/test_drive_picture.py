"""The picture of a group's chart."""

import itertools

import numpy as np
import pytest

from app.formats.exports import Section, chart_of
from app.pictures import draw_drive
from tests.support.sections import LINED, NOTES, REFUSED, fitted, losing_volume, request
from tests.support.svg import drawn_marks, words


def test_sections_stand_at_their_chainage_with_settlement_downwards():
    places = [(140.0, 0.009), (100.0, 0.005), (110.0, 0.006)]
    sections = [fitted("a", chainage=at, analysis=losing_volume(settlement)) for at, settlement in places]
    steps = np.diff(drawn_marks(draw_drive(chart_of(sections), "svg"), "peck_max_settlement"), axis=0)
    assert (steps > 0).all()
    assert steps[1] / steps[0] == pytest.approx([3, 3], rel=1e-3)


def test_a_study_names_its_axis_its_lines_and_its_problems():
    grid = itertools.product((0.2, 0.3, 0.4), (0.5, 1))
    sections = [fitted("a", notes=NOTES, analysis=LINED, request=request(t, k0=k0)) for t, k0 in grid]
    said = words(draw_drive(chart_of([*sections, REFUSED]), "svg"))
    assert {"Lining thickness (m)", "K0 0.5", "K0 1", "With a warning", "Moment", "kNm/m"} <= {*said}
    assert "1 failed" in " ".join(said)


@pytest.mark.parametrize(
    "chainages",
    [[], [5e6], [-1e308, 1e308], [-1e308, 0.0, 5e-324, 1.7e308], [-1e15, 1e15], [1e15, 1e15 - 0.125]],
)
def test_any_chainages_are_drawn(chainages):
    sections = [fitted("a", notes=NOTES, chainage=chainage) for chainage in chainages]
    assert "$x^{" in words(draw_drive(chart_of(sections), "svg", "$x^{"))


def test_a_group_without_results_is_drawn():
    assert draw_drive(chart_of([REFUSED, Section("a", "queued")]), "png").startswith(b"\x89PNG")
