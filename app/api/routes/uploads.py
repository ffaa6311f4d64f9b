"""Outlines, cases and buildings that come as files."""

from collections.abc import Callable
from functools import partial

from fastapi import APIRouter, Response

from app.api.bodies import takes
from app.api.files import (
    check_batch_upload,
    check_upload,
    describe_buildings,
    describe_cases,
    describe_upload,
)
from app.api.forms import MEDIA_TYPE, BatchUpload, BuildingsUpload, CasesUpload, FormBody, RawForm, Upload
from app.api.offload import offload
from app.api.submit import Submit
from cavitymap.models import Job, JobList, ReadOutline
from cavitymap.models.batches import ReadBuildings, ReadCases

router = APIRouter(tags=["Files"])


@router.post(
    "/v1/jobs/upload",
    summary="Fit the section in a file",
    status_code=202,
    openapi_extra=takes(Upload, MEDIA_TYPE),
)
async def upload(form: FormBody, submit: Submit) -> Job:
    """Read an outline from a file and queue its fit. Without a `name`, the job takes the file's."""
    return await submit.one(partial(check_upload, form), len(form.body))


@router.post(
    "/v1/jobs/upload/batch",
    summary="Fit every section in some files",
    status_code=202,
    response_model=JobList,
    openapi_extra=takes(BatchUpload, MEDIA_TYPE),
)
async def upload_batch(form: FormBody, submit: Submit) -> Response:
    """Make a job of each section and variation, in the files' order, and answer as a batch of JSON does."""
    return await submit.several(partial(check_batch_upload, form), len(form.body))


@router.post(
    "/v1/outlines/read",
    summary="Read a file into a request",
    response_model=ReadOutline,
    openapi_extra=takes(Upload, MEDIA_TYPE),
)
async def read_outline_file(form: FormBody) -> Response:
    """Turn a file into a request, without checking its geometry or making a job."""
    return await _described(describe_upload, form)


@router.post(
    "/v1/cases/read",
    summary="Read a table into the cases of a batch",
    response_model=ReadCases,
    openapi_extra=takes(CasesUpload, MEDIA_TYPE),
)
async def read_cases_file(form: FormBody) -> Response:
    """Turn a table whose headers are names with units, such as `E (MPa)`, into dotted paths and values."""
    return await _described(describe_cases, form)


@router.post(
    "/v1/buildings/read",
    summary="Read a table of buildings",
    response_model=ReadBuildings,
    openapi_extra=takes(BuildingsUpload, MEDIA_TYPE),
)
async def read_buildings_file(form: FormBody) -> Response:
    """Show how a table would be read as the `buildings` of an upload, without making a job."""
    return await _described(describe_buildings, form)


async def _described(describe: Callable[[RawForm], str], form: RawForm) -> Response:
    return Response(await offload(partial(describe, form), len(form.body)), media_type="application/json")
