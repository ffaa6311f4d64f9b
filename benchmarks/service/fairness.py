"""One key's small requests, alone and beside another key's queued sections and two workbook downloads."""

import asyncio
import json
from statistics import median

from benchmarks.service.load import BODY, MODES, Connection, running
from tests.support.requests import PAPER
from tests.support.shapes import circle

SMALL_GROUP = 10


async def queue_group(connection, name, sections):
    jobs = [PAPER | {"group": name, "chainage": index} for index in range(sections)]
    await connection.milliseconds("POST", "/v1/jobs/batch", json.dumps({"jobs": jobs}).encode())


async def summary_of(connection, name, wait=0):
    return json.loads((await connection.ask("GET", f"/v1/groups/{name}", wait=wait))[1])


async def solve_group(connection, name, sections):
    await queue_group(connection, name, sections)
    while not (await summary_of(connection, name, wait=60))["done"]:
        pass


async def small_requests(connection):
    """Milliseconds for one of each."""
    outline = json.dumps({"points": circle(3, 5, 4000).tolist()}).encode()
    requests = {
        "a single job, to its result": ("POST", "/v1/jobs", BODY, 60),
        f"a table of {SMALL_GROUP} sections": ("GET", "/v1/groups/small/sections.csv"),
        "a preview of 4,000 points": ("POST", "/v1/outlines/preview", outline),
    }
    times = {}
    for name, request in requests.items():
        await asyncio.sleep(0.02)
        times[name] = await connection.milliseconds(*request)
    return times


async def download_without_end(stack):
    connection = await Connection().open(stack, "busy")
    try:
        while True:
            await connection.milliseconds("GET", "/v1/groups/solved/sections.xlsx")
    finally:
        connection.close()


async def measure(mode, stack, sections, rounds, repeats):
    quiet, busy = [await Connection().open(stack, key) for key in ("quiet", "busy")]
    await solve_group(quiet, "small", SMALL_GROUP)
    await solve_group(busy, "solved", sections)
    await small_requests(quiet)
    alone, beside = [], []
    # The two states alternate, so that the machine's drift falls on both.
    for turn in range(rounds):
        alone += [await small_requests(quiet) for _ in range(repeats)]
        await queue_group(busy, drive := f"queued-{turn}", sections)
        downloads = [asyncio.create_task(download_without_end(stack)) for _ in range(2)]
        await asyncio.sleep(1)
        beside += [await small_requests(quiet) for _ in range(repeats)]
        assert not any(each.done() for each in downloads)
        assert (await summary_of(busy, drive))["counts"]["queued"], "The queue ran dry: give fewer --repeats."
        for each in downloads:
            each.cancel()
        await busy.milliseconds("POST", f"/v1/groups/{drive}/cancel")
        await asyncio.sleep(1)
    for name in alone[0]:
        calm, loaded = ([times[name] for times in state] for state in (alone, beside))
        figures = f"{median(loaded) / median(calm):.1f} times that beside, slowest {max(loaded):.0f} ms"
        print(f"{mode:9}{name:30}{median(calm):6.1f} ms alone, {figures}")


async def main(sections=2000, rounds=3, repeats=15, modes=MODES):
    for mode in modes.split():
        with running(mode, api_keys="quiet,busy") as stack:
            await measure(mode, stack, sections, rounds, repeats)
