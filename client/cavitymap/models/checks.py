"""What a request gives for the design checks: a lining's concrete, and the buildings over the tunnels.

What depends on the outline's unit, or has a cure that must point at one of several linings, is checked in
`solver.checks.refusals`.
"""

from typing import Annotated

from pydantic import Field, ValidationInfo, field_validator

from cavitymap.models import limits
from cavitymap.models.described import RequestPart, added_field, described
from cavitymap.models.extents import Extent
from cavitymap.models.points import Coordinate, Length, Positive
from cavitymap.units import LENGTH

MAX_BUILDINGS = 100

_SteelArea = Annotated[float, Field(strict=True, ge=0, le=limits.MAX_MAGNITUDE)]

# Up to this of Burland's categories, damage is only cosmetic.
USUALLY_ALLOWED = 2


class Reinforcement(RequestPart):
    """The bars that run round the ring, in one layer at each face."""

    inner_mm2_per_m: _SteelArea = described(
        "Inner steel", "The area of the bars at the inner face.", unit="mm²/m", example=1005
    )
    outer_mm2_per_m: _SteelArea = described(
        "Outer steel", "The area of the bars at the face against the ground.", unit="mm²/m", example=1005
    )
    axis_distance: Length = described(
        "Axis distance of the bars", "From each face to the centres of its bars.", unit=LENGTH
    )
    yield_strength: Positive = described(
        "Steel yield strength", "The bars' fyk: 500 MPa is 500000.", unit="kPa", default=500_000
    )
    links_mm2_per_m2: _SteelArea | None = added_field(
        "Shear links",
        "The area of the links' legs in each square metre of lining. They have the bars' yield strength.",
        unit="mm²/m²",
        unset="0",
    )


class Fibres(RequestPart):
    """Steel fibres, by the rigid-plastic model of the fib Model Code 2010. They get no credit in shear."""

    residual_strength: Positive = described(
        "Fibres' residual strength",
        "The characteristic residual flexural strength, fR3k: 3 MPa is 3000.",
        unit="kPa",
        example=3000,
    )


class Concrete(RequestPart):
    """The lining's concrete, for its capacity in bending and shear by Eurocode 2. It changes no force."""

    strength: Positive = described(
        "Concrete strength",
        "The characteristic cylinder strength, fck: for C30/37, give 30000.",
        unit="kPa",
        name="concrete_strength",
        example=30_000,
    )
    load_factor: float = described(
        "Load factor",
        "Multiplies thrust, moment and shear force before they are set against the capacity.",
        default=1.35,
        strict=True,
        gt=0,
        le=10,
    )
    favourable_factor: float | None = added_field(
        "Favourable factor",
        "Replaces the load factor on the thrust in a second combination, since thrust often helps.",
        unset="1",
        strict=True,
        gt=0,
        le=10,
    )
    reinforcement: Reinforcement | None = Field(
        default=None, description="Without bars or fibres, the concrete is plain."
    )
    fibres: Fibres | None = added_field("Fibres", "Steel fibres, alone or with bars.")


class Building(RequestPart):
    """A wall across the tunnels that follows the settlement trough. It puts no load on the ground."""

    name: str | None = described(
        "Building name",
        "Your label for the building.",
        unset="its number in the list",
        default=None,
        min_length=1,
        max_length=limits.MAX_LABEL_LENGTH,
        pattern=limits.LABEL_PATTERN,
    )
    start: Coordinate = described("Building from", "The x of its left end.", unit=LENGTH)
    end: Coordinate = described("Building to", "The x of its right end.", unit=LENGTH)
    height: Length = described("Building height", "From its foundations to its eaves.", unit=LENGTH)
    stiffness_ratio: float = described(
        "Stiffness ratio",
        "E/G of the wall as a beam: 2.6 for masonry, and about 12.5 for a frame.",
        default=2.6,
        strict=True,
        ge=0.01,
        le=1000,
    )
    allowed_category: int | None = added_field(
        "Allowed damage category",
        "The worst of Burland's categories that passes, from 0 (negligible) to 3 (moderate).",
        unset=str(USUALLY_ALLOWED),
        strict=True,
        ge=0,
        le=3,
    )
    extent: Extent | None = added_field("Extent", "The chainages between which the building stands.")

    @field_validator("end")
    @classmethod
    def _right_of_the_start(cls, end: float, info: ValidationInfo) -> float:
        if (start := info.data.get("start")) is not None and end <= start:
            raise ValueError(f"A building runs from left to right: give an x above its start, {start:.10g}.")
        return end
