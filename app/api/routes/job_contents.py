"""Fetching a stored job's contents, and working on them in a helper."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

from anyio import to_thread
from fastapi import Depends

from app.api.dependencies import Stored, Succeeded, SucceededJob
from app.api.offload import offload, while_the_caller_waits
from app.api.problems import Problem
from app.api.process_pool import JobSize
from app.exporting import EXPORTS, JobContents
from solver.site.analysis import solution_of


def export_now(stored: Stored, name: str, **options: Any) -> bytes:
    """For an export that is quick to write. It reads the database, so call it from a plain `def` route."""
    export = EXPORTS[name]
    return export.write(_contents(stored, export.reads), **options)


async def export_in_a_helper(stored: Stored, name: str, **options: Any) -> bytes:
    export = EXPORTS[name]
    return await in_a_helper(stored, partial(export.write, **options), export.reads, export.has_fields)


async def in_a_helper(
    stored: Stored,
    work: Callable[[JobContents], bytes],
    reads: Collection[str] = ("request",),
    has_fields: bool = True,
    size: int = 0,
    slow: bool = True,
) -> bytes:
    """`work` must pickle, and `size` is that of any input of its own.

    Work that is not `slow` waits behind no picture. The rest are as for an `Export`.
    """
    contents = await to_thread.run_sync(_contents, stored, reads)
    job = _size_of(stored, contents)
    if has_fields and isinstance(stored, Succeeded) and _has_a_ground(stored):
        solving = stored.solutions.of(stored.owner, stored.job.id, job, partial(_solution, contents))
        contents = replace(contents, solution=await while_the_caller_waits(solving))
    return await offload(partial(work, contents), size, slow=slow, job=job)


def _solution(job: JobContents) -> bytes:
    return solution_of(job.analysis())


def _size_of(stored: Stored, contents: JobContents) -> JobSize:
    job = stored.job
    seconds = (job.finished_at - job.started_at).total_seconds() if job.finished_at and job.started_at else 0
    neighbours = job.result.analysis.neighbours if job.result and job.result.analysis else ()
    request_bytes = len(contents.sent) if isinstance(contents.sent, bytes) else 0
    return JobSize(max(seconds, 0), len(neighbours), request_bytes)


def _has_a_ground(fit: Succeeded) -> bool:
    return bool(fit.result.analysis and fit.result.analysis.closure is not None)


def require_an_analysis(fit: SucceededJob) -> Succeeded:
    if fit.result.analysis is None:
        cure = "Submit it again with `analysis`, which gives the ground's properties."
        if fit.result.deep_map:
            cure = "Submit it again with `analysis`, and with `cover` in place of `deep`."
        detail = f"The job has a map but no stresses or displacements, since it asked for no analysis. {cure}"
        raise Problem(409, "no_analysis", detail)
    return fit


AnalysedJob = Annotated[Succeeded, Depends(require_an_analysis)]


def _require_a_ground(fit: AnalysedJob) -> Succeeded:
    if not _has_a_ground(fit):
        detail = (
            "The job has Peck's curve but no stresses or elastic movements, since it was given no ground. "
            "Submit it again with `analysis.ground`."
        )
        raise Problem(409, "no_ground", detail)
    return fit


ElasticJob = Annotated[Succeeded, Depends(_require_a_ground)]


def _contents(stored: Stored, reads: Collection[str]) -> JobContents:
    job = stored.job
    return JobContents(
        job.id,
        job.name,
        job.result.model_dump() if job.result else {},
        stored.request_json() if "request" in reads else b"",
        stored.trace_to_draw() if "trace" in reads else (),
        job.finished_at,
    )
