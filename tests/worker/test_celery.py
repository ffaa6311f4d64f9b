"""Celery workers as a firm runs them: Redis over TLS, PostgreSQL behind PgBouncer, beside other programs."""

import signal

import pytest

from tests.support.backends import PgBouncer, TlsRedis
from tests.support.faults import ended
from tests.support.jeffery import assert_finds_jefferys_stresses
from tests.support.preloaded import Preloaded
from tests.support.processes import (
    COMMAND,
    environment,
    eventually,
    family,
    free_port,
    patched,
    run_command,
    running,
    stopped_afterwards,
)
from tests.support.programs import require_module
from tests.support.requests import ENDLESS, PAPER, WAIT, poll, submit, until_running
from tests.support.service import connect, running_service

WORKER = ["worker", "--concurrency", "1"]
_SWARM = {"population": 4, "max_iterations": 2, "samples": 8, "restarts": 0}
ON_GPU = PAPER | {"solver": {"method": "pso", "device": "cuda", "terms": 2, "seed": 1, "pso": _SWARM}}
# As on a real card, the process that meets the error fails in every later call.
STICKY_CUDA_ERROR = """
import os, pathlib, sys
if "worker.celery" in sys.orig_argv:
    from numba import cuda
    broken = pathlib.Path(os.environ["TMPDIR"], "broken")
    def synchronize():
        if not broken.exists():
            broken.write_text(str(os.getpid()))
        if broken.read_text() == str(os.getpid()):
            raise RuntimeError("[700] CUDA_ERROR_ILLEGAL_ADDRESS")
    cuda.synchronize = synchronize
"""
# As when the signal to stop arrives while the parent is reading a child's result.
RESULTS_UNCOUNTED = """
from billiard.pool import ResultHandler
ResultHandler.on_ready_counters = property(lambda _: None, lambda *_: None)
"""


@pytest.fixture(scope="module")
def broker():
    with TlsRedis() as server:
        yield server


@pytest.fixture(scope="module")
def settings(broker, postgres):
    with PgBouncer(postgres) as pooler:
        url = f"{broker.url}&ssl_cert_reqs=CERT_REQUIRED&health_check_interval=10"
        yield {"broker_url": url, "database_url": pooler.new_database()}


@pytest.fixture(scope="module")
def server(settings, tmp_path_factory):
    with running_service(tmp_path_factory.mktemp("api"), **settings) as service:
        yield service


@pytest.fixture
def api(server):
    """A client of an API that has no workers, and no unfinished jobs."""
    with connect(server.port) as client:
        yield client
        for job in client.get("/v1/jobs").json()["items"]:
            if not job["finished_at"]:
                client.post(job["links"]["cancel"]).raise_for_status()


@pytest.fixture
def env(settings, tmp_path):
    elsewhere = f"redis://127.0.0.1:{free_port()}"
    foreign = {f"CELERY_{name}": elsewhere for name in ("BROKER_URL", "BROKER_READ_URL", "RESULT_BACKEND")}
    modules = ("CELERY_CONFIG_MODULE", "CELERY_LOADER", "CELERY_APP", "DJANGO_SETTINGS_MODULE")
    return environment(tmp_path, **settings) | foreign | dict.fromkeys(modules, "another.program")


def test_an_analysis_goes_through_the_embedded_queue(client):
    assert_finds_jefferys_stresses(client)


def test_an_analysis_goes_through_celery_and_a_hangup_under_nohup_changes_nothing(api, env, tmp_path):
    log = tmp_path / "worker.log"
    with running(["nohup", *COMMAND, *WORKER], env, log=log) as worker:
        assert submit(api, PAPER, **WAIT)["status"] == "succeeded"
        worker.send_signal(signal.SIGHUP)
        job = assert_finds_jefferys_stresses(api)
        assert worker.poll() is None
    assert f"job={job['id']} succeeded" in log.read_text()
    assert "Traceback" not in log.read_text()


def test_a_worker_keeps_room_for_short_fits_leaves_gpu_jobs_and_stops_well_at_a_hangup(api, env, tmp_path):
    on_gpu, swarms = submit(api, ON_GPU), [submit(api, ENDLESS) for _ in range(2)]
    assert "cavitymap worker" in eventually(lambda: poll(api, swarms[0])["waiting_for"])
    assert run_command(env, "worker", "--check").returncode == 1
    with stopped_afterwards(Preloaded(WORKER, env, tmp_path / "worker.log")) as worker:
        until_running(api, swarms[0])
        assert submit(api, PAPER, **WAIT)["status"] == "succeeded"
        assert run_command(env, "worker", "--check").returncode == 0
        eventually(lambda: poll(api, swarms[1])["waiting_for"] is None)
        assert poll(api, swarms[1])["status"] == "queued"
        assert "--gpu" in poll(api, on_gpu)["waiting_for"]
        for process in family(worker):
            process.send_signal(signal.SIGHUP)
        assert worker.wait(60) == 0
    handed_back = poll(api, swarms[0])
    assert (handed_back["status"], handed_back["attempts"]) == ("queued", 0)
    assert "Traceback" not in (tmp_path / "worker.log").read_text()


def test_a_worker_that_does_not_trust_the_broker_is_neither_well_nor_counted(api, env, broker, tmp_path):
    job, log = submit(api, PAPER), tmp_path / "worker.log"
    with stopped_afterwards(Preloaded(WORKER, env | {"CAVITYMAP_BROKER_URL": broker.address()}, log)):
        eventually(lambda: log.read_text().count("certificate verify failed") >= 2)
        assert run_command(env, "worker", "--check").returncode == 1
        assert "cavitymap worker" in eventually(lambda: poll(api, job)["waiting_for"])


def test_a_gpu_worker_takes_gpu_jobs_alone_starts_afresh_after_a_cuda_error_and_stops(api, env, tmp_path):
    require_module("numba_cuda")
    on_cpu, unlucky, later = submit(api, PAPER), submit(api, ON_GPU), submit(api, ON_GPU)
    env = patched(env | {"NUMBA_ENABLE_CUDASIM": "1"}, tmp_path, STICKY_CUDA_ERROR + RESULTS_UNCOUNTED)
    with running([*COMMAND, "worker", "--gpu"], env, log=(log := tmp_path / "gpu.log")) as worker:
        assert ended(api, unlucky)["error"]["code"] == "internal_error"
        assert ended(api, later)["status"] == "succeeded"
        worker.terminate()
        # Within the 30 s that docker-compose.yml allows it.
        assert worker.wait(25) == 0
    assert poll(api, on_cpu)["status"] == "queued"
    assert f"job={unlucky['id']} raised\nTraceback" in log.read_text()
    assert log.read_text().count("Traceback") == 1
