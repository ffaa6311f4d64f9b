"""Large requests go to helper processes. They get the same answers as small ones."""

import json
import uuid

import numpy as np
import pytest

from tests.support.requests import JSON, PAPER, WAIT, submit
from tests.support.shapes import circle

POINTS = circle(3, 5, 20_000)
LARGE = {"profile": {"points": POINTS.tolist()}, "solver": {"terms": 1}}
# Makes any body a large one.
PADDING = " " * 200_000


def test_a_large_outline_goes_through_every_route(client):
    key = {"Idempotency-Key": uuid.uuid4().hex}
    job = submit(client, LARGE, **WAIT, **key)
    assert job["result"]["map"]["alpha"] == pytest.approx(1 / 3, abs=1e-9)
    assert submit(client, LARGE, **key) == job
    assert client.get(job["links"]["request"]).json()["profile"]["points"] == POINTS.tolist()
    assert max(client.get(job["links"]["correspondence"]).json()["residual"]) < 1e-9

    carried = client.post(
        job["links"]["transform"], json={"direction": "to_annulus", "points": POINTS.tolist()}
    )
    assert np.hypot(*np.array(carried.json()["points"]).T) == pytest.approx(1 / 3)
    assert client.post("/v1/outlines/preview", json=LARGE["profile"]).json()["size"] == pytest.approx(6)

    file = {"file": ("a.csv", "".join(f"{x!r};{y!r}\n".replace(".", ",") for x, y in POINTS.tolist()))}
    read = client.post("/v1/outlines/read", files=file).json()
    assert read["request"]["profile"]["points"] == POINTS.tolist()
    uploaded = client.post("/v1/jobs/upload", files=file, data={"terms": 1}, headers=WAIT).json()
    assert uploaded["result"]["map"] == job["result"]["map"]
    assert uploaded["result"]["notes"][0] == read["notes"][0]


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("jobs", '{"profile": {"points": [[-3, -7], [3, -3], [3, -7], [-3, -3]]}}'),
        ("jobs", '{"profile": {"points": [], "colour": 1}, "solver": {"terms": -1}}'),
        ("jobs", '{"profile": oops}'),
        ("jobs", "[" * 100_000),
        ("jobs/batch", json.dumps({"jobs": [PAPER, {"profile": {"points": []}}]})),
        ("outlines/preview", '{"points": [[0, 1], [1, 1], [0, 2]]}'),
    ],
    ids=range(6),
)
def test_a_refusal_is_the_same_whatever_the_bodys_size(client, route, body):
    small, large = (
        client.post(f"/v1/{route}", content=text, headers=JSON) for text in (body, body + PADDING)
    )
    assert (small.status_code, large.status_code) == (422, 422)
    assert large.json() == small.json()


@pytest.mark.parametrize(
    ("route", "body", "limit"),
    [
        ("jobs", {"profile": {"points": [[0, 0]] * 1_000_001}}, "1000000"),
        ("jobs/batch", {"jobs": [{"profile": {"points": []}}] * 2001}, "2000"),
    ],
    ids=["points", "jobs"],
)
def test_a_count_past_its_limit_is_refused_by_name(client, route, body, limit):
    answer = client.post(f"/v1/{route}", json=body)
    assert answer.status_code == 422
    assert limit in answer.json()["detail"]
