import json

import pytest

from app.formats.exports import wall_dxf
from solver import ConformalMap
from tests.support.requests import WAIT
from tests.support.shapes import circle
from tests.support.wire_maps import circle_map

CIRCLE = "X;Y\n" + "".join(f"{x!r};{y!r}\n".replace(".", ",") for x, y in circle(3, 0).tolist())


def post(client, route, content, **fields):
    return client.post(route, files={"file": ("a.csv", content)}, data=fields, headers=WAIT)


def test_an_upload_is_fitted_with_the_forms_fields(client):
    answer = post(client, "/v1/jobs/upload", CIRCLE, cover=2, terms=3, name="km 1", metadata='{"a": 1}')
    job = answer.json()
    assert (answer.status_code, job["name"], job["metadata"]) == (202, "km 1", {"a": 1})
    assert job["result"]["map"]["alpha"] == pytest.approx(1 / 3, abs=1e-12)
    assert job["result"]["map"]["terms"] == 3
    assert job["result"]["notes"][0]["code"] == "decimal_comma"


def test_a_drawing_is_read_in_a_helper_and_refused_from_there_too(client):
    drawing = wall_dxf(ConformalMap.from_dict(circle_map(3, 5)))
    job = post(client, "/v1/jobs/upload", drawing, terms=1).json()
    assert job["result"]["map"]["alpha"] == pytest.approx(1 / 3, abs=1e-4)
    refused = post(client, "/v1/jobs/upload", drawing, layer="rock")
    assert (refused.status_code, refused.json()["errors"][0]["pointer"]) == (422, "/layer")


def test_fields_override_a_requests_file_and_leave_the_rest(client):
    request = {"profile": {"points": [[0, 1]], "ground_level": 9, "join": "smooth"}, "solver": {"terms": 7}}
    found = post(client, "/v1/outlines/read", json.dumps(request), cover=2).json()["request"]
    assert (found["profile"]["cover"], found["profile"]["ground_level"]) == (2, None)
    assert (found["profile"]["join"], found["solver"]["terms"]) == ("smooth", 7)


@pytest.mark.parametrize(
    ("content", "fields", "pointer"),
    [
        (CIRCLE, {"covr": 2}, "/covr"),
        (CIRCLE, {"terms": -1}, "/solver/terms"),
        ("x,y\n1,2\n3,oops\n4,5", {}, "/file"),
    ],
)
def test_a_refusal_points_to_its_cause(client, content, fields, pointer):
    answer = post(client, "/v1/jobs/upload", content, **fields)
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, pointer)
