"""The PDF of a large drive, with and without its schedule, on SQLite and on PostgreSQL.

python -m benchmarks.groups [--jobs N] [--modes "embedded celery"]
"""

import argparse
import math
import threading
import time
from contextlib import contextmanager, suppress

import psutil

from benchmarks.service.load import MODES, running
from tests.support.processes import family
from tests.support.requests import GROUND

LINING = {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2}


class Usage:
    """What the server and its children have used since this was made."""

    def __init__(self, stack):
        self._server = stack.server
        self._cpu, self._megabytes = {}, 0
        self._start = self._sample()

    def _sample(self):
        largest = 0
        for process in family(self._server):
            with suppress(psutil.NoSuchProcess):
                self._cpu[process.pid] = sum(process.cpu_times()[:2])
                largest = max(largest, process.memory_info().rss / 1e6)
        self._megabytes = max(self._megabytes, largest)
        return sum(self._cpu.values()), largest

    def read(self):
        """Seconds of CPU, and how far the largest process has grown at any reading, in MB."""
        return self._sample()[0] - self._start[0], self._megabytes - self._start[1]


def report(count, modes):
    """Ten thicknesses at each chainage. The cover rises and falls, so the schedule has many stretches."""
    bars = {"inner_mm2_per_m": 1000, "outer_mm2_per_m": 1000, "axis_distance": 0.05}
    lining = LINING | {"concrete": {"strength": 30_000, "reinforcement": bars}}
    jobs = [
        {
            "name": f"Ch {10 * step}, thickness {thickness:g}",
            "group": "drive",
            "chainage": 10 * step,
            "profile": {"shape": {"kind": "circle", "diameter": 8}, "cover": 30 + 22 * math.sin(step / 5)},
            "analysis": {"ground": GROUND, "lining": lining | {"thickness": thickness}},
        }
        for step in range(count // 10)
        for thickness in (each / 100 for each in range(20, 70, 5))
    ]
    for mode in modes.split():
        with running(mode) as stack:
            for start in range(0, len(jobs), 100):
                stack.client.post(
                    "/v1/jobs/batch", json={"jobs": jobs[start : start + 100]}
                ).raise_for_status()
            while not stack.client.get("/v1/groups/drive").json()["done"]:
                time.sleep(1)
            print(f"{'SQLite' if stack.embedded else 'PostgreSQL'}, {len(jobs):,} jobs")
            for file in ("report.pdf?of=analysis.lining.thickness", "report.pdf"):
                with watched(stack) as usage:
                    answer = stack.client.get(f"/v1/groups/drive/{file}", timeout=600).raise_for_status()
                seconds, size = answer.elapsed.total_seconds(), len(answer.content) / 1e6
                cpu, growth = usage.read()
                print(f"  {file:42}{seconds:5.1f} s, CPU {cpu:4.1f} s, {growth:3.0f} MB more, {size:.1f} MB")


@contextmanager
def watched(stack):
    """A usage that is read ten times a second, since a PDF is sent only when all its work is done."""
    usage, done = Usage(stack), threading.Event()

    def watch():
        while not done.wait(0.1):
            usage.read()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield usage
    finally:
        done.set()
        watcher.join()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--jobs", type=int, default=2000)
    parser.add_argument("--modes", default=MODES)
    arguments = parser.parse_args()
    report(arguments.jobs, arguments.modes)
