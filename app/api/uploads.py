"""Outlines that come as files."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from anyio import CapacityLimiter, to_thread
from fastapi import APIRouter, Form, UploadFile
from pydantic import BaseModel, Field, Json, create_model

from app.api.dependencies import Submit
from app.api.problems import Problem
from app.formats.readers import ReadOptions, build_request, read_profile
from app.schemas import Job, JobRequest, Profile
from solver import Note, SolverOptions

router = APIRouter(tags=["Files"])

# Reading is slow Python, so few files are read at once and other requests keep their threads.
_READERS = CapacityLimiter(2)
_NESTED = ("pso", "metadata")
_NOT_IN_A_FORM = ("profile", "solver", "points", "bulges")


class _File(ReadOptions):
    file: UploadFile = Field(description="A text table, xlsx, xls, DXF, JSON, GeoJSON or WKT.")


def _request_fields() -> dict[str, Any]:
    """The request's fields by their own names. Each is None unless given, so the file keeps its own value."""
    fields: dict[str, Any] = {}
    for model in (JobRequest, Profile, SolverOptions):
        for name, field in model.model_fields.items():
            if name in _NESTED:
                fields[name] = (Json, Field(None, description=f"{field.description} As JSON text."))
            elif name not in _NOT_IN_A_FORM:
                fields[name] = (field.annotation, Field(None, description=field.description))
    return fields


if TYPE_CHECKING:
    Upload = _File
else:
    Upload = create_model("Upload", __base__=_File, **_request_fields())

UploadForm = Annotated[Upload, Form(media_type="multipart/form-data")]


class ReadOutline(BaseModel):
    """What a file holds."""

    request: JobRequest = Field(description="Ready for `POST /v1/jobs`.")
    notes: list[dict[str, str]] = Field(description="The reader's decisions, each with a code and a message.")


def _read(form: _File) -> tuple[JobRequest, tuple[Note, ...]]:
    given = {name: value for name, value in form if value is not None and name != "file"}
    options = ReadOptions(**{name: given.pop(name) for name in ReadOptions.model_fields if name in given})
    reading = read_profile(form.file.file.read(), form.file.filename or "", options)
    return build_request(reading, given), reading.notes


@router.post("/v1/jobs/upload", status_code=202, responses=Problem.responses(429))
async def upload(form: UploadForm, submit: Submit) -> Job:
    """Read an outline from a file and queue its fit, as `POST /v1/jobs` does."""
    request, notes = await to_thread.run_sync(_read, form, limiter=_READERS)
    return await submit(request, notes=notes)


@router.post("/v1/outlines/read")
async def read_outline_file(form: UploadForm) -> ReadOutline:
    """Turn a file into a request, without checking its geometry or making a job."""
    request, notes = await to_thread.run_sync(_read, form, limiter=_READERS)
    return ReadOutline(request=request, notes=[asdict(note) for note in notes])
