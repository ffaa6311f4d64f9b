"""What callers send."""

import json
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from cavitymap.models import limits
from cavitymap.models.added import added_field
from cavitymap.models.analysis import AnalysisOptions
from cavitymap.models.options import SolverOptions
from cavitymap.models.points import Number, Point

Unit = Literal["m", "cm", "mm", "ft", "in"]
OnInvalid = Literal["refuse", "record"]
Label = Annotated[str, Field(min_length=1, max_length=limits.MAX_LABEL_LENGTH, pattern=limits.LABEL_PATTERN)]

_HALF_ELLIPSE = [[0, -6], [2.5, -6.536], [4.33, -8], [5, -10], [4.33, -12], [2.5, -13.464], [0, -14]]
_D_SHAPE: dict[str, Any] = {"points": [[-4, 0], [4, 0], [4, 3], [-4, 3]], "bulges": [0, 0, 1, 0], "cover": 8}
_ELLIPSE = {"points": _HALF_ELLIPSE, "half": True, "join": "smooth"}
_GROUND = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 100_000, "poisson_ratio": 0.3}
_EXAMPLES: list[Any] = [
    {"name": "D-shape in local coordinates", "profile": _D_SHAPE, "solver": {"tolerance": 0.05}},
    {
        "name": "Half an ellipse, as a section of a drive",
        "group": "north-drive",
        "chainage": 12340,
        "profile": _ELLIPSE,
    },
    {
        "name": "Stress and settlement, with a lining",
        "profile": _ELLIPSE,
        "analysis": {
            "ground": _GROUND,
            "lining": {"thickness": 0.3, "youngs_modulus": 30_000_000, "poisson_ratio": 0.2},
        },
    },
]


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Profile(_Request):
    """The cavity's outline and its place under the ground."""

    model_config = ConfigDict(json_schema_extra={"examples": [_D_SHAPE]})

    points: list[Point] = Field(
        max_length=limits.MAX_POINTS,
        fail_fast=True,
        description="[x, y] pairs with y up, in either direction and from any start. "
        "The closing point is optional.",
    )
    bulges: list[Number] | None = Field(
        default=None,
        max_length=limits.MAX_POINTS,
        description="One per point, as in DXF: the edge that leaves the point is an arc, and the bulge is "
        "the tangent of a quarter of its angle, positive anticlockwise.",
    )
    half: bool | None = Field(
        default=None,
        description="True: one half, from axis to axis. False: the whole outline. Null reads an unclosed "
        "list with both ends on x = 0 and every other point on one side as a half.",
    )
    join: Literal["auto", "smooth", "straight"] = Field(
        default="auto", description="What lies between the points: a smooth curve, or straight edges."
    )
    ground_level: float | None = Field(
        default=None, description="The y of the ground surface. Null is 0, unless `cover` is given."
    )
    cover: float | None = Field(
        default=None, description="The depth of the crown, for local coordinates. Replaces `ground_level`."
    )
    scan: bool = Field(default=False, description="True for an unordered, noisy survey with stray points.")
    detail: float | None = added_field(
        "In a scan, whatever juts into the cavity and is narrower than this is a fixture, not rock. "
        "Null is a share of the cavity's size, and 0 keeps everything.",
        strict=True,
        ge=0,
    )
    unit: Unit | None = added_field("The unit of every length, which an analysis needs. Null is metres.")
    fillet: float | None = added_field(
        "A radius that rounds every sharp corner, inward or outward.", strict=True, gt=0
    )
    strict: bool | None = added_field("True refuses an input that would otherwise get a warning.")

    def keywords(self) -> dict[str, Any]:
        """The fields as arguments of `solver.read_outline`."""
        return dict(self)


class JobRequest(_Request):
    """An outline to fit. Only `profile.points` is required."""

    model_config = ConfigDict(json_schema_extra={"examples": _EXAMPLES})

    name: Label | None = Field(default=None, description="Your label for the section.")
    group: Label | None = Field(default=None, description="Jobs with the same group are reported together.")
    chainage: float | None = added_field("The section's place along the drive.", strict=True)
    metadata: dict[str, Any] = Field(
        default_factory=dict,
        description=f"Any JSON object of up to {limits.MAX_METADATA_BYTES} bytes, returned with the job.",
    )
    profile: Profile
    solver: SolverOptions = Field(default_factory=lambda: SolverOptions.model_validate({}))
    analysis: AnalysisOptions | None = added_field("Stress, displacement and lining forces to compute.")

    @field_validator("metadata")
    @classmethod
    def _storable(cls, metadata: dict[str, Any]) -> dict[str, Any]:
        level: list[Any] = [metadata]
        for _ in range(limits.MAX_METADATA_DEPTH):
            children = (item.values() if isinstance(item, dict) else item for item in level)
            level = [child for group in children for child in group if isinstance(child, dict | list)]
        if level:
            raise ValueError(f"metadata may be nested at most {limits.MAX_METADATA_DEPTH} deep: flatten it")
        try:
            size = len(json.dumps(metadata, allow_nan=False, ensure_ascii=False).encode())
        except (TypeError, ValueError):
            raise ValueError("metadata must be plain JSON: remove NaN, infinity and broken Unicode") from None
        if size > limits.MAX_METADATA_BYTES:
            raise ValueError(f"metadata takes {size} bytes, and the limit is {limits.MAX_METADATA_BYTES}")
        return metadata

    def keywords(self) -> dict[str, Any]:
        """The profile and the options as arguments of `solver.fit` and `solver.check_request`."""
        return self.profile.keywords() | dict(self.solver) | {"analysis": self.analysis}


class BatchRequest(_Request):
    """Several jobs in one request."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"jobs": _EXAMPLES}]})

    jobs: list[JobRequest] = Field(min_length=1, max_length=limits.MAX_BATCH_JOBS)
    on_invalid: OnInvalid | None = added_field(
        "`refuse`, the default, takes no job if any is invalid. `record` takes the good ones, and stores "
        "each of the others as a failed job with its refusal as `error`."
    )


class TransformRequest(_Request):
    """Points to carry through a job's map."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"direction": "to_annulus", "points": [[0, -3], [8, -10]]}]}
    )

    direction: Literal["to_physical", "to_annulus"] = Field(
        description="`to_physical` takes ζ to z, and `to_annulus` takes z to ζ."
    )
    points: list[Point] = Field(
        max_length=limits.MAX_TRANSFORM_POINTS, fail_fast=True, description="[real, imaginary] pairs."
    )
