"""Redis and PostgreSQL fail under a running service."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

from app.dispatch.broker import QUEUE_NAMES
from tests.support.faults import assert_succeeds_once, started
from tests.support.processes import eventually, frozen, is_gone
from tests.support.requests import PAPER, poll, submit
from tests.support.service import await_ready

_QUEUE = QUEUE_NAMES["cpu"]


@pytest.fixture(scope="module")
def mode():
    return "celery"


@pytest.fixture(scope="module")
def url_options():
    return "?answer_timeout=4&connect_timeout=2"


def _broker_is_usable(stack):
    return "cavitymap_broker_usable 1.0" in stack.client.get("/metrics").text


@pytest.mark.parametrize("outage", ["stopped", "frozen"])
def test_jobs_are_accepted_without_redis_say_why_they_wait_and_run_once_it_is_back(stack, outage):
    eventually(lambda: _broker_is_usable(stack))
    with getattr(stack.redis, outage)():
        eventually(lambda: "cavitymap_broker_usable 0.0" in stack.client.get("/metrics").text)
        jobs = [submit(stack.client, PAPER) for _ in range(3)]
        assert all("CAVITYMAP_BROKER_URL" in job["waiting_for"] for job in jobs)
    for job in jobs:
        assert_succeeds_once(stack, job, attempts=[1])
    eventually(lambda: _broker_is_usable(stack))
    assert "Traceback" not in stack.log("worker")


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


def test_a_workers_parent_has_one_thread_and_still_kills_a_frozen_child_after_redis_restarts(stack):
    stack.redis.restart()
    job = assert_succeeds_once(stack, submit(stack.client, PAPER), attempts=[1])
    assert psutil.Process(stack.worker.pid).num_threads() == 1
    with frozen(child := stack.holder(job)):
        eventually(lambda: is_gone(child))


def test_concurrent_repeats_make_one_job_on_postgresql(stack):
    request = PAPER | {"group": "repeated"}
    with ThreadPoolExecutor(8) as pool:
        jobs = list(pool.map(lambda _: submit(stack.client, request, **{"Idempotency-Key": "k"}), range(24)))
    assert stack.sql("SELECT id FROM jobs WHERE group_name = 'repeated'") == [*{(job["id"],) for job in jobs}]
    assert_succeeds_once(stack, jobs[0], attempts=[1])


@pytest.mark.parametrize("outage", ["stopped", "frozen", "read_only"])
def test_requests_get_503_while_postgresql_is_away_and_a_result_waits_for_it(stack, outage):
    client, job = stack.client, started(stack.client)
    holder = stack.holder(job)
    with ExitStack() as away:
        with frozen(holder):  # So that the job cannot end first.
            away.enter_context(getattr(stack.postgres, outage)())
        for answer in (
            client.post("/v1/jobs", json=PAPER),
            client.get("/health/ready"),
            client.get(job["links"]["self"]),
            client.get("/v1/jobs"),
        ):
            assert (answer.status_code, answer.json()["code"]) == (503, "database_unavailable")
            assert int(answer.headers["Retry-After"]) > 0
        assert client.get("/health/live").status_code == 200
        eventually(lambda: f"job={job['id']} keeps its outcome" in stack.log("worker"))
    await_ready(client, stack.server)
    eventually(lambda: client.get(job["links"]["self"]).is_success)
    assert_succeeds_once(stack, job, attempts=[1])
    assert_succeeds_once(stack, submit(client, PAPER), attempts=[1])
    assert "Traceback" not in stack.log("serve") + stack.log("worker")
