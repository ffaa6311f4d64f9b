import json
from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config

from app.store import schema
from app.store.groups import Group
from app.store.jobs import JobStore
from app.store.lifecycle import Lifecycle
from app.store.listing import JobFilter
from tests.support.wire_maps import circle_map, wire_result

INSERT = sa.text(
    """INSERT INTO jobs (
        id, owner, name, group_name, batch_position, lane, status, attempts, claims, progress,
        created_at, finished_at, metadata, error, result
    ) VALUES (
        :id, 'me', :name, 'drive', 0, 'short', :status, :attempts, :attempts, 0,
        1, :finished_at, '{}', :error, :result
    )"""
).bindparams(*(sa.bindparam(name, type_=sa.JSON(none_as_null=True)) for name in ("error", "result")))
MISSED = {"code": "tolerance_missed", "message": "Missed."}
AWKWARD = {"code": "rows_skipped", "message": "A NUL \0, its escape \\u0000, 隧道 and tolerance_met."}
RESULTS = {
    "close": wire_result(circle_map(3, 5), [AWKWARD], max_error=9, tolerance=10, tolerance_met=True),
    "exact": wire_result(circle_map(3, 5), max_error=0.0, tolerance=1e-3, tolerance_met=True),
    "missed": wire_result(circle_map(3, 5), [MISSED], max_error=20.0, tolerance=10.0),
    "hopeless": wire_result(circle_map(3, 5), [MISSED], max_error=1e-3, tolerance=5e-324),
}


def as_the_first_release_left_it(database):
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).parents[3] / "migrations"))
    ended = {"status": "succeeded", "attempts": 1, "finished_at": 2, "error": None, "result": None}
    rows = [ended | {"name": name, "result": result} for name, result in RESULTS.items()]
    rows.append(
        ended | {"name": "lost", "status": "failed", "error": {"code": "worker_lost", "message": "."}}
    )
    rows.append(ended | {"name": "waiting", "status": "queued", "attempts": 0, "finished_at": None})
    with database.engine.begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        connection.execute(INSERT, [row | {"id": f"{index:032x}"} for index, row in enumerate(rows)])
        payload = {"id": f"{len(rows) - 1:032x}"}
        notes = json.dumps([{"code": "decimal_comma", "message": "Commas."}])
        connection.execute(sa.text(f"INSERT INTO payloads VALUES (:id, '{{}}', '{notes}', NULL)"), payload)


def test_jobs_of_the_first_release_are_counted_ranked_filtered_and_finished(empty_database, result):
    as_the_first_release_left_it(empty_database)
    schema.migrate(empty_database)
    jobs = JobStore(empty_database)

    def names(**filters):
        return [job.name for job in jobs.page("me", JobFilter(**filters), None, 9)[0]]

    summary = Group(empty_database, "me", "drive").summary()
    assert (summary.total, summary.tolerance_missed, summary.with_warnings, summary.refused) == (6, 2, 2, 0)
    assert [fit.name for fit in summary.worst] == ["hopeless", "missed", "close", "exact"]
    assert summary.worst[0].warnings == ["Missed."]
    assert names(tolerance_met=False) == names(has_warnings=True) == ["hopeless", "missed"]
    assert names(tolerance_met=True) == ["exact", "close"]
    old = jobs.get("me", "0" * 32)
    assert (old.chainage, old.result.version, old.result.notes[0].message) == (None, None, AWKWARD["message"])
    assert old.result.map.model_dump(mode="json") == circle_map(3, 5)

    lifecycle = Lifecycle(empty_database, 600)
    assert lifecycle.succeed(lifecycle.claim("a", ["short"]), (), result)
    assert names(name="waiting", tolerance_met=True, has_warnings=False) == ["waiting"]
