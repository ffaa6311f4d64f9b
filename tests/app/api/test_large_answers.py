"""No answer takes more of the server's memory for having more or larger jobs behind it."""

import json
import sys
import uuid

import sqlalchemy as sa

from app.store.database import Database
from app.store.jobs import JobStore
from app.store.tables import jobs, traces
from cavitymap import Client
from cavitymap.models import limits
from tests.support.command import table_rows
from tests.support.jeffery import CIRCLE
from tests.support.processes import bare_environment, output_of
from tests.support.release import LAST, import_path, require_release
from tests.support.requests import WAIT, finished

BUILDINGS = [{"start": start, "end": start + 20, "height": 9} for start in range(-50, 50)]
STREET = {"profile": CIRCLE, "analysis": {"volume_loss": {"percent": 1}, "buildings": BUILDINGS}}
FIT = {"profile": CIRCLE, "solver": {"terms": 2}}
REPEAT_AND_WAIT = """
import json, sys, cavitymap
url, key, requests = json.loads(sys.argv[1])
with cavitymap.Client(url) as client:
    jobs = client.wait_all(client.submit_batch(requests, idempotency_key=key))
print(json.dumps([cavitymap.__version__, [len(job.result.notes[0].message) for job in jobs]]))
"""


def engine_of(service):
    return sa.create_engine(f"sqlite:///{service.log.parent / 'jobs.sqlite3'}", poolclass=sa.NullPool)


def test_a_batch_that_was_waited_for_holds_results_up_to_its_limit(client, service):
    group = uuid.uuid4().hex
    answer = client.post("/v1/jobs/batch", json={"jobs": [STREET | {"group": group}] * 60}, headers=WAIT)
    while not client.get(f"/v1/groups/{group}", headers=WAIT).json()["done"]:
        pass
    listed = answer.json()["items"]
    last = client.get(listed[-1]["links"]["self"])
    assert 60 * len(last.content) > 1.1 * limits.MAX_BATCH_RESULT_BYTES > len(answer.content)
    assert (answer.status_code, len(listed)) == (202, 60)
    assert (listed[0]["status"], listed[-1]["status"]) == ("succeeded", "queued")
    assert listed[0] == client.get(listed[0]["links"]["self"]).json()
    assert last.json()["status"] == "succeeded"
    with Client(service.url) as api:
        assert [row.job for row in api.table(group)] == [job["id"] for job in listed]
        api.delete_group(group)


def test_a_repeat_has_the_same_limit_and_the_last_releases_client_still_gets_every_result(client, service):
    key, length = uuid.uuid4().hex, limits.MAX_BATCH_RESULT_BYTES // 3
    requests = [FIT | {"group": key}] * 5
    batch = {"json": {"jobs": requests}, "headers": WAIT | {"Idempotency-Key": key}}
    result = client.post("/v1/jobs/batch", **batch).json()["items"][-1]["result"]
    large = result | {"notes": [{"code": "doubt", "level": "info", "message": "x" * length}]}
    with engine_of(service).begin() as connection:
        connection.execute(sa.update(jobs).filter_by(group_name=key).values(result=large))

    listed = client.post("/v1/jobs/batch", **batch).json()["items"]
    assert [job["status"] for job in listed] == ["succeeded"] * 3 + ["queued"] * 2
    assert ["no room" in (job["waiting_for"] or "") for job in listed] == [False] * 3 + [True] * 2

    source = require_release(LAST)
    env = bare_environment() | {"PYTHONPATH": import_path(source)}
    arguments = json.dumps([service.url, key, requests])
    printed = output_of(sys.executable, "-c", REPEAT_AND_WAIT, arguments, env=env, cwd=source)
    assert json.loads(printed) == ["0.3.0", [length] * 5]
    client.delete(f"/v1/groups/{key}").raise_for_status()


def test_a_long_trace_is_sent_whole_in_parts_and_is_thinned_for_a_picture(client, service):
    job, count = finished(client, **FIT), 2 * limits.MAX_TRACE_PAGE_SIZE + 50
    [entry, *_] = client.get(job["links"]["trace.json"]).json()["items"]
    entries = [entry | {"iteration": iteration} for iteration in range(count)]
    with (engine := engine_of(service)).begin() as connection:
        connection.execute(sa.delete(traces).filter_by(job_id=job["id"]))
        rows = [{"job_id": job["id"], "iteration": each["iteration"], "entry": each} for each in entries]
        connection.execute(sa.insert(traces), rows)

    as_json, as_csv = (client.get(job["links"][name]) for name in ("trace.json", "trace.csv"))
    assert as_json.headers["transfer-encoding"] == as_csv.headers["transfer-encoding"] == "chunked"
    assert as_json.json()["items"] == entries
    assert [int(row["iteration"]) for row in table_rows(as_csv.content)] == [*range(count)]

    database = Database(str(engine.url))
    thinned = [each["iteration"] for each in JobStore(database).thinned_trace(job["id"], 100)]
    assert thinned == [*range(0, count - 10, 201), *range(count - 10, count)]
    assert JobStore(database).thinned_trace(job["id"], count) == entries
    database.engine.dispose()
    client.delete(job["links"]["self"]).raise_for_status()
