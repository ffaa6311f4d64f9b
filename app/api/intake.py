"""From a JSON body to a submission or a 422. It is all CPU work, for `offload`."""

from collections.abc import Iterable, Sequence
from typing import Any

from pydantic import Field

from app.api.bodies import load, parse, validated
from app.api.offload import require_helper
from app.api.problems import Problem, field_error
from app.jobs.check import Entry, Submission, quick_to_check
from cavitymap.models import BatchRequest, JobRequest, Profile, limits
from cavitymap.models.batches import OnInvalid


class _LenientBatch(BatchRequest):
    """Leaves each job to be validated alone."""

    jobs: list[Any] = Field(min_length=1, max_length=limits.MAX_BATCH_JOBS)


def check_job(body: bytes, key: str | None) -> Submission:
    request = parse(JobRequest, body)
    require_helper_if_costly([request.profile])
    return submit_one(Entry(request), key)


def check_batch(body: bytes, key: str | None) -> Submission:
    document = load(body)
    if isinstance(document, dict) and document.get("on_invalid") == "record":
        require_helper()
        return submit_several([*map(Entry.of_json, validated(_LenientBatch, document).jobs)], "record", key)
    requests = validated(BatchRequest, document).jobs
    require_helper_if_costly(request.profile for request in requests)
    return submit_several([*map(Entry, requests)], "refuse", key)


def require_helper_if_costly(profiles: Iterable[Profile]) -> None:
    if not quick_to_check(profiles):
        require_helper()


def submit_one(entry: Entry, key: str | None) -> Submission:
    entry = entry.checked()
    if entry.faults:
        raise entry.faults[0]
    return Submission.of([entry], key)


def submit_several(entries: Sequence[Entry], on_invalid: OnInvalid, key: str | None) -> Submission:
    entries = [entry.checked() for entry in entries]
    refused = [(index, entry) for index, entry in enumerate(entries) if entry.faults]
    if refused and on_invalid == "refuse":
        errors = [
            field_error(fault, "jobs", index).model_copy(update={"name": entry.labelled().name})
            for index, entry in refused
            for fault in entry.faults
        ]
        raise Problem.invalid(errors)
    return Submission.of(entries, key)
