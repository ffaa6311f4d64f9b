"""The `solver` part of a request, validated once for Python callers and for the service."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from cavitymap.models.added import added_field
from cavitymap.models.swarm import SwarmOptions

MAX_TERMS = 2048


class SolverOptions(BaseModel):
    """How to fit the map."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    method: Literal["auto", "pso"] = Field(
        "auto", description="`auto` is the direct method. `pso` is the paper's particle swarm."
    )
    fit_for: Literal["shape", "stress"] | None = added_field(
        "`shape` is the shortest series within the tolerance. `stress` is longer and has no ripples, so its "
        "derivatives can be trusted. Null is `stress` with an analysis, unless `terms` or `pso` is asked for."
    )
    terms: int | None = Field(
        None,
        ge=0,
        le=MAX_TERMS,
        description="n, the length of the series. Null finds the fewest terms that meet the tolerance, "
        "or means 10 for `pso`.",
    )
    max_terms: int = Field(512, ge=1, le=MAX_TERMS, description="Where the search for n ends.")
    tolerance: float | None = Field(
        None,
        gt=0,
        description="The largest distance allowed between wall and outline, in the units of the points. "
        "Null is 1e-3 of the cavity's size, or follows the roughness of a scan.",
    )
    seed: int | None = Field(
        None, ge=0, lt=2**53, description="Seeds the swarm. Null draws one, which the result reports."
    )
    device: Literal["cpu", "cuda"] = Field("cpu", description="Where the swarm runs.")
    time_limit: float = Field(
        600, gt=0, le=86_400, description="Seconds of solving after which the fit fails as `time_limit`."
    )
    pso: SwarmOptions = Field(SwarmOptions(), description="The swarm's parameters, read by `pso` alone.")

    @field_validator("fit_for")
    @classmethod
    def _the_swarm_fits_shape(cls, purpose: str | None, info: ValidationInfo) -> str | None:
        if purpose == "stress" and info.data.get("method") == "pso":
            raise ValueError('the swarm fits for shape alone: set method to "auto", or fit_for to "shape"')
        return purpose

    @model_validator(mode="after")
    def _only_the_swarm_runs_on_a_gpu(self) -> Self:
        if self.device == "cuda" and self.method != "pso":
            raise ValueError('only the swarm runs on a GPU: set method to "pso", or device to "cpu"')
        return self
