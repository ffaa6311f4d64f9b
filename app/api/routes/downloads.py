"""What the routes that answer with a file share."""

from typing import Annotated, Any

from fastapi import Query, Response

from app.api.problems import Problem
from app.formats import exports

MEDIA_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "dxf": "image/vnd.dxf",
    "py": "text/plain",
    "m": "text/plain",
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
}
_PICTURES = ("svg", "png")

Dialect = Annotated[exports.Dialect, Query(description="`semicolon` also writes decimal commas.")]


def answers(suffix: str, *problems: int) -> dict[str, Any]:
    """The decorator's arguments for a route that answers with such a file, or 404, or these statuses."""
    schema = {"type": "object" if suffix == "json" else "string"}
    description = "The picture." if suffix in _PICTURES else "The file."
    success = {"description": description, "content": {MEDIA_TYPES[suffix]: {"schema": schema}}}
    return {"response_class": Response, "responses": {200: success, **Problem.responses(404, *problems)}}


def labels(filename: str) -> dict[str, Any]:
    """A response's arguments for a file of this name. A browser shows a picture, and saves the rest."""
    suffix = filename.rpartition(".")[2]
    disposition = exports.content_disposition(filename, inline=suffix in _PICTURES)
    return {"headers": {"Content-Disposition": disposition}, "media_type": MEDIA_TYPES[suffix]}


def download(name: str | None, ending: str, content: bytes) -> Response:
    return Response(content, **labels(exports.download_name(name, ending)))
