"""The steps that every route which creates jobs takes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from http import HTTPStatus
from typing import Annotated

from anyio import to_thread
from fastapi import Depends, Header, Request, Response
from fastapi.responses import StreamingResponse

from app.api.checks import ChunkedValidation
from app.api.dependencies import WaitSeconds, no_such_job
from app.api.offload import LARGE_BYTES, offload, offload_each
from app.jobs.service import Service
from app.jobs.submission import Submission
from app.runtime.turns import Turns
from app.store.database import UNAVAILABLE
from app.store.jobs import JobRecord
from cavitymap.models import Job, limits

# A check is called with the idempotency key.
Check = Callable[[str | None], Submission | ChunkedValidation]

# A checked request is in memory until it is stored, so only a few large ones are let that far at once.
_LARGE_SUBMISSIONS = Turns(2)
# A batch's answer is sent in parts of about this size.
_PART_BYTES = 1 << 18


@dataclass
class Submitter:
    """Checks, stores and answers requests, honouring `Prefer` and `Idempotency-Key`."""

    _service: Service
    _owner: str
    _wait: float
    _key: str | None
    _response: Response
    _is_reachable: bool = True

    async def one(self, check: Check, size: int, notes_from: str | None = None) -> Job:
        """`size` is that of the body, as for `offload`."""
        [job] = await self._submit_and_wait(check, size, notes_from)
        self._response.headers["Location"] = job.links["self"]
        return await to_thread.run_sync(self._refreshed, job) if job.is_stale else job

    async def several(self, check: Check, size: int) -> Response:
        """The answer is a `JobList`."""
        jobs = await self._submit_and_wait(check, size, None)
        return StreamingResponse(self._as_a_list(jobs), HTTPStatus.ACCEPTED, media_type="application/json")

    def _as_a_list(self, jobs: Sequence[JobRecord]) -> Iterator[bytes]:
        """The results may come to gigabytes, so each is read only when the caller is ready for it."""
        part = bytearray(b'{"items":[')
        for index, job in enumerate(jobs):
            part += b"," * bool(index) + self._refreshed(job).model_dump_json().encode()
            if len(part) >= _PART_BYTES:
                yield bytes(part)
                part.clear()
        yield bytes(part + b"]}")

    def _refreshed(self, job: JobRecord) -> JobRecord:
        """A job that was just stored keeps its earlier state if it cannot be read again.

        An error would invite the caller to submit it a second time. That is safe only for a repeat.
        """
        if not job.is_stale:
            return job
        if job.ended:
            if not (latest := self._service.latest(self._owner, job.id)):
                raise no_such_job()
            return latest
        if self._is_reachable:
            try:
                return self._service.latest(self._owner, job.id) or job
            except UNAVAILABLE:
                self._is_reachable = False
        return job

    async def _submit_and_wait(self, check: Check, size: int, notes_from: str | None) -> Sequence[JobRecord]:
        await self._service.refuse_if_full(self._owner, self._key)
        async with _LARGE_SUBMISSIONS.place(self._owner) if size > LARGE_BYTES else nullcontext():
            jobs = await self._check_and_store(check, size, notes_from)
        return await self._service.wait(jobs, self._wait)

    async def _check_and_store(self, check: Check, size: int, notes_from: str | None) -> list[JobRecord]:
        checked = await offload(partial(check, self._key), size)
        if isinstance(checked, ChunkedValidation):
            checked = await to_thread.run_sync(checked.finish, await offload_each(checked.chunks))
        return await self._service.submit(self._owner, checked, notes_from)


async def _submitter(
    request: Request,
    wait: WaitSeconds,
    response: Response,
    idempotency_key: Annotated[
        str | None,
        Header(
            min_length=1,
            max_length=limits.MAX_LABEL_LENGTH,
            description="Any text unique to this request. Repeating both returns the same job.",
        ),
    ] = None,
) -> Submitter:
    # Each dependency would cost FastAPI a share of a short job's time.
    return Submitter(request.app.state.service, request.state.owner, wait, idempotency_key, response)


Submit = Annotated[Submitter, Depends(_submitter)]
