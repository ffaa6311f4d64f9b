"""Using the map of a job that succeeded."""

import cmath
from collections.abc import Iterable

import numpy as np
from fastapi import APIRouter

from app.api.dependencies import RunningService, SucceededJob, no_such_job
from app.api.problems import Problem
from app.schemas import Correspondence, Transformed, TransformRequest

router = APIRouter(tags=["Maps"], responses=Problem.responses(404, 409))


@router.get("/v1/jobs/{id}/correspondence")
def get_correspondence(fitted: SucceededJob, service: RunningService) -> Correspondence:
    """Each input point's θ on the inner circle, and its distance from the fitted wall."""
    if (columns := service.jobs.correspondence(fitted.job.id)) is None:
        raise no_such_job()
    return Correspondence.model_validate({"theta": columns[0], "residual": columns[1]})


@router.post("/v1/jobs/{id}/transform")
def transform(request: TransformRequest, fitted: SucceededJob) -> Transformed:
    """Carry points from the annulus to the ground or back, with the map's derivative at each."""
    given = np.array([complex(*point) for point in request.points], dtype=complex)
    if request.direction == "to_physical":
        zeta, images = given, fitted.map.forward(given)
    else:
        zeta = images = fitted.map.inverse(given)
    return Transformed(points=_pairs(images), derivative=_pairs(fitted.map.derivative(zeta)))


def _pairs(values: Iterable[complex]) -> list[tuple[float, float] | None]:
    return [(value.real, value.imag) if cmath.isfinite(value) else None for value in values]
