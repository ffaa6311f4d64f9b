"""From what a caller sent to jobs that are checked and ready to store. All of it can run in a helper."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from pydantic import ValidationError

import solver
from app.store.jobs import NewJob
from cavitymap.models import JobRequest, Profile, limits
from cavitymap.models.messages import joined
from cavitymap.models.wording import about_field, faults

_LABELS = ("name", "group", "chainage", "metadata")
_MOST_RECORDED = 5

# The cost of a check at its worst, in units of one point with straight edges. `_QUICK` is about 0.1 s.
_QUICK = 4000
_AN_OUTLINE = 40
_AN_ARC = 10
_A_FILLET = 100
_POINTS_OF_A_SHAPE = 12


class FieldFault(solver.InputError):
    """A value of the wrong kind or size. Its message does not name the field."""

    def __str__(self) -> str:
        return about_field(self.path, self.message)


@dataclass(frozen=True)
class Entry:
    """One job as it was sent. With `faults` it is refused, and only its request's labels count."""

    request: JobRequest
    faults: Sequence[solver.InputError] = ()
    notes: Sequence[solver.Note] = ()
    # Labels for a request that lacks them. They stay out of its fingerprint, as in the first release.
    implied: Mapping[str, Any] = field(default_factory=dict)
    # Stands in the fingerprint for whatever could not be made into a request.
    unread: bytes = b""

    @classmethod
    def of_json(cls, document: Any) -> Self:
        try:
            return cls(JobRequest.model_validate(document))
        except ValidationError as error:
            labels = document if isinstance(document, dict) else {}
            return cls.unreadable(labels, field_faults(error), json.dumps(document, sort_keys=True).encode())

    @classmethod
    def unreadable(cls, fields: Mapping[str, Any], faults: Sequence[solver.InputError], sent: bytes) -> Self:
        """Keeps those labels among `fields` that are valid, so that the refusal has its row in the group."""
        empty: dict[str, Any] = {"profile": {"points": []}}
        labels = {name: fields[name] for name in _LABELS if name in fields}
        try:
            request = JobRequest.model_validate(empty | labels)
        except ValidationError as error:
            bad = {item["loc"][0] for item in error.errors()}
            request = JobRequest.model_validate(empty | {name: labels[name] for name in labels.keys() - bad})
        return cls(request, faults, unread=sent)

    def checked(self) -> Self:
        if not self.faults:
            try:
                solver.check_request(**self.request.keywords())
            except solver.InputError as error:
                # Its traceback would keep every array of the check alive.
                return replace(self, faults=[error.with_traceback(None)])
        return self

    def labelled(self) -> JobRequest:
        lacking = {name: value for name, value in self.implied.items() if getattr(self.request, name) is None}
        return self.request.model_copy(update=lacking) if lacking else self.request

    def new_job(self) -> NewJob:
        request = self.labelled()
        if not self.faults:
            return NewJob.of(request, self.notes)
        labels = request.name, request.group, request.metadata, request.chainage
        return NewJob.refused(
            *labels, self.faults[0].code, joined(" ", map(str, self.faults[:_MOST_RECORDED]))
        )


@dataclass(frozen=True)
class Submission:
    """`fingerprint` tells a repeat from another request, and is taken only with an idempotency key."""

    jobs: list[NewJob]
    key: str | None
    fingerprint: str | None

    @classmethod
    def of(cls, entries: Sequence[Entry], key: str | None) -> Self:
        return cls([entry.new_job() for entry in entries], key, fingerprint_of(entries) if key else None)


@dataclass(frozen=True)
class InSteps:
    """A check too long for one task. Each step runs in a helper. `finish` takes their answers in order."""

    steps: Sequence[Callable[[], Any]]
    finish: Callable[[list[Any]], Submission]


def field_faults(error: ValidationError) -> list[FieldFault]:
    return [
        FieldFault(code, message, path) for path, code, message in faults(error, limits.MAX_LISTED_FAULTS)
    ]


def outlines_of(request: JobRequest) -> list[Profile]:
    """One for each opening that its check reads. A neighbour without its own has the main one again."""
    neighbours = (request.analysis and request.analysis.neighbours) or ()
    return [request.profile, *(neighbour.profile or request.profile for neighbour in neighbours)]


def quick_to_check(profiles: Iterable[Profile]) -> bool:
    """Whether these are sure to be checked soon, however tangled their points."""
    return sum(map(_worst_cost, profiles)) <= _QUICK


def _worst_cost(profile: Profile) -> float:
    if profile.scan:
        return float("inf")
    # Without points, it is a shape made of arcs.
    a_point = _A_FILLET if profile.fillet else _AN_ARC if profile.bulges or not profile.points else 1
    return _AN_OUTLINE + (len(profile.points or ()) or _POINTS_OF_A_SHAPE) * a_point


def fingerprint_of(entries: Sequence[Entry]) -> str:
    """Blind to spacing, key order and defaults, so that a client may serialise a repeat afresh."""
    digest = hashlib.sha256()
    for entry in entries:
        digest.update(entry.request.model_dump_json(exclude={"metadata"}, exclude_defaults=True).encode())
        digest.update(json.dumps(entry.request.metadata, sort_keys=True).encode())
        digest.update(entry.unread)
    return digest.hexdigest()
