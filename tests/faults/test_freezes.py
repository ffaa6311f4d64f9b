"""A worker is frozen past its lease while another is free to take its job."""

import sqlite3
import time
from contextlib import closing, contextmanager

import pytest

from tests.support.faults import assert_succeeds_once, await_attempt, started, trace
from tests.support.processes import eventually, family, frozen, is_gone
from tests.support.requests import ENDLESS, PAPER, WAIT, poll, submit


@pytest.fixture(scope="module", params=["embedded", "celery"])
def mode(request):
    return request.param


@pytest.fixture(scope="module")
def workers():
    return 2


def _is_being_written(file):
    with closing(sqlite3.connect(file, timeout=0)) as connection:
        try:
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


@contextmanager
def _frozen_on_sqlite(stack, holder, writing):
    """Nothing can hold a writer up halfway, so freeze it again and again until it is caught."""
    file, deadline = stack.engine.url.database, time.monotonic() + 120
    while time.monotonic() < deadline:
        if _is_being_written(file) == writing:
            with frozen(holder):
                time.sleep(0.1)
                if all(_is_being_written(file) == writing for _ in range(3)):
                    yield
                    return
    raise AssertionError("the worker was never caught")


@contextmanager
def _frozen_while_writing(stack, holder):
    if stack.embedded:
        with _frozen_on_sqlite(stack, holder, writing=True):
            yield
        return
    with stack.engine.connect() as blocker:
        # The worker has locked its job's row by the time that it waits for this table.
        blocker.exec_driver_sql("LOCK TABLE traces")
        eventually(lambda: stack.sql("SELECT 1 FROM pg_locks WHERE NOT granted"))
        with frozen(holder):
            blocker.rollback()
            yield


def test_a_worker_that_wakes_to_find_its_job_taken_writes_nothing(stack):
    job = started(stack.client)
    holder = stack.holder(job)
    with _frozen_on_sqlite(stack, holder, writing=False) if stack.embedded else frozen(holder):
        await_attempt(stack.client, job, 2)
        assert stack.holder(job) != holder
    assert_succeeds_once(stack, job, attempts=[2])
    # The same seed takes the same steps, so an undisturbed job shows what the trace must be.
    calm = assert_succeeds_once(stack, started(stack.client), attempts=[1])
    disturbed, expected = (
        [entry["lg_penalty"] for entry in trace(stack.client, each)] for each in (job, calm)
    )
    assert disturbed == expected


def test_a_worker_frozen_in_a_transaction_loses_its_locks_and_its_job_and_is_replaced(stack):
    job = started(stack.client, ENDLESS)
    holder, parent = stack.holder(job), stack.worker or stack.server
    before = set(family(parent))
    with _frozen_while_writing(stack, holder):
        await_attempt(stack.client, job, 2)
        assert submit(stack.client, PAPER, **WAIT)["status"] == "succeeded"
        eventually(lambda: is_gone(holder))
    eventually(lambda: set(family(parent)) - before)
    assert [process for process in before if is_gone(process)] == [holder]
    log = stack.log("serve" if stack.embedded else "worker")
    assert f"Worker process {holder.pid} has stopped answering" in log
    assert "Traceback" not in log
    assert (poll(stack.client, job)["attempts"], stack.holder(job) != holder) == (2, True)
    iterations = [entry["iteration"] for entry in trace(stack.client, job)]
    assert iterations == list(range(len(iterations)))
