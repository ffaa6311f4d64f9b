"""Resident memory of each process over a long run of jobs."""

from benchmarks.service.load import MODES, create_jobs, running
from tests.support.processes import family

ROUNDS, JOBS = 10, 10_000


async def main():
    for mode in MODES:
        with running(mode) as stack:
            processes = [*family(stack.server), *(family(stack.worker) if stack.worker else ())]
            rounds = []
            for _ in range(ROUNDS):
                await create_jobs(stack, JOBS)
                rounds.append([process.memory_info().rss / 1e6 for process in processes])
        print(f"{mode}: MB after each {JOBS:,} jobs")
        for index, megabytes in enumerate(zip(*rounds, strict=True)):
            print(
                f"  {'worker' if index else 'server'}", *(f"{value:.1f}" for value in megabytes), flush=True
            )
