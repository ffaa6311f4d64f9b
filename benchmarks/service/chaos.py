"""Fits, analyses and sites while workers are killed and Redis and PostgreSQL restart, then with no Redis."""

import asyncio
import itertools
import json
import math
from collections import Counter
from functools import partial

from benchmarks.service.load import BODY, Connection, create_jobs, running
from tests.support.jeffery import JEFFERY, JEFFERY_PEAK
from tests.support.processes import family, kill

CALM_SECONDS = 3
ONE_ANALYSIS_IN, ONE_SITE_IN = 5, 25
ANALYSIS = json.dumps(JEFFERY).encode()
# The neighbour is too far away to change Jeffery's stress by the 0.1% that the audit allows.
SITE = json.dumps(
    JEFFERY | {"analysis": JEFFERY["analysis"] | {"neighbours": [{"offset": [60, 0]}]}}
).encode()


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


def restart_postgresql(stack):
    stack.postgres.restart()
    return 1


PLAN = [kill_a_child, restart_postgresql, restart_redis, kill_a_child, kill_the_worker, restart_redis]


async def create(statuses, connection, number):
    """As a careful caller does: after a 503, the same request again under the same key."""
    body = BODY if number % ONE_ANALYSIS_IN else ANALYSIS if number % ONE_SITE_IN else SITE
    while True:
        status, answer = await connection.ask("POST", "/v1/jobs", body, wait=60, key=f"job {number}")
        statuses[status] += 1
        if status != 503 and (status != 202 or json.loads(answer)["finished_at"]):
            return status, answer
        await asyncio.sleep(0.25)


def audit(stack, answers):
    accepted = {json.loads(body)["id"] for status, body in answers if status == 202}
    stored = stack.sql(
        "SELECT id, status, attempts, result, (SELECT count(*) FROM traces WHERE job_id = id), "
        "(SELECT max(iteration) FROM traces WHERE job_id = id) FROM jobs"
    )
    whole = sum(
        result is not None and n - 1 == last == result["fit"]["iterations"] for *_, result, n, last in stored
    )
    analyses = [row.result["analysis"] for row in stored if row.result and row.result.get("analysis")]
    right = sum(math.isclose(each["max_tension"]["value"], JEFFERY_PEAK, rel_tol=1e-3) for each in analyses)
    sites = sum(bool(each.get("neighbours")) for each in analyses)
    print(f"{len(analyses)} analyses of which {sites} are sites, {right} with Jeffery's peak stress to 0.1%")
    print(f"Stored {dict(Counter(row.status for row in stored))}, {whole} with one whole trace")
    print(f"Jobs by attempts {dict(Counter(row.attempts for row in stored))}")
    ids = {row.id for row in stored}
    print(f"Lost {len(accepted - ids)}, made twice {len(ids - accepted)}, ended twice {stack.ended_twice()}")


async def main(jobs=5000):
    with running("celery", lease_seconds=3) as stack:
        faults, statuses, plan = Counter(), Counter(), itertools.cycle(PLAN)
        load = asyncio.create_task(create_jobs(stack, jobs, partial(create, statuses)))
        while not (await asyncio.wait([load], timeout=CALM_SECONDS))[0]:
            fault = next(plan)
            faults[fault.__name__] += await asyncio.to_thread(fault, stack)
            # On a slow machine the next fault could otherwise always come before the recovery.
            answered = statuses[202]
            while statuses[202] == answered and not load.done():
                await asyncio.sleep(0.1)
        answers, per_second = load.result()
        print(f"{jobs} jobs at {per_second:.0f} a second through {dict(faults)}")
        print(f"HTTP statuses {dict(statuses)}")
        audit(stack, answers)

        connection = await Connection().open(stack)
        for name, outage in (("down", stack.redis.stopped), ("silent", stack.redis.frozen)):
            with outage():
                slowest = max([await connection.milliseconds("POST", "/v1/jobs", BODY) for _ in range(500)])
            print(f"Redis {name}: the slowest of 500 creates takes {slowest:.0f} ms")
