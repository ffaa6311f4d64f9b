import itertools
import json
import random
from dataclasses import replace

import pytest
import sqlalchemy as sa

import solver
from app.store import tables
from app.store.groups import Group, list_groups
from app.store.jobs import NewJob
from app.store.listing import JobFilter
from app.store.statistics import Statistics
from cavitymap.models import JobRequest, limits
from tests.support.requests import GROUND, PAPER
from tests.support.shapes import circle

JOB = replace(NewJob.of(JobRequest.model_validate(PAPER)), group="drive")
DOUBT = {"code": "doubt", "message": "Is it a half?", "level": "warning"}


def refusal(name, group="drive"):
    return NewJob.refused(name, group, {"ring": 7}, 12.5, "crossing", "It crosses \ud800 itself.")


@pytest.fixture
def fitted(jobs, lifecycle, result):
    """Store a job that succeeded with this error and tolerance. No other may be queued in its class."""

    def store(name, error=0.5, tolerance=1.0, notes=(), owner="me", group="drive"):
        [job] = jobs.add(owner, [replace(JOB, name=name, group=group, notes=[*notes], queue_class="long")])
        fit = replace(result.fit, max_error=error, tolerance=tolerance, tolerance_met=error <= tolerance)
        missed = () if fit.tolerance_met else (solver.Note("tolerance_missed", "Missed.", "warning"),)
        lifecycle.succeed(lifecycle.claim("a", ["long"]), (), replace(result, fit=fit, notes=missed))
        return job

    return store


def test_a_refusal_keeps_its_place_in_a_batch_and_is_never_run(database, jobs, lifecycle):
    added = jobs.add("me", [JOB, refusal("bad"), replace(JOB, chainage=-3.0)], key="k", fingerprint="f")
    assert [(job.status, job.refused, job.chainage, job.finished_at is None) for job in added] == [
        ("queued", False, None, True),
        ("failed", True, 12.5, False),
        ("queued", False, -3, True),
    ]
    assert (added[1].error.code, added[1].metadata, [*added[1].links]) == ("crossing", {"ring": 7}, ["self"])
    assert jobs.with_key("me", "k", "f") == dict(enumerate(added))
    assert jobs.add("me", [refusal("alone")])[0].refused
    assert [lifecycle.claim("a", ["short"]).job_id for _ in range(2)] == [added[0].id, added[2].id]
    assert lifecycle.claim("a", ["short"]) is None
    assert [(row.status, row.jobs) for row in Statistics(database).outcomes()] == [("failed", 2)]


def test_a_summary_counts_what_went_wrong_and_ranks_by_error_over_tolerance(
    database, jobs, lifecycle, fitted
):
    fitted("large but allowed", error=90, tolerance=100)
    fitted("missed", error=20, tolerance=10)
    fitted("doubtful", error=0.1, notes=[DOUBT])
    fitted("missed by far", error=0.5, tolerance=5e-324)
    for index in range(12):
        fitted(f"good {index}", error=index / 20)
    fitted("another's", error=9, owner="another")
    fitted("elsewhere", error=9, group="drive ")
    *_, canceled, _ = jobs.add("me", [refusal("bad"), replace(JOB, name="slow"), JOB, JOB])
    lifecycle.fail(lifecycle.claim("a", ["short"]), (), "time_limit", "Too slow.")
    lifecycle.cancel(canceled.id)

    summary = Group(database, "me", "drive").summary()
    assert summary.counts == {"queued": 1, "running": 0, "succeeded": 16, "failed": 2, "canceled": 1}
    assert (summary.tolerance_missed, summary.with_warnings, summary.refused) == (2, 3, 1)
    assert (summary.total, summary.done) == (20, False)
    first = ["missed by far", "missed", "doubtful", "large but allowed"]
    assert [fit.name for fit in summary.worst] == first + [f"good {index}" for index in range(11, 5, -1)]
    assert (summary.worst[1].max_error, summary.worst[2].warnings) == (20, ["Is it a half?"])
    assert [(each.name, each.refused, each.error.code) for each in summary.failures] == [
        ("bad", True, "crossing"),
        ("slow", False, "time_limit"),
    ]
    assert Group(database, "nobody", "drive").summary() is None


def test_a_section_sent_again_replaces_its_first_try_if_asked(database, jobs, fitted):
    jobs.add("me", [refusal("a")])
    fitted("b", error=2)
    kept = [fitted(None), fitted("a"), fitted(None), fitted("b")]
    fitted("a", error=2, group="next")
    latest = Group(database, "me", "drive", latest=True)
    summary = latest.summary()
    assert (summary.total, summary.tolerance_missed, summary.failures) == (4, 0, [])
    sections = latest.sections(latest.in_table_order())
    assert [section["job"] for section in sections] == [job.id for job in kept]
    assert json.loads(sections[0]["result"])["fit"]["max_error"] == 0.5


@pytest.fixture
def settled(jobs, lifecycle):
    """Store a circle of radius 3 at a depth of 15 m that loses this much volume, in this unit."""

    def store(name, percent, unit="m"):
        scale = {"m": 1, "mm": 1000}[unit]
        profile = {"points": (scale * circle(3, 15, 60)).tolist(), "unit": unit}
        analysis = {"ground": GROUND, "volume_loss": {"percent": percent}}
        request = JobRequest(name=name, group="drive", profile=profile, analysis=analysis)
        jobs.add("me", [NewJob.of(request)])
        lifecycle.succeed(lifecycle.claim("a", ["short"]), (), solver.fit(**request.keywords()))

    return store


def test_the_greatest_settlement_governs_whatever_its_unit_and_whoever_ended_its_job(
    database, fitted, settled
):
    def governing(latest=False):
        return [(each.name, each.text) for each in Group(database, "me", "drive", latest).summary().governing]

    fitted("plain")
    assert governing() == []
    for name, percent, unit in [("a", 1, "mm"), ("b", 2, "m"), ("c", 2, "m"), ("b", 0.5, "m")]:
        settled(name, percent, unit)
    # Peck's curve holds the lost area: 0.02·π·3² over √(2π)·0.5·15.
    assert (governing(), governing(latest=True)) == ([("b", "30.1 mm")], [("c", "30.1 mm")])
    with database.transaction() as connection:
        connection.execute(sa.update(tables.jobs).values(settlement=None))
        connection.execute(sa.delete(tables.digests))
    assert governing() == [("b", "30.1 mm")]
    assert None not in {row.settlement for row in database.read(sa.select(tables.jobs))}


def test_a_table_reads_no_points_and_no_series_unless_it_is_asked_for_them(database, settled):
    settled("a", 1)
    group = Group(database, "me", "drive")
    [brief], [whole] = (group.sections(group.in_table_order(), with_series) for with_series in (False, True))
    assert [bool(json.loads(each["result"])["map"]["b"]["re"]) for each in (brief, whole)] == [False, True]
    assert "points" not in json.loads(whole["request"])["profile"]


def test_sections_are_read_as_they_stood_when_they_were_listed(database, jobs, lifecycle, result):
    added = jobs.add("me", [replace(JOB, chainage=chainage) for chainage in (None, 5.0, -1e308, 5.0, None)])
    group = Group(database, "me", "drive")
    members = group.in_table_order()
    lifecycle.succeed(lifecycle.claim("a", ["short"]), (), result)
    jobs.delete(added[1].id)
    assert [(each["job"], each["status"], each["result"]) for each in group.sections(members)] == [
        (added[index].id, "queued", None) for index in (2, 3, 0, 4)
    ]


def test_a_group_larger_than_a_chunk_is_canceled_and_deleted_alone(database, jobs, lifecycle, fitted):
    done = fitted("done")
    added = jobs.add("me", [replace(JOB, request="{}")] * 600)
    running, group = lifecycle.claim("a", ["short"]), Group(database, "me", "drive")
    others = jobs.add("another", [JOB]) + jobs.add("me", [replace(JOB, group="Drive")])
    assert group.last_unfinished() == added[-1].id
    assert {*lifecycle.cancel_all(group.numbers())} == {job.id for job in added}
    assert not lifecycle.report(running, (), 0.5)
    assert (group.last_unfinished(), jobs.get("me", done.id).status) == (None, "succeeded")
    assert sum(row.jobs for row in Statistics(database).outcomes() if row.status == "canceled") == 600
    assert len(jobs.delete_all(group.numbers())) == 601
    assert (group.exists(), jobs.request_json(done.id)) == (False, None)
    assert len(jobs.unfinished([job.id for job in others])) == 2


@pytest.mark.parametrize("limit", [1, 2, 5, 50])
def test_groups_are_listed_once_each(database, jobs, limit):
    sizes = {"a": 3, "a\n": 1, "a/b": 2, "b": 1, "隧道": 4}
    jobs.add(
        "me", [replace(JOB, group=name) for name, size in (sizes | {None: 2}).items() for _ in range(size)]
    )
    jobs.add("another", [replace(JOB, group="a"), replace(JOB, group="ab")])
    found, after = list_groups(database, "me", "", limit)
    while after:
        page, after = list_groups(database, "me", after, limit)
        assert page
        found += page
    assert [(group.group, group.total) for group in found] == [*sizes.items()]
    assert list_groups(database, "nobody", "", limit) == ([], None)


def test_every_combination_of_filters_finds_what_a_plain_search_does(jobs, fitted):
    rng, mine = random.Random(1), []
    for _ in range(50):
        owner, group, name = rng.choice(["me", "me", "mf"]), rng.choice([None, "g", "h"]), rng.choice("xyX")
        if rng.random() < 0.3:
            [job] = jobs.add(
                owner, [rng.choice([refusal(name, group), replace(JOB, name=name, group=group)])]
            )
            facts = job.status, group, name, None, False
        else:
            met, doubted = rng.random() < 0.6, rng.random() < 0.4
            job = fitted(name, 0.5 if met else 2, notes=[DOUBT] * doubted, owner=owner, group=group)
            facts = "succeeded", group, name, met, doubted or not met
        if owner == "me":
            mine.insert(0, (job.id, facts))
    flags = [None, True, False]
    for wanted in itertools.product([None, "succeeded", "failed"], [None, "g"], [None, "x"], flags, flags):
        found, before = jobs.page("me", JobFilter(*wanted), None, 4)
        while before is not None:
            page, before = jobs.page("me", JobFilter(*wanted), before, 4)
            found += page
        expected = [
            id for id, facts in mine if all(w in (None, f) for w, f in zip(wanted, facts, strict=True))
        ]
        assert [job.id for job in found] == expected, wanted


def test_a_missed_building_leaves_a_group_incomplete_although_no_job_has_a_verdict(database, fitted):
    fitted("a")
    assert Group(database, "me", "drive").summary().outcome is None
    fitted("b", notes=[{"code": "buildings_beyond", "message": "The mill.", "level": "warning"}])
    summary, ([listed], _) = Group(database, "me", "drive").summary(), list_groups(database, "me", "", 5)
    assert (summary.outcome, summary.open_questions) == ("incomplete", ["The mill."])
    assert listed.outcome == "incomplete"


def test_a_groups_rows_are_split_by_their_bytes(database, fitted, monkeypatch):
    for name, length in zip("abcde", (90_000, 10, 10, 30_000, 30_000), strict=True):
        fitted(name, notes=[DOUBT | {"message": "x" * length}])
    monkeypatch.setattr(limits, "MAX_PAGE_BYTES", 50_000)
    group = Group(database, "me", "drive")
    for with_series in (False, True):
        pages = group.in_pages(group.in_table_order(), with_series)
        assert ["".join(row["name"] for row in group.sections(page)) for page in pages] == ["a", "bcd", "e"]
