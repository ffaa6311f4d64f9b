"""A job long enough to disturb, and what must be true of it afterwards."""

from tests.support.processes import eventually
from tests.support.requests import PAPER, poll, submit

# Some seconds of work. It is seeded, so every attempt takes the same steps.
_SWARM = {
    "polish": False,
    "vtr": 0,
    "max_iterations": 600,
    "patience": 600,
    "population": 4000,
    "restarts": 0,
}
LONG = PAPER | {"solver": {"method": "pso", "terms": 3, "seed": 1, "pso": _SWARM}}
LEASE_SECONDS = 3


def trace(client, job):
    return client.get(f"/v1/jobs/{job['id']}/trace", params={"limit": 10_000}).json()["items"]


def await_attempt(client, job, attempt):
    """Wait until this attempt is running and has stored a part of its trace."""

    def underway():
        latest = poll(client, job)
        assert latest["finished_at"] is None, latest
        return (latest["status"], latest["attempts"]) == ("running", attempt) and latest["progress"] > 0

    eventually(underway, seconds=180)


def started(client, request=LONG):
    job = submit(client, request)
    await_attempt(client, job, 1)
    return job


def ended(client, job):
    eventually(lambda: poll(client, job)["finished_at"], seconds=180)
    return poll(client, job)


def assert_succeeds_once(stack, job, attempts):
    """The trace is that of the last attempt alone: no gap, no repeat, and a clock that never goes back."""
    job = ended(stack.client, job)
    assert (job["status"], job["error"]) == ("succeeded", None)
    assert job["attempts"] in attempts
    entries = trace(stack.client, job)
    assert entries
    assert [entry["iteration"] for entry in entries] == list(range(len(entries)))
    seconds = [entry["seconds"] for entry in entries]
    assert seconds == sorted(seconds)
    assert stack.ended_twice() == 0
    return job
