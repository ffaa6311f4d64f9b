"""A job's calculation sheet. A job that has succeeded never changes, and nor does its sheet."""

from datetime import datetime
from functools import partial
from typing import Any

from anyio import to_thread
from fastapi import APIRouter, Response

from app.api.dependencies import SucceededJob
from app.api.offload import offload
from app.api.routes.downloads import answers, download
from app.api.routes.recent_pictures import drawn_once
from cavitymap.models import JobRequest

router = APIRouter(tags=["Pictures"])

_ENDING = "report.pdf"


@router.get(f"/v1/jobs/{{id}}/{_ENDING}", summary="Make the calculation sheet", **answers("pdf", 409))
async def report_pdf(fit: SucceededJob) -> Response:
    """Every input, answer and warning, the pictures and the method, on A4 for a design report."""
    job = fit.job

    async def draw() -> bytes:
        request, trace = await to_thread.run_sync(lambda: (fit.request_json(), list(fit.trace())))
        work = partial(_draw, request, fit.result.model_dump(), trace, job.id, job.finished_at)
        neighbours = len(fit.result.analysis.neighbours) if fit.result.analysis else 0
        return await offload(work, len(request), slow=True, neighbours=neighbours)

    return download(job.name, _ENDING, await drawn_once((job.id, _ENDING), draw))


def _draw(
    request: bytes, result: dict[str, Any], trace: list[dict[str, Any]], job: str, solved_at: datetime | None
) -> bytes:
    from app.pictures.calculation.contents import draw_calculation_sheet

    return draw_calculation_sheet(
        JobRequest.model_validate_json(request), result, trace, job=job, solved_at=solved_at
    )
