"""What callers send."""

import json
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

from cavitymap.models import limits
from cavitymap.models.analysis import AnalysisOptions
from cavitymap.models.described import added_field, described
from cavitymap.models.extents import Extent
from cavitymap.models.options import SolverOptions
from cavitymap.models.points import Point
from cavitymap.models.profile import D_SHAPE, Profile

Label = Annotated[str, Field(min_length=1, max_length=limits.MAX_LABEL_LENGTH, pattern=limits.LABEL_PATTERN)]

_HALF_ELLIPSE = [[0, -6], [2.5, -6.536], [4.33, -8], [5, -10], [4.33, -12], [2.5, -13.464], [0, -14]]
_ELLIPSE = {"points": _HALF_ELLIPSE, "half": True, "join": "smooth"}
_GROUND = {"unit_weight": 20, "k0": 0.5, "youngs_modulus": 100_000, "poisson_ratio": 0.3}
JOB_EXAMPLES: list[Any] = [
    {"name": "D-shape in local coordinates", "profile": D_SHAPE, "solver": {"tolerance": 0.05}},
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


class JobRequest(_Request):
    """An outline to fit. Only `profile` is required, with its `points` or its `shape`."""

    model_config = ConfigDict(json_schema_extra={"examples": JOB_EXAMPLES})

    name: Label | None = described("Name", "Your label for the section.", default=None)
    group: Label | None = described("Drive", "Jobs with the same group are reported together.", default=None)
    chainage: float | None = added_field("Chainage", "The section's place along the drive.", strict=True)
    stretch: Extent | None = added_field("Stretch", "The length of the drive that the section stands for.")
    metadata: dict[str, Any] = Field(
        default_factory=dict,
        description=f"Any JSON object of up to {limits.MAX_METADATA_BYTES} bytes, returned with the job.",
    )
    profile: Profile
    solver: SolverOptions = Field(default_factory=lambda: SolverOptions.model_validate({}))
    analysis: AnalysisOptions | None = added_field(
        "Analysis", "Stress, displacement and lining forces to compute."
    )

    @field_validator("stretch")
    @classmethod
    def _holds_the_chainage(cls, stretch: Extent | None, info: ValidationInfo) -> Extent | None:
        if stretch and "chainage" in info.data:
            chainage = info.data["chainage"]
            if chainage is None or not stretch.start <= chainage <= stretch.end:
                raise ValueError("Give the section a chainage within its stretch.")
        return stretch

    @field_validator("metadata")
    @classmethod
    def _storable(cls, metadata: dict[str, Any]) -> dict[str, Any]:
        level: list[Any] = [metadata]
        for _ in range(limits.MAX_METADATA_DEPTH):
            children = (item.values() if isinstance(item, dict) else item for item in level)
            level = [child for group in children for child in group if isinstance(child, dict | list)]
        if level:
            raise ValueError(f"It may be nested at most {limits.MAX_METADATA_DEPTH} deep: flatten it.")
        try:
            size = len(json.dumps(metadata, allow_nan=False, ensure_ascii=False).encode())
        except (TypeError, ValueError):
            raise ValueError("It must be plain JSON: remove NaN, infinity and broken Unicode.") from None
        if size > limits.MAX_METADATA_BYTES:
            raise ValueError(f"It takes {size} bytes, and the limit is {limits.MAX_METADATA_BYTES}.")
        return metadata

    def keywords(self) -> dict[str, Any]:
        """The profile and the options as arguments of `solver.fit` and `solver.check_request`."""
        return self.profile.keywords() | dict(self.solver) | {"analysis": self.analysis}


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
