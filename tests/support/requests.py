"""Job requests that service tests share, and the calls that follow them."""

import pytest

from tests.support.processes import eventually
from tests.support.shapes import paper_ellipse

WAIT = {"Prefer": "wait=60"}
JSON = {"Content-Type": "application/json"}
PAPER = {"profile": {"points": paper_ellipse(90).tolist()}, "solver": {"terms": 10}}
GROUND = {"unit_weight": 20, "k0": 1, "youngs_modulus": 100_000, "poisson_ratio": 0.3}
# Runs for minutes unless something stops it.
_SWARM = {"polish": False, "vtr": 0, "max_iterations": 50_000, "patience": 50_000, "population": 4000}
ENDLESS = PAPER | {"solver": {"method": "pso", "seed": 1, "pso": _SWARM}}


def submit(client, request, **headers):
    answer = client.post("/v1/jobs", json=request, headers=headers)
    assert answer.status_code == 202, answer.text
    return answer.json()


def finished(client, **request):
    return submit(client, request, **WAIT)


def poll(client, job):
    return client.get(job["links"]["self"]).json()


def until_running(client, job):
    eventually(lambda: poll(client, job)["status"] == "running")


def assert_maps_a_circle(client):
    """A circle of radius r at depth h has α = (h − √(h² − r²))/r, so 3 and 5 give a third."""
    profile = {"points": [[3, -5], [0, -2], [-3, -5], [0, -8]], "bulges": [2**0.5 - 1] * 4}
    created = client.post("/v1/jobs", json={"profile": profile})
    assert created.status_code == 202, created.text
    job = client.get(created.headers["location"], headers=WAIT).json()
    assert job["status"] == "succeeded", job
    assert job["result"]["map"]["alpha"] == pytest.approx(1 / 3, abs=1e-4)
    return job
