import pytest

from tests.support.backends import Redis
from tests.support.processes import COMMAND, environment, eventually, run_command, running
from tests.support.programs import require_module
from tests.support.requests import ENDLESS, PAPER, WAIT, poll, submit, until_running
from tests.support.service import connect, running_service


@pytest.fixture
def stack(tmp_path):
    """A client of an API without workers, and the environment in which to start one."""
    with (
        Redis() as broker,
        running_service(tmp_path, broker_url=broker.url) as service,
        connect(service.port) as client,
    ):
        yield client, environment(tmp_path, broker_url=broker.url)


def test_a_worker_keeps_room_for_short_fits_and_leaves_gpu_jobs_waiting(stack):
    client, env = stack
    on_gpu = submit(client, PAPER | {"solver": {"method": "pso", "device": "cuda"}})
    swarms = [submit(client, ENDLESS) for _ in range(2)]
    assert "cavitymap worker" in eventually(lambda: poll(client, swarms[0])["waiting_for"])
    assert run_command(env, "worker", "--check").returncode == 1
    with running([*COMMAND, "worker", "--concurrency", "1"], env):
        until_running(client, swarms[0])
        assert submit(client, PAPER, **WAIT)["status"] == "succeeded"
        assert run_command(env, "worker", "--check").returncode == 0
        eventually(lambda: poll(client, swarms[1])["waiting_for"] is None)
        assert poll(client, swarms[1])["status"] == "queued"
        assert "--gpu" in poll(client, on_gpu)["waiting_for"]
    handed_back = poll(client, swarms[0])
    assert (handed_back["status"], handed_back["attempts"]) == ("queued", 0)


def test_a_gpu_worker_takes_gpu_jobs_alone_and_needs_a_gpu(stack):
    require_module("numba_cuda")
    client, env = stack
    refused = run_command(env | {"CUDA_VISIBLE_DEVICES": "", "NUMBA_ENABLE_CUDASIM": "0"}, "worker", "--gpu")
    assert refused.returncode == 1
    assert "cannot take GPU jobs" in refused.stderr

    swarm = {"population": 4, "max_iterations": 2, "samples": 8, "restarts": 0}
    options = {"method": "pso", "device": "cuda", "terms": 2, "seed": 1, "pso": swarm}
    on_cpu, on_gpu = submit(client, PAPER), submit(client, PAPER | {"solver": options})
    with running([*COMMAND, "worker", "--gpu"], env | {"NUMBA_ENABLE_CUDASIM": "1"}):
        eventually(lambda: poll(client, on_gpu)["finished_at"], seconds=120)
    assert [poll(client, job)["status"] for job in (on_gpu, on_cpu)] == ["succeeded", "queued"]
