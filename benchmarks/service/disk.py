"""Kilobytes of database for each kind of job. Each is solved once and stored many times."""

import tempfile

import sqlalchemy as sa

import solver
from app.store import schema, space
from app.store.database import Database
from app.store.jobs import JobStore, NewJob
from app.store.lifecycle import Lifecycle
from cavitymap.models import JobRequest
from tests.support.backends import PostgreSQL
from tests.support.requests import GROUND, PAPER
from tests.support.shapes import circle

_LINED = {"ground": GROUND, "lining": {"thickness": 0.3, "youngs_modulus": 3e7, "poisson_ratio": 0.2}}
_HORSESHOE = {
    "group": "drive",
    "profile": {"shape": {"kind": "horseshoe", "width": 8}, "cover": 10, "fillet": 0.5},
}
REQUESTS = {
    "a fit of 90 points": PAPER,
    "a fit of 4,000 points": {"profile": {"points": circle(3, 5, 4000).tolist()}},
    "a lined horseshoe in a group": _HORSESHOE | {"analysis": _LINED},
    "two of them as a site": _HORSESHOE | {"analysis": _LINED | {"neighbours": [{"offset": [20, 0]}]}},
    "the paper's swarm": PAPER | {"solver": {"method": "pso", "seed": 1}},
}


def size(database):
    if database.file:
        database.read(sa.text("PRAGMA wal_checkpoint(TRUNCATE)"))
    return space.size_in_bytes(database)


def kilobytes_a_job(database, request, result, count):
    before, lifecycle = size(database), Lifecycle(database, lease_seconds=600)
    for job in JobStore(database).add("owner", [NewJob.of(request)] * count):
        lifecycle.succeed(lifecycle.claim("worker", [job.queue_class]), result.trace, result)
    return (size(database) - before) / count / 1000


async def main(jobs=50):
    with tempfile.TemporaryDirectory() as folder, PostgreSQL() as server:
        databases = [Database(f"sqlite:///{folder}/jobs.sqlite3"), Database(server.new_database())]
        for database in databases:
            schema.migrate(database)
        for name, fields in REQUESTS.items():
            request = JobRequest.model_validate(fields)
            result = solver.fit(**request.keywords())
            sizes = (kilobytes_a_job(database, request, result, jobs) for database in databases)
            print(
                f"{name:30}{len(result.trace):6} trace entries",
                "{:6.0f} kB in SQLite {:6.0f} in PostgreSQL".format(*sizes),
            )
