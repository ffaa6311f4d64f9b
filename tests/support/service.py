"""A real `cavitymap serve` on a free loopback port."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import httpx

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [sys.executable, "-m", "app"]


@dataclass
class RunningService:
    url: str
    process: subprocess.Popen
    log: Path


def environment(folder, **settings):
    """The given settings and no others, with SQLite in `folder` by default."""
    settings = {"database_url": f"sqlite:///{folder / 'jobs.sqlite3'}"} | settings
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("CAVITYMAP_")}
    return inherited | {f"CAVITYMAP_{name.upper()}": str(value) for name, value in settings.items()}


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return value


def running_command(log, arguments, env):
    with log.open("ab") as output:
        process = subprocess.Popen([*COMMAND, *arguments], env=env, cwd=ROOT, stdout=output, stderr=output)
    return stopped_afterwards(process)


@contextmanager
def stopped_afterwards(process):
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(30)
        finally:
            process.kill()


@contextmanager
def running_service(folder, *arguments, **settings):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url, log = f"http://127.0.0.1:{port}", folder / "serve.log"
    arguments = ["serve", "--port", str(port), "--workers", "1", *arguments]
    with running_command(log, arguments, environment(folder, **settings)) as process:
        with httpx.Client(base_url=url, trust_env=False) as client:

            def ready():
                assert process.poll() is None, log.read_text()
                assert "Traceback" not in log.read_text(), log.read_text()
                with suppress(httpx.TransportError):
                    return client.get("/health/ready").is_success

            eventually(ready, seconds=500)
        yield RunningService(url, process, log)
