"""Several jobs in one request."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from cavitymap.models import limits
from cavitymap.models.described import added_field
from cavitymap.models.requests import JOB_EXAMPLES, JobRequest

OnInvalid = Literal["refuse", "record"]


class BatchRequest(BaseModel):
    """Several jobs in one request."""

    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, json_schema_extra={"examples": [{"jobs": JOB_EXAMPLES}]}
    )

    jobs: list[JobRequest] = Field(min_length=1, max_length=limits.MAX_BATCH_JOBS)
    on_invalid: OnInvalid | None = added_field(
        "Invalid jobs",
        "`refuse`, the default, takes no job if any is invalid. `record` takes the good ones, and stores "
        "each of the others as a failed job with its refusal as `error`.",
    )
