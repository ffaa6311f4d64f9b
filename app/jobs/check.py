"""From what a caller sent to jobs that are checked and ready to store. All of it can run in a helper."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass

import solver
from app.store.jobs import NewJob
from cavitymap.models import JobRequest


@dataclass(frozen=True)
class Submission:
    """`fingerprint` tells a repeat from another request, and is taken only with an idempotency key."""

    jobs: list[NewJob]
    key: str | None
    fingerprint: str | None


def check_request(request: JobRequest, notes: Sequence[solver.Note], key: str | None) -> Submission:
    solver.check_request(**request.keywords())
    return submission([request], notes, key)


def submission(requests: Sequence[JobRequest], notes: Sequence[solver.Note], key: str | None) -> Submission:
    jobs = [NewJob.of(request, notes) for request in requests]
    return Submission(jobs, key, _fingerprint(requests) if key else None)


def _fingerprint(requests: Sequence[JobRequest]) -> str:
    """Blind to spacing, key order and defaults, so that a client may serialise a repeat afresh."""
    digest = hashlib.sha256()
    for request in requests:
        digest.update(request.model_dump_json(exclude={"metadata"}, exclude_defaults=True).encode())
        digest.update(json.dumps(request.metadata, sort_keys=True).encode())
    return digest.hexdigest()
