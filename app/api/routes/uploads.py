"""Outlines that come as files."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

from fastapi import APIRouter, Form, Response, UploadFile
from pydantic import Field, Json, ValidationError, create_model

from app.api.offload import offload
from app.api.problems import Problem
from app.api.submit import Submit
from app.formats.readers import ReadOptions, build_request, may_unfold, read_profile
from app.jobs.check import Submission, check_request
from cavitymap.models import Job, JobRequest, Profile, ReadOutline
from solver import Note, SolverOptions

router = APIRouter(tags=["Files"])

_NESTED = ("pso", "metadata", "analysis")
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


@dataclass(frozen=True)
class _Received:
    """A form's content, in a shape that can go to a helper process."""

    data: bytes
    filename: str
    fields: dict[str, Any]

    @classmethod
    async def of(cls, form: _File) -> "_Received":
        given = {name: value for name, value in form if value is not None and name != "file"}
        return cls(await form.file.read(), form.file.filename or "", given)

    @property
    def slow(self) -> bool:
        return may_unfold(self.data, self.filename)

    def check(self, key: str | None) -> Submission:
        return check_request(*self._read(), key)

    def describe(self) -> str:
        request, notes = self._read()
        return ReadOutline(request=request, notes=[asdict(note) for note in notes]).model_dump_json()

    def _read(self) -> tuple[JobRequest, tuple[Note, ...]]:
        fields = dict(self.fields)
        options = {name: fields.pop(name) for name in ReadOptions.model_fields if name in fields}
        reading = read_profile(self.data, self.filename, ReadOptions(**options))
        try:
            return build_request(reading, fields), reading.notes
        except ValidationError as error:
            raise Problem.from_validation(error) from None


@router.post("/v1/jobs/upload", status_code=202, responses=Problem.responses(429))
async def upload(form: UploadForm, submit: Submit) -> Job:
    """Read an outline from a file and queue its fit, as `POST /v1/jobs` does."""
    file = await _Received.of(form)
    return await submit.one(file.check, len(file.data), file.slow)


@router.post("/v1/outlines/read", response_model=ReadOutline)
async def read_outline_file(form: UploadForm) -> Response:
    """Turn a file into a request, without checking its geometry or making a job."""
    file = await _Received.of(form)
    return Response(await offload(file.describe, len(file.data), file.slow), media_type="application/json")
