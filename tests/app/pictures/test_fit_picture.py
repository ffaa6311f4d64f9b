"""Pictures, checked against geometry that is known in closed form."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import solver
from app.pictures import draw_fit
from app.pictures.misfit import WallRuler, misfit_along_wall
from tests.support.requests import finished
from tests.support.shapes import circle
from tests.support.svg import drawn, drawn_marks, words

BOX = [[-3, -7], [3, -7], [3, -3], [-3, -3]]
AWKWARD_TITLE = r"$\frac{$ costs $5 or $6 <script>&amp;</script> 隧道 km 3"


def picture(points, title=None, layout="wide", **keywords):
    result = solver.fit(points, terms=24, **keywords)
    trace = [entry.to_dict() for entry in result.trace]
    return draw_fit(result.to_dict(), solver.read_outline(points, **keywords), trace, "svg", title, layout)


@pytest.fixture(scope="module")
def wide_pictures():
    """The box under an awkward title, drawn by three threads at once. A drawing is slow, so tests share."""
    with ThreadPoolExecutor(3) as pool:
        return list(pool.map(picture, [BOX] * 3, [f"{AWKWARD_TITLE} a\x01b"] * 3))


@pytest.mark.parametrize("layout", ["wide", "tall"])
def test_the_section_is_to_true_scale_under_the_ground(wide_pictures, layout):
    svg = wide_pictures[0] if layout == "wide" else picture(BOX, layout=layout)
    outline = drawn(svg, "outline")
    width, height = np.ptp(outline, axis=0)
    cover = outline[:, 1].min() - drawn(svg, "ground")[0, 1]
    assert np.array([height, cover]) / width == pytest.approx([4 / 6, 3 / 6], rel=1e-3)
    assert np.ptp(drawn(svg, "wall"), axis=0) == pytest.approx([width, height], rel=0.03)


def test_a_deep_cavity_fills_the_panel_and_states_its_cover():
    svg = picture(BOX, cover=900)
    assert drawn(svg, "ground") is None
    assert "↑ The ground surface is 900 above the crown" in words(svg)
    assert np.ptp(drawn(svg, "outline")[:, 0]) > 100


@pytest.mark.parametrize("shift", [0.1, 1e-5])
def test_the_error_along_a_shifted_circle_is_a_cosine(shift):
    """The wall is a circle of radius 3 at depth 5, and the outline is that circle moved up."""
    wire = {"alpha": 1 / 3, "c0": -4.0, "origin": [0, 0], "b": {"re": [], "im": []}}
    fitted = solver.ConformalMap.from_dict(wire)
    quarters = 3 * 1j ** np.arange(4) + 1j * (shift - 5)
    outline = solver.read_outline(np.c_[quarters.real, quarters.imag], bulges=[np.tan(np.pi / 8)] * 4)
    ruler = WallRuler(fitted)
    along, gaps = misfit_along_wall(fitted, outline, ruler)
    assert ruler.total == pytest.approx(6 * np.pi, rel=1e-4)
    assert gaps == pytest.approx(shift * np.abs(np.cos(along / 3)), abs=0.03 * shift)


def test_the_direct_methods_errors_cross_the_tolerance_at_the_chosen_terms():
    result = solver.fit(BOX)
    trace = [entry.to_dict() for entry in result.trace]
    svg = draw_fit(result.to_dict(), solver.read_outline(BOX), trace, "svg")
    assert "lg F" not in words(svg)
    assert f"This map, {result.map.terms} terms" in words(svg)
    errors, [chosen] = drawn(svg, "errors"), drawn_marks(svg, "chosen")
    above = errors[:, 1] < drawn(svg, "tolerance")[0, 1]
    assert above.any()
    assert list(above) == list(errors[:, 0] < chosen[0] - 0.01)


def test_a_swarm_keeps_its_penalty():
    result = solver.fit(BOX, method="pso", seed=1, terms=4, pso={"max_iterations": 5, "population": 20})
    trace = [entry.to_dict() for entry in result.trace]
    assert {"lg F", "swarm"} <= set(words(draw_fit(result.to_dict(), solver.read_outline(BOX), trace, "svg")))


def test_a_title_stays_text_with_a_space_for_a_control_character(wide_pictures):
    assert f"{AWKWARD_TITLE} a b" in words(wide_pictures[0])


def test_threads_draw_the_same_picture(wide_pictures):
    assert len(set(wide_pictures)) == 1


def test_a_jobs_pictures_are_served(client):
    job = finished(client, name="km 1", profile={"points": BOX})
    svg, png = (client.get(f"/v1/jobs/{job['id']}/plot.{kind}") for kind in ("svg", "png"))
    assert (svg.headers["content-type"], png.headers["content-type"]) == ("image/svg+xml", "image/png")
    assert f"Largest, {job['result']['fit']['max_error']:.3g}" in words(svg.content)
    assert png.content.startswith(b"\x89PNG")
    assert client.get("/v1/jobs/missing/plot.svg").status_code == 404


def test_a_scan_shows_its_points_and_those_that_were_dropped():
    noise = np.random.default_rng(1).normal(0, 0.005, (400, 2))
    cable = [[0.3, -8], [0.31, -8.01], [0.29, -8.02]]
    svg = picture(np.vstack([circle(3, 10, 400) + noise, cable]), scan=True)
    assert (len(drawn_marks(svg, "scanned")), len(drawn_marks(svg, "dropped"))) == (400, 3)
