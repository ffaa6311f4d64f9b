import itertools
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

import solver
from app.store import schema, tables
from app.store.jobs import KeyReusedError, NewJob
from app.store.lifecycle import Lifecycle
from app.store.listing import JobFilter
from app.store.release_level import level_of
from app.store.statistics import Statistics
from cavitymap import __version__
from cavitymap.models import JobRequest
from tests.support.requests import ENDLESS, PAPER

REQUEST = JobRequest.model_validate(PAPER)
JOB = NewJob.of(REQUEST)
SHORT = ["short"]


def test_the_migrations_match_the_tables(database):
    assert schema.is_current(database)
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_a_result_is_stored_exactly_with_the_readers_notes_first(jobs, lifecycle, result):
    [job] = jobs.add("me", [NewJob.of(REQUEST, [solver.Note("read", "From a file.")])])
    assert lifecycle.succeed(lifecycle.claim("a", SHORT), result.trace, result)
    stored = jobs.get("me", job.id).result.model_dump(mode="json")
    assert stored["map"] == result.map.to_dict()
    assert [note["code"] for note in stored["notes"]] == ["read", *(note.code for note in result.notes)]
    assert stored["version"] == __version__
    assert [note["code"] for note in jobs.reader_notes("me", job.id)] == ["read"]
    assert jobs.reader_notes("another", job.id) == jobs.reader_notes("me", "\0") == []
    assert jobs.correspondence(job.id)[0].tolist() == result.correspondence.theta.tolist()
    assert JobRequest.model_validate_json(jobs.request_json(job.id)) == REQUEST


def test_each_job_is_claimed_once_under_contention(jobs, lifecycle):
    added = jobs.add("me", [JOB] * 30)
    with ThreadPoolExecutor(6) as pool:
        claims = pool.map(lambda worker: lifecycle.claim(str(worker), SHORT), range(40))
    assert sorted(claim.job_id for claim in claims if claim) == sorted(job.id for job in added)


def test_the_oldest_job_of_the_given_classes_goes_first(jobs, lifecycle):
    swarm, first, second = jobs.add("me", [NewJob.of(JobRequest.model_validate(ENDLESS)), JOB, JOB])
    claims = [
        lifecycle.claim("a", queue_classes) for queue_classes in (SHORT, ["short", "long"], ["short", "long"])
    ]
    assert [claim.job_id for claim in claims] == [first.id, swarm.id, second.id]


def test_owners_take_turns_across_the_classes(jobs, lifecycle):
    long = replace(JOB, queue_class="long")
    added = {"b": jobs.add("b", [JOB] * 4), "c": jobs.add("c", [long]), "a": jobs.add("a", [long, JOB])}
    names = {job.id: f"{owner}{index}" for owner in added for index, job in enumerate(added[owner])}
    claims = [lifecycle.claim("worker", ["short", "long"]) for _ in names]
    assert [names[claim.job_id] for claim in claims] == ["a0", "b0", "c0", "a1", "b1", "b2", "b3"]


def test_the_release_level_grows_with_the_version_and_with_each_field_and_choice():
    one, two = ({"$defs": {"Part": {"properties": {"kind": {"enum": [*kinds]}}}}} for kinds in ("a", "ab"))
    in_order = [("0.3", {}), ("0.3.0", one), ("0.3.0rc1", two), ("0.3.1", {}), ("0.10.0", {}), ("1.0.0", {})]
    levels = [level_of(*each) for each in in_order]
    assert levels == sorted(set(levels))


def test_a_worker_that_handed_back_is_fenced_out_at_no_cost(jobs, lifecycle, result):
    [job] = jobs.add("me", [JOB])
    stale = lifecycle.claim("a", SHORT)
    assert lifecycle.report(stale, result.trace, 0.5)
    lifecycle.hand_back(stale)
    lifecycle.claim("b", SHORT)
    assert not lifecycle.report(stale, result.trace, 0.9)
    assert not lifecycle.succeed(stale, result.trace, result)
    assert not lifecycle.fail(stale, result.trace, "code", "message")
    lifecycle.hand_back(stale)
    now = jobs.get("me", job.id)
    assert (now.status, now.attempts, now.progress, jobs.trace(job.id, -1, 10)) == ("running", 1, 0, [])


def test_only_expired_leases_are_recovered_and_only_twice(database, jobs, lifecycle):
    healthy, doomed = jobs.add("me", [JOB] * 2)
    lifecycle.claim("a", SHORT)
    for status in ("queued", "queued", "failed"):
        Lifecycle(database, lease_seconds=-1).claim("b", SHORT)
        lifecycle.recover()
        assert jobs.get("me", doomed.id).status == status
    assert jobs.get("me", doomed.id).error.code == "worker_lost"
    assert jobs.get("me", healthy.id).status == "running"


def test_an_end_state_never_changes_and_is_counted_once(database, jobs, lifecycle, result):
    done, canceled = jobs.add("me", [JOB] * 2)
    lifecycle.succeed(lifecycle.claim("a", SHORT), (), result)
    late = lifecycle.claim("a", SHORT)
    for job in (done, canceled, canceled):
        lifecycle.cancel(job.id)
    assert not lifecycle.succeed(late, (), result)
    assert [jobs.get("me", job.id).status for job in (done, canceled)] == ["succeeded", "canceled"]
    assert {row.status: row.jobs for row in Statistics(database).outcomes()} == {
        "succeeded": 1,
        "canceled": 1,
    }


def test_a_repeat_that_loses_the_race_gets_the_winners_jobs(jobs):
    first = jobs.add("me", [JOB] * 3, key="k", fingerprint="same")
    assert jobs.add("me", [JOB] * 3, key="k", fingerprint="same") == first
    with pytest.raises(KeyReusedError):
        jobs.add("me", [JOB], key="k", fingerprint="other")


def test_pages_hold_their_own_jobs_and_none_of_their_neighbours(jobs, lifecycle):
    """Owners and groups that sort next to each other, or differ only in case."""
    rng, everything = random.Random(0), []
    for _ in range(60):
        owner, group = rng.choice(["m", "me", "mf"]), rng.choice([None, "a", "A", "a ", "ab"])
        [job] = jobs.add(owner, [replace(JOB, group=group)])
        if canceled := rng.random() < 0.4:
            lifecycle.cancel(job.id)
        everything.insert(0, (job.id, owner, "canceled" if canceled else "queued", group))
    for status, group in itertools.product([None, "canceled", "queued", "failed"], [None, "a", "b"]):
        found, before = jobs.page("me", JobFilter(status, group), None, 2)
        while before is not None:
            page, before = jobs.page("me", JobFilter(status, group), before, 2)
            found += page
        expected = [id for id, *own in everything if own == ["me", status or own[1], group or own[2]]]
        assert [job.id for job in found] == expected


def test_retention_removes_all_of_an_ended_job_and_no_other(jobs, lifecycle, result):
    ended, waiting = jobs.add("me", [JOB] * 2)
    lifecycle.succeed(lifecycle.claim("a", SHORT), result.trace, result)
    assert not [*jobs.delete_older_than(3600)]
    assert jobs.get("me", ended.id)
    assert [*jobs.delete_older_than(-1)] == [[ended.id]]
    assert (jobs.get("me", ended.id), jobs.request_json(ended.id), jobs.trace(ended.id, -1, 9)) == (
        None,
        None,
        [],
    )
    assert jobs.get("me", waiting.id)
