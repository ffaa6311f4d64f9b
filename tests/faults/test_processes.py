"""Workers and servers are killed and stopped in the middle of a job."""

import pytest

from tests.support.faults import LONG, assert_succeeds_once, await_attempt, ended, started, trace
from tests.support.processes import eventually, family, is_gone, kill
from tests.support.requests import ENDLESS, PAPER, submit


@pytest.fixture(scope="module", params=["embedded", "celery"])
def mode(request):
    return request.param


def test_the_job_of_a_killed_child_is_run_again(stack):
    job = started(stack.client)
    stack.holder(job).kill()
    assert_succeeds_once(stack, job, attempts=[2])


def test_a_job_that_kills_every_worker_fails_and_the_rest_go_on(stack):
    job = submit(stack.client, ENDLESS)
    for attempt in (1, 2, 3):
        await_attempt(stack.client, job, attempt)
        stack.holder(job).kill()
    job = ended(stack.client, job)
    assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 3, "worker_lost")
    assert_succeeds_once(stack, submit(stack.client, PAPER), attempts=[1])


def test_sigterm_hands_a_job_back_without_costing_an_attempt(stack):
    job = started(stack.client)
    process = stack.worker or stack.server
    process.terminate()
    process.wait(60)
    assert stack.sql("SELECT status, attempts FROM jobs WHERE id = :id", id=job["id"]) == [("queued", 0)]
    stack.revive()
    assert_succeeds_once(stack, job, attempts=[1])


def test_running_and_queued_jobs_outlive_the_killing_of_every_process(stack):
    running, queued = started(stack.client), submit(stack.client, LONG)
    for process in filter(None, [stack.worker, stack.server]):
        kill(family(process))
        process.wait()
    stack.revive()
    assert_succeeds_once(stack, running, attempts=[2])
    assert_succeeds_once(stack, queued, attempts=[1])
    # The same seed takes the same steps, so the undisturbed job shows what the other's trace must be.
    disturbed, calm = ([e["lg_penalty"] for e in trace(stack.client, job)] for job in (running, queued))
    assert disturbed == calm


def test_killing_a_parent_alone_leaves_no_orphan(stack):
    # Celery's children die with their parent. The death of a server costs no attempt, embedded or not.
    for parent, attempts in [*([(stack.worker, 2)] if stack.worker else []), (stack.server, 1)]:
        job = started(stack.client)
        _, *children = family(parent)
        parent.kill()
        parent.wait()
        eventually(lambda children=children: all(map(is_gone, children)))
        stack.revive()
        assert_succeeds_once(stack, job, attempts=[attempts])
