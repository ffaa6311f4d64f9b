"""Assembles the HTTP application."""

from typing import Any

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline
from pydantic.json_schema import models_json_schema

from app.api.access import Owner
from app.api.middleware import Guard
from app.api.problems import Problem, answer_errors_as_problems
from app.api.routes import (
    exports,
    fields,
    groups,
    jobs,
    listing,
    maps,
    operations,
    pictures,
    previews,
    uploads,
)
from app.jobs.service import Service
from app.web import routes as web
from cavitymap.models import BatchRequest, ProblemDetails, TransformRequest

_DESCRIPTION = """
Conformal maps from an annulus onto the ground around a shallow cavity.

1. `POST /v1/jobs` with the outline's points.
2. Poll the job until its status is `succeeded`, `failed` or `canceled`. The header `Prefer: wait=10`, on
   either request, holds the answer until then.
3. Read the coefficients from `result.map`, and how well they fit from `result.fit`.

Errors are `application/problem+json`, with a JSON Pointer to each bad field.
"""


async def _needs_a_key(_: Owner) -> None:
    """Marks a route as secured in the OpenAPI document. `Guard` does the checking."""


def create_app(service: Service) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="cavitymap",
        version="1",
        description=_DESCRIPTION,
        lifespan=lambda _: service.running(),
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.service = service
    app.add_middleware(Guard, settings=service.settings)
    answer_errors_as_problems(app)
    for module in (jobs, uploads, listing, groups, fields, exports, maps, pictures, previews):
        app.include_router(
            module.router,
            dependencies=[Depends(_needs_a_key)],
            responses=Problem.responses(400, 401, 403, 413, 422, 503),
        )
    app.include_router(operations.router)
    app.include_router(web.router)
    _document_referred_models(app)
    return app


def _document_referred_models(app: FastAPI) -> None:
    """Add the schemas that routes name only by reference, which FastAPI does not see."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema:
            return app.openapi_schema
        document = generate()
        _, referred = models_json_schema(
            [(model, "validation") for model in (BatchRequest, ProblemDetails, TransformRequest)],
            ref_template="#/components/schemas/{model}",
        )
        document["components"]["schemas"] = referred["$defs"] | document["components"]["schemas"]
        return document

    app.openapi = openapi  # type: ignore[method-assign]
