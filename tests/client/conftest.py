import threading
import time
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from cavitymap import Client
from tests.support.service import connect
from tests.support.shapes import circle

PREFIX = "/tools/cavitymap"


@pytest.fixture
def relay(service):
    """Stands before the real service, under a path. Each request takes the next of `faults`, if any is left.

    A fault is a status with headers, or None to do the work and lose its answer.
    """

    class Relay(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            server.arrivals.append(time.monotonic())
            fault = server.faults.pop(0) if server.faults else ()
            if not self.path.startswith(f"{PREFIX}/"):
                fault = (404, {})
            if fault:
                status, headers, content = *fault, b"<html>Try later</html>"
            else:
                sent = {name: value for name, value in self.headers.items() if name != "Host"}
                path = self.path.removeprefix(PREFIX)
                answer = upstream.request(self.command, path, content=body, headers=sent)
                headers = {name: value for name, value in answer.headers.items() if name.startswith("x-")}
                status, content = answer.status_code, answer.content
            if fault is not None:
                self.send_response(status)
                for name, value in (headers | {"Content-Length": str(len(content))}).items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(content)

        do_GET = do_DELETE = do_POST

    with connect(service.port) as upstream, ThreadingHTTPServer(("127.0.0.1", 0), Relay) as server:
        server.faults, server.arrivals = [], []
        server.url = f"http://127.0.0.1:{server.server_port}{PREFIX}"
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        yield server
        server.shutdown()


@pytest.fixture
def api(relay):
    with Client(relay.url) as api:
        yield api


@pytest.fixture
def section():
    return {"group": f"north/{uuid.uuid4()}", "profile": {"points": circle(3, 5, 200)}}


@pytest.fixture
def endless(section):
    return section | {"solver": {"method": "pso", "pso": {"max_iterations": 50_000, "patience": 50_000}}}
