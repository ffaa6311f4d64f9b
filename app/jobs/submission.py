"""From the intake's entries to jobs that are ready to store. All of it can run in a helper."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from app.intake import Entry, InvalidRequest
from app.store.jobs import NewJob
from cavitymap.models import JobRequest
from cavitymap.models.messages import pointer_of
from cavitymap.models.options import FORMER_MAX_TERMS

# A building's extent changes no result, and stored fingerprints of the same table were taken without it.
_APART: dict[str, Any] = {"metadata": True, "analysis": {"buildings": {"__all__": {"extent"}}}}


@dataclass(frozen=True)
class Submission:
    """`fingerprint` tells a repeat from another request, and is taken only with an idempotency key."""

    jobs: list[NewJob]
    key: str | None
    fingerprint: str | None

    @classmethod
    def of(cls, entries: Sequence[Entry], key: str | None) -> Self:
        return cls([*map(new_job, entries)], key, fingerprint_of(entries) if key else None)


def new_job(entry: Entry) -> NewJob:
    """An entry with faults becomes a job that has failed already."""
    request = entry.labelled()
    if not entry.faults:
        return NewJob.of(request, entry.notes)
    refusal = InvalidRequest(entry.faults)
    labels = request.name, request.group, request.metadata, request.chainage
    job = NewJob.refused(*labels, refusal.code, refusal.message)
    return replace(job, error={**(job.error or {}), "pointer": pointer_of(refusal.path)})


def fingerprint_of(entries: Sequence[Entry]) -> str:
    """It ignores spacing, the order of keys and defaults, so that a client may serialise a repeat afresh."""
    digest = hashlib.sha256()
    for entry in entries:
        request = _without_former_default(entry.request)
        digest.update(request.model_dump_json(exclude=_APART, exclude_defaults=True).encode())
        digest.update(json.dumps(entry.request.metadata, sort_keys=True).encode())
        digest.update(entry.unread)
    return digest.hexdigest()


def _without_former_default(request: JobRequest) -> JobRequest:
    """Stored fingerprints leave out a `max_terms` of 512, which earlier releases had as the default."""
    if request.solver.max_terms != FORMER_MAX_TERMS:
        return request
    return request.model_copy(update={"solver": request.solver.model_copy(update={"max_terms": None})})
