"""Job requests that service tests share."""

from tests.support.service import eventually
from tests.support.shapes import paper_ellipse

WAIT = {"Prefer": "wait=60"}
PAPER = {"profile": {"points": paper_ellipse(90).tolist()}, "solver": {"terms": 10}}
# Runs for minutes unless something stops it.
_SWARM = {"polish": False, "vtr": 0, "max_iterations": 50_000, "patience": 50_000, "population": 4000}
ENDLESS = PAPER | {"solver": {"method": "pso", "seed": 1, "pso": _SWARM}}


def submit(client, request, **headers):
    answer = client.post("/v1/jobs", json=request, headers=headers)
    assert answer.status_code == 202, answer.text
    return answer.json()


def poll(client, job):
    return client.get(job["links"]["self"]).json()


def until_running(client, job):
    eventually(lambda: poll(client, job)["status"] == "running")
