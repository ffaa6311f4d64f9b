import subprocess

import httpx
import pytest

from tests.support.backends import Redis
from tests.support.programs import require_module
from tests.support.requests import ENDLESS, PAPER, WAIT, poll, submit, until_running
from tests.support.service import COMMAND, ROOT, environment, eventually, running_command, running_service


@pytest.fixture
def stack(tmp_path):
    """A client of an API without workers, and the environment in which to start one."""
    with (
        Redis() as broker,
        running_service(tmp_path, broker_url=broker.url) as service,
        httpx.Client(base_url=service.url, timeout=90, trust_env=False) as client,
    ):
        yield client, environment(tmp_path, broker_url=broker.url) | {"TMPDIR": str(tmp_path)}


def _run(env, *arguments):
    return subprocess.run([*COMMAND, *arguments], env=env, cwd=ROOT, capture_output=True, text=True)


def test_a_worker_keeps_room_for_short_fits_and_leaves_gpu_jobs_waiting(tmp_path, stack):
    client, env = stack
    on_gpu = submit(client, PAPER | {"solver": {"method": "pso", "device": "cuda"}})
    swarms = [submit(client, ENDLESS) for _ in range(2)]
    assert "cavitymap worker" in eventually(lambda: poll(client, swarms[0])["waiting_for"])
    assert _run(env, "worker", "--check").returncode == 1
    with running_command(tmp_path / "worker.log", ["worker", "--concurrency", "1"], env):
        until_running(client, swarms[0])
        assert submit(client, PAPER, **WAIT)["status"] == "succeeded"
        assert _run(env, "worker", "--check").returncode == 0
        eventually(lambda: poll(client, swarms[1])["waiting_for"] is None)
        assert poll(client, swarms[1])["status"] == "queued"
        assert "--gpu" in poll(client, on_gpu)["waiting_for"]
    handed_back = poll(client, swarms[0])
    assert (handed_back["status"], handed_back["attempts"]) == ("queued", 0)


def test_a_gpu_worker_takes_gpu_jobs_alone_and_needs_a_gpu(tmp_path, stack):
    require_module("numba_cuda")
    client, env = stack
    refused = _run(env | {"CUDA_VISIBLE_DEVICES": "", "NUMBA_ENABLE_CUDASIM": "0"}, "worker", "--gpu")
    assert refused.returncode == 1
    assert "cannot take GPU jobs" in refused.stderr

    swarm = {"population": 4, "max_iterations": 2, "samples": 8, "restarts": 0}
    options = {"method": "pso", "device": "cuda", "terms": 2, "seed": 1, "pso": swarm}
    on_cpu, on_gpu = submit(client, PAPER), submit(client, PAPER | {"solver": options})
    with running_command(tmp_path / "worker.log", ["worker", "--gpu"], env | {"NUMBA_ENABLE_CUDASIM": "1"}):
        eventually(lambda: poll(client, on_gpu)["finished_at"], seconds=120)
    assert [poll(client, job)["status"] for job in (on_gpu, on_cpu)] == ["succeeded", "queued"]
