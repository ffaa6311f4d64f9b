"""Large requests go to helper processes. They get the same answers as small ones, and hold up nobody."""

import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.support.processes import eventually, family, frozen, is_gone
from tests.support.requests import JSON, PAPER, WAIT, poll, submit
from tests.support.service import connect, running_service
from tests.support.shapes import circle

POINTS = circle(3, 5, 20_000)
LARGE = {"profile": {"points": POINTS.tolist()}, "solver": {"terms": 1}}
# Makes any body a large one.
PADDING = " " * 200_000


def helpers(service):
    return [child for child in family(service.process) if "app.api.helpers" in child.cmdline()]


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


def test_a_stuck_check_holds_up_nobody_and_its_helper_is_replaced(tmp_path):
    with running_service(tmp_path) as service, connect(service.port) as client, ThreadPoolExecutor() as pool:
        first = submit(client, LARGE)
        [helper] = helpers(service)
        with frozen(helper):
            pending = [pool.submit(client.post, "/v1/jobs", json=LARGE) for _ in range(2)]
            # One takes the frozen helper, and the other starts a second.
            eventually(lambda: any(each.done() for each in pending))
            assert submit(client, PAPER, **WAIT)["status"] == "succeeded"
            assert poll(client, first)["id"] == first["id"]
            assert not all(each.done() for each in pending)
            helper.kill()
        done, lost = sorted((each.result() for each in pending), key=lambda answer: answer.status_code)
        assert (done.status_code, lost.status_code, lost.json()["code"]) == (202, 503, "helper_lost")
        assert submit(client, LARGE, **WAIT)["status"] == "succeeded"

        left = helpers(service)
        service.process.kill()
        eventually(lambda: left and all(map(is_gone, left)))
