"""How long a poll takes while other callers wait, or send and fetch the largest things allowed."""

import asyncio
import json
from statistics import median

from benchmarks.service.load import BODY, MODES, Connection, polls_during, running, upload_of
from tests.support.requests import ENDLESS, submit
from tests.support.shapes import circle

WAITERS = 500


def heavy_requests(path, large_path):
    points = circle(3, 5, 1_000_000).round(9).tolist()
    table = "".join(f"{x},{y}\n" for x, y in points)
    carried = {"direction": "to_annulus", "points": points[:100_000]}
    return {
        "a file of 1,000,000 points": upload_of("/v1/outlines/read", "a.csv", table.encode()),
        "a preview of them": ("POST", "/v1/outlines/preview", json.dumps({"points": points}).encode()),
        "their correspondence": ("GET", f"{large_path}/correspondence"),
        "their picture": ("GET", f"{large_path}/plot.png"),
        "a transform of 100,000 points": ("POST", f"{path}/transform", json.dumps(carried).encode()),
        "the finest grid as DXF": ("GET", f"{path}/grid.dxf?rings=100&rays=720"),
    }


async def measure(mode, stack):
    poller, other = await Connection().open(stack), await Connection().open(stack)
    path = json.loads((await other.ask("POST", "/v1/jobs", BODY, wait=60))[1])["links"]["self"]
    calm = median(await polls_during(asyncio.sleep(2), poller, path))
    print(f"{mode}: a poll alone takes {calm:.1f} ms")

    async def report(name, work, base=calm):
        times = await polls_during(work, poller, path)
        print(
            f"  beside {name:32} median {median(times) / base:4.1f} times that, slowest {max(times):4.0f} ms"
        )

    large = {"profile": {"points": circle(3, 5, 1_000_000).round(9).tolist()}, "solver": {"terms": 4}}
    creating = asyncio.ensure_future(other.ask("POST", "/v1/jobs", json.dumps(large).encode(), wait=60))
    del large
    await report("a job of 1,000,000 points", creating)
    for name, request in heavy_requests(path, json.loads(creating.result()[1])["links"]["self"]).items():
        await report(name, other.milliseconds(*request))

    endless = submit(stack.client, ENDLESS)["links"]["self"]
    beside_the_swarm = median(await polls_during(asyncio.sleep(2), poller, path))
    holders = [await Connection().open(stack) for _ in range(WAITERS)]
    held = asyncio.gather(*(holder.milliseconds("GET", endless, wait=6) for holder in holders))
    await report(f"{WAITERS} clients that wait", held, beside_the_swarm)


async def main(modes=MODES):
    for mode in modes.split():
        with running(mode) as stack:
            await measure(mode, stack)
