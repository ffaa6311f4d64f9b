"""A deep job's files. An ellipse of half axes a and b has the radius (a + b)/2 and c_1 = (a − b)/(a + b)."""

import io

import ezdxf
import numpy as np
import pytest

from app.formats.exports import matlab_function, python_function
from tests.support.command import table_rows
from tests.support.requests import finished
from tests.support.service import connect
from tests.support.svg import words
from tests.support.wire_maps import run_octave, run_python

ELLIPSE = {"shape": {"kind": "ellipse", "width": 8, "height": 4}, "deep": True}
ZETA = np.outer([1, 1.5, 40], np.exp(1j * np.linspace(0.3, 6, 7)))


def ellipse_at(zeta):
    return 2j + 3 * zeta + 1 / zeta


@pytest.fixture(scope="module")
def links(service):
    with connect(service.port) as client:
        return finished(client, profile=ELLIPSE, solver={"tolerance": 1e-4})["links"]


def columns(answer, *names):
    return np.array([[float(row[name]) for name in names] for row in table_rows(answer.content)]).T


def test_the_coefficients_and_the_function_are_the_ellipses(client, links):
    names = ("k", "c_re", "c_im", "radius", "centre_x", "centre_y")
    first = columns(client.get(links["coefficients.csv"]), *names)[:, 0]
    assert first == pytest.approx([1, 1 / 3, 0, 3, 0, 2], abs=2e-4)
    assert [*client.get(links["coefficients.json"]).json()] == ["radius", "centre", "c"]
    z, _ = run_python(client.get(links["map.py"]).content, ZETA)
    assert z == pytest.approx(ellipse_at(ZETA), rel=5e-4)


def test_the_wall_and_the_grid_are_in_the_deep_maps_terms_and_have_no_ground(client, links):
    x, y, theta = columns(client.get(links["wall.csv"]), "x", "y", "theta")
    assert x + 1j * y == pytest.approx(ellipse_at(np.exp(1j * theta)), abs=1e-3)
    x, y, rho, theta = columns(client.get(links["grid.csv"]), "x", "y", "rho", "theta")
    assert x + 1j * y == pytest.approx(ellipse_at(rho * np.exp(1j * theta)), abs=2e-3)
    drawing = ezdxf.read(io.StringIO(client.get(links["grid.dxf"]).text))
    assert {entity.dxf.layer for entity in drawing.modelspace()} == {"WALL", "RINGS", "RAYS"}


def test_nothing_shown_speaks_of_the_cover_that_it_was_fitted_under(client, links):
    said = words(client.get(links["plot.svg"]).content)
    assert "Deep ground, with no surface" in said
    assert not any("α" in text or "cover" in text for text in said)
    (topic,) = client.get(links["self"] + "/answers").json()["topics"]
    assert {"radius", "alpha", "cover"} & {answer["key"] for answer in topic["answers"]} == {"radius"}
    assert "in place of `deep`" in client.get(links["self"] + "/field/wall").json()["detail"]


@pytest.mark.parametrize("c", [[], [0.2 - 0.1j, 0.05j, -0.04]], ids=["circle", "asymmetric"])
def test_both_functions_are_the_series_and_its_derivative(c, tmp_path):
    c, k = np.array(c, complex), np.arange(1, len(c) + 1)
    wire = {"radius": 2.5, "centre": [-7.0, 30.0], "c": {"re": c.real.tolist(), "im": c.imag.tolist()}}
    powers = ZETA[..., None] ** -k
    truth = np.array([-7 + 30j + 2.5 * (ZETA + powers @ c), 2.5 * (1 - powers @ (k * c) / ZETA)])
    assert np.array(run_python(python_function(wire, "a"), ZETA)) == pytest.approx(truth, rel=1e-13)
    path = tmp_path / "deep_map.m"
    path.write_bytes(matlab_function(wire, "a", path.stem))
    assert run_octave(path, ZETA) == pytest.approx(truth, rel=1e-13)
