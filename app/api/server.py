"""Runs the application under uvicorn."""

import os
import socket

import uvicorn

from app.api.factory import create_app
from app.jobs.service import Service


class _Server(uvicorn.Server):
    service: Service

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Uvicorn waits for open requests, which `Prefer: wait` could hold for a minute.
        self.service.waiters.close()
        await super().shutdown(sockets)


def run_server(service: Service, host: str, port: int) -> None:
    # Helper processes start with `python -m`, which would import from the user's current folder.
    os.environ["PYTHONSAFEPATH"] = "1"
    config = uvicorn.Config(
        create_app(service),
        host=host,
        port=port,
        log_config=None,
        access_log=False,
        ws="none",
        # Longer than clients keep an idle connection, or a request may meet a closing socket.
        timeout_keep_alive=75,
        timeout_graceful_shutdown=5,
    )
    server = _Server(config)
    server.service = service
    server.run()
