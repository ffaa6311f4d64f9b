import asyncio

import httpx

from app.api.middleware import RequestLog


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
