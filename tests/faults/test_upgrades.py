"""The manual's order of upgrade, from each release that may run meanwhile, while jobs keep coming."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import httpx
import pytest

from cavitymap import Client, ServiceError
from tests.support.command import run_fit
from tests.support.faults import ended
from tests.support.jeffery import CIRCLE
from tests.support.processes import COMMAND, eventually, free_port, patched
from tests.support.release import LAST, NO_COMPILING, SECOND, import_path, require_release
from tests.support.requests import GROUND, WAIT, submit
from tests.support.service import await_ready, connect
from tests.support.sites import BARS
from tests.support.stack import prepared_stack

GROUP = "drive"
MOST_JOBS, PAUSE_SECONDS = 1000, 0.5
FIT = {"profile": CIRCLE, "solver": {"terms": 2}}
LINING = {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2}
LINED = FIT | {"group": GROUP, "chainage": 0, "analysis": {"ground": GROUND, "lining": LINING}}
CONCRETE = {
    "strength": 35_000,
    "favourable_factor": 0.9,
    "fibres": {"residual_strength": 3000},
    "reinforcement": BARS | {"links_mm2_per_m2": 500},
}
BUILDING = {"start": -4, "end": 16, "height": 9, "allowed_category": 1}
# Between them they have what no earlier release knows. The last is refused, and is stored as failed.
NEWER = [
    LINED | {"chainage": 1, "analysis": {"ground": GROUND, "lining": LINING | {"concrete": CONCRETE}}},
    LINED | {"chainage": 2, "analysis": {"volume_loss": {"percent": 1}, "buildings": [BUILDING]}},
    LINED
    | {
        "chainage": 3,
        "profile": {"shape": {"kind": "circle", "diameter": 6}, "cover": 9},
        "analysis": LINED["analysis"] | {"neighbours": [{"offset": [40, 0], "same_wall": True}]},
    },
    LINED | {"chainage": 4, "solver": {"terms": -1}},
]


class Callers:
    """They repeat a request that gets no answer, as the client does. `port` stands for a load balancer."""

    def __init__(self, port):
        self.port = port
        self.accepted = {}
        self.stopping = threading.Event()

    def run(self):
        with httpx.Client(timeout=60, trust_env=False, verify=False) as http:
            for _ in range(MOST_JOBS):
                key = str(len(self.accepted))
                with suppress(httpx.TransportError):
                    url = f"http://127.0.0.1:{self.port}/v1/jobs"
                    answer = http.post(url, json=FIT | {"name": key}, headers={"Idempotency-Key": key})
                    assert answer.status_code == 202, answer.text
                    self.accepted[key] = answer.json()["id"]
                if self.stopping.wait(PAUSE_SECONDS):
                    return


@contextmanager
def calling(port):
    """Also yields a function that waits until more jobs have been accepted."""
    callers = Callers(port)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(callers.run)

        def await_more():
            wanted = len(callers.accepted) + 2
            eventually(lambda: len(callers.accepted) >= wanted or (running.done() and running.result()))

        try:
            yield callers, await_more
        finally:
            callers.stopping.set()
        running.result()


def broken_routes(client, jobs):
    """Read every route that the server's own document lists, and return those that fail."""
    paths = client.get("/openapi.json").json()["paths"]
    # These are slow to make, and are made from nothing but what the other routes read.
    slow = re.compile(r"\.(png|svg|pdf|dxf)$|/grid|/field")
    readable = [path for path in paths if "get" in paths[path] and not slow.search(path)]
    urls = {path.format(id=job["id"], group=GROUP) for path in readable for job in jobs}
    assert f"/v1/groups/{GROUP}/sections.csv" in urls
    statuses = {}
    for url in sorted(urls):
        try:
            statuses[url] = client.get(url).status_code
        except httpx.TransportError as error:  # A table that has begun can only be broken off.
            statuses[url] = error
    # A route gives 409 if it needs a result that the job lacks, and 422 if it needs a parameter.
    return {url: status for url, status in statuses.items() if status not in (200, 409, 422)}


def assert_says_if_too_old(port, job, release):
    """0.2.0 knows no stages, and would send the last one's figures for any that was asked."""
    with Client(f"http://127.0.0.1:{port}") as client:
        assert len(client.wall_field(job["id"], 4, opening=0).hoop) == 4
        assert client.get_group(GROUP).total == 1 + len(NEWER)
        for ask in (
            lambda: client.wall_field(job["id"], opening=7),
            lambda: client.surface_field(job["id"], 2, stage=7),
            lambda: client.field(job["id"], [(0, -1)], stage=7),
        ):
            with pytest.raises(ServiceError) as refused:
                ask()
            assert refused.value.code.startswith("service_too_old" if release == SECOND else "no_such_")
        with pytest.raises(ServiceError, match="too old"):
            client.passing(GROUP, "lining_thickness")


def assert_require_pass_blames_the_server(port):
    flags = ["--shape", "circle", "--diameter", 6, "--axis-depth", 5, "--terms", 2, "--volume-loss", 1]
    flags += ["--unit-weight", 20, "--k0", 1, "--youngs-modulus", 1e5, "--poisson-ratio", 0.3]
    run = run_fit(*flags, "--require-pass", "--url", f"http://127.0.0.1:{port}")
    assert (run.exit_code, "the server is too old" in run.stderr) == (6, True), run.output
    assert "no check applies" not in run.output.lower()


def stop(process):
    process.terminate()
    process.wait(60)


@pytest.mark.parametrize("release", [SECOND, LAST])
def test_a_rolling_upgrade_loses_no_job_and_breaks_no_route(release, tmp_path):
    source, old_log, old_port = require_release(release), tmp_path / "old.log", free_port()
    with prepared_stack(tmp_path, "celery") as stack, connect(old_port) as old:
        # Its jobs are small, so interpreting its kernels is far quicker than compiling them.
        env = stack.env | {"PYTHONPATH": import_path(source), "NUMBA_DISABLE_JIT": "1"}
        env = patched(env, tmp_path, NO_COMPILING)
        old_server = stack.adopt([*COMMAND, "serve", "--port", str(old_port)], env, source, old_log)
        old_worker = stack.adopt([*COMMAND, "worker", "--concurrency", "1"], env, source, old_log)
        await_ready(old, old_server, old_log)
        before = ended(old, submit(old, LINED))
        assert before["status"] == "succeeded"
        if release == LAST:
            assert_require_pass_blames_the_server(old_port)
        [(earlier,)] = stack.sql("SELECT count(*) FROM jobs")

        with calling(old_port) as (callers, await_more):
            await_more()
            assert stack.spawn("migrate").wait(120) == 0
            await_more()
            # The old worker goes on working after the migration.
            assert ended(old, submit(old, FIT))["status"] == "succeeded"

            stack.server = stack.spawn("serve", "--port", str(stack.port))
            await_ready(new := stack.client, stack.server)
            newer = new.post("/v1/jobs/batch", json={"jobs": NEWER, "on_invalid": "record"}).json()["items"]
            assert [job["status"] for job in newer] == ["queued"] * 3 + ["failed"]
            assert broken_routes(old, [before, *newer]) == {}
            assert_says_if_too_old(old_port, before, release)
            stop(old_server)
            callers.port = stack.port
            await_more()

            stack.revive()
            assert [ended(new, job)["status"] for job in newer[:3]] == ["succeeded"] * 3
            stop(old_worker)
            await_more()

        versions = set()
        for key, job_id in callers.accepted.items():
            job = submit(new, FIT | {"name": key}, **WAIT, **{"Idempotency-Key": key})
            assert (job["id"], job["status"], job["attempts"]) == (job_id, "succeeded", 1)
            assert job["result"]["map"]["alpha"] == pytest.approx(1 / 3, abs=1e-4)
            versions.add(job["result"]["version"])
        # 0.2.0 reports whichever version is installed, and so cannot be told from this one.
        assert len(versions) == 2 or release == SECOND
        assert stack.sql("SELECT count(*) FROM jobs") == [(earlier + len(callers.accepted) + 1 + len(NEWER),)]
        assert stack.ended_twice() == 0
        assert broken_routes(new, [before, *newer]) == {}
        assert "Max terms" not in new.get(f"/v1/groups/{GROUP}/table.csv").text
        assert "Traceback" not in old_log.read_text() + stack.log("serve") + stack.log("worker")
