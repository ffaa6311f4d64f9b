"""A caller that stops reading cannot make the server hold its answers without limit."""

import socket
import threading
from contextlib import ExitStack, suppress

import pytest
import uvicorn

from app.api import connections
from tests.support.processes import eventually

ANSWER = bytes(16 << 20)


async def answer_by_the_path(scope, receive, send):
    scope["state"]["owner"] = scope["path"]
    await send({"type": "http.response.start", "status": 200, "headers": [(b"connection", b"close")]})
    await send({"type": "http.response.body", "body": ANSWER})


@pytest.fixture
def ask():
    """Sends a request as an owner, and gives its socket once the answer has begun."""
    config = uvicorn.Config(
        answer_by_the_path, http=connections.LimitedProtocol, lifespan="off", log_config=None
    )
    with ExitStack() as stack:
        listening, server = (
            stack.enter_context(socket.create_server(("127.0.0.1", 0))),
            uvicorn.Server(config),
        )
        thread = threading.Thread(target=server.run, args=([listening],))
        thread.start()
        stack.callback(thread.join)
        stack.callback(setattr, server, "should_exit", True)

        def ask(owner):
            caller = stack.enter_context(socket.create_connection(listening.getsockname(), timeout=30))
            caller.sendall(f"GET /{owner} HTTP/1.1\r\nHost: x\r\n\r\n".encode())
            caller.recv(1)
            return caller

        yield ask


def is_whole(caller):
    received = 0
    with suppress(ConnectionError):
        while part := caller.recv(1 << 20):
            received += len(part)
    return received > len(ANSWER)


def test_a_key_that_leaves_too_much_unread_loses_its_oldest_answers_and_no_other_keys(ask, monkeypatch):
    monkeypatch.setattr(connections, "_UNREAD_BYTES", len(ANSWER))
    callers = [ask(owner) for owner in ("south", "north", "north", "north", "east")]
    assert [*map(is_whole, callers)] == [True, False, False, True, True]


def test_an_answer_that_nobody_reads_is_broken_off(ask, monkeypatch, caplog):
    monkeypatch.setattr(connections, "_UNREAD_SECONDS", 0.05)
    caplog.set_level("INFO", connections.log.name)
    caller = ask("north")
    eventually(lambda: "Broke off" in caplog.text)
    assert not is_whole(caller)
