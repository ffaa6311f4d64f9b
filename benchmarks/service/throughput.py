"""Jobs a second for the paper's case, beside a job that does nothing through the same stack."""

import json
from statistics import median

from benchmarks.service.load import BODY, MODES, Connection, create_jobs, running
from tests.support.requests import PAPER

ROUNDS, JOBS = 9, 500
# No check and no fit, but the same result to store and send.
DO_NOTHING = f"""
import solver
result = solver.fit(**{PAPER["profile"]!r}, **{PAPER["solver"]!r})
def fit(monitor=None, **fields):
    monitor(result.trace, 1.0)
    return result
solver.fit, solver.check_request = fit, lambda **fields: None
"""


async def rate(stack):
    answers, per_second = await create_jobs(stack, JOBS)
    assert {json.loads(body)["status"] for _, body in answers} == {"succeeded"}
    return per_second


async def main():
    for mode in MODES:
        with running(mode) as real, running(mode, DO_NOTHING) as idle:
            # The two take turns, so that the machine's drift falls on both.
            rounds = [(await rate(real), await rate(idle)) for _ in range(ROUNDS)]
            alone = await Connection().open(real)
            latency = median(
                [await alone.milliseconds("POST", "/v1/jobs", BODY, wait=60) for _ in range(100)]
            )
        solving, nothing = map(median, zip(*rounds, strict=True))
        shares = [ours / theirs for ours, theirs in rounds]
        print(f"{mode}: a create with Prefer: wait takes {latency:.1f} ms (target 50, embedded)")
        print(f"{mode}: {solving:.0f} jobs/s (aim 100), and {nothing:.0f} doing nothing")
        print(
            f"{mode}: {median(shares):.0%} of that (target 70%), from {min(shares):.0%} to {max(shares):.0%}"
        )
