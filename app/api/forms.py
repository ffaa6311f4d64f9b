"""Upload forms, taken as bytes and parsed in a helper, since FastAPI would do it on the event loop."""

import asyncio
import sys
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Request
from pydantic import BaseModel, BeforeValidator, Field, Json, WithJsonSchema, create_model
from starlette.datastructures import FormData, Headers, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from app.api.bodies import validated
from app.api.offload import require_helper
from app.api.problems import Problem
from app.formats.readers import ReadOptions, parse_chainage
from cavitymap.models import BatchRequest, JobRequest, Profile, limits
from cavitymap.models.batches import OnInvalid
from cavitymap.models.options import SolverOptions

MEDIA_TYPE = "multipart/form-data"
_AS_JSON = ("pso", "metadata", "analysis")
_NOT_IN_A_FORM = ("profile", "solver", "points", "bulges")
_FORMATS = "text table, xlsx, xls, DXF, JSON, GeoJSON or WKT"


@dataclass(frozen=True)
class File:
    name: str
    data: bytes


def _chainage(text: str) -> float:
    with suppress(ValueError):
        return float(text)
    # A comma in a bare number could as well separate thousands.
    if (chainage := parse_chainage(text)) is None or ("," in text and "+" not in text):
        raise ValueError("Give a chainage as a number with a decimal point, or in the form 12+340.")
    return chainage


def _request_fields() -> dict[str, Any]:
    """The request's fields by their own names. Each is None unless given, so the file keeps its own value."""
    text = WithJsonSchema({"type": "string"})
    fields: dict[str, Any] = {}
    for model in (JobRequest, Profile, SolverOptions):
        for name, field in model.model_fields.items():
            kind: Any = field.annotation
            about = field.description
            if name in _AS_JSON:
                kind, about = Annotated[Any, Json, text], f"{about} As JSON text."
            elif name == "chainage":
                kind, about = Annotated[float, BeforeValidator(_chainage), text], f"{about} Such as 12+340."
            if name not in _NOT_IN_A_FORM:
                fields[name] = (kind, Field(None, description=about))
    return fields


_Binary = Annotated[File, WithJsonSchema({"type": "string", "format": "binary"})]

Upload = create_model(
    "Upload",
    __doc__="A file of one section. Every other field is optional, and overrides what the file holds.",
    __base__=ReadOptions,
    file=(_Binary, Field(description=f"A {_FORMATS}.")),
    **_request_fields(),
)
BatchUpload = create_model(
    "BatchUpload",
    __doc__="Files of many sections. The other fields apply to each, and `name` goes before its own.",
    __base__=Upload,
    file=(list[_Binary], Field(description=f"One or more parts, each a {_FORMATS}.")),
    on_invalid=(OnInvalid | None, BatchRequest.model_fields["on_invalid"]),
)


@dataclass(frozen=True)
class Form:
    """`fields` holds what was given besides the files and the options for reading them."""

    files: list[File]
    options: ReadOptions
    fields: dict[str, Any]


@dataclass(frozen=True)
class RawForm:
    content_type: str
    body: bytes

    def parse(self, model: type[BaseModel]) -> Form:
        # A file of any size can take long: a workbook is packed, and a drawing repeats its blocks.
        require_helper()
        files, values = [], dict[str, Any]()
        for name, value in self._parts().multi_items():
            if name == "file":
                files.append(_as_file(value))
            # Browsers send a control that was left blank as empty text.
            elif text := value if isinstance(value, str) else _text_of(value):
                values[name] = text
        if not files:
            raise _no_file()
        if len(files) > 1 and model is Upload:
            message = f"The form has {len(files)} files. Send one, or all to POST /v1/jobs/upload/batch."
            raise Problem.at("/file", "several_files", message)
        form = validated(model, values | {"file": files[0] if model is Upload else files})
        fields = {name: value for name, value in form if value is not None and name != "file"}
        options = {name: fields.pop(name) for name in ReadOptions.model_fields if name in fields}
        return Form(files, ReadOptions(**options), fields)

    def _parts(self) -> FormData:
        async def whole() -> AsyncGenerator[bytes, None]:
            yield self.body

        headers = Headers({"Content-Type": self.content_type})
        parser = _Parser(headers, whole(), max_files=limits.MAX_BATCH_JOBS)
        try:
            parts = asyncio.run(parser.parse())
        except MultiPartException as error:
            raise Problem(400, "bad_request", f"The form cannot be read. {error.message}") from None
        if parser.within_a_part:
            raise Problem(400, "bad_request", "The form ends in the middle of a part. Send it again.")
        return parts


class _Parser(MultiPartParser):
    # The body is in memory already.
    spool_max_size = sys.maxsize
    within_a_part = False

    def on_headers_finished(self) -> None:
        self.within_a_part = True
        super().on_headers_finished()

    def on_part_end(self) -> None:
        self.within_a_part = False
        super().on_part_end()


def _as_file(part: UploadFile | str) -> File:
    return File("", part.encode()) if isinstance(part, str) else File(part.filename or "", part.file.read())


def _text_of(part: UploadFile) -> str:
    """A field may come from a file, as with curl's `-F analysis=@ground.json`."""
    try:
        return part.file.read().decode("utf-8-sig")
    except UnicodeDecodeError:
        detail = 'A part other than "file" is not UTF-8 text. Save it as UTF-8, or name the part "file".'
        raise Problem(400, "bad_request", detail) from None


def _no_file() -> Problem:
    return Problem.at("/file", "missing", f'Send the file as the part named "file" of a {MEDIA_TYPE} body.')


async def _form_body(request: Request) -> RawForm:
    content_type = request.headers.get("content-type", "")
    if not content_type.lower().startswith(MEDIA_TYPE):
        raise _no_file()
    return RawForm(content_type, await request.body())


FormBody = Annotated[RawForm, Depends(_form_body)]
