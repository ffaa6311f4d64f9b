"""The service under load, on private servers on loopback.

python -m benchmarks.service throughput | chaos | scale    each takes a minute or two
"""

import asyncio
import json
import random
import statistics
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

from tests.support.requests import PAPER
from tests.support.stack import await_workers, family, kill, prepared_stack

BODY = json.dumps(PAPER).encode()
CLIENTS = 32
# Loaded into every process of a stack: no check and no fit, but the same result to store and send.
DO_NOTHING = f"""
import os
os.environ["OPENBLAS_NUM_THREADS"] = "1"
import solver
result = solver.fit(**{PAPER["profile"]!r}, **{PAPER["solver"]!r})
def fit(monitor=None, **fields):
    monitor(result.trace, 1.0)
    return result
solver.fit, solver.check_request = fit, lambda **fields: None
"""


class Connection:
    """Bare HTTP/1.1, since a client library would take a good share of two cores."""

    async def open(self, port):
        self._reader, self._writer = await asyncio.open_connection("127.0.0.1", port)
        return self

    async def ask(self, method, path, body=b"", wait=0):
        head = f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nPrefer: wait={wait}\r\n"
        head += f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
        self._writer.write(head.encode() + body)
        answer = (await self._reader.readuntil(b"\r\n\r\n")).lower()
        length = int(answer.partition(b"content-length:")[2].split()[0])
        return int(answer.split()[1]), await self._reader.readexactly(length)


@contextmanager
def running(mode, do_nothing=False, **settings):
    with tempfile.TemporaryDirectory() as name, prepared_stack(Path(name), mode, 1, **settings) as stack:
        if do_nothing:
            Path(name, "sitecustomize.py").write_text(DO_NOTHING)
            stack.env["PYTHONPATH"] = name
        stack.revive()
        await_workers(stack)
        yield stack


async def create_jobs(stack, count, statuses):
    """Each client waits for its job before sending the next. Returns jobs a second."""
    tickets = iter(range(count))

    async def client():
        connection = await Connection().open(stack.port)
        for _ in tickets:
            statuses[(await connection.ask("POST", "/v1/jobs", BODY, wait=60))[0]] += 1

    started = time.perf_counter()
    await asyncio.gather(*(client() for _ in range(CLIENTS)))
    return count / (time.perf_counter() - started)


async def median_ms(stack, *request, repeats=100, **options):
    connection, times = await Connection().open(stack.port), []
    for _ in range(repeats):
        started = time.perf_counter()
        status, body = await connection.ask(*request, **options)
        times.append(time.perf_counter() - started)
        assert status < 300, body
    return statistics.median(times) * 1e3


async def throughput():
    for mode in ("embedded", "celery"):
        rates = []
        for do_nothing in (False, True):
            with running(mode, do_nothing) as stack:
                latency = await median_ms(stack, "POST", "/v1/jobs", BODY, wait=60, repeats=50)
                rates.append(await create_jobs(stack, 500, Counter()))
                assert stack.sql("SELECT count(*) FROM jobs WHERE status = 'succeeded'")[0][0] == 550
            if not do_nothing:
                print(f"{mode}: a create with Prefer: wait takes {latency:.1f} ms (target 50, embedded)")
        print(f"{mode}: {rates[0]:.0f} jobs/s (aim 100), {rates[1]:.0f} doing nothing", end=": ")
        print(f"{rates[0] / rates[1]:.0%} (target 70%)", flush=True)


async def chaos(count=5000):
    with running("celery", lease_seconds=3) as stack:
        statuses, faults, memory = Counter(), Counter(), []
        load = asyncio.create_task(create_jobs(stack, count, statuses))
        while not (await asyncio.wait([load], timeout=8))[0]:
            memory.append(family(stack.server)[0].memory_info().rss / 1e6)
            if faults.total() % 3 == 1:
                await asyncio.to_thread(stack.redis.restart)
                faults["Redis restarts"] += 1
            else:
                names = [name for (name,) in stack.sql("SELECT name FROM workers")]
                solving = [p for p in family(stack.worker) if any(f":{p.pid}:" in name for name in names)]
                kill(random.Random(faults.total()).sample(solving, min(1, len(solving))))
                faults["workers killed"] += bool(solving)
        ends = dict(stack.sql("SELECT status, count(*) FROM jobs GROUP BY status"))
        print(f"{count} jobs at {load.result():.0f} a second through {dict(faults)}")
        print(f"HTTP statuses {dict(statuses)}; stored {ends}; ended twice {stack.ended_twice()}")
        print("Server memory, MB:", *(f"{value:.0f}" for value in memory))


def fill(stack, first, last):
    stack.sql(
        "WITH RECURSIVE n(i) AS "
        "(SELECT CAST(:first AS INTEGER) UNION ALL SELECT i + 1 FROM n WHERE i < :last) "
        "INSERT INTO jobs (id, owner, batch_position, lane, status, attempts, claims, progress, created_at, "
        "finished_at, metadata) SELECT CAST(i AS TEXT), 'anonymous', 0, 'short', 'canceled', 0, 0, 0, 1, 1, "
        "'{}' FROM n",
        first=first,
        last=last,
    )


async def scale():
    for mode in ("embedded", "celery"):
        with running(mode) as stack:
            job = stack.client.post("/v1/jobs", json=PAPER, headers={"Prefer": "wait=60"}).json()
            paths = [job["links"]["self"], "/v1/jobs", "/v1/jobs?status=succeeded"]
            times = []
            for first, last in ((2, 1000), (1001, 1_000_000)):
                fill(stack, first, last)
                times.append([await median_ms(stack, "GET", path) for path in paths])
            for name, few, many in zip(("poll", "list", "list by status"), *times, strict=True):
                print(f"{mode} {name}: {few:.1f} ms at 1,000 jobs, {many / few:.2f} times that at 1,000,000")
            if mode == "celery":
                # With no GPU worker, this job stays queued.
                waiting = PAPER | {"solver": {"method": "pso", "device": "cuda"}}
                path = stack.client.post("/v1/jobs", json=waiting).json()["links"]["self"]
                holders = [await Connection().open(stack.port) for _ in range(500)]
                held = asyncio.gather(*(holder.ask("GET", path, wait=5) for holder in holders))
                await asyncio.sleep(2.5)
                ratio = await median_ms(stack, "GET", paths[0]) / times[1][0]
                print(f"A poll beside 500 waiting clients takes {ratio:.2f} times as long", flush=True)
                await held


if __name__ == "__main__":
    asyncio.run({"throughput": throughput, "chaos": chaos, "scale": scale}[sys.argv[1]]())
