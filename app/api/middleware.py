"""Refuses strangers and oversized bodies before any route reads a byte."""

from fastapi import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.access import Gate
from app.api.problems import Problem
from app.settings import Settings

_GUARDED = ("/v1/", "/metrics")


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._gate = Gate(settings)
        self._limit = settings.max_body_bytes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not scope["path"].startswith(_GUARDED):
            await self._app(scope, receive, send)
            return
        request = Request(scope)
        try:
            request.state.owner = self._gate.owner(request)
            self._check_size(int(request.headers.get("content-length", 0)))
        except Problem as problem:
            await problem.response()(scope, receive, send)
            return
        received = 0

        # A chunked body declares no length.
        async def receive_counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            self._check_size(received)
            return message

        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), (b"x-content-type-options", b"nosniff")]
            await send(message)

        await self._app(scope, receive_counted, send_marked)

    def _check_size(self, size: int) -> None:
        if size > self._limit:
            raise Problem(
                413,
                "body_too_large",
                f"The body's limit is {self._limit} bytes (CAVITYMAP_MAX_BODY_BYTES). "
                "Send fewer points or jobs at once.",
            )
