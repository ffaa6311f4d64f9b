"""5,000 jobs while workers are killed and Redis restarts, and then creates with no Redis at all."""

import asyncio
import itertools
import json
from collections import Counter

from benchmarks.service.load import BODY, Connection, create_jobs, running
from tests.support.processes import family, kill

JOBS = 5000
CALM_SECONDS = 3


def solving(stack):
    names = [name for (name,) in stack.sql("SELECT name FROM workers")]
    return [child for child in family(stack.worker) if any(f":{child.pid}:" in name for name in names)]


def kill_a_child(stack):
    victims = solving(stack)[:1]
    kill(victims)
    return len(victims)


def kill_the_worker(stack):
    kill(family(stack.worker))
    stack.worker.wait()
    stack.revive()
    return 1


def restart_redis(stack):
    stack.redis.restart()
    return 1


def audit(stack, answers):
    accepted = {json.loads(body)["id"] for status, body in answers if status == 202}
    stored = stack.sql(
        "SELECT id, status, attempts, result, (SELECT count(*) FROM traces WHERE job_id = id), "
        "(SELECT max(iteration) FROM traces WHERE job_id = id) FROM jobs"
    )
    whole = sum(
        result is not None and n - 1 == last == result["fit"]["iterations"] for *_, result, n, last in stored
    )
    print(f"HTTP statuses {dict(Counter(status for status, _ in answers))}")
    print(f"Stored {dict(Counter(row.status for row in stored))}, {whole} with one whole trace")
    print(f"Jobs by attempts {dict(Counter(row.attempts for row in stored))}")
    print(f"Lost {len(accepted - {row.id for row in stored})}, ended twice {stack.ended_twice()}")


async def main():
    with running("celery", lease_seconds=3) as stack:
        faults = Counter()
        plan = itertools.cycle([kill_a_child, restart_redis, kill_a_child, kill_the_worker, restart_redis])
        load = asyncio.create_task(create_jobs(stack, JOBS))
        while not (await asyncio.wait([load], timeout=CALM_SECONDS))[0]:
            fault = next(plan)
            faults[fault.__name__] += await asyncio.to_thread(fault, stack)
        answers, per_second = load.result()
        print(f"{JOBS} jobs at {per_second:.0f} a second through {dict(faults)}")
        audit(stack, answers)

        connection = await Connection().open(stack)
        for name, outage in (("down", stack.redis.stopped), ("silent", stack.redis.frozen)):
            with outage():
                slowest = max([await connection.milliseconds("POST", "/v1/jobs", BODY) for _ in range(500)])
            print(f"Redis {name}: the slowest of 500 creates takes {slowest:.0f} ms (target 2,000)")
