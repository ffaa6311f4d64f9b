"""Resident memory of each process over a long run of jobs."""

from benchmarks.service.load import MODES, create_jobs, running
from tests.support.processes import family


def named_processes(stack):
    server, *its_children = family(stack.server)
    named = [("server", server), *((child.name(), child) for child in its_children)]
    if stack.worker:
        parent, *solving = family(stack.worker)
        named += [("Celery's parent", parent), *(("Celery's child", child) for child in solving)]
    return named


async def main(rounds=10, jobs=10_000, modes=MODES):
    for mode in modes.split():
        with running(mode) as stack:
            names, processes = zip(*named_processes(stack), strict=True)
            sizes = []
            for _ in range(rounds):
                await create_jobs(stack, jobs)
                held = [process.memory_full_info() for process in processes]
                # Forked processes share pages, which the proportional sizes count once.
                sizes.append([*(each.rss for each in held), sum(each.pss for each in held)])
        print(f"{mode}: MB after each {jobs:,} jobs")
        for name, row in zip([*names, "all together"], zip(*sizes, strict=True), strict=True):
            print(f"  {name:16}", *(f"{size / 1e6:.1f}" for size in row), flush=True)
