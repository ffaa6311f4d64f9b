import pytest

from tests.support.processes import free_port
from tests.support.requests import PAPER, poll, submit
from tests.support.service import await_ready
from tests.support.stack import prepared_stack


@pytest.mark.parametrize("mode", ["embedded", "celery"])
def test_two_servers_start_at_once_on_an_empty_database(tmp_path, mode):
    with prepared_stack(tmp_path, mode) as stack:
        ports = [stack.port, free_port()]
        servers = [stack.spawn("serve", "--port", str(port), "--workers", "1") for port in ports]
        first, second = clients = [stack.connect(port) for port in ports]
        for client, server in zip(clients, servers, strict=True):
            await_ready(client, server)
        job = submit(first, PAPER)
        assert poll(second, job)["id"] == job["id"]
    assert "Traceback" not in stack.log("serve")
