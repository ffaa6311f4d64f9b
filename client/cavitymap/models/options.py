"""The `solver` part of a request, validated once for Python callers and for the service."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from cavitymap.models.described import added_field, described
from cavitymap.models.messages import setting
from cavitymap.models.swarm import SwarmOptions
from cavitymap.units import LENGTH

MAX_TERMS = 2048
# Without `max_terms`, a search ends here unless more terms would meet the tolerance.
USUAL_TERMS = 512
# This was the default of `max_terms` before 0.4.0, so the requests stored then hold it.
FORMER_MAX_TERMS = 512


class SolverOptions(BaseModel):
    """How to fit the map."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    method: Literal["auto", "pso"] = described(
        "Method",
        "The direct method (auto), or the paper's particle swarm (pso).",
        default="auto",
        choices={"auto": "Direct (recommended)", "pso": "Particle swarm (the paper's)"},
    )
    fit_for: Literal["shape", "stress"] | None = added_field(
        "Fit for",
        "A fit for shape is the shortest series within the tolerance. A fit for stress is longer and has "
        "no ripples, so its derivatives can be trusted. An analysis picks it, unless you ask for a number of "
        "terms or for the swarm.",
        choices={"shape": "Shape", "stress": "Stress"},
    )
    terms: int | None = described(
        "Terms",
        "n, the length of the series. Otherwise it is the fewest that meet the tolerance, "
        "or 10 for the swarm.",
        default=None,
        ge=0,
        le=MAX_TERMS,
    )
    max_terms: int | None = added_field(
        "Max terms",
        "Where the search for n ends.",
        unset=f"{USUAL_TERMS}, or {MAX_TERMS} if that would meet the tolerance",
        ge=1,
        le=MAX_TERMS,
    )
    tolerance: float | None = described(
        "Tolerance",
        "The largest distance allowed between wall and outline. A scan's follows its roughness.",
        unit=LENGTH,
        unset="0.1% of the size",
        default=None,
        gt=0,
    )
    seed: int | None = described(
        "Seed",
        "Seeds the swarm. The result reports the one used.",
        unset="drawn at random",
        default=None,
        ge=0,
        lt=2**53,
    )
    device: Literal["cpu", "cuda"] = described("Device", "Where the swarm runs.", default="cpu")
    time_limit: float = described(
        "Time limit",
        "The time spent solving after which the fit fails.",
        unit="s",
        default=600,
        gt=0,
        le=86_400,
    )
    pso: SwarmOptions = Field(SwarmOptions(), description="The swarm's parameters, read by `pso` alone.")

    @field_validator("fit_for")
    @classmethod
    def _the_swarm_fits_shape(cls, purpose: str | None, info: ValidationInfo) -> str | None:
        if purpose == "stress" and info.data.get("method") == "pso":
            raise ValueError(
                "The swarm fits for shape alone: "
                + setting("solver.method", "auto")
                + ", or "
                + setting("solver.fit_for", "shape")
                + "."
            )
        return purpose

    @model_validator(mode="after")
    def _only_the_swarm_runs_on_a_gpu(self) -> Self:
        if self.device == "cuda" and self.method != "pso":
            raise ValueError(
                "Only the swarm runs on a GPU: "
                + setting("solver.method", "pso")
                + ", or "
                + setting("solver.device", "cpu")
                + "."
            )
        return self
