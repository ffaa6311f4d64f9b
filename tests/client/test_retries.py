import time
from email.utils import formatdate

import pytest

from app.client import Client, ServiceError, Unreachable
from cavitymap.models import JobRequest
from tests.support.command import table_rows, write_points
from tests.support.shapes import circle

LOSE_THE_ANSWER = None


def test_a_request_may_be_a_dict_with_an_array_or_a_model(api, section):
    for request in (section, JobRequest.model_validate({"profile": {"points": circle(3, 5, 200).tolist()}})):
        job = api.wait(api.submit(request).id)
        assert (job.result.map.alpha, job.result.map.c0) == pytest.approx((1 / 3, -4))


@pytest.mark.parametrize("way", ["request", "file", "batch", "sections"])
def test_lost_answers_never_make_a_second_job(api, relay, section, tmp_path, way):
    relay.faults += [LOSE_THE_ANSWER, (502, {}), LOSE_THE_ANSWER]
    if way == "request":
        jobs = [api.submit(section)]
    elif way == "file":
        path = write_points(tmp_path / "circle.csv", circle(3, 5, 200))
        jobs = [api.submit_file(path, group=section["group"], half=False, metadata={"ring": 7}, cover=None)]
        assert jobs[0].metadata == {"ring": 7}
    elif way == "sections":
        paths = [write_points(tmp_path / f"{name}.csv", circle(3, 5, 200)) for name in "ab"]
        jobs = api.submit_sections(paths, group=section["group"])
        assert [job.name for job in jobs] == ["a", "b"]
    else:
        jobs = api.submit_batch([section, section])
    assert len(relay.arrivals) == 4
    assert [row["job"] for row in table_rows(api.download_group(section["group"]))] == [
        job.id for job in jobs
    ]


def test_after_giving_up_the_key_finds_the_job(api, relay, section):
    relay.faults.append(LOSE_THE_ANSWER)
    with Client(relay.url, retry_seconds=0) as hasty, pytest.raises(Unreachable) as lost:
        hasty.submit(section)
    job = api.submit(section, idempotency_key=lost.value.idempotency_key)
    assert [row["job"] for row in table_rows(api.download_group(section["group"]))] == [job.id]


def test_a_drive_whose_service_goes_away_is_resumed_by_its_key(api, relay, tmp_path):
    path, no_fault = write_points(tmp_path / "circle.csv", circle(3, 5, 200)), ()
    relay.faults += [no_fault, LOSE_THE_ANSWER]
    with Client(relay.url, retry_seconds=0) as hasty, pytest.raises(Unreachable) as lost:
        hasty.fit_drive(path, name=str(tmp_path))
    [row] = api.fit_drive(path, name=str(tmp_path), idempotency_key=lost.value.idempotency_key)
    assert [job.id for job in api.jobs(name=str(tmp_path))] == [row.job]


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured(api, relay, section, as_date):
    relay.faults.append((429, {"Retry-After": formatdate(time.time() + 3, usegmt=True) if as_date else "1"}))
    api.submit(section)
    assert relay.arrivals[1] - relay.arrivals[0] >= 1


def test_a_retry_after_beyond_the_budget_is_raised_at_once(api, relay, section):
    relay.faults.append((503, {"Retry-After": "3600"}))
    with pytest.raises(ServiceError, match="503"):
        api.submit(section)


def test_bad_input_is_raised_with_its_pointer_and_not_repeated(api, relay):
    with pytest.raises(ServiceError, match="ground") as refusal:
        api.submit({"profile": {"points": circle(3, -5)}})
    assert refusal.value.status == 422
    assert refusal.value.problem["errors"][0]["pointer"].startswith("/profile")
    assert refusal.value.code == refusal.value.problem["errors"][0]["code"]
    assert refusal.value.request_id
    assert len(relay.arrivals) == 1


def test_a_delete_survives_a_lost_answer_and_still_tells_of_an_unknown_job(api, relay, section):
    job = api.submit(section)
    relay.faults.append(LOSE_THE_ANSWER)
    api.delete(job.id)
    for call in (api.get, api.delete):
        with pytest.raises(ServiceError) as refusal:
            call(job.id)
        assert refusal.value.status == 404


def test_a_wait_can_run_out_and_a_cancel_survives_a_lost_answer(api, relay, endless):
    job = api.submit(endless)
    try:
        with pytest.raises(TimeoutError):
            api.wait(job.id, timeout=0.3)
    finally:
        relay.faults.append(LOSE_THE_ANSWER)
        api.cancel(job.id)
    assert api.wait(job.id, timeout=60).status == "canceled"
