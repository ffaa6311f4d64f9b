"""Polling and listing with many stored jobs against 1,000. A million need about 3 GB of temporary files."""

import os
from statistics import median

from benchmarks.service.load import BODY, MODES, Connection, running

FEW = 1000
REPEATS = 200


def fill(stack, count):
    """Copies of job 1, result and all, laid out so that a poor plan has far to walk.

    The newer half belongs to another key, groups are runs of 100, and only old jobs were canceled.
    """
    new_id = "lower(hex(randomblob(16)))" if stack.embedded else "md5(CAST(i AS TEXT))"
    canceled = "i < 500 AND i % 5 = 0"
    stack.sql(
        f"WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n WHERE i < {count}) "
        "INSERT INTO jobs (id, owner, group_name, status, result, batch_position, lane, attempts, claims, "
        "progress, created_at, started_at, finished_at, metadata) "
        f"SELECT {new_id}, CASE WHEN i > {count // 2} THEN 'other' ELSE owner END, 'g' || (i / 100), "
        f"CASE WHEN {canceled} THEN 'canceled' ELSE status END, CASE WHEN NOT ({canceled}) THEN result END, "
        "0, lane, 1, 1, 1, created_at, started_at, finished_at, metadata "
        "FROM (SELECT * FROM jobs WHERE number = 1 LIMIT 1) AS first CROSS JOIN n"
    )
    # What the database and the system would have done while those jobs came in over months.
    for statement in ["PRAGMA wal_checkpoint(TRUNCATE)"] if stack.embedded else ["ANALYZE", "CHECKPOINT"]:
        stack.sql(statement)
    os.sync()


def requests(stack, count):
    """For each kind of request, the ones to time."""
    ids = stack.sql(f"SELECT id FROM jobs WHERE owner = 'anonymous' ORDER BY random() LIMIT {REPEATS}")
    paths = {
        "list": "/v1/jobs",
        "list, a page half way back": f"/v1/jobs?cursor={count // 4}",
        "list by a common status, half way back": f"/v1/jobs?status=succeeded&cursor={count // 4}",
        "list by a rare status": "/v1/jobs?status=canceled",
        "list by an old group": "/v1/jobs?group=g1",
        "list by group and status": "/v1/jobs?group=g1&status=succeeded",
        "a group's summary": "/v1/groups/g1",
        "metrics": "/metrics",
    }
    return (
        {"poll, a random job": [("GET", f"/v1/jobs/{id}") for (id,) in ids]}
        | {name: [("GET", path)] * REPEATS for name, path in paths.items()}
        | {"create and wait": [("POST", "/v1/jobs", BODY, 60)] * REPEATS}
    )


async def main(jobs=1_000_000, modes=MODES):
    for mode in modes.split():
        with running(mode) as small, running(mode) as large:
            for stack, count in ((small, FEW), (large, jobs)):
                await (await Connection().open(stack)).milliseconds("POST", "/v1/jobs", BODY, wait=60)
                fill(stack, count)
            to_small, to_large = requests(small, FEW), requests(large, jobs)
            near, far = await Connection().open(small), await Connection().open(large)
            for name in to_small:
                # The two take turns, so that the machine's drift falls on both.
                pairs = [
                    (await near.milliseconds(*first), await far.milliseconds(*second))
                    for first, second in zip(to_small[name], to_large[name], strict=True)
                ]
                few, many = map(median, zip(*pairs, strict=True))
                print(f"{mode:9}{name:40}{few:5.1f} ms at {FEW:,}, {many / few:.2f} times that at {jobs:,}")
