"""A job's analysis, rebuilt in a helper from its map and its request, since only its summary is stored."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Annotated, Any

from fastapi import Depends

import solver
from app.api.dependencies import Succeeded, SucceededJob
from app.api.offload import offload
from app.api.problems import Problem
from cavitymap.models import JobRequest

Use = Callable[[solver.Analysis], bytes]


@dataclass(frozen=True)
class Analysed:
    """A job that has succeeded never changes, so its id alone tells it from another."""

    id: str
    name: str | None = field(compare=False)
    request: bytes = field(compare=False)
    result: dict[str, Any] = field(compare=False)

    async def compute(self, use: Use, size: int = 0) -> bytes:
        """`use` must pickle, and `size` is that of any input of its own."""
        work, neighbours = partial(_computed, self, use), len(self.result["analysis"]["neighbours"])
        return await offload(work, len(self.request) + size, slow=True, neighbours=neighbours)


def _computed(job: Analysed, use: Use) -> bytes:
    return use(_restored(job))


# Callers tend to ask for the wall, the surface and the ground in a row.
@lru_cache(maxsize=4)
def _restored(job: Analysed) -> solver.Analysis:
    return solver.restore_analysis(job.result, **JobRequest.model_validate_json(job.request).keywords())


def require_an_analysis(fit: Succeeded) -> None:
    if fit.result.analysis is None:
        cure = "Submit it again with `analysis`, which gives the ground's properties."
        if fit.result.deep_map:
            cure = "Submit it again with `analysis`, and with `cover` in place of `deep`."
        detail = f"The job has a map but no stresses or displacements, since it asked for no analysis. {cure}"
        raise Problem(409, "no_analysis", detail)


def _analysed_job(fit: SucceededJob) -> Analysed:
    require_an_analysis(fit)
    return Analysed(fit.job.id, fit.job.name, fit.request_json(), fit.result.model_dump())


AnalysedJob = Annotated[Analysed, Depends(_analysed_job)]
