"""Timing that the benchmarks share."""

import statistics
import time


def seconds(work, repeats):
    """The median, after one run that warms the caches."""
    work()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)
