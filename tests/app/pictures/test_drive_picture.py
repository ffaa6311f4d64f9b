"""The picture along a drive."""

import numpy as np
import pytest

from app.pictures import draw_drive
from tests.support.svg import drawn_marks, words

FITTED = {"status": "succeeded", "max_error": 0.004, "tolerance": 0.01, "tolerance_met": True, "warnings": []}


def test_sections_stand_at_their_chainage_with_cover_downwards():
    rows = [FITTED | {"chainage": at, "cover": cover} for at, cover in [(140, 9), (100, 5), (110, 6)]]
    svg = draw_drive(rows, "svg")
    steps = np.diff(drawn_marks(svg, "cover"), axis=0)
    assert (steps > 0).all()
    assert steps[1] / steps[0] == pytest.approx([3, 3], rel=1e-3)
    assert "Peak hoop stress" not in words(svg)


def test_every_section_is_counted_even_if_it_cannot_be_drawn():
    rows = [
        FITTED | {"chainage": 1, "tolerance_met": False, "warnings": ["Missed."]},
        FITTED | {"chainage": 2, "warnings": ["A half?"]},
        {"status": "failed", "chainage": None},
        {"status": "queued", "chainage": 3},
    ]
    said = " ".join(words(draw_drive(rows, "svg")))
    for fact in ("4 sections", "1 over the tolerance", "1 with a warning", "1 failed", "1 not finished"):
        assert fact in said
    assert "1 not drawn" in said


@pytest.mark.parametrize(("units", "label"), [(["ft", "ft"], "in"), (["m", "mm"], "outline's unit")])
def test_an_analysis_adds_its_strips_in_a_unit_that_all_rows_share(units, label):
    figures = {"max_compression": -900, "max_settlement": 0.01, "min_thrust": -1200, "max_moment": 80}
    said = words(draw_drive([FITTED | figures | {"unit": unit} for unit in units], "svg"))
    assert {"Peak hoop stress", "Greatest settlement", "Extreme thrusts", "Extreme moments", label} <= set(
        said
    )


@pytest.mark.parametrize("rows", [[], [{"status": "failed"}], [FITTED | {"chainage": 5e6}]])
def test_a_drive_with_next_to_nothing_is_still_drawn(rows):
    assert draw_drive(rows, "png", "$x^{").startswith(b"\x89PNG")
