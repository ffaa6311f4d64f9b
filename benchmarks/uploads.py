"""Upload a drive of as many scanned sections as a batch takes, under the service's default limits.

python -m benchmarks.uploads [POINTS]    for each section, 1,000 by default: the most rows that a table takes

It times the answer to the upload, which is reading, checking and storing, and compares a tenth of the drive.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from cavitymap.models.limits import MAX_BATCH_JOBS
from tests.support.service import connect, running_service


def scanned_drive(sections, points):
    """Circles with 10 mm of noise, in no order. One point is left off, to make room for the header."""
    rng = np.random.default_rng(0)
    shape = (sections, points)
    walls = (3 + rng.normal(0, 0.01, shape)) * np.exp(2j * np.pi * rng.random(shape)) - 15j
    rows = [f"{2 * n},{z.real:.3f},{z.imag:.3f}\n" for n, wall in enumerate(walls.tolist()) for z in wall]
    return ("chainage,x,y\n" + "".join(rows[:-1])).encode()


def main(points=1000):
    for sections in (MAX_BATCH_JOBS // 10, MAX_BATCH_JOBS):
        table = scanned_drive(sections, points)
        with (
            tempfile.TemporaryDirectory() as folder,
            running_service(Path(folder)) as service,
            connect(service.port) as client,
        ):
            started = time.perf_counter()
            answer = client.post(
                "/v1/jobs/upload/batch", files={"file": table}, data={"scan": "true"}, timeout=None
            )
            seconds = time.perf_counter() - started
        outcome = f"{len(answer.json()['items'])} jobs" if answer.is_success else answer.json()["detail"]
        print(
            f"{sections} sections, {len(table) / 1e6:.1f} MB: {answer.status_code}, {outcome}, "
            f"in {seconds:.1f} s, or {1e3 * seconds / sections:.1f} ms a section"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
