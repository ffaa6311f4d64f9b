"""Jobs a second for the paper's case, beside the last release. Needs the Git history."""

import json
from statistics import median

import numpy as np

from benchmarks.service.load import BODY, MODES, Connection, create_jobs, running
from tests.support.processes import family
from tests.support.release import LAST, release_source


async def rate(stack, jobs):
    answers, per_second = await create_jobs(stack, jobs)
    assert {json.loads(body)["status"] for _, body in answers} == {"succeeded"}
    return per_second


def cpu_milliseconds(stack):
    """Used so far by the server, and by the workers. Other work on the machine disturbs these far less."""
    server, *children = family(stack.server)
    groups = [server], family(stack.worker) if stack.worker else children
    return np.array([1e3 * sum(sum(process.cpu_times()[:2]) for process in group) for group in groups])


async def latency(stack):
    alone = await Connection().open(stack)
    return median([await alone.milliseconds("POST", "/v1/jobs", BODY, wait=60) for _ in range(100)])


async def main(rounds=10, jobs=400, modes=MODES):
    for mode in modes.split():
        with running(mode) as ours, running(mode, release_source()) as released:
            waits = {stack: await latency(stack) for stack in (ours, released)}
            rates = {ours: [], released: []}
            before = {stack: cpu_milliseconds(stack) for stack in rates}
            for turn in range(rounds):
                # They take turns to go first, so that the machine's drift falls on both.
                for stack in (ours, released) if turn % 2 else (released, ours):
                    rates[stack].append(await rate(stack, jobs))
            cpu = {stack: (cpu_milliseconds(stack) - before[stack]) / (rounds * jobs) for stack in rates}
        shares = [now / then for now, then in zip(rates[ours], rates[released], strict=True)]
        for name, stack in (("this tree", ours), (f"release {LAST}", released)):
            print(f"{mode}, {name}: {median(rates[stack]):.0f} jobs/s, {waits[stack]:.1f} ms for one alone")
            print("  CPU a job: {:.2f} ms in the server, {:.2f} ms in the workers".format(*cpu[stack]))
        print(f"{mode}: {median(shares):.0%} of the release, from {min(shares):.0%} to {max(shares):.0%}")
