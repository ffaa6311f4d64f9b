"""No answer takes more of the server's memory for having more or larger jobs behind it."""

import json
import sys
import uuid

import psutil
import sqlalchemy as sa

from app.store.tables import jobs
from tests.support.jeffery import CIRCLE
from tests.support.processes import bare_environment, output_of
from tests.support.release import LAST, import_path, require_release
from tests.support.requests import WAIT
from tests.support.service import engine_of

FIT = {"profile": CIRCLE, "solver": {"terms": 2}}
REPEAT = """
import json, sys, cavitymap
url, key, requests = json.loads(sys.argv[1])
with cavitymap.Client(url) as client:
    jobs = client.submit_batch(requests, idempotency_key=key)
print(json.dumps([cavitymap.__version__, [len(job.result.notes[0].message) for job in jobs]]))
"""


def test_a_repeated_batch_streams_every_result_without_holding_them(client, service):
    key, count, length = uuid.uuid4().hex, 100, 2 << 20
    requests = [FIT | {"group": key}] * count
    batch = {"json": {"jobs": requests}, "headers": WAIT | {"Idempotency-Key": key}}
    waited = client.post("/v1/jobs/batch", **batch).json()["items"]
    assert waited[-1] == client.get(waited[-1]["links"]["self"]).json()
    large = waited[-1]["result"] | {"notes": [{"code": "doubt", "level": "info", "message": "x" * length}]}
    with engine_of(service).begin() as connection:
        connection.execute(sa.update(jobs).filter_by(group_name=key).values(result=large))

    server = psutil.Process(service.process.pid)
    before = server.memory_info().rss
    with client.stream("POST", "/v1/jobs/batch", **batch) as answer:
        sizes = [(len(part), server.memory_info().rss - before) for part in answer.iter_bytes(length)]
    assert answer.status_code == 202
    assert sum(size for size, _ in sizes) > count * length > 2 * max(growth for _, growth in sizes)

    source = require_release(LAST)
    env = bare_environment() | {"PYTHONPATH": import_path(source)}
    arguments = json.dumps([service.url, key, requests])
    printed = output_of(sys.executable, "-c", REPEAT, arguments, env=env, cwd=source)
    assert json.loads(printed) == ["0.3.0", [length] * count]
    client.delete(f"/v1/groups/{key}").raise_for_status()
