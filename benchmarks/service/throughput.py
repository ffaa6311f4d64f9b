"""Jobs a second for the paper's case, beside the last release. Needs the Git history."""

import json
from statistics import median

from benchmarks.service.load import BODY, MODES, Connection, create_jobs, running
from tests.support.release import COMMIT, release_source


async def rate(stack, jobs):
    answers, per_second = await create_jobs(stack, jobs)
    assert {json.loads(body)["status"] for _, body in answers} == {"succeeded"}
    return per_second


async def latency(stack):
    alone = await Connection().open(stack)
    return median([await alone.milliseconds("POST", "/v1/jobs", BODY, wait=60) for _ in range(100)])


async def main(rounds=10, jobs=400, modes=MODES):
    for mode in modes.split():
        with running(mode) as ours, running(mode, release_source()) as released:
            waits = {stack: await latency(stack) for stack in (ours, released)}
            rates = {ours: [], released: []}
            for turn in range(rounds):
                # They take turns to go first, so that the machine's drift falls on both.
                for stack in (ours, released) if turn % 2 else (released, ours):
                    rates[stack].append(await rate(stack, jobs))
        shares = [now / then for now, then in zip(rates[ours], rates[released], strict=True)]
        for name, stack in (("this tree", ours), (f"release {COMMIT}", released)):
            print(
                f"{mode}, {name}: {median(rates[stack]):.0f} jobs/s, and {waits[stack]:.1f} ms for one alone"
            )
        print(f"{mode}: {median(shares):.0%} of the release, from {min(shares):.0%} to {max(shares):.0%}")
