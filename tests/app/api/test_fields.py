"""Each route against a published value for a circle of radius r = 3 at depth h = 6."""

import math

import numpy as np
import pytest

from cavitymap.models.fields import GroundField, SurfaceField, WallField
from tests.support.command import table_rows
from tests.support.requests import finished
from tests.support.service import connect

CIRCLE = {"points": [[3, -6], [0, -3], [-3, -6], [0, -9]], "bulges": [2**0.5 - 1] * 4}
GROUND = {"unit_weight": 20, "k0": 1, "youngs_modulus": 1e5, "poisson_ratio": 0.25}
LINING = {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2}
ANALYSES = {
    "dug": {"ground": GROUND},
    "shrunk": {"ground": GROUND | {"poisson_ratio": 0.5}, "volume_loss": {"percent": 1}},
    "lined": {"ground": GROUND | {"strength": {"cohesion": 50, "friction_angle": 30}}, "lining": LINING},
    "plain": None,
}


@pytest.fixture(scope="module")
def jobs(service):
    with connect(service.port) as client:
        return {
            name: finished(client, name=name, profile=CIRCLE, analysis=analysis)
            for name, analysis in ANALYSES.items()
        }


def test_the_wall_has_the_hoop_stress_that_mindlin_found(client, jobs):
    wall = client.get(jobs["dug"]["links"]["field/wall"], params={"points": 4}).json()
    assert [*wall] == ["x", "y", "hoop", "normal", "shear", "ux", "uy"]
    assert [*wall["x"], *wall["y"]] == pytest.approx([0, 3, 0, -3, -9, -6, -3, -6], abs=2e-3)
    assert np.divide(wall["hoop"], 20 * 3) == pytest.approx([-5.2097, -4.066, -2.4947, -4.066], rel=2e-3)


def test_the_surface_settles_as_verruijt_found_beside_pecks_curve(client, jobs):
    link = jobs["shrunk"]["links"]["field/surface"]
    surface = client.get(link, params={"x_min": -3, "x_max": 6, "points": 4}).json()
    assert [*surface] == [*SurfaceField.model_fields]
    assert surface["x"] == [-3, 0, 3, 6]
    assert surface["uy"][1] == pytest.approx(-0.90847 * 3 * (1 - math.sqrt(0.99)), rel=1e-3)
    peck = 0.01 * 9 * math.pi / (3 * math.sqrt(2 * math.pi)) * np.exp([-0.5, 0, -0.5, -2])
    assert surface["peck_uy"] == pytest.approx(-peck, rel=1e-3)
    assert len(client.get(link).json()["x"]) == 401


def test_points_off_the_ground_are_null_and_the_rest_keep_their_order(client, jobs):
    link = jobs["dug"]["links"]["field"]
    points = [[0, -6], [0, -3], [5, 1e-3], [4000, -3000], [7, 0], [1e308, -1e308]]
    field = client.post(link, json={"points": points}).json()
    assert [*field] == [name for name in GroundField.model_fields if name != "pore_pressure"]
    assert field.pop("strength_factor") == [None] * 6
    assert {tuple(value is None for value in column) for column in field.values()} == {(1, 0, 1, 0, 0, 1)}
    assert [field["sxx"][1], field["syy"][3]] == pytest.approx([-2.4947 * 60, -20 * 3000], rel=2e-3)
    assert field["syy"][4] == pytest.approx(0, abs=1e-6)
    assert client.post(link, json={"points": []}).json()["sxx"] == []


@pytest.mark.parametrize(("route", "model"), [("field/wall", WallField), ("field/surface", SurfaceField)])
def test_a_csv_holds_the_same_numbers(client, jobs, route, model):
    links = jobs["lined"]["links"]
    columns = client.get(links[route], params={"points": 9}).json()
    # This job has no volume loss, concrete or water.
    absent = ("peck_", "utilisation", "pore_pressure")
    assert [*columns] == [name for name in model.model_fields if not name.startswith(absent)]
    answer = client.get(links[f"{route}.csv"], params={"points": 9, "dialect": "semicolon"})
    rows = table_rows(answer.content, ";")
    assert {name: [float(row[name].replace(",", ".")) for row in rows] for name in rows[0]} == columns
    assert f'filename="lined-{route.replace("/", "-")}.csv"' in answer.headers["Content-Disposition"]


def test_the_report_carries_the_warnings_of_its_result(client):
    job = finished(client, profile=CIRCLE, analysis={"ground": GROUND | {"youngs_modulus": 100}})
    [warning] = [note["message"] for note in job["result"]["notes"] if note["level"] == "warning"]
    assert " ".join(warning.split()[:4]) in client.get(job["links"]["analysis.svg"]).text


def test_a_hundred_thousand_points_are_answered_and_no_more(client, jobs):
    links = jobs["dug"]["links"]
    assert client.get(links["field/wall.csv"], params={"points": 100_000}).text.count("\n") == 100_001
    assert len(client.post(links["field"], json={"points": [[9, -4]] * 100_000}).json()["uy"]) == 100_000
    assert client.get(links["field/wall"], params={"points": 100_001}).status_code == 422
    too_many = client.post(links["field"], json={"points": [[9, -4]] * 100_001})
    assert too_many.json()["errors"][0]["pointer"] == "/points"


@pytest.mark.parametrize(
    ("query", "pointer"),
    [
        ("x_min=1", "/x_max"),
        ("x_max=1", "/x_min"),
        ("x_min=2&x_max=2", "/x_max"),
        ("x_min=nan&x_max=2", "/x_min"),
        ("x_min=-1e15&x_max=2", "/x_min"),
        ("x_min=0&x_max=1e15", "/x_max"),
        ("points=1", "/points"),
    ],
)
def test_a_bad_range_is_named(client, jobs, query, pointer):
    answer = client.get(f"{jobs['dug']['links']['field/surface']}?{query}")
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, pointer)


def test_every_link_answers_and_a_job_without_an_analysis_says_what_it_lacks(client, jobs):
    lined, plain = jobs["lined"]["links"], jobs["plain"]["links"]
    bodies = {"field": {"points": []}, "transform": {"direction": "to_annulus", "points": []}}

    def follow(route, path):
        return client.request("POST" if route in bodies else "GET", path, json=bodies.get(route))

    answers = {route: follow(route, path) for route, path in lined.items()}
    assert {answer.status_code for answer in answers.values()} == {200}
    assert "thrust" in answers["analysis.svg"].text.lower()
    assert answers["analysis.png"].headers["Content-Disposition"] == 'inline; filename="lined-analysis.png"'
    lacking = [follow(route, f"{plain['self']}/{route}") for route in lined.keys() - plain.keys()]
    assert [(answer.status_code, answer.json()["code"]) for answer in lacking] == [(409, "no_analysis")] * 7
