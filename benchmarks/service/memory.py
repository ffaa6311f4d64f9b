"""Resident memory of each process over a long run of jobs."""

from benchmarks.service.load import MODES, create_jobs, running
from tests.support.processes import family


async def main(rounds=10, jobs=10_000, modes=MODES):
    for mode in modes.split():
        with running(mode) as stack:
            processes = [*family(stack.server), *(family(stack.worker) if stack.worker else ())]
            sizes = []
            for _ in range(rounds):
                await create_jobs(stack, jobs)
                sizes.append([process.memory_info().rss / 1e6 for process in processes])
        print(f"{mode}: MB after each {jobs:,} jobs")
        for index, megabytes in enumerate(zip(*sizes, strict=True)):
            print(
                f"  {'worker' if index else 'server'}", *(f"{value:.1f}" for value in megabytes), flush=True
            )
