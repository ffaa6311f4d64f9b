"""A group of 2,000 sections, alone and among many other jobs, on SQLite and on PostgreSQL.

python -m benchmarks.groups [JOBS]    1,000,000 by default, which needs about 2 GB of temporary files
"""

import asyncio
import json
import sys
from statistics import median
from urllib.parse import quote

from benchmarks.service.load import MODES, Connection, running
from tests.support.crowd import DRIVE, crowd_statement
from tests.support.wire_maps import circle_map, wire_result

SECTIONS = 2000
REPEATS = 60
NAME = quote(DRIVE)
PATHS = {
    "summary": f"/v1/groups/{NAME}",
    "summary of the latest": f"/v1/groups/{NAME}?latest=true",
    "list of groups, first one": "/v1/groups?limit=1",
    "group's missed tolerances": f"/v1/jobs?group={NAME}&tolerance_met=false",
    "group's met tolerances": f"/v1/jobs?group={NAME}&tolerance_met=true",
    "group's warnings": f"/v1/jobs?group={NAME}&has_warnings=true",
    "group's failures": f"/v1/jobs?group={NAME}&status=failed",
    "group's section by name": f"/v1/jobs?group={NAME}&name=s7",
    "all missed tolerances": "/v1/jobs?tolerance_met=false",
    "all warnings": "/v1/jobs?has_warnings=true",
    "newest section by name": "/v1/jobs?name=s7&limit=1",
}


def fill(stack, count):
    stack.sql(
        crowd_statement(count, SECTIONS, stack.embedded), result=json.dumps(wire_result(circle_map(3, 5)))
    )
    # What the database would have done while those jobs came in over months.
    for statement in ["PRAGMA wal_checkpoint(TRUNCATE)"] if stack.embedded else ["ANALYZE", "CHECKPOINT"]:
        stack.sql(statement)


async def main(count):
    for mode in MODES.split():
        with running(mode) as small, running(mode) as large:
            fill(large, count)
            fill(small, SECTIONS)
            near, far = await Connection().open(small), await Connection().open(large)
            for name, path in PATHS.items():
                # The two take turns, so that the machine's drift falls on both.
                pairs = [
                    (await near.milliseconds("GET", path), await far.milliseconds("GET", path))
                    for _ in range(REPEATS)
                ]
                alone, among = map(median, zip(*pairs, strict=True))
                database = "SQLite" if large.embedded else "PostgreSQL"
                print(
                    f"{database:11}{name:28}{alone:5.1f} ms alone, {among / alone:.2f} times among {count:,}"
                )


if __name__ == "__main__":
    asyncio.run(main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000))
