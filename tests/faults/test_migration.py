from contextlib import ExitStack

import pytest

from tests.support.preloaded import Preloaded
from tests.support.processes import environment, free_port, stopped_afterwards
from tests.support.requests import PAPER, poll, submit
from tests.support.service import await_ready, connect


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_two_servers_start_at_once_on_an_empty_database(tmp_path, kind, request):
    database = (
        {"database_url": request.getfixturevalue("postgres").new_database()} if kind != "sqlite" else {}
    )
    # With a broker, even one that is away, they start no workers.
    env = environment(tmp_path, broker_url=f"redis://127.0.0.1:{free_port()}", **database)
    ports, log = [free_port(), free_port()], tmp_path / "serve.log"
    with ExitStack() as cleanup:
        starting = (Preloaded(["serve", "--port", str(port)], env, log) for port in ports)
        servers = [cleanup.enter_context(stopped_afterwards(server)) for server in starting]
        first, second = clients = [cleanup.enter_context(connect(port)) for port in ports]
        for client, server in zip(clients, servers, strict=True):
            await_ready(client, server, log)
        job = submit(first, PAPER)
        assert poll(second, job)["id"] == job["id"]
    assert "Traceback" not in log.read_text()
