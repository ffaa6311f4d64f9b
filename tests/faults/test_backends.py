"""Redis and PostgreSQL fail under a running service."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.dispatch.broker import QUEUE_NAMES
from tests.support.faults import assert_succeeds_once, started
from tests.support.processes import eventually, frozen
from tests.support.requests import PAPER, poll, submit
from tests.support.service import await_ready

_QUEUE = QUEUE_NAMES["cpu"]


@pytest.fixture(scope="module")
def mode():
    return "celery"


@pytest.mark.parametrize("outage", ["stopped", "frozen"])
def test_jobs_are_accepted_without_redis_and_run_once_it_is_back(stack, outage):
    with getattr(stack.redis, outage)():
        jobs = [submit(stack.client, PAPER) for _ in range(3)]
        time.sleep(2)  # The server's attempts to publish must fail before Redis returns.
    for job in jobs:
        assert_succeeds_once(stack, job, attempts=[1])


def test_a_running_job_does_not_notice_a_restart_of_redis(stack):
    job = started(stack.client)
    stack.redis.restart()
    assert_succeeds_once(stack, job, attempts=[1])
    assert_succeeds_once(stack, submit(stack.client, PAPER), attempts=[1])


@pytest.mark.parametrize("fault", ["flushed", "repeated"])
def test_a_job_runs_once_whether_its_message_is_lost_or_repeated(stack, fault):
    with stack.redis.client() as broker:
        with frozen(stack.worker):
            # A read that the worker has already begun would carry one message past the fault.
            eventually(lambda: broker.info("clients")["blocked_clients"] == 0)
            job = submit(stack.client, PAPER)
            message = eventually(lambda: broker.lindex(_QUEUE, 0))
            if fault == "flushed":
                broker.flushall()
            else:
                broker.lpush(_QUEUE, message, message)
        done = assert_succeeds_once(stack, job, attempts=[1])
        eventually(lambda: broker.llen(_QUEUE) == 0)
    assert poll(stack.client, job) == done


def test_concurrent_repeats_make_one_job_on_postgresql(stack):
    request = PAPER | {"group": "repeated"}
    with ThreadPoolExecutor(8) as pool:
        jobs = list(pool.map(lambda _: submit(stack.client, request, **{"Idempotency-Key": "k"}), range(24)))
    assert stack.sql("SELECT id FROM jobs WHERE group_name = 'repeated'") == [*{(job["id"],) for job in jobs}]
    assert_succeeds_once(stack, jobs[0], attempts=[1])


def test_requests_get_503_while_postgresql_restarts_and_then_all_recovers(stack):
    job = started(stack.client)
    with stack.postgres.stopped():
        for answer in (
            stack.client.post("/v1/jobs", json=PAPER),
            stack.client.get(job["links"]["self"]),
            stack.client.get("/v1/jobs"),
            stack.client.get("/health/ready"),
        ):
            assert answer.status_code == 503
            assert int(answer.headers["Retry-After"]) > 0
        assert stack.client.get("/health/live").status_code == 200
    await_ready(stack.client, stack.server)
    eventually(lambda: stack.client.get(job["links"]["self"]).is_success)
    # The lease may or may not have run out meanwhile.
    assert_succeeds_once(stack, job, attempts=[1, 2])
    assert_succeeds_once(stack, submit(stack.client, PAPER), attempts=[1])
