"""The figure of a local result."""

import pytest

import solver
from app.pictures import figure_of
from tests.support.requests import GROUND


@pytest.mark.parametrize(
    ("analysis", "panel"), [(None, "Error along the wall"), ({"ground": GROUND}, "Hoop stress")]
)
def test_a_result_is_drawn_as_what_it_holds_and_a_notebook_can_show_it(analysis, panel):
    figure = figure_of(solver.fit([[2, -6], [-2, -6]], bulges=[1, 1], analysis=analysis), "km 1")
    assert panel in [axes.get_title("left") for axes in figure.axes]
    assert figure.texts[0].get_text() == "km 1"
    assert figure._repr_png_().startswith(b"\x89PNG")
