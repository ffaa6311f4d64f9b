import json
import uuid

import httpx
import pytest

from app.api.files import check_upload
from app.api.forms import RawForm
from app.formats.exports import wall_dxf
from solver import ConformalMap
from tests.support.requests import GROUND, WAIT
from tests.support.shapes import circle
from tests.support.wire_maps import circle_map

CIRCLE = "X;Y\n" + "".join(f"{x!r};{y!r}\n".replace(".", ",") for x, y in circle(3, 0).tolist())


def drive(*radii):
    """Circles 5 deep, 20 apart. One of radius 6 breaks the ground."""
    rows = (
        f"K1+{20 * i:03},{x!r},{y!r}\n" for i, r in enumerate(radii) for x, y in circle(r, 5, 40).tolist()
    )
    return "chainage,x,y\n" + "".join(rows)


def codes_in(job):
    return [note["code"] for note in job["result"]["notes"]]


def post(client, route, content, **fields):
    return client.post(route, files={"file": ("a.csv", content)}, data=fields, headers=WAIT)


def test_an_upload_is_fitted_with_the_forms_fields(client):
    answer = post(client, "/v1/jobs/upload", CIRCLE, cover=2, terms=3, name="km 1", metadata='{"a": 1}')
    job = answer.json()
    assert (answer.status_code, job["name"], job["metadata"]) == (202, "km 1", {"a": 1})
    assert job["result"]["map"]["alpha"] == pytest.approx(1 / 3, abs=1e-12)
    assert job["result"]["map"]["terms"] == 3
    assert job["result"]["notes"][0]["level"] == "info"
    assert "decimal_comma" in codes_in(job)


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
        (CIRCLE, {"chainage": "near the portal"}, "/chainage"),
        (CIRCLE, {"chainage": "12,340"}, "/chainage"),
        (CIRCLE, {"chainage": "nan"}, "/chainage"),
        (CIRCLE, {"analysis": "{"}, "/analysis"),
        (CIRCLE, {"analysis": json.dumps({"ground": GROUND | {"k0": -1}})}, "/analysis/ground/k0"),
        (CIRCLE, {"metadata": "[" * 100_000}, "/metadata"),
        (CIRCLE, {"on_invalid": "record"}, "/on_invalid"),
        ("x,y\n1,2\n3,oops\n4,5", {}, "/file"),
    ],
)
def test_a_refusal_points_to_its_cause(client, content, fields, pointer):
    answer = post(client, "/v1/jobs/upload", content, **fields)
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, pointer)


def test_an_analysis_and_the_profiles_unit_come_through_a_form(client):
    """Far below the surface, equal pressures all round give Kirsch's hoop stress of twice the overburden."""
    files = {"file": ("a.csv", CIRCLE), "analysis": ("ground.json", json.dumps({"ground": GROUND}))}
    fields = {"cover": 2997, "unit": "cm", "fillet": "", "chainage": "12+340"}
    job = client.post("/v1/jobs/upload", files=files, data=fields, headers=WAIT).json()
    hoop = client.get(job["links"]["field/wall"]).json()["hoop"]
    assert hoop == pytest.approx([-2 * 20 * 30] * len(hoop), rel=0.005)
    assert job["chainage"] == 12340


@pytest.mark.parametrize(
    ("filename", "name"),
    [("km 1.5.csv", "km 1.5"), ("a/b\\Süd.txt", "Süd"), ("n" * 300, "n" * 200), (" .csv", None)],
    ids=range(4),
)
def test_an_upload_without_a_name_takes_its_files(client, filename, name):
    job = client.post("/v1/jobs/upload", files={"file": (filename, CIRCLE)}, data={"cover": 2}).json()
    assert job["name"] == client.get(job["links"]["request"]).json()["name"] == name


@pytest.mark.parametrize(
    ("content", "fields", "digest"),
    [
        ("x,y\n-3,-7\n3,-7\n0,-3\n", {}, "82613762c1748907162651120c3bcc0efb7cbbee3b1f93cf6e4812f91ce151d7"),
        (
            "-3;0\n3;0\n0;4,5\n",
            {"cover": "2", "name": "a", "metadata": '{"a": 1}', "scan": ""},
            "3fe82cb5d1283ee5abe4c09c688afeee475e0e0dcb54746e5711ad7928815d16",
        ),
        (
            "POLYGON ((-3 -7, 3 -7, 0 -3, -3 -7))",
            {"method": "pso", "pso": '{"restarts": 1}'},
            "303677b645f1bb2e9f998e20b7cae7cad63bfb60cc14bf03c56edbce0306e6f6",
        ),
    ],
    ids=range(3),
)
def test_an_upload_has_the_fingerprint_that_the_first_release_stored(content, fields, digest):
    sent = httpx.Request("POST", "/", files={"file": ("km 1.txt", content)}, data=fields)
    assert check_upload(RawForm(sent.headers["Content-Type"], sent.read()), "key").fingerprint == digest


def test_a_job_made_again_can_keep_its_readers_notes(client):
    first = post(client, "/v1/jobs/upload", CIRCLE, cover=2).json()
    request = client.get(first["links"]["request"]).json()
    for source, kept in ((first["id"], True), ("gone", False)):
        again = client.post("/v1/jobs", params={"notes_from": source}, json=request, headers=WAIT).json()
        assert ("decimal_comma" in codes_in(again)) is kept


@pytest.mark.parametrize("route", ["/v1/jobs/upload", "/v1/outlines/read"])
def test_several_sections_or_files_are_sent_to_the_batch(client, route):
    for answer in (post(client, route, drive(3, 4)), client.post(route, files=[("file", CIRCLE)] * 2)):
        assert (answer.status_code, "/v1/jobs/upload/batch" in answer.json()["detail"]) == (422, True)


def test_a_batch_makes_a_job_of_each_section_of_each_file(client):
    files = [("file", ("drive.csv", drive(3, 4))), ("file", ("portal.csv", drive(3).replace("K1", "K2")))]
    answer = client.post("/v1/jobs/upload/batch", files=files, data={"name": "North"}, headers=WAIT)
    jobs = answer.json()["items"]
    assert [job["name"] for job in jobs] == ["North K1+000", "North K1+020", "North portal"]
    assert [job["chainage"] for job in jobs] == [1000, 1020, 2000]
    assert [job["result"]["map"]["alpha"] for job in jobs] == pytest.approx([1 / 3, 1 / 2, 1 / 3], abs=1e-3)


def test_bad_sections_refuse_the_batch_or_are_recorded(client):
    files = [("file", ("drive.csv", drive(3, 6, 4))), ("file", ("empty.csv", ""))]
    fields = {"group": uuid.uuid4().hex}
    errors = client.post("/v1/jobs/upload/batch", files=files, data=fields).json()["errors"]
    assert [(each["pointer"][:7], each["name"]) for each in errors] == [
        ("/jobs/1", "K1+020"),
        ("/jobs/3", "empty"),
    ]
    assert client.get(f"/v1/groups/{fields['group']}").status_code == 404

    client.post("/v1/jobs/upload/batch", files=files, data=fields | {"on_invalid": "record"}, headers=WAIT)
    jobs = client.get("/v1/jobs", params=fields).json()["items"][::-1]
    assert [(job["name"], job["chainage"], job["status"]) for job in jobs] == [
        ("K1+000", 1000, "succeeded"),
        ("K1+020", 1020, "failed"),
        ("K1+040", 1040, "succeeded"),
        ("empty", None, "failed"),
    ]
    assert [job["error"]["code"] for job in jobs[1::2]] == [each["code"] for each in errors]


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"terms": -1}, "/solver/terms"),
        ({"analysis": "{}"}, "/analysis/ground"),
        ({"chainage": 1}, "/chainage"),
    ],
)
def test_a_fault_of_the_form_is_told_once_and_never_recorded(client, fields, pointer):
    answer = post(client, "/v1/jobs/upload/batch", drive(3, 4), on_invalid="record", **fields)
    assert [error["pointer"] for error in answer.json()["errors"]] == [pointer]


def test_a_form_that_is_cut_short_is_not_read_as_a_smaller_outline(client):
    sent = httpx.Request("POST", "/", data={"cover": 2}, files={"file": CIRCLE})
    headers = {"Content-Type": sent.headers["Content-Type"]}
    assert client.post("/v1/jobs/upload", content=sent.read()[:-200], headers=headers).status_code == 400
