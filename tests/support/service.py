"""A real `cavitymap serve` on a free loopback port."""

from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx
import sqlalchemy as sa

from tests.support.preloaded import Preloaded
from tests.support.processes import environment, eventually, free_port, stopped_afterwards


def connect(port, key=None):
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    # Plain HTTP needs no certificates, and loading them takes longer than most tests.
    options = {"timeout": 90, "trust_env": False, "verify": False}
    return httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=headers, **options)


def await_ready(client, process, log=None):
    def ready():
        assert process.poll() is None, log.read_text() if log else "the server has stopped"
        with suppress(httpx.TransportError):
            return client.get("/health/ready").is_success

    eventually(ready, seconds=500)


@dataclass
class RunningService:
    port: int
    process: Preloaded
    log: Path

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"


@contextmanager
def running_service(folder, **settings):
    port, log = free_port(), folder / "serve.log"
    arguments = ["serve", "--port", str(port), "--workers", "1"]
    with stopped_afterwards(Preloaded(arguments, environment(folder, **settings), log)) as process:
        with connect(port) as client:
            await_ready(client, process, log)
        yield RunningService(port, process, log)
    assert "Traceback" not in log.read_text(), log.read_text()


def engine_of(service):
    """For a test that changes what the service has stored."""
    return sa.create_engine(environment(service.log.parent)["CAVITYMAP_DATABASE_URL"], poolclass=sa.NullPool)
