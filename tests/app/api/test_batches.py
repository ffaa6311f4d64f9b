"""Batches that record their refused jobs."""

import uuid

import pytest

from tests.support.requests import ENDLESS, PAPER, WAIT, submit

CROSSED = {"profile": {"points": [[-3, -7], [3, -3], [3, -7], [-3, -3]], "bulges": [0, 0, 0, 0]}}


def post(client, jobs, on_invalid="record", **headers):
    body = {"jobs": jobs, "on_invalid": on_invalid}
    return client.post("/v1/jobs/batch", json=body, headers=WAIT | headers)


def test_every_job_gets_a_row_with_the_labels_that_are_valid(client):
    labels = {"group": uuid.uuid4().hex, "chainage": 5, "metadata": {"a": 1}}
    sent = [
        PAPER | labels | {"name": "good"},
        CROSSED | labels | {"name": "crossed"},
        PAPER | labels | {"name": "mistyped", "solver": {"terms": -1}},
        PAPER | labels | {"name": 7},
        "no job at all",
    ]
    answer = post(client, sent)
    good, *bad = jobs = answer.json()["items"]
    assert (answer.status_code, good["status"]) == (202, "succeeded")
    assert [job["name"] for job in jobs] == ["good", "crossed", "mistyped", None, None]
    assert all(job.items() >= labels.items() for job in jobs[:4])
    assert {(job["status"], job["attempts"]) for job in bad} == {("failed", 0)}
    codes = ["self_intersection", "greater_than_equal", "string_type", "model_type"]
    assert [job["error"]["code"] for job in bad] == codes
    assert bad[1]["error"]["message"] == "solver.terms: Give a number of at least 0."
    assert client.get(f"/v1/groups/{labels['group']}").json()["counts"]["failed"] == 3
    assert client.get(bad[0]["links"]["self"] + "/request").json()["code"] == "job_refused"


def test_a_fault_has_the_same_cures_whether_it_is_refused_or_recorded(client):
    unplaced = {"profile": {"points": [[-3, 0], [3, 0], [0, 3]]}}
    [fault] = client.post("/v1/jobs", json=unplaced).json()["errors"]
    recorded, mistyped = post(client, [unplaced, PAPER | {"solver": {"terms": -1}}]).json()["items"]
    assert "/profile/cover" in [cure["pointer"] for cure in fault["cures"]]
    assert "".join(part["text"] for part in fault["parts"]) == fault["message"]
    assert recorded["error"].items() <= fault.items()
    assert mistyped["error"]["cures"] == [{"pointer": "/solver/terms", "value": None}]


def test_a_job_that_fails_in_its_worker_keeps_its_cures(client):
    job = submit(client, ENDLESS | {"solver": ENDLESS["solver"] | {"time_limit": 0.001}}, **WAIT)
    assert job["error"]["code"] == "time_limit"
    assert "/solver/time_limit" in [cure["pointer"] for cure in job["error"]["cures"]]


@pytest.mark.parametrize("on_invalid", ["refuse", None])
def test_otherwise_a_refusal_names_the_section(client, on_invalid):
    problem = post(client, [PAPER, CROSSED | {"name": "km 2"}], on_invalid).json()
    assert [(error["pointer"][:7], error["name"]) for error in problem["errors"]] == [("/jobs/1", "km 2")]
    assert "km 2" in problem["detail"]


@pytest.mark.parametrize(
    ("jobs", "on_invalid", "pointer"),
    [([], "record", "/jobs"), ([{}] * 2001, "record", "/jobs"), ([PAPER], "skip", "/on_invalid")],
    ids=["empty", "too long", "unknown choice"],
)
def test_a_fault_of_the_whole_batch_is_never_recorded(client, jobs, on_invalid, pointer):
    answer = post(client, jobs, on_invalid)
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, pointer)


def test_a_key_covers_the_refused_jobs_too(client):
    key = {"Idempotency-Key": uuid.uuid4().hex}
    first = post(client, [PAPER, {"a": 1, "b": 2}], **key).json()
    assert post(client, [PAPER, {"b": 2, "a": 1}], **key).json() == first
    assert post(client, [PAPER, {"a": 1, "b": 3}], **key).json()["code"] == "idempotency_key_reused"


def test_a_repeat_makes_a_deleted_job_again_in_its_own_place(client):
    sent, key = [PAPER | {"name": name} for name in "abc"] + [CROSSED], {"Idempotency-Key": uuid.uuid4().hex}
    first = post(client, sent, **key).json()["items"]
    for job in first[::3]:
        client.delete(job["links"]["self"]).raise_for_status()
    again = post(client, sent, **key).json()["items"]
    assert [(job["name"], job["status"]) for job in again] == [(job["name"], job["status"]) for job in first]
    assert [now["id"] == then["id"] for now, then in zip(again, first, strict=True)] == [
        False,
        True,
        True,
        False,
    ]
    assert post(client, sent, **key).json()["items"] == again


def test_broken_text_in_a_refused_job_can_be_stored(client):
    body = '{"on_invalid": "record", "jobs": [{"name": "\\ud800", "group": "\\u0000", "\\u0000": NaN}]}'
    answer = client.post("/v1/jobs/batch", content=body, headers={"Content-Type": "application/json"})
    assert answer.json()["items"][0]["status"] == "failed"
