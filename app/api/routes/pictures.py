"""The pictures of a fit and of its analysis. A job that has succeeded never changes, and nor do they."""

from functools import partial
from typing import Annotated, Any

from anyio import to_thread
from fastapi import APIRouter, Query, Response

import solver
from app.api.dependencies import Succeeded, SucceededJob
from app.api.offload import offload
from app.api.routes.analysed import Analysed, AnalysedJob
from app.api.routes.downloads import answers, download
from app.api.routes.recent_pictures import drawn_once
from app.api.routes.site_parts import ChosenPart, SitePart
from cavitymap.models import JobRequest
from cavitymap.models.pictures import Format, Layout

router = APIRouter(tags=["Pictures"])

PanelLayout = Annotated[Layout, Query(description="`tall` stacks the panels, for a column or a phone.")]


@router.get("/v1/jobs/{id}/plot.svg", summary="Draw the fit as SVG", **answers("svg", 409))
async def plot_svg(fit: SucceededJob, layout: PanelLayout = "wide") -> Response:
    """Outline, fitted wall and conformal grid to true scale, the error along the wall, and convergence."""
    return await _picture(fit, "svg", layout)


@router.get("/v1/jobs/{id}/plot.png", summary="Draw the fit as PNG", **answers("png", 409))
async def plot_png(fit: SucceededJob, layout: PanelLayout = "wide") -> Response:
    """The same picture as pixels."""
    return await _picture(fit, "png", layout)


@router.get("/v1/jobs/{id}/analysis.svg", summary="Draw the analysis as SVG", **answers("svg", 409))
async def analysis_svg(job: AnalysedJob, part: ChosenPart, layout: PanelLayout = "wide") -> Response:
    """The whole site over contours of the ground, with the diagrams of one opening and of the surface."""
    return await _report(job, part, "svg", layout)


@router.get("/v1/jobs/{id}/analysis.png", summary="Draw the analysis as PNG", **answers("png", 409))
async def analysis_png(job: AnalysedJob, part: ChosenPart, layout: PanelLayout = "wide") -> Response:
    """The same picture as pixels."""
    return await _report(job, part, "png", layout)


async def _picture(fit: Succeeded, format: Format, layout: Layout) -> Response:
    async def draw() -> bytes:
        request, trace = await to_thread.run_sync(lambda: (fit.request_json(), list(fit.trace())))
        work = partial(_draw_fit, request, fit.result.model_dump(), trace, format, layout)
        return await offload(work, len(request), slow=True)

    ending = f"plot.{format}"
    return download(fit.job.name, ending, await drawn_once((fit.job.id, ending, layout), draw))


def _draw_fit(
    request_json: bytes, result: dict[str, Any], trace: list[dict[str, Any]], format: Format, layout: Layout
) -> bytes:
    from app.pictures import draw_fit

    request = JobRequest.model_validate_json(request_json)
    outline = solver.read_outline(**request.profile.keywords())
    return draw_fit(result, outline, trace, format, request.name, layout)


async def _report(job: Analysed, part: SitePart, format: Format, layout: Layout) -> Response:
    part.check(job.result)
    warnings = [note["message"] for note in job.result["notes"] if note["level"] == "warning"]
    draw = partial(job.compute, partial(_draw_analysis, format, job.name, layout, warnings, part))
    ending = part.file_ending("analysis", format)
    return download(job.name, ending, await drawn_once((job.id, ending, layout), draw))


def _draw_analysis(
    format: Format,
    title: str | None,
    layout: Layout,
    warnings: list[str],
    part: SitePart,
    analysis: solver.Analysis,
) -> bytes:
    from app.pictures import draw_analysis

    return draw_analysis(analysis, format, title, layout, warnings, part.opening, part.stage)
