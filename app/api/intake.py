"""From a JSON body to a submission or a 422. It is all CPU work, for `offload`."""

import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from pydantic import Field

from app.api.bodies import load, parse, validated
from app.api.offload import require_helper
from app.api.origins import Origins
from app.api.problems import Problem, field_error
from app.jobs.check import Entry, InSteps, Submission, fingerprint_of, outlines_of, quick_to_check
from app.store.jobs import NewJob
from cavitymap.models import BatchRequest, JobRequest, Profile, limits
from cavitymap.models.batches import OnInvalid
from cavitymap.models.cases import Case, CasesError, Variation, Vary, variations
from cavitymap.models.paths import value_at
from solver import InputError

# Each job stores its own outline. This is about as many points as the largest body could list.
_MOST_VARIED_POINTS = 4_000_000
# The usual cost of a check, in units of one point. One step of a long check is about a second.
_AN_OUTLINE, _A_SCAN, _A_STEP = 60, 1000, 40_000


class _LenientBatch(BatchRequest):
    """Leaves each job to be validated alone."""

    jobs: list[Any] = Field(min_length=1, max_length=limits.MAX_BATCH_JOBS)


class _Checked(NamedTuple):
    job: NewJob
    name: str | None
    faults: Sequence[InputError]


def check_job(body: bytes, key: str | None) -> Submission:
    request = parse(JobRequest, body)
    require_helper_if_costly(outlines_of(request))
    return submit_one(Entry(request), key)


def check_batch(body: bytes, key: str | None) -> Submission | InSteps:
    document = load(body)
    if isinstance(document, dict) and document.get("on_invalid") == "record" and document.get("jobs"):
        require_helper()
        entries = [*map(Entry.of_json, validated(_LenientBatch, document).jobs)]
        return submit_several(entries, "record", key, Origins())
    batch = validated(BatchRequest, document)
    if batch.jobs is None:
        return _check_variations(batch, key)
    require_helper_if_costly(profile for request in batch.jobs for profile in outlines_of(request))
    return submit_several([*map(Entry, batch.jobs)], "refuse", key, Origins())


def _check_variations(batch: BatchRequest, key: str | None) -> Submission | InSteps:
    require_helper()
    base = batch.base or {}
    varied = checked_variations(batch.cases, batch.vary, [base])
    entries = [Entry.of_json(variation.applied_to(base)) for variation in varied]
    origins = Origins.of(varied, has_base=True)
    # A base that is malformed in every job is no job's own fault, so it is never recorded.
    if origins.blames_the_base(faults := [entry.faults for entry in entries]):
        raise Problem.invalid(origins.errors(faults, [entry.request.name for entry in entries]))
    return submit_several(entries, batch.on_invalid or "refuse", key, origins)


def checked_variations(
    cases: Sequence[Case] | None, vary: Vary | None, bases: Sequence[Mapping[str, Any]], sections: int = 1
) -> list[Variation]:
    """Refuses more jobs, or more points in all of them, than a batch takes."""
    try:
        varied = variations(cases, vary, sections=sections)
        if len(varied) <= 1:
            return varied
        points = sum(_points_in(variation.applied_to(base)) for variation in varied for base in bases)
        if points > _MOST_VARIED_POINTS:
            message = (
                f"This makes {len(varied) * sections:,} jobs with {points:,} points in all, and a "
                f"batch's limit is {_MOST_VARIED_POINTS:,}. Give fewer cases, values or points."
            )
            raise CasesError("too_many_jobs", message, ("vary" if vary else "cases",), len(varied) * sections)
    except CasesError as error:
        fault = InputError(error.code, error.message, error.path)
        raise Problem.invalid([field_error(fault).model_copy(update={"count": error.count})]) from None
    return varied


def _points_in(request: Mapping[str, Any]) -> int:
    return len(points) if isinstance(points := value_at(request, ("profile", "points")), list) else 0


def require_helper_if_costly(profiles: Iterable[Profile]) -> None:
    if not quick_to_check(profiles):
        require_helper()


def submit_one(entry: Entry, key: str | None) -> Submission:
    entry = entry.checked()
    if entry.faults:
        raise entry.faults[0]
    return Submission.of([entry], key)


def submit_several(
    entries: Sequence[Entry], on_invalid: OnInvalid, key: str | None, origins: Origins
) -> Submission | InSteps:
    """A long check is cut into steps, so that each meets a helper's deadline and other callers get a turn."""
    finish = partial(_submission, on_invalid, key, fingerprint_of(entries) if key else None, origins)
    slices = list(_slices(entries))
    if len(slices) == 1:
        return finish([_check(entries)])
    # As bytes, the entries pass through the server without being built there.
    return InSteps([partial(_check_pickled, pickle.dumps(own)) for own in slices], finish)


def _slices(entries: Sequence[Entry]) -> Iterator[list[Entry]]:
    own: list[Entry] = []
    cost = 0
    for entry in entries:
        if cost >= _A_STEP:
            yield own
            own, cost = [], 0
        own.append(entry)
        cost += sum(map(_usual_cost, outlines_of(entry.request)))
    yield own


def _usual_cost(profile: Profile) -> int:
    return (_A_SCAN if profile.scan or profile.fillet else _AN_OUTLINE) + len(profile.points or ())


def _check_pickled(entries: bytes) -> list[_Checked]:
    return _check(pickle.loads(entries))


def _check(entries: Iterable[Entry]) -> list[_Checked]:
    checked = (entry.checked() for entry in entries)
    return [_Checked(entry.new_job(), entry.labelled().name, entry.faults) for entry in checked]


def _submission(
    on_invalid: OnInvalid,
    key: str | None,
    fingerprint: str | None,
    origins: Origins,
    steps: list[list[_Checked]],
) -> Submission:
    jobs, names, faults = zip(*(each for step in steps for each in step), strict=True)
    if on_invalid == "refuse" and any(faults):
        raise Problem.invalid(origins.errors(faults, names))
    return Submission(list(jobs), key, fingerprint)
