"""Running the product's commands as a user types them, away from the checkout."""

import os
import socket
import subprocess
import sysconfig
from contextlib import contextmanager, suppress

import httpx
import pytest

from tests.support.service import eventually, stopped_afterwards

SCRIPTS = sysconfig.get_path("scripts")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def bare_environment(scripts=SCRIPTS):
    """No settings and no path to the checkout, with the programs in `scripts` found first."""
    kept = {
        name: value for name, value in os.environ.items() if not name.startswith(("CAVITYMAP_", "PYTHON"))
    }
    return kept | {"PATH": os.pathsep.join([str(scripts), os.environ["PATH"]]), "NO_PROXY": "127.0.0.1"}


def output_of(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def started(command, folder, env):
    with subprocess.Popen(command, cwd=folder, env=env) as process, stopped_afterwards(process):
        yield process


def await_ready(client, process):
    def ready():
        assert process.poll() is None, "the server has stopped"
        with suppress(httpx.TransportError):
            return client.get("/health/ready").is_success

    eventually(ready, seconds=500)


def assert_maps_a_circle(client):
    """A circle of radius r at depth h has α = (h − √(h² − r²))/r, so 3 and 5 give a third."""
    profile = {"points": [[3, -5], [0, -2], [-3, -5], [0, -8]], "bulges": [2**0.5 - 1] * 4}
    created = client.post("/v1/jobs", json={"profile": profile})
    assert created.status_code == 202, created.text
    job = client.get(created.headers["location"], headers={"Prefer": "wait=60"}, timeout=90).json()
    assert job["status"] == "succeeded", job
    assert job["result"]["map"]["alpha"] == pytest.approx(1 / 3, abs=1e-4)
    return job
