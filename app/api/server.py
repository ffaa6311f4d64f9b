"""Runs the application under uvicorn."""

import socket

import uvicorn
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from app.api.factory import create_app
from app.jobs.service import Service

_LONGEST_HEAD = 64 * 1024


class _Protocol(HttpToolsProtocol):
    """Uvicorn would gather a request's headers without end, on the event loop."""

    _head_bytes = 0

    def data_received(self, data: bytes) -> None:
        self._head_bytes += len(data)
        super().data_received(data)
        if self._head_bytes > _LONGEST_HEAD and not self.transport.is_closing():
            self.send_400_response(f"The limit of a request's URL and headers is {_LONGEST_HEAD} bytes.")

    def on_headers_complete(self) -> None:
        self._head_bytes = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        super().on_body(body)


class _Server(uvicorn.Server):
    service: Service

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Uvicorn waits for open requests, which `Prefer: wait` could hold for a minute.
        self.service.waiters.close()
        await super().shutdown(sockets)


def run_server(service: Service, host: str, port: int) -> None:
    config = uvicorn.Config(
        create_app(service),
        host=host,
        port=port,
        log_config=None,
        access_log=False,
        http=_Protocol,
        ws="none",
        # Or a connection's next request may inherit the last one's id.
        reset_contextvars=True,
        # Longer than clients keep an idle connection, or a request may meet a closing socket.
        timeout_keep_alive=75,
        timeout_graceful_shutdown=5,
    )
    server = _Server(config)
    server.service = service
    server.run()
