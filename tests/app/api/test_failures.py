import asyncio

import httpx
import pytest
from fastapi import FastAPI, Request
from fastapi.responses import StreamingResponse
from starlette.requests import ClientDisconnect

from app.api import spool
from app.api.middleware import RequestLog
from app.api.problems import Problem, answer_errors_as_problems


def test_a_crash_is_a_problem_that_names_its_request_and_hides_its_cause(caplog):
    async def crashing(scope, receive, send):
        raise KeyError("a secret")

    async def call():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(RequestLog(crashing))) as client:
            return await client.get("http://localhost/v1/jobs")

    answer = asyncio.run(call())
    assert (answer.status_code, answer.json()["code"]) == (500, "internal_error")
    assert answer.headers["X-Request-ID"] in answer.json()["detail"]
    assert ("a secret" in answer.text, "a secret" in caplog.text) == (False, True)


def test_an_answer_is_broken_off_by_an_error_and_ends_quietly_if_its_caller_has_left():
    def answer_until(error):
        async def chunks():
            yield b"the first rows"
            raise error

        async def discard(message):
            pass

        answer_errors_as_problems(app := FastAPI())
        app.add_middleware(RequestLog)
        app.get("/")(lambda: StreamingResponse(chunks()))
        scope = {
            "type": "http",
            "method": "GET",
            "path": "/",
            "root_path": "",
            "query_string": b"",
            "headers": [],
        }
        asyncio.run(app(scope, asyncio.Queue().get, discard))

    answer_until(ClientDisconnect())
    with pytest.raises(KeyError):
        answer_until(KeyError())


def test_a_body_that_stops_arriving_is_given_up_on(monkeypatch):
    monkeypatch.setattr(spool, "_SILENCE_SECONDS", 0.01)
    arriving = asyncio.Queue()
    arriving.put_nowait({"type": "http.request", "body": b"{", "more_body": True})
    with pytest.raises(Problem) as caught:
        asyncio.run(spool.read_body(Request({"type": "http"}, arriving.get)))
    assert (caught.value.status_code, caught.value.code) == (408, "body_stalled")
